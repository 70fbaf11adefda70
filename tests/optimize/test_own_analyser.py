"""The optimiser on an analyser that is no engine."""

import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest

from fsopensees.optimize import exact
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.sizes import SizeSearch
from fsopensees.problem import Problem, Response, Suite, WeightedDamping

SHARES, WEIGHTS = np.array([1.0, 4.0, 9.0]), np.array([4.0, 1.0, 1.0])


@dataclass
class Springs:
    """One drift, that of springs in series: the sum of share / (1 + c), reached at the second sample."""

    acting: object = None

    def histories(self, acting, responses, record, samples=None):
        return Springs(acting)

    def sweep(self, acting, responses, records, keep, matter):
        keep(slice(None), Springs(acting).values[:, :, 1:2])

    @property
    def values(self):
        return (SHARES / (1 + self.acting.c)).sum(axis=1)[:, None, None] * np.array([0.0, 1.0, 0.0])

    def slopes(self, design, response, sample):
        return self.acting.by_design(design, -SHARES / (1 + self.acting.c[design]) ** 2)


def springs(factors):
    limited, suites = (Response("drift", 0, 0.5),), (Suite("only", (0,)),)
    bounds = np.zeros(3), np.full(3, 1e3)
    return Problem(Springs(), WeightedDamping(WEIGHTS), limited, suites, np.array(factors), *bounds)


@pytest.mark.parametrize("left", [1.0, 0.5])
def test_the_optimum_is_that_of_lagranges_multiplier(left):
    """With x = 1 + left c, the least w·x at sum(share / x) = limit is in proportion to sqrt(share / w)."""
    best = (np.sqrt(SHARES / WEIGHTS) * np.sqrt(SHARES * WEIGHTS).sum() / 0.5 - 1) / left
    found = exact.solve(springs([[1.0] * 3, [left] * 3]), lambda text: None)
    assert found.ratio <= 1
    assert WEIGHTS @ found.c == pytest.approx(WEIGHTS @ best, rel=1e-3)
    assert found.c == pytest.approx(best, rel=0.03)


def test_a_peak_that_only_the_check_sees_is_met_too():
    class Keener(Springs):
        def sweep(self, acting, responses, records, keep, matter):
            keep(slice(None), 1.0002 * Springs(acting).values[:, :, 1:2])

    found = exact.solve(replace(springs([[1.0] * 3]), analyser=Keener()), lambda text: None)
    assert 0.999 < found.ratio <= 1


def test_one_size_has_its_closed_form_too():
    working, continuous = exact.search(springs([[1.0] * 3]), lambda text: None)
    found = SizeSearch(working, continuous, Rules.none(3)).best(1, None)
    assert found.c == pytest.approx([SHARES.sum() / 0.5 - 1] * 3, rel=1e-3)


def test_none_of_this_imports_an_engine():
    code = f"import runpy, sys; runpy.run_path({__file__!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split()
    assert b"fsopensees.optimize.exact" in loaded
    assert not [name for name in loaded if name.startswith(b"fsopensees.dynamics")]
