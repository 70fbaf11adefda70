"""Hinges fitted to one of OpenSees's histories, and judged on another."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from small import ROOT, prepared

from fsopensees.opensees.batch import run_cases
from fsopensees.opensees.history import BasicTraces, LoadCase
from fsopensees.problem import Acting, Design, Trial
from fsopensees.problem.analyser import peaks_of
from fsopensees.surrogate.ductility import yielded
from fsopensees.surrogate.hinges import hinged
from fsopensees.surrogate.yielding_parts import read_yielding_parts
from fsopensees.verification.runner import job_for

FOLDER = ROOT / "benchmarks" / "yielding"
C = np.array([300.0, 100.0])


@cache
def chain(function="chain"):
    stories = [{"name": str(k + 1), "nodes": [k, k + 1], "direction": "x"} for k in range(2)]
    study = {
        "model": {"script": str(Path(__file__).with_name("zoo.py")), "function": function, "units": "kN-m"},
        "records": {"files": [str(FOLDER / f"synthetic-{k}.txt") for k in (1, 2)], "direction": "x"},
        "drifts": {"limit": 0.02, "list": stories},
        "dampers": {"c_max": 1000, "list": stories},
    }
    surrogate = prepared(study)
    return surrogate, read_yielding_parts(surrogate.building.frame)


def run(surrogate, c, cases):
    job = job_for(surrogate.building, surrogate.criteria, Design(c))
    return [outcome for outcome, _ in run_cases(job, cases, jobs=1)]


@cache
def chain_outcomes():
    return run(chain()[0], C, [LoadCase(0, scale=1.2, basic=True), LoadCase(1)])


def error(surrogate, c, record, outcome):
    peaks = peaks_of(surrogate.problem.analyser, Acting.of(c), surrogate.problem.responses, [record])
    return np.abs(peaks[0, 0] / outcome.drifts - 1).max()


def test_bilinear_springs_are_followed_under_another_record():
    (surrogate, parts), (seen, unseen) = chain(), chain_outcomes()
    assert unseen.basic is None
    assert error(surrogate, C, 1, unseen) > 0.1
    assert error(hinged(surrogate, parts, [seen.basic]), C, 1, unseen) < 0.03


def test_ductility_is_the_peak_drift_over_the_yield_drift():
    seen = chain_outcomes()[0]
    found = {place.element: place.ductility for place in yielded(chain()[1], {Trial(0, 0): seen.basic})}
    assert [found[1], found[2]] == pytest.approx(seen.drifts / [0.01, 0.005], rel=0.07)


def test_a_history_in_which_nothing_yields_leaves_the_building_elastic():
    (surrogate, parts), basic = chain(), chain_outcomes()[0].basic
    start, empty = (BasicTraces(basic.force[:stop], basic.deformation[:stop]) for stop in (20, 0))
    again = hinged(hinged(surrogate, parts, [basic]), parts, [start, empty, None])
    assert again.hinges is None
    assert again.bases[""].structure.hinges is None
    assert yielded(parts, {Trial(0, 0): start}) == []


def test_a_history_that_fails_keeps_its_loops_and_is_stored_with_them():
    surrogate, parts = chain("brittle")
    first, again = (run(surrogate, 0.1 * C, [LoadCase(0, basic=True)])[0] for _ in range(2))
    assert first.failure
    assert 10 < len(first.basic.force) < 600
    assert again.seconds == first.seconds
    assert np.array_equal(again.basic.deformation, first.basic.deformation)
    assert hinged(surrogate, parts, [again.basic]).hinges
