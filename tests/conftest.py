import os
from pathlib import Path

import pytest
from hypothesis import settings

from fsopensees.threads import one_blas_thread

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads spin in every process that a test starts


@pytest.fixture(scope="session", autouse=True)
def as_the_workflow_runs():
    with one_blas_thread():
        yield


@pytest.fixture(scope="session")
def real_records():
    """The folder of recorded ground motions, which the project does not carry."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "records"
    if not folder.is_dir():
        pytest.skip("needs real ground motions in ../shared/records")
    return folder
