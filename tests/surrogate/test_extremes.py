"""The envelope of many responses, and its screen."""

from dataclasses import replace

import numpy as np
import pytest
from small import chain, problem, shaking

from fsopensees.dynamics.structure import Sensors
from fsopensees.problem import Acting, LevelLimits, Response, Suite, each, peaks_of
from fsopensees.surrogate import extremes
from fsopensees.surrogate.extremes import AFFORDABLE


def case(seed, remaining):
    random, s = np.random.default_rng(seed), chain([5e4, 4e4, 3e4, 2e4], per_story=2)
    sensors = Sensors(
        1e4 * random.standard_normal((20, 4)), random.standard_normal((20, 8)), np.zeros((20, 1))
    )
    shakings = [shaking(10 * seed + k, 200) for k in range(16)]
    p = problem(replace(s, sensors=sensors), shakings, 0.01, 1e3, lost=True)
    pairs = [np.where(np.isin(range(8), (i, j)), remaining, 1.0) for i in range(8) for j in range(i)]
    factors = np.vstack([p.factors, *pairs])
    p = replace(p, factors=np.vstack([factors, 1.2 * factors]), failed=np.arange(74) % 37 > 0)
    gravity = random.uniform(-200, 200, 20)
    responses = [Response("moment", k, above=q, below=-q) for k, q in enumerate(gravity)]
    return p, random.uniform(100, 600, 8), [*responses, *each("energy", range(8))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("remaining", [0.0, 0.5])
def test_the_screen_finds_the_peaks_of_all_cases(seed, remaining):
    p, c, responses = case(seed, remaining)
    every = peaks_of(p.analyser, Acting.of(p.factors * c), responses, p.records)
    assert every.size > AFFORDABLE
    found = extremes.extremes(p, c, responses, np.ones((74, 28)), thorough=responses[:3])
    assert found.screened
    assert found.values[0] == pytest.approx(every.max(axis=(0, 1)), rel=0.005)
    assert found.values[0, :3] == pytest.approx(every.max(axis=(0, 1))[:3], rel=1e-9)
    assert found.values[0] == pytest.approx(every[found.scenarios[0], found.records[0], range(28)])


def test_each_level_has_its_own_peaks_and_one_without_failures_counts_none():
    p, c, responses = case(0, 0.5)
    suites = tuple(Suite(str(k), (k,), k // 2) for k in range(4))
    p = replace(p, suites=suites, levels=(LevelLimits(), LevelLimits(failures=False)))
    every, weights = peaks_of(p.analyser, Acting.of(p.factors * c), responses, range(4)), np.ones((74, 28))
    weights[5] = 2
    found = extremes.extremes(p, c, responses, weights)
    assert not found.screened
    assert found.values[0] == pytest.approx((every * weights[:, None])[:, :2].max(axis=(0, 1)))
    assert found.values[1] == pytest.approx(every[[0, 37], 2:].max(axis=(0, 1)))
