"""Designs in which a location is empty or has at least a useful coefficient, by branch and bound."""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.working_set import Candidate, WorkingSet

_PATIENCE = 40  # branches without a gain before the search ends
_WORTH = 1e-3  # the share of the cost that a branch must promise


def useful(working: WorkingSet, rules: Rules, continuous: Candidate) -> Candidate:
    """The best design found near the continuous one, checked in every case."""
    whole = rules.variables(working.problem)
    free, start = whole.lower < whole.upper, whole.nearest(continuous.c)

    def small(x: Floats) -> Floats:
        return np.where(free & (x < rules.least), x, 0)

    def settled(lower: Floats, upper: Floats, x: Floats, prove: bool) -> Candidate:
        variables = replace(whole, lower=lower, upper=upper)
        return working.settle(variables, np.clip(x, lower, upper), reach=0.2, prove=prove)

    def kept(x: Floats) -> Candidate:
        """With the locations that x uses, and no others."""
        used = (x > 0) & (upper >= rules.least)
        return settled(np.where(free, used * rules.least, x), np.where(free, used * upper, x), x, prove=True)

    if not small(start).any():
        return continuous
    upper = np.where(free & (whole.upper < rules.least), 0, whole.upper)
    best, idle = kept(start), 0
    branches = [(whole.lower, upper, continuous)] if continuous.ratio <= 1 else []
    while branches and idle < _PATIENCE + len(start):
        low, high, parent = branches.pop()
        if not parent.beats(best, _WORTH):
            continue
        found, idle = settled(low, high, whole.nearest(parent.c), prove=False), idle + 1
        if found.ratio > 1 or not found.beats(best, _WORTH):
            continue
        if not small(found.x).any():
            if (found := kept(found.x)).beats(best):
                best, idle = found, 0
            continue
        k = np.arange(len(start)) == np.where(small(found.x) > 0, found.x, np.inf).argmin()
        both = [(np.where(k, rules.least, low), high, found), (low, np.where(k, 0, high), found)]
        branches += both if found.x[k] < 0.5 * rules.least else both[::-1]
    return best
