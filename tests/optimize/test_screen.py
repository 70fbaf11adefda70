"""The quick check between rounds, against the check of every case."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from small import chain, problem, quiet, shaking

from fsopensees.optimize import exact
from fsopensees.optimize import survey as checks


@pytest.fixture
def twelve_dampers():
    """Any one loses 60% of its coefficient, or any two lose half, so that pairs govern."""
    records = [shaking(1, 150), shaking(2, 150, dt=0.01)]
    p = problem(chain([2e4, 1.6e4, 1.2e4, 7e3], per_story=3), records, 0.008, 600.0)
    unit = np.eye(12)
    losses = [0 * unit[0], *(0.6 * unit), *(0.5 * (a + b) for a, b in combinations(unit, 2))]
    return replace(p, factors=1 - np.array(losses))


@pytest.mark.parametrize("seed", range(4))
def test_a_screen_finds_the_worst_case_among_a_third_of_them(twelve_dampers, seed):
    c = np.random.default_rng(seed).uniform(100, 400, 12)
    whole = checks.survey(twelve_dampers, c)
    found = checks.screen(twelve_dampers, c, [0, 1], floor=0.99 * whole.worst)
    assert found.worst_case == whole.worst_case
    assert found.worst == pytest.approx(whole.worst, rel=1e-12)
    assert (found.ratios <= whole.ratios * (1 + 1e-12)).all()
    assert found.analysed < whole.analysed / 3


def test_what_a_screen_misses_is_found_before_the_end(twelve_dampers, monkeypatch):
    monkeypatch.setattr(checks, "_SUSPECTS", 0)
    p = replace(twelve_dampers, lower=np.full(12, 1.0))  # no location is empty, so every check is a screen
    found = exact.solve(p, quiet)
    true = checks.survey(p, found.c)
    assert 0.999 < found.ratio == pytest.approx(true.worst, rel=1e-12)
    assert true.worst <= 1
    assert (
        checks.screen(p, found.c, [0, 1], 0.0).worst < 0.999
    )  # alone, it would have let a lighter design by
