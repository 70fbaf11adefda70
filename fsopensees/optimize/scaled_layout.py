"""The least multiple of one layout that meets the limits."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.descent import Variables
from fsopensees.optimize.working_set import Candidate, WorkingSet

_SHARES = np.append(0, 1.6 ** np.arange(-24, 1))  # of the largest multiple that the bounds allow


def least_multiple(working: WorkingSet, layout: Floats) -> Candidate:
    """Or the one that misses least, checked in every case. Fixed dampers stay as they are.

    More damping can hurt, so each descent starts from a scan of the whole range in the working set.
    """
    problem = working.problem
    layout = layout * (problem.lower < problem.upper)
    most = (problem.upper[layout > 0] / layout[layout > 0]).min() if layout.any() else 0.0
    variables = Variables(np.column_stack([layout, problem.lower]), np.array([0.0, 1]), np.array([most, 1]))
    starts: list[float] = []
    best = None
    while not (best and best.ratio <= 1):
        ratios = {}
        for multiple in most * _SHARES:
            ratios[multiple] = working.analyse(variables.spread @ [multiple, 1]).worst
            if ratios[multiple] <= 1:
                break
        start = min(ratios, key=ratios.__getitem__)
        if best and start in starts:
            break
        starts.append(start)
        found = working.settle(variables, np.array([start, 1]), reach=0.2)
        best = found if not best or found.beats(best) else best
    return best
