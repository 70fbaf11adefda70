"""An engine that learns from OpenSees's histories, judged on those that it has not seen."""

import pytest

from fsopensees.evidence import observed
from fsopensees.surrogate.calibration import fitted, misses, refitted, scaled


def worst_miss(surrogate, evidence):
    return max(miss.scaled for miss in misses(surrogate, evidence, list(evidence.outcomes)).values())


def test_hinges_from_the_building_without_dampers_foretell_those_with(surrogate, parts, bare, evidence):
    assert worst_miss(surrogate, evidence) > 0.05
    assert worst_miss(fitted(surrogate, parts, [bare]), evidence) < 0.01
    assert surrogate.hinges is None


def test_only_poor_hinges_are_fitted_again(surrogate, parts, bare, evidence):
    good = fitted(surrogate, parts, [bare])
    assert refitted(good, parts, bare, [evidence]).hinges is good.hinges
    assert worst_miss(refitted(surrogate, parts, bare, [evidence]), evidence) < 0.01


def test_scales_take_the_engine_through_the_last_evidence(surrogate, engine, bare, evidence):
    ours, true = scaled(surrogate, [bare, evidence]).assess(engine.c), observed(surrogate.problem, evidence)
    assert ours.by_level == pytest.approx(true.by_level, rel=1e-5)
    assert ours.force == pytest.approx(true.force, rel=1e-5)
    assert engine.by_level != pytest.approx(true.by_level, rel=0.01)
