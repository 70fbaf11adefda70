"""The default method: the true peaks, a working set, and a last check of every case."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.descent import FINE, ROUGH, Accuracy, Variables
from fsopensees.optimize.strokes import emptied
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Problem, Solution
from fsopensees.progress import Progress

_MOST_ESCAPES = 3
_LEVELS = 3.0 ** np.arange(-15, 1)  # uniform designs to start from, as shares of c_max


def solve(problem: Problem, progress: Progress, start: Floats | None = None) -> Solution:
    working, best = search(problem, progress, start)
    return working.solution(best)


def search(
    problem: Problem,
    progress: Progress,
    start: Floats | None = None,
    variables: Variables | None = None,
    others: Sequence[Floats] = (),
) -> tuple[WorkingSet, Candidate]:
    """The best design found, checked in every case, and the working set that led to it.

    It then starts again from each of the `others`, so they can only make the design cheaper.
    """
    bare = survey(problem, problem.lower)
    working = WorkingSet(problem, bare.worst_case, progress)
    if bare.worst <= 1 or np.array_equal(problem.lower, problem.upper):
        return working, Candidate.at(problem, problem.lower, bare.worst)
    variables = variables or Variables.free(problem)

    def descended(c: Floats | None) -> Candidate:
        first = variables.nearest(_uniform(working.problem, bare.worst_case.suite) if c is None else c)
        best = _escape(working, variables, working.settle(variables, first))
        for other in others:
            best = _restarted(working, variables, best, other, ROUGH)
        return best

    if not problem.of_kind("stroke").any():
        return working, descended(start)
    if start is None:  # the design without limits on strokes shows which locations to leave empty
        working.turn_to(problem.without("stroke"))
        loose = descended(None)
        working.turn_to(problem)
        if (ratio := working.examine(start := loose.c)[0]) <= 1:
            return working, replace(loose, ratio=ratio)
    return working, emptied(working, variables, descended(start))


def _uniform(problem: Problem, suite: int) -> Floats:
    """The least damping, the same everywhere, that passes intact in one suite, or that comes nearest."""
    designs = np.clip(_LEVELS[:, None] * problem.upper.max(), problem.lower, problem.upper)
    found = survey(problem, designs, [suite], scenarios=[0])
    return designs[np.maximum(found.ratios[found.merged.analysis, 0], 1).argmin()]


def _escape(working: WorkingSet, variables: Variables, best: Candidate) -> Candidate:
    """Start again from designs that refill the empty locations, since the problem is not convex."""
    for _ in range(_MOST_ESCAPES):
        incumbent = best
        for start, accuracy in _restarts(working.problem, best):
            best = _restarted(working, variables, best, start, accuracy)
        if not best.beats(incumbent, by=5e-3):
            break
    largest = variables.spread @ variables.upper
    if best.ratio > 1 and (ratio := working.examine(largest)[0]) <= 1:
        return Candidate.at(working.problem, largest, ratio)
    return best


def _restarted(
    working: WorkingSet, variables: Variables, best: Candidate, start: Floats, accuracy: Accuracy
) -> Candidate:
    x, rough = working.descend(variables, variables.nearest(start), accuracy, 0.5)
    if best.ratio <= 1 and _same_valley(rough.c, best.c):
        return best
    x, analysis = working.descend(variables, x, FINE, 0.1)
    # Checks can only add cases, so a design that does not win on the working set needs none.
    if not Candidate.of(x, analysis).beats(best, by=5e-4):
        return best
    other = working.settle(variables, x, reach=0.02)
    return other if other.beats(best) else best


def _same_valley(c: Floats, other: Floats) -> bool:
    return bool(np.abs(c - other).max() < 0.05 * other.max())


def _restarts(problem: Problem, best: Candidate) -> list[tuple[Floats, Accuracy]]:
    """A blend with the even design, and the design's opposite. Where it fails, the largest dampers too."""
    starts = [(0.6 * best.c + 0.6 * best.c.mean(), ROUGH), (1.1 * best.c.max() - best.c, ROUGH)]
    return starts if best.ratio <= 1 else [*starts, (problem.upper, FINE), (0.1 * problem.upper, ROUGH)]
