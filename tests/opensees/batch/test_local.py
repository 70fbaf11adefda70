"""Batches on this machine: their order, what they run, and how they stop."""

import pickle
import subprocess
import sys
from contextlib import closing
from dataclasses import asdict, replace

import numpy as np
import psutil
import pytest
from batch.register import CRASHING, HELD, cases, job_in, newmark_drifts, release, runs, signatures, until
from history.by_hand import Shear

from fsopensees.errors import InputError
from fsopensees.opensees.batch import run, run_cases, stored_count
from fsopensees.opensees.export import python_export
from fsopensees.opensees.history import LoadCase, run_case
from fsopensees.verification.runner import Runner

pytestmark = pytest.mark.usefixtures("empty_store")


def assert_same(one, other):
    np.testing.assert_equal(asdict(one) | {"seconds": 0}, asdict(other) | {"seconds": 0})


def test_order_a_crash_damage_and_a_second_run(tmp_path, empty_store):
    job, (zero, one) = job_in(tmp_path), cases(2)
    asked = [replace(one, traces=True), CRASHING, zero, zero, one]
    first, reused = zip(*run_cases(job, asked, jobs=2), strict=True)
    assert np.array([first[2].drifts, first[0].drifts]) == pytest.approx(newmark_drifts(2), rel=1e-9)
    assert [bool(outcome.failure) for outcome in first] == [False, True, False, False, False]
    assert reused == (False, False, False, True, True)
    assert_same(first[4], replace(first[0], traces=None))
    assert stored_count(job, asked) == 4

    (entry,) = empty_store.glob("*-00.history")
    entry.write_bytes(entry.read_bytes()[:-1])
    second, reused = zip(*run_cases(job, asked, jobs=2), strict=True)
    assert runs(tmp_path) == ["0.0", "0.0", "1.0", "crash", "crash"]
    assert reused == (True, False, False, True, True)
    for pair in zip(first, second, strict=True):
        assert_same(*pair)


def test_a_killed_run_keeps_what_finished_and_nothing_starts_before_a_missing_case_is_reached(tmp_path):
    job, asked = job_in(tmp_path), [*cases(1), HELD, cases(2)[1]]
    (tmp_path / "work").write_bytes(pickle.dumps((job, asked)))
    code = (
        "import pickle; from fsopensees.opensees.batch import run_cases; "
        "list(run_cases(*pickle.load(open('work', 'rb')), jobs=1))"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path) as process:
        try:
            until(lambda: "held" in runs(tmp_path))
        finally:
            process.kill()
    release(tmp_path)
    threads = psutil.Process().num_threads()
    with closing(run_cases(job, asked)) as found:
        assert next(found)[1]
        assert psutil.Process().num_threads() <= threads
        assert [reused for _, reused in found] == [False, False]
    assert runs(tmp_path) == ["0.0", "1.0", "held", "held"]


def test_workers_pass_a_slow_case_and_closing_stops_only_their_own_children(tmp_path):
    job, (zero, one, two) = job_in(tmp_path), cases(3)
    ours = run_cases(job, [zero, HELD, one, *[HELD] * 1000], jobs=2)
    theirs = run_cases(job, [two, replace(HELD, scale=2.0)], jobs=1)
    with closing(ours), closing(theirs):
        next(ours)
        until(lambda: stored_count(job, [one]) and "held" in runs(tmp_path))  # while the caller takes nothing
        children = [int(process) for process, _ in signatures(tmp_path)]
        next(theirs)
        until(lambda: runs(tmp_path).count("held") == 2)
        ours.close()
        assert not any(map(psutil.pid_exists, children))
        release(tmp_path)
        assert next(theirs)[0].failure is None
    assert runs(tmp_path) == ["0.0", "1.0", "2.0", "held", "held"]


def test_a_store_that_cannot_be_written_costs_one_notice(tmp_path, monkeypatch):
    job, said = job_in(tmp_path), []
    monkeypatch.setenv("FSOPENSEES_CACHE", str(tmp_path / "model" / "mass.txt" / "store"))
    monkeypatch.setattr(run, "MOST_HELD", 1)
    found = [outcome.drifts for outcome, _ in run_cases(job, cases(2), jobs=1, notice=said.append)]
    assert np.array(found) == pytest.approx(newmark_drifts(2), rel=1e-9)
    assert len(said) == 1 and "mass.txt" in said[0] and "FSOPENSEES_CACHE" in said[0]


def test_an_edited_script_changes_no_case(tmp_path):
    job = job_in(tmp_path)
    (tmp_path / "model" / "mass.txt").write_text("250.0", encoding="ascii")
    ((outcome, _),) = run_cases(job, cases(1))
    assert outcome.drifts == pytest.approx(newmark_drifts(1)[0], rel=1e-9)


@pytest.mark.parametrize("alpha", [1.0, 0.5])
def test_another_design_with_the_same_dampers_acting_is_served_to_the_last_bit(tmp_path, alpha):
    def designed(job, *sizes):
        pairs = zip(Shear.DAMPERS, sizes, strict=True)
        dampers = tuple(replace(x, c=c, alpha=alpha, brace_stiffness=2e4) for x, c in pairs)
        export = python_export(dampers, "kN-m", rayleigh=job.conditions.rayleigh)
        return replace(job, dampers=dampers, export=export)

    job, case = Shear.job(tmp_path, samples=30), LoadCase(0, (("1", 0.0), ("2", 0.5)))
    list(run_cases(designed(job, 7.0, 50.0), [LoadCase(0, (("1", 0.0),), traces=True, basic=True)]))
    ((outcome, reused),) = run_cases(designed(job, 300.0, 100.0), [case])
    assert reused and outcome.failure is None
    assert_same(outcome, run_case(designed(job, 300.0, 100.0), case))


def test_bad_arguments_are_explained(tmp_path):
    job = job_in(tmp_path)
    with pytest.raises(InputError, match="jobs is 0"):
        Runner(jobs=0)
    for case, words in ((LoadCase(1), "ground motion 1"), (LoadCase(0, scale=np.nan), "not finite")):
        with pytest.raises(InputError, match=words):
            list(run_cases(job, [case]))
    assert not list(run_cases(job, []))
