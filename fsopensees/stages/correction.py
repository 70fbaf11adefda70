"""The linear engine proposes and nonlinear OpenSees decides, until OpenSees lands on the limit."""

from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize import exact
from fsopensees.optimize.problem import Problem
from fsopensees.results.findings import Round
from fsopensees.stages import validation
from fsopensees.stages.conversion import converted, equivalent
from fsopensees.stages.demand import Design, assess
from fsopensees.stages.setup import Setup
from fsopensees.stages.sizing import Sized, size
from fsopensees.stages.steering import Attempt, Limits, scaled
from fsopensees.stages.trials import Runner, Trials

_FREE_ROUNDS = 6  # after these the dampers keep their proportions, so that the design stops wandering
_DUST = 0.01  # of the largest damper


@dataclass(frozen=True)
class Corrected:
    design: Design
    sized: Sized
    trials: Trials | None  # None if OpenSees did not run
    rounds: tuple[Round, ...] = ()
    settled: bool = True


def correct(setup: Setup, runner: Runner, validate: bool, compare: bool) -> Corrected:
    """Where OpenSees does not run, the design is the conversion alone."""
    progress = runner.reporter.status
    first, start = Design.of(setup.problem.lower), None
    if setup.study.dampers.alpha != 1:
        first = converted(setup, exact.solve(_fixed_as_linear(setup), progress).c)
        start = first.c
    problem = _in_installed_units(setup.problem, first.linear)
    sized = size(setup, problem, "exact", progress, start=start, compare=compare)
    if not (validate and setup.site.source):
        return Corrected(replace(first, c=sized.solution.c), sized, None, settled=False)

    attempts: list[Attempt] = []
    limits, work, c = (
        Limits(problem.responses.limits),
        sized.solution.subproblems,
        _without_dust(setup, sized),
    )
    while len(attempts) < setup.study.nonlinear.rounds and _is_new(c, attempts):
        attempts.append(last := _try(setup, runner, replace(first, c=c), limits, attempts))
        runner.reporter.notice(
            f"Round {len(attempts)}: total {c.sum():,.6g}, OpenSees finds {last.ratio:.4f}"
        )
        if last.landed and last.rank == min(attempt.rank for attempt in attempts):
            break
        if setup.study.dampers.catalogue or (len(attempts) < _FREE_ROUNDS and not last.landed):
            limits.correct(last.trials)
            corrected = replace(problem, responses=replace(problem.responses, limits=limits.values))
            again = size(setup, corrected, "exact", progress, start=c)
            work, c = work + again.solution.subproblems, _without_dust(setup, again)
        if not (setup.study.dampers.catalogue or _is_new(c, attempts)):
            c = scaled(attempts, problem)

    best = _best(attempts)
    rounds = tuple(
        Round(total=a.c.sum(), max_ratio=a.ratio if a.ratio < np.inf else None, cases=len(a.trials.outcomes))
        for a in attempts
    )
    # A building that needs no dampers, or a coarse catalogue, has no design nearer the limit.
    settled = best.landed or (best.passed and not _is_new(c, attempts))
    sized = replace(sized, solution=replace(sized.solution, c=best.c, subproblems=work))
    return Corrected(best.trials.linear.design, sized, best.trials, rounds, settled)


def _is_new(c: Floats, attempts: list[Attempt]) -> bool:
    return not any(np.allclose(c, attempt.c, rtol=1e-4) for attempt in attempts)


def _try(setup: Setup, runner: Runner, design: Design, limits: Limits, earlier: list[Attempt]) -> Attempt:
    """Run the leading cases and those that governed before; then the wider set, if those have landed."""
    linear = assess(setup, design)
    cases = validation.leading_cases(linear, limits.true / limits.values)
    for found in (attempt.trials.demand() for attempt in earlier):
        governed = validation.governing_cases(found, most=3, near=0.97) if found.worst > 0 else []
        cases += [(int(linear.merged.analysis[found.merged.first[a]]), suite) for a, suite in governed]
    attempt = Attempt(Trials(setup, linear, runner))
    attempt.trials.run(attempt.trials.histories(cases))
    if attempt.landed:
        validation.widen(attempt.trials)
    return attempt


def _best(attempts: list[Attempt]) -> Attempt:
    """The first in rank that stays so once its wider set has run."""
    while not (best := min(attempts, key=lambda attempt: attempt.rank)).trials.widened:
        validation.widen(best.trials)
    return best


def _without_dust(setup: Setup, sized: Sized) -> Floats:
    """A tiny nonlinear damper does next to nothing, but slows every history many times over."""
    c, table = sized.solution.c, setup.study.dampers
    if table.alpha == 1 or table.sizes or table.catalogue:
        return c
    return np.where(c < _DUST * c.max(), setup.problem.lower, c)


def _fixed_as_linear(setup: Setup) -> Problem:
    """A fixed damper is given as it is installed, so the first, linear design takes its equivalent."""
    problem = setup.problem
    held = problem.lower * equivalent(setup, problem.lower).linear if problem.lower.any() else problem.lower
    return replace(problem, lower=held, upper=np.where(problem.lower < problem.upper, problem.upper, held))


def _in_installed_units(problem: Problem, linear: Floats) -> Problem:
    """The variables become the coefficients to install. Cost and c_max still count linear equivalents."""
    upper = np.where(problem.lower < problem.upper, problem.upper / linear, problem.upper)
    return replace(problem, factors=problem.factors * linear, upper=upper, cost=problem.cost * linear)
