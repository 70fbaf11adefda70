"""One case of a design in time, from OpenSees or from the engine."""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.checks.chosen_case import ChosenCase
from fsopensees.criteria import Criteria
from fsopensees.errors import AnalysisError, InputError
from fsopensees.evidence import Evidence
from fsopensees.findings.history import KINDS, CaseHistory
from fsopensees.problem import Design, Trial, each
from fsopensees.study.scenarios import Scenario
from fsopensees.surrogate.surrogate import Surrogate, naming
from fsopensees.verification.moments import worst_moments
from fsopensees.verification.runner import Runner

_ASKED = 1  # the scenario, after the intact one


def case_history(
    building: Building, criteria: Criteria, c: Floats, case: ChosenCase, runner: Runner | None
) -> CaseHistory:
    """Without a runner it is the engine's."""
    names, study = [shaking.name for shaking in building.shakings], criteria.study
    if case.record not in names:
        raise InputError(f'the study no longer has a record called "{case.record}"; design again')
    scenarios = replace(criteria.scenarios, list=(Scenario(), case.scenario))
    criteria, trial = replace(criteria, scenarios=scenarios), Trial(_ASKED, names.index(case.record))
    surrogate, shaking = Surrogate.of(building, criteria), building.shakings[trial.record]
    searched = case.at is None and case.scenario.any_moment
    with naming(building, criteria):
        if surrogate.basis_error is not None and (searched or not runner):
            surrogate = surrogate.refined(surrogate.assess(c, dampers=False))
        if case.at is None:
            moment = worst_moments(surrogate.problem, c, [trial])[trial]
        else:
            moment = int(np.clip(round((case.at - shaking.start) / shaking.dt), 0, len(shaking) - 1))
        moment = int(surrogate.problem.acting(c, [_ASKED]).at(moment).moments[0])
        found = (
            _in_opensees(surrogate, c, trial, moment, runner)
            if runner
            else _in_engine(surrogate, c, trial, moment)
        )
    times = (shaking.start + shaking.dt * np.arange(len(shaking))).round(9)
    when = f" at {times[moment]:g} s" if moment else " from the start" * bool(case.scenario.failed)
    yields, warnings = bool(building.conditions.yielding), list(case.warnings)
    if searched:
        when += ", the engine's worst moment" + " for an elastic frame" * yields
    if yields and not runner:
        warnings.append(
            "The frame can yield, and the engine takes it as elastic, so this is only an estimate."
        )
    places = [[drift.name for drift in study.drift_list], *[list(scenarios.names)] * 3]
    columns = {
        f"{kind} {place}": series
        for kind, listed, values in zip(KINDS, places, found, strict=True)
        for place, series in zip(listed, values, strict=True)
    }
    words = f"{scenarios.label(_ASKED)}{when}, under {case.record}"
    return CaseHistory(words, "opensees" if runner else "engine", times, columns, tuple(warnings))


def _in_opensees(surrogate: Surrogate, c: Floats, trial: Trial, moment: int, runner: Runner) -> list[Floats]:
    nothing = Evidence(Design(c, surrogate.criteria.alpha))
    outcome = runner.run(surrogate, nothing, [trial], traced=trial, moments={trial: moment}).outcomes[trial]
    if not (traces := outcome.traces):
        raise AnalysisError(f"this history did not finish: {outcome.failure}")
    return [traces.drifts.T, traces.force.T, traces.velocity.T, traces.stroke.T]


def _in_engine(surrogate: Surrogate, c: Floats, trial: Trial, moment: int) -> list[Floats]:
    """As in OpenSees, an empty location reads 0, and so does the velocity of a damper once it has broken."""
    problem, used, count = surrogate.problem, np.flatnonzero(c), len(surrogate.study.drift_list)
    responses = [
        *each("drift", range(count)),
        *each("force", used),
        *each("velocity", used),
        *each("stroke", used),
    ]
    acting = problem.acting(c, [trial.scenario]).at(moment)
    values = problem.analyser.histories(acting, responses, trial.record).values[0]
    dampers = np.zeros((3, len(c), values.shape[1]))
    dampers[:, used] = values[count:].reshape(3, len(used), values.shape[1])
    force, velocity, stroke = dampers
    # The force tells a dashpot's velocity. The engine's own reading is not the dashpot's after a break.
    acts = (
        np.where(np.arange(values.shape[1]) <= moment, acting.before.T, acting.c.T) if moment else acting.c.T
    )
    exponents = Design(c, surrogate.criteria.alpha).exponents[:, None]
    by_law = np.sign(force) * (np.abs(force) / np.where(acts > 0, acts, 1)) ** (1 / exponents)
    return [values[:count], force, np.where(acts > 0, by_law, 0 if moment else velocity), stroke]
