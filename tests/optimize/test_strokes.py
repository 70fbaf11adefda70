"""Limits that lapse at an empty location, against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from small import chain, problem, quiet, shaking

from fsopensees.optimize import exact
from fsopensees.optimize.catalogue import CatalogueSearch
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.strokes import least_stroke
from fsopensees.optimize.survey import survey
from fsopensees.problem import Acting, Response, each, peaks_of
from fsopensees.surrogate.strokes import InstalledStrokes

PLAIN = problem(chain([9000.0, 6000.0]), [shaking(1, 200)], 1.0, 1500.0)
GRID = np.array(list(product(np.linspace(0, 1500, 41), repeat=2)))


def drifts(designs):
    """They are the strokes too."""
    return peaks_of(PLAIN.analyser, Acting.of(designs), each("drift", range(2)), [0])[:, 0]


PEAKS = drifts(GRID)
LIMIT = 0.7 * PEAKS[0].max()


def limited(*shares):
    strokes = (Response("stroke", k, share * LIMIT) for k, share in enumerate(shares))
    responses = (*PLAIN.tightened(LIMIT).responses, *strokes)
    return replace(PLAIN, analyser=InstalledStrokes(PLAIN.analyser), responses=responses)


def passes(designs, peaks, shares):
    return (peaks <= LIMIT * np.where(designs > 0, np.minimum(shares, 1), 1)).all(axis=1)


@pytest.mark.parametrize("shares", np.random.default_rng(0).uniform(0.1, 1, (8, 2)).tolist())
def test_no_design_on_a_grid_is_cheaper(shares):
    found = exact.solve(limited(*shares), quiet)
    assert passes(found.c[None], drifts(found.c), shares).item() == (found.ratio <= 1)
    cost = found.c.sum() if found.ratio <= 1 else np.inf
    assert cost <= GRID[passes(GRID, PEAKS, shares)].sum(axis=1).min(initial=np.inf)


def test_a_limit_that_does_not_bind_changes_nothing():
    free = exact.solve(PLAIN.tightened(LIMIT), quiet)
    assert free.c[0] == 0
    assert exact.solve(limited(0.01, 1.1), quiet).c == pytest.approx(free.c, rel=1e-6)


def test_a_story_is_given_up_where_its_stroke_is_too_short():
    plain = problem(chain([3e4, 3e4], per_story=2), [shaking(1, 200)], 1.0, 1500.0, lost=True)
    plain = plain.tightened(limit := 0.9 * survey(plain, plain.lower).worst)
    short = [Response("stroke", k, 0.01 * limit) for k in (0, 1)]
    tight = replace(plain, analyser=InstalledStrokes(plain.analyser), responses=(*plain.responses, *short))
    assert exact.solve(plain, quiet).c[:2].all()
    found = exact.solve(tight, quiet)
    elsewhere = exact.solve(replace(plain, upper=plain.upper * [0, 0, 1, 1]), quiet)
    assert found.ratio <= 1
    assert found.c == pytest.approx(elsewhere.c, rel=0.01)


def test_the_best_of_a_catalogue_is_found():
    shares, sizes = (0.8, 0.3), (150.0, 300.0, 600.0, 1200.0)
    working, continuous = exact.search(limited(*shares), quiet)
    found = CatalogueSearch(working, continuous, replace(Rules.none(2), catalogue=sizes)).best(4, None)
    designs = np.array(list(product((0, *sizes), repeat=2)))
    assert found.ratio <= 1
    assert found.c.sum() == designs[passes(designs, drifts(designs), shares)].sum(axis=1).min()


def test_where_none_passes_the_design_has_the_least_stroke_that_meets_the_drifts():
    """The design that misses least has no dampers, and would blame the drifts."""
    tight = limited(0.01, 0.01)
    missed = replace(exact.solve(tight, quiet), c=np.zeros(2), ratio=1 / 0.7)
    found = least_stroke(lambda each, start: exact.solve(each, quiet, start), tight, missed)
    least = (PEAKS * (GRID > 0)).max(axis=1)[PEAKS.max(axis=1) <= LIMIT].min()
    assert drifts(found.c).max() <= LIMIT
    assert found.ratio == pytest.approx((drifts(found.c) * (found.c > 0)).max() / (0.01 * LIMIT))
    assert found.ratio <= 1.01 * least / (0.01 * LIMIT)
