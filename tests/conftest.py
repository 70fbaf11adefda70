import compileall
import os
import re
from pathlib import Path

import pytest
from hypothesis import settings
from remembering import built_again, recorded

import fsopensees
from fsopensees.opensees import replay
from fsopensees.opensees.scripts import recording
from fsopensees.threads import one_blas_thread

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads spin in every process that a test starts


def pytest_configure(config):
    """As pip does. Under PYTHONDONTWRITEBYTECODE, every child process would compile the package anew."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(Path(fsopensees.__file__).parent, rx=re.compile("_bundled"), quiet=2)


@pytest.fixture(scope="session", autouse=True)
def as_the_workflow_runs():
    with one_blas_thread():
        yield


@pytest.fixture(scope="session", autouse=True)
def store_of_the_session(tmp_path_factory):
    """Never the user's own. Each xdist worker's folder lies in the session's, so they share one store."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "histories"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FSOPENSEES_CACHE", str(folder))
        yield


@pytest.fixture(scope="session", autouse=True)
def each_model_is_read_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recording, "record", recorded)
        patch.setattr(replay, "in_child", built_again)
        yield


@pytest.fixture
def empty_store(tmp_path_factory, monkeypatch):
    """The folder of a store of the test's own, for one that counts what is run."""
    folder = tmp_path_factory.mktemp("histories")
    monkeypatch.setenv("FSOPENSEES_CACHE", str(folder))
    return folder


@pytest.fixture(scope="session")
def real_records():
    """The folder of recorded ground motions, which the project does not carry."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "records"
    if not folder.is_dir():
        pytest.skip("needs real ground motions in ../shared/records")
    return folder
