"""A limit on a stroke lapses where its location is empty. No slope shows that, so it takes a search."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.optimize.cuts import Analysis
from fsopensees.optimize.descent import FINE, ROUGH, Variables
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Problem, Solution

_PATIENCE = 16  # sets of locations that are emptied without a gain before the search ends
_MOST_AT_ONCE = 8  # locations
_BINDS = 0.97
_ROUGHLY = 1.02  # a rough descent may be this far from the ratio and the cost that it would settle at
_WORTH = 3e-3  # the share of the cost that emptying must save
_CLOSE = 1.01  # the least stroke is found to within this factor


def emptied(working: WorkingSet, variables: Variables, best: Candidate) -> Candidate:
    """A design that passes for less, by giving up dampers whose strokes bind. Otherwise it is `best`."""
    while True:
        tried: set[bytes] = set()
        binding = np.flatnonzero(_binding(working.analyse(best.c), variables))
        trials = (_trials(working, variables, best, k, tried) for k in binding[np.argsort(best.c[binding])])
        for found in islice(chain.from_iterable(trials), _PATIENCE):
            if _gains(found, best):
                best = found
                break
        else:
            return best


def _trials(
    working: WorkingSet, variables: Variables, best: Candidate, place: int, tried: set[bytes]
) -> Iterator[Candidate]:
    """Empty one location, and then each that takes its place, since a story's dampers share their stroke.

    A candidate that gains has been checked in every case.
    """
    c = best.c
    for _ in range(_MOST_AT_ONCE):
        variables = variables.without(np.arange(len(c)) == place)
        if (key := variables.upper.tobytes()) in tried:
            return
        tried.add(key)
        x, analysis = working.descend(variables, variables.nearest(c), ROUGH, 0.5)
        if analysis.worst <= _ROUGHLY and (best.ratio > 1 or analysis.cost < _ROUGHLY * best.cost):
            x, analysis = working.descend(variables, x, FINE, 0.1)
        found = Candidate.of(x, analysis)
        for prove in (False, True):  # checks can only add cases, so each is for a design that still gains
            if _gains(found, best):
                found = working.settle(variables, found.x, reach=0.05, prove=prove)
                analysis = working.analyse(found.c)
        yield found
        if not (binding := _binding(analysis, variables)).any():
            return
        place, c = int(np.where(binding, found.c - c, -np.inf).argmax()), found.c


def _gains(found: Candidate, best: Candidate) -> bool:
    return found.ratio <= 1 and found.beats(best, _WORTH)


def _binding(analysis: Analysis, variables: Variables) -> Bools:
    """The locations whose strokes hold a design back, and which may be emptied."""
    return (analysis.strokes >= _BINDS * max(analysis.worst, 1)) & (variables.spread @ variables.lower == 0)


def least_stroke(
    solve: Callable[[Problem, Floats | None], Solution], problem: Problem, missed: Solution
) -> Solution:
    """Where no design passes: the one that meets every other limit with the least stroke, if there is one.

    That tells how far the limits on strokes must rise. The design that misses least may have no dampers.
    """
    strokes, others = problem.of_kind("stroke"), problem.without("stroke")
    if missed.ratio <= 1 or not strokes.any() or survey(others, missed.c).worst <= 1:
        return missed
    if (best := solve(others, None)).ratio > 1:
        return missed
    low, high, searches = missed.ratio, survey(problem, best.c).worst, [best]
    while high > _CLOSE * low:
        factor = float(np.sqrt(low * high))
        searches.append(found := solve(problem.tightened(np.where(strokes, factor, 1)), best.c))
        if survey(others, found.c).worst <= 1 and (ratio := survey(problem, found.c).worst) < high:
            best, high = found, ratio
        if high > factor:
            low = factor * max(found.ratio, 1)
    # A comparison of sizes holds only for the limits that it was made under.
    return replace(searches[-1].after([missed, *searches[:-1]]), c=best.c, ratio=high, alternatives=())
