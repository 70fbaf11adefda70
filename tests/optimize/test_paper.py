"""The paper's method, on small buildings. tests/validation holds it to the paper's tables."""

import numpy as np
import pytest
from baseline import stepwise
from small import chain, problem, quiet, shaking

from fsopensees.optimize import exact, paper
from fsopensees.optimize.aggregation import aggregate
from fsopensees.study.schema import Paper

PROBLEM = problem(chain([9e3, 6e3], per_story=2), [shaking(1), shaking(2)], 0.015, 1500.0, lost=True)
C = np.array([400.0, 300.0, 100.0, 50.0])


def test_the_aggregate_is_the_papers_formula():
    ratios, p, q = np.random.default_rng(0).uniform(0.2, 1.3, (3, 50)), 6, 4
    weights = np.r_[0.5, np.ones(48), 0.5] / 49
    norms = (weights * ratios**p).sum(axis=1) ** (1 / p)
    assert aggregate(ratios, p, q)[0] == pytest.approx((norms ** (q + 1)).sum() / (norms**q).sum())


def test_a_huge_exponent_gives_the_peak_and_does_not_overflow():
    ratios = np.random.default_rng(0).uniform(0, 30, (3, 50)) * [[1], [1], [0]]
    with np.errstate(over="raise", invalid="raise"):
        value, derivative = aggregate(ratios, 1e6, 1e6)
    assert value == pytest.approx(ratios.max(), rel=1e-5)
    assert derivative.sum() == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("p", [4, 100, 5100])
def test_both_engines_give_the_gradient_of_finite_differences(p):
    fast, plain = (engine(PROBLEM, C, [0, 2], 1, p) for engine in (paper.aggregated, stepwise))
    up, down = (
        [paper.aggregated(PROBLEM, C + s * e, [0, 2], 1, p).values for e in np.eye(4)] for s in (0.01, -0.01)
    )
    assert fast.values == pytest.approx(plain.values, rel=1e-10)
    for cuts in (fast, plain):
        assert cuts.slopes == pytest.approx(
            np.subtract(up, down).T / 0.02, abs=1e-6 * np.abs(cuts.slopes).max()
        )


def test_the_working_set_reaches_the_full_sets_total_with_fewer_analyses():
    working = paper.solve(PROBLEM, 0, Paper(), quiet)
    full = paper.solve(PROBLEM, 0, Paper(full_set=True), quiet)
    assert working.c.sum() == pytest.approx(full.c.sum(), rel=0.01)
    assert working.c.sum() == pytest.approx(exact.solve(PROBLEM, quiet).c.sum(), rel=0.01)
    assert (working.subproblems[0].cases, full.subproblems[0].cases) == (1, 5)
    assert all(s.iterations >= 50 and s.analyses == 2 * s.cases * s.iterations for s in working.subproblems)
    assert working.ratio <= 1.001


def test_a_low_exponent_is_reported_at_its_true_ratio():
    found = paper.solve(PROBLEM, 0, Paper(p_start=20, p_max=20), quiet)
    assert found.path[-1][1] < 1.01
    assert found.ratio > 1.1
