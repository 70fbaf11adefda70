"""Teach the engine what OpenSees found on a frame that yields."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.problem import Response, Scales, Trial, each, peaks_of
from fsopensees.validation.trials import Trials, measured

_MOST_FROM_A_DESIGN = 60
_LARGEST_SCALE = 4.0
_AFTER_FAILURE = 1.15
_SLACK = 0.01  # of the histories of earlier designs


def calibrated(building: Building, earlier: Sequence[Trials]) -> Building:
    """With an engine that gives OpenSees's peaks in the histories of these designs, above all the last."""
    building = replace(building, scales=None)
    places = range(len(building.study.locations))
    responses = [
        *(response for response in building.problem.responses if response.kind != "force"),
        *(response for kind in ("force", "velocity", "stroke") for response in each(kind, places)),
    ]
    runs = [(trials, trial) for trials in earlier for trial in _highest(trials)]
    acting = np.array([trials.engine.acting(trial.scenario) for trials, trial in runs])
    records, ours = np.array([trial.record for _, trial in runs]), np.empty((len(runs), len(responses)))
    for record in np.unique(records).tolist():
        under = records == record
        ours[under] = peaks_of(building.problem.analyser, acting[under], responses, [record])[:, 0]
    logs = np.array([_logs(*run, responses, peaks) for run, peaks in zip(runs, ours, strict=True)])
    slack = np.array([_SLACK * (trials is not earlier[-1]) for trials, _ in runs])
    return replace(building, scales=Scales.through(acting, records, responses, logs, slack))


def _highest(trials: Trials) -> list[Trial]:
    """Those that failed, and then those with the largest ratios."""
    problem = trials.building.problem

    def ratio(trial: Trial) -> float:
        peaks = measured(trials.outcomes[trial], problem.responses)
        return float(np.nan_to_num((peaks / problem.limits).max(), nan=np.inf))

    return sorted(trials.outcomes, key=ratio, reverse=True)[:_MOST_FROM_A_DESIGN]


def _logs(trials: Trials, trial: Trial, responses: Sequence[Response], ours: Floats) -> Floats:
    """A history that did not finish counts as one that is over its drift limit, so the search leaves it."""
    true = measured(trials.outcomes[trial], responses)
    if trials.outcomes[trial].failure:
        drifts = np.array([response.kind == "drift" for response in responses])
        ratio = (ours / [response.limit for response in responses])[drifts].max()
        true = ours * np.where(drifts, _AFTER_FAILURE / min(ratio, 1), 1)
    share = np.divide(true, ours, out=np.ones_like(ours), where=(true > 0) & (ours > 0))
    return np.log(np.clip(share, 1 / _LARGEST_SCALE, _LARGEST_SCALE))
