"""Which cases OpenSees runs."""

from itertools import islice
from pathlib import Path

import numpy as np

from fsopensees.problem import Case, Demand
from fsopensees.validation.calibration import calibrated
from fsopensees.validation.trials import Trials

_GOVERNING = 3
_NEAR = 0.85
_BATCH = 8


def governing_cases(demand: Demand, most: int, near: float = 0.0) -> list[Case]:
    """The worst case of each response near the largest, the highest first."""
    tops = demand.by_response.max(axis=0)
    order = [int(j) for j in np.argsort(-tops, kind="stable") if tops[j] >= near * tops.max()]
    return list(dict.fromkeys(map(demand.worst_case, order)))[:most]


def leading_cases(demand: Demand) -> list[Case]:
    """Where the engine only estimates: the worst case of every response that may govern in OpenSees."""
    return governing_cases(demand, len(demand.problem.responses), _NEAR)


def run_governing(trials: Trials, extra: list[Case]) -> None:
    """The intact case and the few that govern, or where OpenSees decides as many as can be afforded."""
    if not trials.building.opensees_decides:
        trials.run(
            trials.pending([*governing_cases(trials.engine, _GOVERNING), _intact(trials.engine), *extra])
        )
        return
    trials.run(trials.pending([*leading_cases(trials.engine), *extra]))
    trials.rank_by(calibrated(trials.building, [trials]))
    widen(trials)


def run_all(trials: Trials, store: Path | None) -> None:
    trials.run(trials.pending(_ranked(trials.engine)), store)


def widen(trials: Trials) -> None:
    """Run every case if the study's minutes allow, or else the next in rank while new ones govern."""
    engine, merged, ranked = trials.engine, trials.engine.merged, _ranked(trials.engine)
    trials.widened = True
    if trials.expected_seconds(trials.pending(ranked)) <= 60 * trials.building.study.nonlinear.minutes:
        return run_all(trials, None)
    # The schedule needs the case in which each damper works hardest.
    hardest = [(int(engine.force[:, p].argmax()), p) for p in np.flatnonzero(engine.design.c)]
    batch = [
        merged.case(analysis, engine.problem.suite_of[engine.record_of[analysis, p]])
        for analysis, p in hardest
    ]
    batch.append(_intact(engine))
    while True:
        before = trials.demand()
        # A record that the engine underrates, or a scenario, is tried with the other's worst.
        scenario, suite = before.worst_case()
        by_suite = engine.by_suite[merged.analysis[scenario]]
        batch += [Case(scenario, int(k)) for k in np.argsort(-by_suite)[:_BATCH]]
        batch += [merged.case(a, suite) for a in np.argsort(-engine.by_suite[:, suite])[:_BATCH]]
        batch += islice((case for case in ranked if trials.pending([case])), _BATCH)
        trials.run(trials.pending(batch))
        if trials.demand().worst <= before.worst:
            return None
        batch = []


def _intact(demand: Demand) -> Case:
    return Case(0, int(demand.by_suite[0].argmax()))


def _ranked(demand: Demand) -> list[Case]:
    order = np.argsort(-demand.by_suite, axis=None, kind="stable")
    return [demand.merged.case(*divmod(k, demand.by_suite.shape[1])) for k in order.tolist()]
