"""The default method: the true peaks, a working set, and a last check of every case."""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.descent import ROUGH, Variables
from fsopensees.optimize.problem import Problem, Progress, Solution, survey
from fsopensees.optimize.working_set import Candidate, WorkingSet

_LEVELS = 3.0 ** np.arange(-15, 1)  # uniform designs to start from, as shares of c_max


def solve(problem: Problem, progress: Progress, start: Floats | None = None) -> Solution:
    working, best = search(problem, progress, start)
    return working.solution(best)


def search(problem: Problem, progress: Progress, start: Floats | None = None) -> tuple[WorkingSet, Candidate]:
    """The best design found, checked in every case, and the working set that led to it."""
    bare = survey(problem, problem.lower)
    analysis, suite = np.unravel_index(bare.ratios.argmax(), bare.ratios.shape)
    working = WorkingSet(problem, (int(bare.merged.first[analysis]), int(suite)), progress)
    if bare.worst <= 1 or np.array_equal(problem.lower, problem.upper):
        return working, Candidate(
            problem.lower, problem.lower, float(problem.cost @ problem.lower), bare.worst
        )
    variables = Variables.free(problem)
    first = _uniform(problem, int(suite)) if start is None else np.clip(start, problem.lower, problem.upper)
    return working, _escape(working, variables, working.settle(variables, first))


def _uniform(problem: Problem, suite: int) -> Floats:
    """The least damping, the same everywhere, that passes intact in one suite, or that comes nearest."""
    designs = np.clip(_LEVELS[:, None] * problem.upper.max(), problem.lower, problem.upper)
    found = survey(
        replace(problem, factors=problem.factors[0] * designs), np.ones(len(problem.cost)), [suite]
    )
    return designs[np.maximum(found.ratios[found.merged.analysis, 0], 1).argmin()]


def _escape(working: WorkingSet, variables: Variables, best: Candidate) -> Candidate:
    """Start again from designs that refill the empty locations, since the problem is not convex."""
    problem = working.problem
    for _ in range(3):
        incumbent = best
        for start in _restarts(problem, best):
            x = np.clip(start, problem.lower, problem.upper)
            x, rough = working.descend(variables, x, ROUGH, 0.5)
            other = working.settle(variables, x, reach=0.1, every_suite=False)
            if other.beats(best, by=1e-3):
                other = working.settle(variables, other.x, reach=0.02)
                best = other if other.beats(best) else best
        if not best.beats(incumbent, by=5e-3):
            break
    return best


def _restarts(problem: Problem, best: Candidate) -> list[Floats]:
    blend = 0.6 * best.c + 0.6 * best.c.mean()
    return [blend] if best.ratio <= 1 else [blend, problem.upper, 0.1 * problem.upper]
