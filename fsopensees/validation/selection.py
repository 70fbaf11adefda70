"""Which cases OpenSees runs."""

from itertools import islice

import numpy as np

from fsopensees.problem import Case, Demand
from fsopensees.validation.calibration import Calibration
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


def run_governing(trials: Trials, extra: list[Case], every_case: bool = False) -> Calibration | None:
    """The intact case and the few that govern, or where OpenSees decides as many as can be afforded."""
    engine, calibration = trials.engine, None
    if trials.building.opensees_decides:
        calibration = Calibration(trials.building, trials.runner)
        trials.run(trials.pending([*leading_cases(engine), *extra]))
        calibration.learn([trials])
        widen(trials, calibration, every_case)
    else:
        few = [*governing_cases(engine, _GOVERNING), *_each_level(engine), _intact(engine), *extra]
        trials.run(trials.pending(_ranked(engine) if every_case else few))
    return calibration


def widen(trials: Trials, calibration: Calibration, every_case: bool = False) -> None:
    """Run every case if the study's minutes allow. Else go down the engine's ranking while new cases govern,
    and, for those minutes, while the next could be over its limit by twice the engine's error.
    """
    trials.rank_by(calibration.building)
    engine, merged, ranked = trials.engine, trials.engine.merged, _ranked(trials.engine)
    trials.widened, seconds = True, 60 * (trials.building.study.nonlinear.minutes or np.inf)
    if every_case or trials.expected_seconds(trials.pending(ranked)) <= seconds:
        return trials.run(trials.pending(ranked))
    # The schedule needs the case in which each damper works hardest.
    batch = [engine.hardest_case(p) for p in np.flatnonzero(engine.design.c).tolist()]
    batch += [*_each_level(engine), _intact(engine)]
    while True:
        before = trials.demand()
        # A record that the engine underrates, or a scenario, is tried with the other's worst.
        scenario, suite = before.worst_case()
        by_suite = engine.by_suite[merged.analysis[scenario]]
        batch += [Case(scenario, int(k)) for k in np.argsort(-by_suite)[:_BATCH]]
        batch += [merged.case(a, suite) for a in np.argsort(-engine.by_suite[:, suite])[:_BATCH]]
        batch += islice((case for case in ranked if trials.pending([case])), _BATCH)
        seconds -= trials.expected_seconds(trials.pending(batch))
        trials.run(trials.pending(batch))
        error = (calibration.errors(trials) or (0, 0))[1]
        doubtful = seconds > 0 and (highest_not_run(trials) or 0) * (1 + 2 * error) > max(1, before.worst)
        if trials.demand().worst <= before.worst and not doubtful:
            return None
        batch = []


def highest_not_run(trials: Trials) -> float | None:
    """The engine's largest ratio among the cases that OpenSees has not run."""
    engine = trials.engine
    case = next((case for case in _ranked(engine) if trials.pending([case])), None)
    return case and float(engine.by_suite[engine.merged.analysis[case.scenario], case.suite])


def _each_level(demand: Demand) -> list[Case]:
    tops = demand.by_level.max(axis=0)
    return [demand.worst_case(int(ratios.argmax()), level) for level, ratios in enumerate(tops)]


def _intact(demand: Demand) -> Case:
    return Case(0, int(demand.by_suite[0].argmax()))


def _ranked(demand: Demand) -> list[Case]:
    order = np.argsort(-demand.by_suite, axis=None, kind="stable")[: (demand.by_suite >= 0).sum()]
    return [demand.merged.case(*divmod(k, demand.by_suite.shape[1])) for k in order.tolist()]
