"""Batches on this machine, and their store."""

import pickle
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import asdict, replace

import numpy as np
import psutil
import pytest
from batch.register import CRASHING, HELD, cases, job_in, newmark_drifts, release, runs, signatures, until

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees.batch import run_cases
from fsopensees.opensees.batch.fingerprint import fingerprint
from fsopensees.opensees.batch.store import Store
from fsopensees.opensees.history import LoadCase, Outcome
from fsopensees.opensees.history.job import failed
from fsopensees.opensees.model import Source
from fsopensees.opensees.scripts import record
from fsopensees.validation.trials import Runner


def test_order_progress_a_crash_and_a_second_run(tmp_path):
    job, store, progress = job_in(tmp_path), tmp_path / "out" / "cases.sqlite", []
    zero, one = cases(2)
    asked = [replace(one, traces=True), CRASHING, zero, zero]
    first = run_cases(job, asked, store=store, on_done=lambda *x: progress.append(x))
    assert np.array([first[2].drifts, first[0].drifts]) == pytest.approx(newmark_drifts(2), rel=1e-9)
    assert [bool(outcome.failure) for outcome in first] == [False, True, False, False]
    assert (progress[0], progress[-1], len(progress)) == ((0, 4), (4, 4), 4)

    second = run_cases(job, asked, store=store, on_done=lambda *x: progress.append(x))
    assert runs(tmp_path) == ["0.0", "1.0", "crash", "crash"]  # only the crash is tried again
    assert progress[4:] == [(3, 4), (4, 4)]
    np.testing.assert_equal(asdict(second[0]), asdict(first[0]))


def test_a_killed_run_resumes_and_repeats_nothing_finished(tmp_path):
    job, store = job_in(tmp_path), tmp_path / "cases.sqlite"
    asked = [*cases(1), HELD, cases(2)[1]]
    (tmp_path / "work").write_bytes(pickle.dumps((job, asked, store)))
    code = (
        "import pickle; from fsopensees.opensees.batch import run_cases; "
        "job, cases, store = pickle.load(open('work', 'rb')); run_cases(job, cases, jobs=1, store=store)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path) as process:
        try:
            until(lambda: "held" in runs(tmp_path))
        finally:
            process.kill()
    release(tmp_path)
    outcomes = run_cases(job, asked, store=store)
    assert runs(tmp_path) == ["0.0", "1.0", "held", "held"]
    assert np.array([outcomes[0].drifts, outcomes[2].drifts]) == pytest.approx(newmark_drifts(2), rel=1e-9)


def test_an_interrupt_ends_the_children_of_a_vast_batch_and_keeps_what_finished(tmp_path):
    job, store = job_in(tmp_path), tmp_path / "cases.sqlite"

    def interrupt(done, total):
        if done:
            until(lambda: "held" in runs(tmp_path))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_cases(job, [HELD, *cases(65_000)], jobs=2, store=store, on_done=interrupt)
    assert not any(psutil.pid_exists(int(process)) for process, _ in signatures(tmp_path))
    assert run_cases(job, cases(1), store=store)[0].failure is None
    assert runs(tmp_path) == ["0.0", "held"]


def test_a_model_edited_midway_changes_no_case(tmp_path):
    job, mass = job_in(tmp_path), tmp_path / "model" / "mass.txt"
    (outcome,) = run_cases(job, cases(1), on_done=lambda *_: mass.write_text("250.0", encoding="ascii"))
    assert outcome.drifts == pytest.approx(newmark_drifts(1)[0], rel=1e-9)


def test_the_fingerprint_follows_content_and_not_place(tmp_path):
    job = job_in(tmp_path)
    first, (ground,) = fingerprint(job), job.grounds
    changes = [
        {"export": job.export + "\n"},
        {"grounds": (replace(ground, acceleration=ground.acceleration * (1 + 1e-12)),)},
        {"grounds": (replace(ground, dt=0.01),)},
        {"conditions": replace(job.conditions, rayleigh=(0.61, 0.002))},
        {"conditions": replace(job.conditions, yielding=("Steel02",))},
        {"drifts": job.drifts[:1]},
    ]
    assert first not in {fingerprint(replace(job, **change)) for change in changes}

    folder = (tmp_path / "model").rename(tmp_path / "moved")
    assert fingerprint(replace(job, model=record(Source(folder / "model.py")))) == first
    (folder / "mass.txt").write_text("26.0", encoding="ascii")
    assert fingerprint(replace(job, model=record(Source(folder / "model.py")))) != first


def test_the_store_keeps_failures_and_tells_one_job_from_another(tmp_path):
    path, outcome = tmp_path / "cases.sqlite", failed(job_in(tmp_path), "did not converge")
    with closing(Store(path, "first")) as store:
        store.put(LoadCase(0), outcome)
        np.testing.assert_equal(asdict(store.get(LoadCase(0))), asdict(outcome))
        assert store.get(LoadCase(0, scale=0.5)) is None
    with closing(Store(path, "second")) as store:
        assert store.get(LoadCase(0)) is None
    with closing(Store(path, "first")) as store:  # the rounds of a frame that yields are several jobs
        assert store.get(LoadCase(0)).failure == "did not converge"


def test_a_full_disk_is_explained_and_loses_nothing(tmp_path):
    path, outcome = tmp_path / "cases.sqlite", Outcome(None, *np.ones((6, 500)))
    with closing(Store(path, "job")) as store:
        store.put(LoadCase(0), outcome)
        store._database.execute("PRAGMA max_page_count = 1")  # SQLite then fails as it does on a full disk
        with pytest.raises(AnalysisError, match="disk is full.*Free some disk space") as caught:
            store.put(LoadCase(1), outcome)
    assert caught.value.__cause__.sqlite_errorcode == sqlite3.SQLITE_FULL
    with closing(Store(path, "job")) as store:
        assert store.get(LoadCase(0)).drifts.sum() == 500


def test_bad_arguments_are_explained(tmp_path):
    job = job_in(tmp_path)
    with pytest.raises(InputError, match="jobs is 0"):
        Runner(jobs=0)
    with pytest.raises(AnalysisError, match="damaged.*Delete it"):
        run_cases(job, cases(1), store=tmp_path / "model" / "model.py")
    assert run_cases(job, []) == []
