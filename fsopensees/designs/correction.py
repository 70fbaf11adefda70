"""The linear engine proposes and nonlinear OpenSees decides, until OpenSees lands on the limit."""

from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.designs.conversion import converted, equivalent
from fsopensees.designs.sizing import size
from fsopensees.designs.steering import Attempt, Limits, scaled
from fsopensees.optimize import exact
from fsopensees.problem import Design, Problem, Solution, WeightedDamping, assess
from fsopensees.results.findings import Round
from fsopensees.validation.selection import governing_cases, leading_cases, widen
from fsopensees.validation.trials import Runner, Trials

_FREE_ROUNDS = 6  # after these the dampers keep their proportions, so that the design stops wandering
_DUST = 0.01  # of the largest damper


@dataclass(frozen=True)
class Corrected:
    design: Design
    solution: Solution
    trials: Trials | None  # None if OpenSees did not run
    rounds: tuple[Round, ...] = ()
    settled: bool = True


def correct(building: Building, runner: Runner, validate: bool, compare: bool) -> Corrected:
    """Where OpenSees does not run, the design is the conversion alone."""
    progress = runner.reporter.status
    first, start = Design.of(building.problem.lower), None
    if building.study.dampers.alpha != 1:
        first = converted(building, exact.solve(_fixed_as_linear(building), progress).c)
        start = first.c
    problem = _in_installed_units(building.problem, first.linear)
    solution = size(building, problem, "exact", progress, start=start, compare=compare)
    if not (validate and building.frame.source):
        return Corrected(replace(first, c=solution.c), solution, None, settled=False)

    attempts: list[Attempt] = []
    limits, work, c = Limits(problem.limits), solution.subproblems, _without_dust(building, solution)
    while len(attempts) < building.study.nonlinear.rounds and _is_new(c, attempts):
        attempts.append(last := _try(building, runner, replace(first, c=c), limits, attempts))
        runner.reporter.notice(
            f"Round {len(attempts)}: total {c.sum():,.6g}, OpenSees finds {last.ratio:.4f}"
        )
        if last.landed and last.rank == min(attempt.rank for attempt in attempts):
            break
        if building.study.dampers.catalogue or (len(attempts) < _FREE_ROUNDS and not last.landed):
            limits.correct(last.trials)
            corrected = problem.with_limits(limits.values)
            again = size(building, corrected, "exact", progress, start=c)
            work, c = work + again.subproblems, _without_dust(building, again)
        if not (building.study.dampers.catalogue or _is_new(c, attempts)):
            c = scaled(attempts, problem)

    best = _best(attempts)
    rounds = tuple(
        Round(total=a.c.sum(), max_ratio=a.ratio if a.ratio < np.inf else None, cases=len(a.trials.outcomes))
        for a in attempts
    )
    # A building that needs no dampers, or a coarse catalogue, has no design nearer the limit.
    settled = best.landed or (best.passed and not _is_new(c, attempts))
    return Corrected(
        best.trials.engine.design, replace(solution, subproblems=work), best.trials, rounds, settled
    )


def _is_new(c: Floats, attempts: list[Attempt]) -> bool:
    return not any(np.allclose(c, attempt.c, rtol=1e-4) for attempt in attempts)


def _try(
    building: Building, runner: Runner, design: Design, limits: Limits, earlier: list[Attempt]
) -> Attempt:
    """Run the leading cases and those that governed before; then the wider set, if those have landed."""
    engine = assess(building.problem, design)
    cases = leading_cases(engine, limits.true / limits.values)
    for found in (attempt.trials.demand() for attempt in earlier):
        cases += governing_cases(found, most=3, near=0.97) if found.worst > 0 else []
    attempt = Attempt(Trials(building, engine, runner))
    attempt.trials.run(attempt.trials.pending(cases))
    if attempt.landed:
        widen(attempt.trials)
    return attempt


def _best(attempts: list[Attempt]) -> Attempt:
    """The first in rank that stays so once its wider set has run."""
    while not (best := min(attempts, key=lambda attempt: attempt.rank)).trials.widened:
        widen(best.trials)
    return best


def _without_dust(building: Building, solution: Solution) -> Floats:
    """A tiny nonlinear damper does next to nothing, but slows every history many times over."""
    c, table = solution.c, building.study.dampers
    if table.alpha == 1 or table.sizes or table.catalogue:
        return c
    return np.where(c < _DUST * c.max(), building.problem.lower, c)


def _fixed_as_linear(building: Building) -> Problem:
    """A fixed damper is given as it is installed, so the first, linear design takes its equivalent."""
    problem = building.problem
    held = (
        problem.lower * equivalent(building, problem.lower).linear if problem.lower.any() else problem.lower
    )
    return replace(problem, lower=held, upper=np.where(problem.lower < problem.upper, problem.upper, held))


def _in_installed_units(problem: Problem, linear: Floats) -> Problem:
    """The variables become the coefficients to install. Cost and c_max still count linear equivalents."""
    upper = np.where(problem.lower < problem.upper, problem.upper / linear, problem.upper)
    objective = WeightedDamping(problem.objective.slopes(problem.lower) * linear)
    return replace(problem, factors=problem.factors * linear, upper=upper, objective=objective)
