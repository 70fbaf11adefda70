"""Choose the cases that OpenSees runs, and hold the engine to what it finds."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.sweep import peaks_of
from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import Traces
from fsopensees.results.findings import Validation
from fsopensees.stages.demand import Demand, Design
from fsopensees.stages.performance import governing
from fsopensees.stages.trials import Trials

_EXACT, _CLOSE = 1e-6, 0.01
_FORCE_ALLOWANCE = 5  # velocities and accelerations hold more of the high modes than drifts do
_SMALL = 1e-3  # the scale of the records at which a model that can yield is compared with the engine
_GOVERNING = 3
_NEAR = 0.85
_BATCH = 8

Cases = list[tuple[int, int]]  # (analysis, suite)


@dataclass(frozen=True)
class Proof:
    validation: Validation
    demand: Demand  # of the histories that OpenSees finished
    traces: Traces | None  # of the history that governs in the engine


def governing_cases(linear: Demand, most: int, near: float = 0.0, weights: Floats | float = 1.0) -> Cases:
    """The worst case of each response near the largest, the highest first; then the worst intact one."""
    tops = weights * linear.by_response.max(axis=0)
    order = [int(j) for j in np.argsort(-tops, kind="stable") if tops[j] >= near * tops.max()]
    cases = list(dict.fromkeys(linear.governing(response)[:2] for response in order))[:most]
    return list(dict.fromkeys([*cases, (0, int(linear.by_suite[0].argmax()))]))


def leading_cases(linear: Demand, corrections: Floats | float = 1.0) -> Cases:
    """Where the engine only ranks: the worst case of every response that may govern in OpenSees."""
    return governing_cases(linear, len(linear.by_response.T), _NEAR, corrections)


def run_governing(trials: Trials, extra: Cases) -> None:
    """The intact case and the few that govern, or in a nonlinear study as many as can be afforded."""
    if not trials.setup.study.is_nonlinear:
        trials.run(trials.histories([*governing_cases(trials.linear, _GOVERNING), *extra]))
        return
    trials.run(trials.histories([*leading_cases(trials.linear), *extra]))
    widen(trials)


def run_all(trials: Trials, store: Path | None) -> None:
    trials.run(trials.histories(_ranked(trials.linear)), store)


def widen(trials: Trials) -> None:
    """Run every case if the study's minutes allow, or else the next in rank while new ones govern."""
    linear, suites = trials.linear, trials.setup.problem.suites
    trials.widened = True
    ranked = _ranked(linear)
    if trials.expected_seconds(trials.histories(ranked)) <= 60 * trials.setup.study.nonlinear.minutes:
        return run_all(trials, None)
    suite_of = {record: k for k, suite in enumerate(suites) for record in suite}
    # The schedule needs the case in which each damper works hardest.
    hardest = [(int(linear.force[:, p].argmax()), p) for p in np.flatnonzero(linear.design.c)]
    batch = [(analysis, suite_of[linear.record_of[analysis, p]]) for analysis, p in hardest]
    while True:
        before = trials.demand()
        # A record that the engine underrates, or a scenario, is tried with the other's worst.
        analysis, suite, _ = before.governing()
        batch += [(analysis, int(k)) for k in np.argsort(-linear.by_suite[analysis])[:_BATCH]]
        batch += [(int(a), suite) for a in np.argsort(-linear.by_suite[:, suite])[:_BATCH]]
        batch += islice((case for case in ranked if trials.histories([case])), _BATCH)
        trials.run(trials.histories(batch))
        if trials.demand().worst <= before.worst:
            return None
        batch = []


def conclude(trials: Trials) -> Proof:
    """A model that is not linear is compared with the engine in runs of its own, where it is."""
    setup, linear, conditions = trials.setup, trials.linear, trials.setup.site.extracted.conditions
    compared, found = trials, trials.demand()
    if conditions.yielding or linear.design.alpha != 1:
        equivalent = Demand(setup.problem, Design.of(linear.design.c * linear.design.linear))
        export = trials.export if linear.design.alpha == 1 else None
        compared = Trials(setup, equivalent, trials.runner, export, _SMALL if conditions.yielding else 1.0)
        intact = 0, int(linear.by_record[0].argmax())
        compared.run(list(dict.fromkeys([linear.governing_history(), intact])))
    failures = [*trials.failures(), *([] if compared is trials else compared.failures())]
    if setup.study.is_nonlinear and found.worst < 0:
        raise AnalysisError(
            f"no history finished in OpenSees, so nothing is known of the design. {failures[0]}"
        )

    errors = np.array(list(_errors(compared))).reshape(-1, 2)
    drift_error, force_error = errors.max(axis=0).tolist() if len(errors) else (None, None)
    exact = setup.reduced.error is None and not (
        conditions.yielding or conditions.geometric or conditions.unseen
    )
    tolerance = _EXACT if exact else _CLOSE
    limits = setup.problem.responses.limits[: len(setup.study.drift_list)]
    residuals = [(o.residual / limits).max() for o in trials.outcomes.values() if not o.failure]
    validation = Validation(
        runs=len(trials.outcomes) + (compared is not trials) * len(compared.outcomes),
        max_relative_error=drift_error,
        max_ratio=found.worst if found.worst >= 0 else None,
        tolerance=tolerance,
        force_error=force_error,
        agrees=bool(len(errors) and (errors <= [tolerance, _FORCE_ALLOWANCE * tolerance]).all()),
        small_amplitude=bool(conditions.yielding),
        cases=len(trials.outcomes),
        total_cases=linear.by_record.size,
        governing=governing(setup, found) if found.worst >= 0 else None,
        failures=tuple(failures),
        decides=setup.study.is_nonlinear,
        residual_ratio=max(residuals) if conditions.yielding and residuals else None,
    )
    traced = trials.outcomes.get(linear.governing_history())
    return Proof(validation, found, traced.traces if traced else None)


def _ranked(linear: Demand) -> Cases:
    order = np.argsort(-linear.by_suite, axis=None, kind="stable")
    return [divmod(k, linear.by_suite.shape[1]) for k in order.tolist()]


def _errors(trials: Trials) -> Iterator[tuple[float, float]]:
    """For each finished history, the error in drifts, and the larger of those in accelerations and forces."""
    setup, acting = trials.setup, trials.linear.merged.acting
    s, used = setup.problem.structure, np.flatnonzero(trials.linear.design.c)
    kinds = [s.drift_rows, s.acceleration_rows, s.velocity_rows[used]]
    for record, shaking in enumerate(setup.problem.shakings):
        analyses = [a for (a, of), outcome in trials.outcomes.items() if of == record and not outcome.failure]
        peaks = trials.scale * peaks_of(s, acting[analyses], np.vstack(kinds), [shaking])[:, 0]
        for analysis, row in zip(analyses, peaks, strict=True):
            drifts, accelerations, velocities = np.split(row, np.cumsum([len(kind) for kind in kinds[:2]]))
            outcome = trials.outcomes[analysis, record]
            force_error = _error(acting[analysis, used] * velocities, outcome.force[used])
            yield (
                _error(drifts, outcome.drifts),
                max(force_error, _error(accelerations, outcome.accelerations)),
            )


def _error(engine: Floats, opensees: Floats) -> float:
    """The largest difference, over the largest peak."""
    return (
        float(np.abs(engine - opensees).max() / (opensees.max() or engine.max()))
        if engine.any() or opensees.any()
        else 0.0
    )
