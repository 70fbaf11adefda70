"""The searches for the least price, for c_min and for a hand layout, against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import prices as benchmark
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small import chain, problem, quiet, shaking

from fsopensees.optimize import exact
from fsopensees.optimize.exchanges import Exchanges
from fsopensees.optimize.least_size import useful
from fsopensees.optimize.prices import Appraisal, PriceSearch
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.scaled_layout import least_multiple
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Acting, Case, Design, Response, assess, each, peaks_of
from fsopensees.problem.prices import PriceList

CLASSES = np.array([15.0, 30, 60, 120, 240])


def seeded(seed):
    """Three stories with a location in each. In an odd one, any damper may lose half of its coefficient."""
    random = np.random.default_rng(seed)
    structure = chain(np.array([2e4, 1.6e4, 1e4]) * random.uniform(0.8, 1.2, 3), floors=True)
    p = problem(structure, [shaking(seed, samples=200)], 1.0, 2000.0)
    p = replace(p, factors=np.vstack([np.ones(3), *(1 - 0.5 * np.eye(3) if seed % 2 else [])]))
    p = p.tightened(survey(p, np.full(3, random.uniform(150, 400))).worst)
    locations, size = random.uniform(500, 6000, 3), [0, 1000, 8000][seed % 3]
    return p, PriceList(locations, size, CLASSES, 2000 + 80 * CLASSES, np.ones(3), np.ones_like(p.factors))


def in_every_case(p, designs):
    """Each design's largest ratio and its forces, with no working set."""
    responses, count = [*p.responses, *each("force", range(3))], len(p.responses)
    peaks = np.max(
        [peaks_of(p.analyser, Acting.of(designs * row), responses, [0])[:, 0] for row in p.factors], axis=0
    )
    return (peaks[:, :count] / p.limits[0]).max(axis=1), peaks[:, count:]


def least_price(p, price_list, designs):
    ratios, forces = in_every_case(p, designs)
    return min(
        price_list.price(*pair) for pair in zip(designs[ratios <= 1], forces[ratios <= 1], strict=True)
    )


def search_from(p, price_list, working, c):
    def appraise(c):
        demand = assess(p, Design(c))
        cases = [demand.worst_case()]
        return Appraisal(demand.by_response.max(axis=0), cases, demand.force.max(axis=0), cases, p.upper)

    return PriceSearch(working, Rules.none(3), price_list, appraise, c)


def searched(p, price_list):
    working, least = exact.search(p, quiet)
    return search_from(p, price_list, working, least.c).search().c


@pytest.mark.parametrize("seed", [0, 2, 19])
def test_no_design_on_a_grid_is_cheaper(seed):
    p, price_list = seeded(seed)
    grid = np.array(list(product([0, *np.geomspace(60, 2000, 12)], repeat=3)))
    assert least_price(p, price_list, searched(p, price_list)[None]) <= 1.001 * least_price(
        p, price_list, grid
    )


def test_a_cheap_set_far_from_the_lightest_design_is_found():
    """The price is that of the benchmark's exhaustive search, which takes a minute."""
    p, price_list = benchmark.seeded(23)
    assert benchmark.price(p, price_list, benchmark.searched(p, price_list)[1]) <= 1.001 * 133_774


def test_a_start_that_misses_does_not_end_with_a_size_for_each_damper():
    """As in a round of a frame that yields, whose limits have been tightened."""
    p, price_list = seeded(5)
    start, p = exact.solve(p, quiet).c, p.tightened(0.99)
    found = search_from(p, price_list, WorkingSet(p, Case(0, 0), quiet), start).polish().c
    assert len(set(found) - {0}) < len(set(start) - {0})
    assert in_every_case(p, found[None])[0][0] <= 1


def test_with_one_damper_less_the_others_move_until_no_move_gains():
    """Only the best three of the eight locations meet the limits, and the start has none of them."""

    def excess(layout):
        return np.maximum(survey(p, 1000.0 * layout).ratios.max(axis=0) - 1, 0).sum()

    p = benchmark.seeded(9)[0]
    sets = np.array([layout for layout in product([0, 1], repeat=8) if sum(layout) == 3])
    ratios = np.array([survey(p, 1000.0 * layout).worst for layout in sets])
    p, start = p.tightened(ratios.min()), 1 - sets[ratios.argmin()]
    start[np.flatnonzero(start)[0]] = 0
    working = WorkingSet(p, Case(0, 0), quiet)
    working.include([Case(0, 1)])
    exchanges = Exchanges(working, Rules.none(8), np.array([0, 1000.0]), np.tile([0.0, 1], (8, 1)), 0, 3.9)
    found = [layout for layouts in exchanges.thinner(start, np.inf) for layout in layouts]
    assert {layout.sum() for layout in found} == {3}
    end = min(found, key=excess)
    assert (end > start).any()
    assert excess(end) <= min(map(excess, sets[np.abs(sets - end).sum(axis=1) == 2])) + 1e-3


def test_a_design_with_many_cases_is_still_checked_in_all_of_them():
    p, price_list = seeded(1)
    p = replace(p, factors=np.vstack([np.ones(3), np.random.default_rng(0).uniform(0.5, 1.2, (220, 3))]))
    price_list = replace(price_list, shares=np.ones_like(p.factors))
    lightest = exact.solve(p, quiet).c
    assert least_price(p, price_list, searched(p, price_list)[None]) < least_price(
        p, price_list, lightest[None]
    )


@pytest.mark.parametrize(("seed", "least"), [(0, 300.0), (1, 250.0), (2, 450.0)])
def test_no_design_on_a_grid_keeps_to_c_min_with_less(seed, least):
    p = seeded(seed)[0]
    working, continuous = exact.search(p, quiet)
    found = useful(working, replace(Rules.none(3), least=least), continuous)
    grid = np.array(list(product([0, *np.geomspace(least, 1200, 8)], repeat=3)))
    assert ((continuous.c > 0) & (continuous.c < least)).any()
    assert ((found.c == 0) | (found.c >= least)).all()
    assert in_every_case(p, found.c[None])[0][0] <= 1
    assert found.cost <= 1.001 * grid[in_every_case(p, grid)[0] <= 1].sum(axis=1).min()


def test_a_layout_is_scaled_into_the_window_where_more_damping_would_hurt():
    p = replace(seeded(0)[0], upper=np.full(3, 1e6))
    p = replace(p, responses=(*p.responses, Response("force", 0, 1.0)))
    multiples = np.geomspace(50, 2000, 300)
    designs = np.outer(multiples, np.ones(3))
    passing = in_every_case(replace(p, responses=p.responses[:3]), designs)[0] <= 1
    force = in_every_case(p, designs[passing][:1])[1][0, 0]
    p = p.tightened(np.array([1, 1, 1, 1.03 * force]))
    found = least_multiple(WorkingSet(p, Case(0, 0), quiet), np.ones(3))
    assert in_every_case(p, 1.2 * found.c[None])[0][0] > 1 >= found.ratio
    assert found.c == pytest.approx(designs[passing][0], rel=0.015)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from([0, 0.1, 70.7]), st.integers(1, 7), st.floats(0, 240)), min_size=1))
def test_a_price_is_the_sum_of_its_items(rows):
    sizes, devices, forces = np.transpose(rows)
    price_list = PriceList(np.full(len(rows), 1e6), 1e9, CLASSES, CLASSES, devices, np.ones((1, len(rows))))
    items = [1e6 + n * min(CLASSES[force <= CLASSES]) for size, n, force in rows if size]
    assert price_list.price(sizes * devices, forces) == sum(items) + 1e9 * len(set(sizes) - {0})
