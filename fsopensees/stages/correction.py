"""The linear engine proposes and nonlinear OpenSees decides, until OpenSees lands on the limit."""

from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.sweep import peaks_of
from fsopensees.optimize import exact
from fsopensees.optimize.problem import Problem, Progress, Subproblem
from fsopensees.results.findings import Round
from fsopensees.stages import validation
from fsopensees.stages.conversion import converted, equivalent
from fsopensees.stages.demand import Design, assess
from fsopensees.stages.setup import Setup
from fsopensees.stages.sizing import Sized, size
from fsopensees.stages.trials import Runner, Trials

_LANDED = (0.985, 1.0005)
_AIM = 0.994
_FREE_ROUNDS = 5  # after these the dampers keep their proportions, so that the design stops wandering
_DUST = 0.01  # of the largest damper
_AFTER_FAILURE = 0.85  # a history that fails has no ratio, so the limits are simply tightened


@dataclass(frozen=True)
class Corrected:
    design: Design
    sized: Sized
    trials: Trials | None  # None if OpenSees did not run
    rounds: tuple[Round, ...] = ()
    settled: bool = True


@dataclass(frozen=True)
class _Attempt:
    sized: Sized
    trials: Trials
    ratio: float  # OpenSees's; infinite if a history failed
    widened: bool

    @property
    def rank(self) -> tuple[bool, float]:
        """The cheapest that passed comes first, then the one that missed least."""
        missed = self.ratio > _LANDED[1]
        return missed, self.ratio if missed else float(self.trials.setup.problem.cost @ self.sized.solution.c)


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

    attempts: list[_Attempt] = []
    watched: set[tuple[int, int]] = set()  # each (scenario, suite) that has governed in OpenSees
    while True:
        sized = _without_dust(setup, sized)
        attempt = _try(setup, runner, replace(first, c=sized.solution.c), sized, problem, watched)
        attempts.append(attempt)
        runner.reporter.notice(
            f"Round {len(attempts)}: total {sized.solution.c.sum():,.6g}, OpenSees finds {attempt.ratio:.4f}"
        )
        settled = _LANDED[0] <= attempt.ratio <= _LANDED[1]
        if settled or len(attempts) == setup.study.nonlinear.rounds:
            break
        problem = replace(problem, responses=replace(problem.responses, limits=_limits(attempts, problem)))
        sized = _again(setup, problem, sized.solution.c, len(attempts), progress)
        if any(
            np.allclose(_without_dust(setup, sized).solution.c, old.sized.solution.c, rtol=1e-4)
            for old in attempts
        ):
            settled = (
                min(old.rank for old in attempts)[0] is False
            )  # no damper, or none nearer in the catalogue
            break
    return _best(attempts, settled)


def _try(
    setup: Setup,
    runner: Runner,
    design: Design,
    sized: Sized,
    problem: Problem,
    watched: set[tuple[int, int]],
) -> _Attempt:
    """Run the leading cases, and the wider set only for a design that those have landed."""
    linear = assess(setup, design)
    trials = Trials(setup, linear, runner)
    leading = validation.leading_cases(linear, setup.problem.responses.limits / problem.responses.limits)
    trials.run(
        trials.histories([*leading, *((int(linear.merged.analysis[s]), k) for s, k in sorted(watched))])
    )
    if widened := _LANDED[0] <= _ratio(trials) <= _LANDED[1]:
        validation.widen(trials)
    found = trials.demand()
    for analysis, suite in validation.governing_cases(found, most=3, near=0.97) if found.worst > 0 else ():
        watched.add((int(linear.merged.first[analysis]), suite))
    return _Attempt(sized, trials, _ratio(trials), widened)


def _without_dust(setup: Setup, sized: Sized) -> Sized:
    """A tiny nonlinear damper does next to nothing, but slows every history many times over."""
    c, table = sized.solution.c, setup.study.dampers
    if table.alpha == 1 or table.sizes or table.catalogue:
        return sized
    kept = np.where(c < _DUST * c.max(), setup.problem.lower, c)
    return replace(sized, solution=replace(sized.solution, c=kept))


def _ratio(trials: Trials) -> float:
    return np.inf if trials.failures() else trials.demand().worst


def _limits(attempts: list[_Attempt], problem: Problem) -> Floats:
    """Each true limit times the linear peak over the nonlinear one, taken over the cases that ran."""
    trials = attempts[-1].trials
    nonlinear, linear = trials.demand(), _on_same_cases(trials)
    peaks = nonlinear.by_response.max(axis=0)
    share = np.divide(linear, peaks, out=np.ones_like(peaks), where=(peaks > 1e-9) & (linear > 1e-9))
    limits = _AIM * trials.setup.problem.responses.limits * np.clip(share, 0.2, 5)
    if trials.failures():
        return np.minimum(limits, _AFTER_FAILURE * problem.responses.limits)
    overshot = len(attempts) > 2 and (attempts[-1].ratio - _AIM) * (attempts[-2].ratio - _AIM) < 0
    return np.sqrt(limits * problem.responses.limits) if overshot else limits


def _on_same_cases(trials: Trials) -> Floats:
    """The engine's largest ratio of each response, over the cases that OpenSees ran."""
    problem, design = trials.setup.problem, trials.linear.design
    acting, responses = trials.linear.merged.acting * design.linear, problem.responses
    tops = [np.zeros(len(responses.limits))]
    for suite in problem.suites:
        if ran := [analysis for analysis, record in trials.outcomes if record == suite[0]]:
            peaks = peaks_of(
                problem.structure, acting[ran], responses.rows, [problem.shakings[k] for k in suite]
            )
            tops += list(responses.combined(peaks * responses.gains(acting[ran])[:, None]))
    return np.max(tops, axis=0)


def _again(setup: Setup, problem: Problem, c: Floats, rounds: int, progress: Progress) -> Sized:
    if rounds < _FREE_ROUNDS or setup.study.dampers.catalogue or np.array_equal(c, problem.lower):
        return size(setup, problem, "exact", progress, start=c)
    scaled = exact.rescale(problem, c, progress)
    return Sized(scaled) if scaled.ratio <= 1 else size(setup, problem, "exact", progress, start=c)


def _best(attempts: list[_Attempt], settled: bool) -> Corrected:
    """The last attempt if it landed, or else the cheapest that also passes the wider set."""
    best = attempts[-1]
    while not (best.widened and (best.rank == min(a.rank for a in attempts) or not best.rank[0])):
        index = min(range(len(attempts)), key=lambda k: attempts[k].rank)
        best = attempts[index]
        if not best.widened:
            validation.widen(best.trials)
            best = attempts[index] = replace(best, ratio=_ratio(best.trials), widened=True)
    rounds = tuple(
        Round(
            total=a.sized.solution.c.sum(),
            max_ratio=a.ratio if a.ratio < np.inf else None,
            cases=len(a.trials.outcomes),
        )
        for a in attempts
    )
    work: tuple[Subproblem, ...] = tuple(s for a in attempts for s in a.sized.solution.subproblems)
    sized = Sized(replace(best.sized.solution, subproblems=work), attempts[0].sized.alternatives)
    return Corrected(best.trials.linear.design, sized, best.trials, rounds, settled and not best.rank[0])


def _fixed_as_linear(setup: Setup) -> Problem:
    """A fixed damper is given as it is installed, so the first, linear design takes its equivalent."""
    problem = setup.problem
    held = problem.lower * equivalent(setup, problem.lower).linear if problem.lower.any() else problem.lower
    return replace(problem, lower=held, upper=np.where(problem.lower < problem.upper, problem.upper, held))


def _in_installed_units(problem: Problem, linear: Floats) -> Problem:
    """The variables become the coefficients to install. Cost and c_max still count linear equivalents."""
    upper = np.where(problem.lower < problem.upper, problem.upper / linear, problem.upper)
    return replace(problem, factors=problem.factors * linear, upper=upper, cost=problem.cost * linear)
