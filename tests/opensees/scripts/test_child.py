import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
import pytest
from scripts import probes
from scripts.probes import COLUMN, write

import fsopensees
from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees.process.parent import Children, Interrupted
from fsopensees.opensees.scripts import run_in_child


@pytest.fixture
def column(tmp_path):
    return write(tmp_path, COLUMN)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_threads_get_their_own_results_and_the_user_sees_no_output(tmp_path, capfd):
    noisy = write(
        tmp_path, COLUMN + "import sys; print('out'); print('err', file=sys.stderr); ops.printModel()"
    )
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda n: run_in_child(noisy, probes.echo, n), range(3))) == [(0,), (1,), (2,)]
    assert capfd.readouterr() == ("", "")


def test_the_child_is_light_and_imports_the_parents_package(column):
    modules, package = run_in_child(column, probes.imported)
    assert not modules & {
        "numpy",
        "scipy",
        "matplotlib",
        "pydantic",
        "pandas",
        "tkinter",
        "fsopensees.opensees.scripts",
    }
    assert package == fsopensees.__file__


def test_files_beside_the_script_do_not_shadow_the_tasks_libraries(tmp_path, monkeypatch):
    for name in ("fsopensees", "pickle", "threading"):
        write(tmp_path, "raise RuntimeError('shadow')", f"{name}.py")
    write(tmp_path, "MINE = True", "statistics.py")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    assert run_in_child(write(tmp_path, COLUMN + "from statistics import MINE"), probes.median) == 2


def test_the_tasks_own_errors_come_back_unchanged(column):
    with pytest.raises(InputError, match="^as it is$"):
        run_in_child(column, probes.refuse)


@pytest.mark.parametrize(
    ("task", "words"),
    [(probes.crash, "(?is)exit code 0.*eigenvectors have not been set"), (probes.misuse, "already exists")],
)
def test_a_failing_task_brings_the_words_of_opensees(column, task, words):
    with pytest.raises(AnalysisError, match=words):
        run_in_child(column, task)


def test_a_task_can_ask_what_opensees_said(column):
    assert "already exists" in run_in_child(column, probes.said_after_misuse)


def test_a_task_has_its_own_time_limit(column):
    with pytest.raises(AnalysisError, match="took over 0.1 s"):
        run_in_child(column, probes.analyse_for_ever, timeout=0.1)


def test_children_can_be_stopped_in_flight_and_before_they_start(column, tmp_path):
    children, for_ever = Children(), partial(run_in_child, column, probes.analyse_for_ever, timeout=60)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(children.run, for_ever, tmp_path / "pid")
        eventually((tmp_path / "pid").exists)
        children.stop()
        assert isinstance(running.exception(), Interrupted)
    with pytest.raises(Interrupted):
        children.run(for_ever)


@pytest.mark.skipif(sys.platform == "win32", reason="there the child ends when OpenSees next returns")
def test_a_child_inside_opensees_dies_with_its_parent(column, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    code = (
        "import sys, pathlib; sys.path.append(sys.argv[1]); from scripts import probes as p\n"
        "source = p.Source(pathlib.Path(sys.argv[2]))\n"
        "from fsopensees.opensees.scripts import run_in_child\n"
        "run_in_child(source, p.analyse_for_ever, sys.argv[3], timeout=90)"
    )
    marker = tmp_path / "pid"
    with subprocess.Popen(
        [sys.executable, "-c", code, Path(__file__).parents[1], column.script, marker]
    ) as parent:
        eventually(marker.exists)
        child = psutil.Process(int(marker.read_text(encoding="utf-8")))
        parent.kill()

    def gone():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(gone)
