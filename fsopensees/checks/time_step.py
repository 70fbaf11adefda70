"""A nonlinear damper that sticks and slides can make drifts depend on the time step.

OpenSees takes the same step as the engine, so validation would not show it.
"""

from collections.abc import Iterator

from fsopensees.findings.schema import CONFIRMED
from fsopensees.problem import Demand, peaks_of
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.selection import leading_cases

_FINER = 4


def step_too_long(surrogate: Surrogate, engine: Demand) -> Iterator[str]:
    """The leading cases are run again with a shorter step."""
    if surrogate.is_linear:
        return
    study, problem, cases = surrogate.study, engine.problem, leading_cases(engine)
    analyser, worst = surrogate.analyser([s.finer(_FINER) for s in surrogate.building.shakings]), 0.0
    for suite in {case.suite for case in cases}:
        acting = engine.acting([case.scenario for case in cases if case.suite == suite])
        peaks = peaks_of(analyser, acting, problem.responses, problem.suites[suite].records)
        worst = max(worst, problem.combined(peaks / problem.limits_at(problem.suites[suite].level)).max())
    if worst > CONFIRMED * max(1, engine.worst):
        yield (
            f"The time step is too long for this design: with a step {_FINER} times shorter, the engine's "
            f"largest ratio rises from {engine.worst:.3f} to {worst:.3f}. Set substeps = "
            f"{_FINER * study.records.substeps} under [records]."
        )
