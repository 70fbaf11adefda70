"""A real Dask scheduler and workers, each in a process of its own, on the loopback interface."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import asdict, replace

import numpy as np
import psutil
import pytest
from batch.register import CRASHING, HELD, cases, job_in, newmark_drifts, release, runs, signatures, until

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees import library
from fsopensees.opensees.batch import cluster, run_cases, surroundings
from fsopensees.opensees.history import run_case

pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("empty_store")


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stack:

        def started(kind, *options):
            local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
            command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *options, *local]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        yield started


def scheduler_of(start, folder):
    file = folder / "scheduler.json"
    start("scheduler", "--port", "0", "--scheduler-file", file.name)
    until(lambda: file.exists() and file.read_bytes().endswith(b"}"))
    return json.loads(file.read_bytes())["address"]


def worker_of(start, address):
    return start("worker", address, "--nthreads", "1", "--no-nanny", "--memory-limit", "0")


def test_two_workers_without_the_folder_one_killed_midway(tmp_path, start, monkeypatch):
    monkeypatch.setattr(cluster, "PIECE_BYTES", 3000)
    job, asked = job_in(tmp_path), [*cases(1), HELD, *cases(3)[1:], CRASHING]
    address = scheduler_of(start, tmp_path)
    workers = [worker_of(start, address) for _ in "ab"]
    local = run_case(job, asked[0])
    shutil.rmtree(tmp_path / "model")

    def held():
        return {int(process) for process, case in signatures(tmp_path) if case == "held"}

    with closing(run_cases(job, asked, scheduler=address)) as found:
        outcomes = [next(found)[0]]
        above = {process.pid for process in psutil.Process(*until(held)).parents()}
        next(worker for worker in workers if worker.pid in above).kill()
        release(tmp_path)
        outcomes += [outcome for outcome, _ in found]
    assert runs(tmp_path) == ["0.0", "0.0", "1.0", "2.0", "crash", "held", "held"]
    np.testing.assert_equal(asdict(outcomes[0]) | {"seconds": 0}, asdict(local) | {"seconds": 0})
    assert np.array([outcomes[k].drifts for k in (0, 2, 3)]) == pytest.approx(newmark_drifts(3), rel=1e-9)
    assert [bool(outcome.failure) for outcome in outcomes] == [False] * 4 + [True]

    # Closing a run ends its child on the worker.
    (tmp_path / "register.go").unlink()
    before, asked = held(), [replace(case, scale=2.0) for case in asked]
    with closing(run_cases(job, asked[:2], scheduler=address, jobs=1)) as found:
        next(found)
        (child,) = until(lambda: held() - before)
    until(lambda: not psutil.pid_exists(child))

    for place, name, other, words in (
        (library, "version", lambda package: "3.9.0.0", r"version of OpenSeesPy \(3.*, and not 3.9.0.0\)"),
        (surroundings, "_code", lambda: "other", "version of fsopensees"),
    ):
        with (
            monkeypatch.context() as patch,
            pytest.raises(AnalysisError, match=f"worker at .* another {words}"),
        ):
            patch.setattr(place, name, other)
            next(run_cases(job, cases(1), scheduler=address))


def test_no_worker_is_an_error_and_not_a_wait_without_end(tmp_path, start, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0.0)
    address = scheduler_of(start, tmp_path)
    with pytest.raises(AnalysisError, match="no worker.*dask worker"):
        next(run_cases(job_in(tmp_path), cases(1), scheduler=address))


def test_no_scheduler_and_no_dask_are_explained(tmp_path, monkeypatch):
    job = job_in(tmp_path)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            next(run_cases(job, cases(1), scheduler=address))
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r"fsopensees\[cluster\]"):
            next(run_cases(job, cases(1), scheduler=address))
