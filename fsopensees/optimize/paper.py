"""The method of Pollini (2020): cutting planes on one smooth constraint for each scenario and record."""

from collections.abc import Callable

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.aggregation import aggregate
from fsopensees.optimize.cuts import Cuts, Ratios
from fsopensees.optimize.programme import Solver
from fsopensees.optimize.survey import survey
from fsopensees.problem import Problem, Solution, Subproblem
from fsopensees.progress import Progress
from fsopensees.study.schema import Paper

_MET = 1e-3  # a constraint counts as met this far over its limit
_PENALTY = 1e3
_BATCH = 16
_MOST_REPEATS = 2  # sub-problems in a row that add no scenario and no record


Constraints = Callable[[Problem, Floats, list[int], int, float], Cuts]


def aggregated(problem: Problem, c: Floats, scenarios: list[int], record: int, p: float) -> Cuts:
    """g + 1 and its gradient for each scenario under one record, with q = p."""
    values, slopes = [], []
    for first in range(0, len(scenarios), _BATCH):
        ratios = Ratios(problem, c, scenarios[first : first + _BATCH], record)
        for k, size in enumerate(ratios.size):
            value, weights = aggregate(size, p, p)
            response, sample = np.nonzero(weights)
            cuts = ratios.cuts(np.full(len(sample), k), response, sample)
            values.append(value)
            slopes.append(weights[response, sample] @ cuts.slopes)
    return Cuts(np.array(values), np.array(slopes))


def solve(
    problem: Problem,
    dominant: int,
    settings: Paper,
    progress: Progress,
    constraints: Constraints = aggregated,
) -> Solution:
    """Grow the scenarios under the dominant record, then add the records that violate, until all pass."""
    bare = survey(problem, problem.lower).worst
    if bare <= 1:
        return Solution(problem.lower, bare, (Subproblem(1, 0, 0),), ())
    scenarios = list(range(len(problem.scenarios) if settings.full_set else 1))
    records, c, repeats = [dominant], problem.upper, 0
    subproblems: list[Subproblem] = []
    path: list[tuple[float, float]] = []
    while True:
        c, steps = _subproblem(problem, c, scenarios, records, settings, progress, constraints)
        cases = len(scenarios) * len(records)
        subproblems.append(Subproblem(cases, len(steps), 2 * cases * len(steps)))  # checks are not counted
        path += steps
        found = survey(problem, c)
        g = found.ratios[found.merged.analysis] - 1
        if g[:, records].max() <= _MET:
            records = sorted({*records, *np.flatnonzero(g.max(axis=0) > _MET).tolist()})
        worst = g[:, records].max(axis=1)
        scenarios = sorted(
            {*scenarios, *np.flatnonzero(worst >= (1 - settings.epsilon) * worst.max()).tolist()}
        )
        repeats = repeats + 1 if len(scenarios) * len(records) == cases else 0
        if g.max() <= _MET or repeats > _MOST_REPEATS:
            return Solution(c, found.worst, tuple(subproblems), tuple(path))


def _subproblem(
    problem: Problem,
    c: Floats,
    scenarios: list[int],
    records: list[int],
    settings: Paper,
    progress: Progress,
    constraints: Constraints,
) -> tuple[Floats, list[tuple[float, float]]]:
    """Sequential linear programming in x = c / c_max, keeping every earlier plane unless it is dropped."""
    solver, n, move = Solver(), len(c), settings.move_limit
    unit = np.where(problem.upper > 0, problem.upper, 1.0)
    tolerance = settings.step_tolerance or 0.1 * move * np.sqrt(n)
    planes, case_of = Cuts(np.zeros(0), np.zeros((0, n))), np.zeros(0, dtype=int)
    steps = []
    for iteration in range(1, settings.max_iterations + 1):
        p = min(settings.p_start + settings.p_step * (iteration - 1), settings.p_max)
        new = Cuts.joined([constraints(problem, c, scenarios, record, p) for record in records])
        steps.append((float(c.sum()), float(new.values.max())))
        progress(f"working set of {len(new.values)}, iteration {iteration}, total {c.sum():,.6g}")
        old = len(case_of)
        planes, case_of = Cuts.joined([planes, new]), np.append(case_of, np.arange(len(new.values)))
        # Most planes cannot be reached within the move limit, and would only slow the programme.
        near = np.flatnonzero(planes.values + move * np.abs(planes.slopes) @ unit >= 1)
        prices = problem.objective.slopes(c) * unit
        vertex = solver.minimise(
            np.append(prices / prices.mean(), _PENALTY),
            np.column_stack([planes.slopes[near] * unit, -np.ones(len(near))]),
            1 - planes.values[near],
            np.append(np.maximum((problem.lower - c) / unit, -move), 0),
            np.append(np.minimum((problem.upper - c) / unit, move), np.inf),
        )
        if settings.drop_cuts:  # an old plane that binds while its case is strictly feasible cuts too deep
            deep = near[(vertex.prices > 0) & (near < old) & (new.values[case_of[near]] < 1 - _MET)]
            kept = np.delete(np.arange(len(case_of)), deep)
            planes, case_of = planes.where(kept), case_of[kept]
        moved = np.clip(c + vertex.x[:-1] * unit, problem.lower, problem.upper)
        moved = np.where(moved - problem.lower < 1e-9 * unit, problem.lower, moved)
        planes, c = planes.moved(moved - c), moved
        if iteration >= settings.min_iterations and np.linalg.norm(vertex.x[:-1]) < tolerance:
            break
    return c, steps
