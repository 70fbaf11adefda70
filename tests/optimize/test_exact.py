"""The default method against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small import chain, problem, quiet, shaking

from fsopensees.dynamics.reference import newmark
from fsopensees.optimize import exact
from fsopensees.optimize.catalogue import CatalogueSearch
from fsopensees.optimize.cuts import Analysis
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.sizes import Grouping, SizeSearch
from fsopensees.optimize.survey import survey
from fsopensees.problem import Acting, Case, Response, WeightedDamping, peaks_of

RECORDS = [shaking(1), shaking(2), shaking(3, dt=0.01)]


def ratios(p, designs):
    """Each design's largest ratio, with no merging, no working set and no screening by ratio."""
    worst = np.zeros(len(designs))
    for factors, suite in product(p.factors, p.suites):
        peaks = peaks_of(p.analyser, Acting.of(designs * factors), p.responses, suite.records)
        demand = np.where(p.averaged, peaks.mean(axis=1), peaks.max(axis=1))
        worst = np.maximum(worst, (demand / p.limits[0]).max(axis=1))
    return worst


def cheapest(p, designs):
    designs = np.array(list(designs), dtype=float)
    return p.objective.cost(designs[ratios(p, designs) <= 1]).min()


def limited(p, *responses):
    return replace(p, responses=(*p.responses, *responses))


def two_story(**options):
    return problem(chain([9000.0, 6000.0], floors=True), RECORDS, 0.015, 1500.0, **options)


VARIANTS = {
    "plain": two_story,
    "mean": lambda: two_story(mean=True),
    "half strength": lambda: replace(two_story(), factors=np.array([[1, 1], [0.5, 1], [1, 0.5]])),
    "property factors": lambda: replace(two_story(), factors=np.array([[1, 1], [0.8, 0.8], [1.2, 1.2]])),
    "cost": lambda: replace(two_story(), objective=WeightedDamping(np.array([1.0, 6.0]))),
    "c_max": lambda: replace(two_story(), upper=np.array([1500.0, 175.0])),
    "fixed": lambda: replace(two_story(), lower=np.array([0, 400.0]), upper=np.array([1500, 400.0])),
    "acceleration": lambda: limited(two_story(), *(Response("acceleration", k, 3.6) for k in (0, 1))),
    "force": lambda: limited(two_story(), Response("force", 1, 40.0)),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_design_on_a_grid_is_cheaper(variant):
    p = VARIANTS[variant]()
    found = exact.solve(p, quiet)
    assert 0.999 < ratios(p, found.c[None])[0] <= 1
    grid = product(
        *(np.unique(np.linspace(low, high, 41)) for low, high in zip(p.lower, p.upper, strict=True))
    )
    assert p.objective.cost(found.c) <= cheapest(p, grid) * 1.001
    if variant != "plain":  # the option binds, or the test would show nothing
        assert found.c != pytest.approx(exact.solve(two_story(), quiet).c, rel=0.01)


@pytest.mark.parametrize("variant", ["mean", "acceleration", "force", "half strength"])
def test_the_highest_cut_has_the_gradient_of_the_largest_ratio(variant):
    p, c = VARIANTS[variant](), np.array([900.0, 150.0])
    cases = [Case(*case) for case in product(range(len(p.factors)), range(len(p.suites)))]
    cuts = Analysis(p, c, cases, {}, near=0.9).cuts
    steps = 0.01 * np.eye(2)
    assert cuts.values.max() == pytest.approx(ratios(p, c[None])[0], rel=1e-10)
    differences = (ratios(p, c + steps) - ratios(p, c - steps)) / 0.02
    assert cuts.slopes[cuts.values.argmax()] == pytest.approx(
        differences, abs=1e-6 * np.abs(differences).max()
    )


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.floats(0.05, 0.95))
def test_a_study_that_some_design_meets_is_met_for_no_more(seed, share):
    random = np.random.default_rng(seed)
    structure = chain(random.uniform(5e3, 2e4, random.integers(1, 5)), per_story=2)
    p = problem(structure, [shaking(seed + k, 200) for k in range(3)], 1.0, 2000.0, lost=True)
    known = share * random.uniform(0, 2000, len(p.lower))
    p = p.tightened(1.001 * ratios(p, known[None]))
    found = exact.solve(p, quiet)
    plain = [
        newmark(structure, factors * found.c, s).drifts
        for factors, s in product(p.factors, p.analyser.shakings)
    ]
    assert np.abs(plain).max() <= p.limits[0, 0]
    assert found.c.sum() <= known.sum()


@pytest.mark.parametrize("bare", [1.0002, 1.002, 1.009, 1.03])
def test_a_building_that_barely_needs_dampers_gets_them(bare):
    p = two_story()
    p = p.tightened(ratios(p, p.lower[None]) / bare)
    found = exact.solve(p, quiet)
    assert 0.9999 < ratios(p, found.c[None])[0] <= 1


def test_sizes_of_three_devices_are_not_split_by_round_off():
    sizes = np.random.default_rng(0).uniform(1e6, 1e8, 50)
    assert (3 * sizes / 3 != sizes).any()
    assert len(Grouping.of(np.append(sizes, 3 * sizes / 3)).sizes) == 51


def test_a_building_that_needs_no_dampers_gets_none():
    assert not exact.solve(problem(chain([9e3, 6e3]), RECORDS, 1.0, 1500.0), quiet).c.any()


def test_an_infeasible_study_ends_at_the_least_miss():
    p = replace(two_story(), upper=np.array([100.0, 100.0]))
    found = exact.solve(p, quiet)
    grid = np.array(list(product(np.linspace(0, 100, 11), repeat=2)))
    assert 1.1 < found.ratio == pytest.approx(ratios(p, grid).min(), rel=1e-3)


def test_a_huge_c_max_changes_nothing():
    plain, huge = (exact.solve(replace(two_story(), upper=np.full(2, top)), quiet) for top in (1500.0, 1e9))
    assert huge.c.sum() == pytest.approx(plain.c.sum(), rel=1e-3)


def test_scenarios_that_differ_in_empty_locations_are_one_analysis():
    p, c = (
        problem(chain([9e3, 6e3], per_story=2), RECORDS, 0.015, 1500.0, lost=True),
        np.array([300.0, 0, 0, 90]),
    )
    found = survey(p, c)
    assert found.merged.analysis.tolist() == [0, 1, 0, 0, 2]
    assert found.worst == pytest.approx(ratios(p, c[None])[0], rel=1e-12)


@pytest.fixture
def four_stories():
    return problem(chain([2e4, 1.6e4, 1.2e4, 7e3]), RECORDS[:1], 0.011, 3000.0)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_catalogue_design_is_the_cheapest_of_all(four_stories, count):
    listed = [100.0, 250.0, 500.0, 900.0, 1500.0]
    working, continuous = exact.search(four_stories, quiet)
    found = CatalogueSearch(working, continuous, replace(Rules.none(4), catalogue=tuple(listed))).best(
        count, None
    )
    allowed = (c for c in product([0, *listed], repeat=4) if len(set(c) - {0}) <= count)
    assert set(found.c) <= {0, *listed}
    assert found.cost == cheapest(four_stories, allowed)


@pytest.mark.parametrize("count", [1, 2])
def test_few_sizes_cost_no_more_than_any_on_a_grid(four_stories, count):
    working, continuous = exact.search(four_stories, quiet)
    found = SizeSearch(working, continuous, Rules.none(4)).best(count, None)
    sizes = [s for s in product(np.linspace(100, 1600, 16), repeat=count) if list(s) == sorted(s)]
    assert len(set(found.c) - {0}) <= count < len(set(continuous.c) - {0})
    assert ratios(four_stories, found.c[None])[0] <= 1
    assert found.cost <= cheapest(four_stories, {c for s in sizes for c in product([0, *s], repeat=4)})
