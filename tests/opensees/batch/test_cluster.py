"""A real Dask scheduler and workers, each in a process of its own, on the loopback interface."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import asdict

import numpy as np
import psutil
import pytest
from batch.register import CRASHING, HELD, cases, job_in, newmark_drifts, release, runs, signatures, until

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees.batch import cluster, run_cases

pytest.importorskip("distributed")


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


def test_two_workers_without_the_folder_one_killed_midway(tmp_path, start):
    job, asked = job_in(tmp_path), [HELD, *cases(3), CRASHING]
    address = scheduler_of(start, tmp_path)
    workers = [start("worker", address, "--nthreads", "1", "--no-nanny", "--memory-limit", "0") for _ in "ab"]
    (local,) = run_cases(job, asked[1:2])

    def sabotage(done, total):
        if done == 1:
            shutil.rmtree(tmp_path / "model")
            (child,) = until(lambda: [int(x) for x, case in signatures(tmp_path) if case == "held"])
            above = {process.pid for process in psutil.Process(child).parents()}
            next(worker for worker in workers if worker.pid in above).kill()
            release(tmp_path)

    outcomes = run_cases(job, asked, scheduler=address, on_done=sabotage)
    assert runs(tmp_path) == ["0.0", "0.0", "1.0", "2.0", "crash", "held", "held"]
    np.testing.assert_equal(asdict(outcomes[1]) | {"seconds": 0}, asdict(local) | {"seconds": 0})
    assert np.array([x.drifts for x in outcomes[1:4]]) == pytest.approx(newmark_drifts(3), rel=1e-9)
    assert [bool(outcome.failure) for outcome in outcomes] == [False] * 4 + [True]


def test_no_worker_is_an_error_and_not_a_wait_without_end(tmp_path, start, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0.0)
    address = scheduler_of(start, tmp_path)
    with pytest.raises(AnalysisError, match="no worker.*dask worker"):
        run_cases(job_in(tmp_path), cases(1), scheduler=address)


def test_no_scheduler_and_no_dask_are_explained(tmp_path, monkeypatch):
    job = job_in(tmp_path)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            run_cases(job, cases(1), scheduler=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r"fsopensees\[cluster\]"):
            run_cases(job, cases(1), scheduler=address)
