"""Hold the engine to what OpenSees found."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.members import gravity_error
from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import Traces
from fsopensees.problem import Demand, Design, Trial, each, peaks_of
from fsopensees.results.findings import Validation
from fsopensees.results.parts import Governing
from fsopensees.validation.calibration import POOR_FIT, Calibration
from fsopensees.validation.trials import Trials, measured

_EXACT, _CLOSE = 1e-6, 0.01
_ROUND_OFF_ALLOWANCE = 5  # three times the largest error that benchmarks/round_off.py finds
_FORCE_ALLOWANCE = 5  # velocities and accelerations hold more of the high modes than drifts do
_SMALL = 1e-3  # the scale of the records at which a model that can yield is compared with the engine


@dataclass(frozen=True)
class Proof:
    validation: Validation
    demand: Demand  # of the histories that OpenSees finished
    traced: Trial  # the history that governed in the engine
    traces: Traces | None


def governing(demand: Demand, level: int | None = None) -> Governing:
    """At one hazard level, or at all."""
    tops = (demand.by_response if level is None else demand.by_level[:, level]).max(axis=0)
    response, problem = int(tops.argmax()), demand.problem
    scenario, suite = demand.worst_case(response, level)
    record = problem.suites[suite].label(problem.responses[response].averaged)
    return Governing(response=response, scenario=scenario, record=record, ratio=tops[response])


def prove(trials: Trials, calibration: Calibration | None = None) -> Proof:
    """A model that can yield is compared with the engine in weak runs of its own, where it does not."""
    building, engine, conditions = trials.building, trials.engine, trials.building.frame.extracted.conditions
    compared, found = trials, trials.demand()
    if conditions.yielding:
        elastic = building.with_linear_dampers()
        compared = Trials(
            elastic, Demand(elastic.problem, Design(engine.linear_c)), trials.runner, scale=_SMALL
        )
        compared.run(list(dict.fromkeys([engine.worst_trial, Trial(0, int(engine.by_record[0].argmax()))])))
    failures = [*trials.failures(), *([] if compared is trials else compared.failures())]
    if building.opensees_decides and found.worst < 0:
        raise AnalysisError(
            f"no history finished in OpenSees, so nothing is known of the design. {failures[0]}"
        )

    errors = np.array(list(_errors(compared))).reshape(-1, 2)
    drift_error, force_error = errors.max(axis=0).tolist() if len(errors) else (None, None)
    round_off = building.frame.extracted.round_off
    exact = (
        building.is_linear
        and building.basis_error is None
        and not (conditions.yielding or conditions.geometric or conditions.unseen or conditions.misstated)
    )
    tolerance = float(np.clip(_ROUND_OFF_ALLOWANCE * round_off, _EXACT, _CLOSE)) if exact else _CLOSE
    limits = building.drift_limits
    residuals = [(o.residual / limits[t.record]).max() for t, o in trials.outcomes.items() if not o.failure]
    fit = calibration.errors(trials) if calibration and building.laws else None
    validation = Validation(
        runs=len(trials.outcomes) + (compared is not trials) * len(compared.outcomes),
        max_relative_error=drift_error,
        max_ratio=found.worst if found.worst >= 0 else None,
        tolerance=tolerance,
        force_error=force_error,
        agrees=bool(len(errors) and (errors <= [tolerance, _FORCE_ALLOWANCE * tolerance]).all()),
        small_amplitude=bool(conditions.yielding),
        cases=len(trials.outcomes),
        total_cases=engine.histories,
        governing=governing(found) if found.worst >= 0 else None,
        failures=tuple(failures),
        fitted=bool(fit[0] <= POOR_FIT) if fit else None,
        decides=building.opensees_decides,
        residual_ratio=max(residuals) if conditions.yielding and residuals else None,
    )
    traced = trials.outcomes.get(trials.traced)
    return Proof(validation, found, trials.traced, traced.traces if traced else None)


def _errors(trials: Trials) -> Iterator[tuple[float, float]]:
    """For each finished history, the error in drifts, and the largest in accelerations and forces."""
    study, engine, watch = trials.building.study, trials.engine, trials.building.frame.watch
    responses = [
        *each("drift", range(len(study.drift_list))),
        *each("acceleration", range(len(study.floors))),
        *each("force", np.flatnonzero(engine.design.c)),
        *(response.scaled(trials.scale) for response in watch.limited),
    ]
    kinds = np.array([response.kind for response in responses])
    analyser = engine.problem.analyser
    if trials.scale != 1:  # the model's own dampers need not answer in proportion
        shakings = trials.building.loading.shakings
        analyser = trials.building.analyser(
            [replace(s, acceleration=trials.scale * s.acceleration) for s in shakings]
        )
    for record, scenarios in trials.finished().items():
        peaks = peaks_of(analyser, engine.acting(scenarios), responses, [record])[:, 0]
        for scenario, ours in zip(scenarios, peaks, strict=True):
            outcome = trials.outcomes[Trial(scenario, record)]
            true = measured(outcome, responses, own_gravity=False)  # which has a comparison of its own
            drift, *others = (_error(ours[kinds == k], true[kinds == k]) for k in dict.fromkeys(kinds))
            yield drift, max([*others, gravity_error(watch.force_responses, outcome, trials.scale)])


def _error(engine: Floats, opensees: Floats) -> float:
    """The largest difference, over the largest peak."""
    return float(np.abs(engine - opensees).max() / (opensees.max() or engine.max() or 1.0))
