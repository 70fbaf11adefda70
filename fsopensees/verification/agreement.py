"""Hold the engine to what OpenSees found."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.members import gravity_error
from fsopensees.evidence import Evidence, by_record, measured, observed
from fsopensees.findings.parts import Governing
from fsopensees.findings.schema import Validation
from fsopensees.problem import Demand, Design, Trial, each, peaks_of
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.runner import Runner

_EXACT, _CLOSE = 1e-6, 0.01
_ROUND_OFF_ALLOWANCE = 5  # three times the largest error that benchmarks/round_off.py finds
_FORCE_ALLOWANCE = 5  # velocities and accelerations hold more of the high modes than drifts do
_SMALL = 1e-3  # the scale of the records at which a model that can yield is compared with the engine


def governing(demand: Demand, level: int | None = None) -> Governing:
    """At one hazard level, or at all."""
    tops = (demand.by_response if level is None else demand.by_level[:, level]).max(axis=0)
    response, problem = int(tops.argmax()), demand.problem
    scenario, suite = demand.worst_case(response, level)
    record = problem.suites[suite].label(problem.responses[response].averaged)
    return Governing(response=response, scenario=scenario, record=record, ratio=tops[response])


def validation(
    surrogate: Surrogate, engine: Demand, evidence: Evidence, runner: Runner, others: Sequence[Evidence] = ()
) -> Validation:
    """A model that can yield is compared with the engine in weak runs of its own, where it does not.

    `others` is the evidence on other designs that the same command gathered.
    """
    building, problem, found = surrogate.building, surrogate.problem, observed(surrogate.problem, evidence)
    can_yield, own = bool(building.conditions.yielding), [evidence]
    if can_yield:
        trials = list(dict.fromkeys([engine.worst_trial, Trial(0, int(engine.by_record[0].argmax()))]))
        own.append(runner.run(surrogate.linearised(), Evidence(Design(engine.linear_c), _SMALL), trials))
    errors = np.array(list(_errors(surrogate.linearised() if can_yield else surrogate, own[-1]))).reshape(
        -1, 2
    )
    drift_error, force_error = errors.max(axis=0).tolist() if len(errors) else (None, None)
    tolerance, limits = _tolerance(surrogate), problem.limits[:, : len(surrogate.study.drift_list)]
    finished = [(trial, outcome) for trial, outcome in evidence.every_run if not outcome.failure]
    residuals = [(outcome.residual / limits[trial.record]).max() for trial, outcome in finished]
    reused = sum(each.reused for each in (*own, *others))
    return Validation(
        runs=sum(len(each.every_run) for each in own),
        max_relative_error=drift_error,
        max_ratio=found.worst if found.worst >= 0 else None,
        tolerance=tolerance,
        force_error=force_error,
        agrees=bool(len(errors) and (errors <= [tolerance, _FORCE_ALLOWANCE * tolerance]).all()),
        small_amplitude=can_yield,
        cases=len(evidence.outcomes),
        total_cases=engine.histories,
        governing=governing(found) if found.worst >= 0 else None,
        failures=tuple(text for each in own for text in failures(surrogate, each)),
        decides=False,
        residual_ratio=max(residuals) if can_yield and residuals else None,
        residual_share=building.largest_share([o.residual for _, o in finished if can_yield]),
        histories=sum(len(each.every_run) for each in (*own, *others)) - reused,
        reused=reused,
    )


def failures(surrogate: Surrogate, evidence: Evidence) -> list[str]:
    scenarios, shakings = surrogate.criteria.scenarios, surrogate.building.shakings
    return [
        f"{scenarios.label(scenario)}, under {shakings[record].name}: {outcome.failure}"
        for (scenario, record), outcome in evidence.outcomes.items()
        if outcome.failure
    ]


def _tolerance(surrogate: Surrogate) -> float:
    building = surrogate.building
    conditions, exact = building.conditions, surrogate.is_linear and surrogate.basis_error is None
    if not exact or conditions.yielding or conditions.geometric or conditions.unseen or conditions.misstated:
        return _CLOSE
    return float(np.clip(_ROUND_OFF_ALLOWANCE * building.extracted.round_off, _EXACT, _CLOSE))


def _errors(surrogate: Surrogate, evidence: Evidence) -> Iterator[tuple[float, float]]:
    """For each finished history, the error in drifts, and the largest in accelerations and forces."""
    study, problem, c, instruments = (
        surrogate.study,
        surrogate.problem,
        evidence.design.c,
        surrogate.building.instruments,
    )
    responses = [
        *each("drift", range(len(study.drift_list))),
        *each("acceleration", range(len(study.floors))),
        *each("force", np.flatnonzero(c)),
        *(response.scaled(evidence.scale) for response in surrogate.criteria.members),
    ]
    kinds, analyser = np.array([response.kind for response in responses]), problem.analyser
    if evidence.scale != 1:  # the model's own dampers need not answer in proportion
        shakings = surrogate.building.shakings
        analyser = surrogate.analyser(
            [replace(s, acceleration=evidence.scale * s.acceleration) for s in shakings]
        )
    for record, scenarios in by_record(evidence.finished).items():
        trials = [Trial(scenario, record) for scenario in scenarios]
        peaks = peaks_of(analyser, evidence.acting(problem, trials), responses, [record])[:, 0]
        for trial, ours in zip(trials, peaks, strict=True):
            outcome = evidence.outcomes[trial]
            true = measured(outcome, responses, own_gravity=False)  # which has a comparison of its own
            drift, *others = (_error(ours[kinds == k], true[kinds == k]) for k in dict.fromkeys(kinds))
            yield drift, max([*others, gravity_error(instruments.force_responses, outcome, evidence.scale)])


def _error(engine: Floats, opensees: Floats) -> float:
    """The largest difference, over the largest peak."""
    return float(np.abs(engine - opensees).max() / (opensees.max() or engine.max() or 1.0))
