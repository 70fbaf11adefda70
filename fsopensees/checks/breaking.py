"""Dampers that a study takes as failed from the start may break in the earthquake, which can be worse."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Case, Demand, Problem
from fsopensees.problem.acting import ANY_MOMENT, START
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.selection import ranked

# Histories that are searched. A nonlinear engine must run each moment, and the linear one need not.
_MOST_IF_LINEAR, _MOST_OTHERWISE = 40, 8
_NEAR = 0.8  # of the largest ratio


def ratio_if_breaking(surrogate: Surrogate, engine: Demand) -> float | None:
    """The engine's largest ratio if the leading failures came at their worst moments.

    None where no installed damper is taken to fail from the start.
    """
    problem, acting = surrogate.problem, engine.merged.acting
    from_the_start = (acting.moments == START) & (acting.at(ANY_MOMENT).moments == ANY_MOMENT)
    if not (
        cases := [case for case in ranked(engine) if from_the_start[engine.merged.analysis[case.scenario]]]
    ):
        return None
    cases, worst = (
        _leading(engine, cases, _MOST_IF_LINEAR if surrogate.is_linear else _MOST_OTHERWISE),
        engine.worst,
    )
    for suite in dict.fromkeys(case.suite for case in cases):
        scenarios = [case.scenario for case in cases if case.suite == suite]
        worst = max(worst, _at_any_moment(problem, engine.c, scenarios, suite, worst))
    return worst


def _leading(engine: Demand, cases: list[Case], histories: int) -> list[Case]:
    """A break lets go of the force that its dampers lose, so that counts beside the ratio."""
    merged, problem, forces = engine.merged, engine.problem, engine.force.max(axis=0).clip(0)
    lost = np.divide(
        merged.acting.c, merged.acting.before, out=np.ones_like(merged.acting.c), where=engine.c > 0
    )
    released = (1 - lost) @ forces
    promise = {
        case: engine.ratio(case) + 0.1 * released[merged.analysis[case.scenario]] / (released.max() or 1)
        for case in cases
        if engine.ratio(case) >= _NEAR * engine.ratio(cases[0])
    }
    count = max(1, histories // len(problem.suites[cases[0].suite].records))
    return sorted(promise, key=lambda case: -promise[case])[:count]


def _at_any_moment(problem: Problem, c: Floats, scenarios: list[int], suite: int, floor: float) -> float:
    """The largest ratio of these scenarios in one suite, exact if it is above `floor`."""
    records, limits = problem.suites[suite].records, problem.limits_at(problem.suites[suite].level)
    peaks = np.zeros((len(scenarios), len(records), len(limits)))

    def threshold(batch: slice, seen: Floats) -> Floats:
        return seen if len(records) > 1 else np.maximum(seen, floor * limits)

    acting = problem.acting(c, scenarios).at(ANY_MOMENT)
    problem.analyser.sweep(acting, problem.responses, records, peaks.__setitem__, threshold)
    return float(problem.combined(peaks / limits).max())
