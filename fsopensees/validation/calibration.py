"""Teach the engine what OpenSees found on a frame that yields: its hinges, and a scale for what is left."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.hinges import hinged, read_members
from fsopensees.dynamics.hinges.engine import load_hinged_kernels
from fsopensees.problem import Response, Scales, Trial, each, peaks_of
from fsopensees.validation.trials import Runner, Trials, measured

_MOST_FITS, _MOST_FITTED = 3, 8  # times that the hinges are fitted, and histories in one fit
_MOST_FROM_A_DESIGN = 60
_LARGEST_SCALE = 4.0
_AFTER_FAILURE = 1.15
_SLACK, _SLACK_BEYOND = 0.01, 100.0
POOR_FIT = 0.15  # an error in a peak drift, before scaling


class Calibration:
    """`building` has the engine that has learnt most so far. It starts as the elastic frame."""

    def __init__(self, building: Building, runner: Runner) -> None:
        self.building, self._fits = building, 0
        self._errors: dict[tuple[Trials, Trial], tuple[float, float] | None] = {}
        self.bare = Trials(building, building.assess(0 * building.bounds.lower), runner)
        self.seen = [self.bare]  # every design that OpenSees ran
        self.members = read_members(building.frame) if building.frame.extracted.conditions.yielding else None
        if self.members:
            load_hinged_kernels(runner.reporter.notice)
            self.bare.run([self.bare.traced])

    def learn(self, earlier: Sequence[Trials]) -> None:
        """From the histories of these designs, above all the last.

        The first fit also takes the building without dampers, which yields in more places. After a few fits
        the hinges stay as they are, so that the design can come to rest.
        """
        self.seen = [self.bare, *earlier]
        for trials in earlier:
            self.errors(trials)
        building = replace(self.building, scales=None)
        if self.members and self._fits < min(len(earlier), _MOST_FITS):
            sources = self.seen if not self._fits else earlier
            recorded = [o.basic for trials in sources for o in trials.outcomes.values() if o.basic]
            building, self._fits = hinged(building, self.members, recorded[-_MOST_FITTED:]), self._fits + 1
        self.building = _scaled(building, earlier)

    def errors(self, trials: Trials) -> tuple[float, float] | None:
        """The largest error in a peak drift, without scales and with them, on histories not yet learnt from.

        Each is a share of its history's largest drift. A history is measured once, when it is first seen.
        """
        building = self.building
        drifts = [response for response in building.problem.responses if response.kind == "drift"]
        analysers = replace(building, scales=None).problem.analyser, building.problem.analyser
        for record, scenarios in trials.finished().items():
            new = [Trial(k, record) for k in scenarios if (trials, Trial(k, record)) not in self._errors]
            self._errors |= {(trials, trial): None for trial in new}
            if new and building.scales:
                acting = trials.engine.acting([trial.scenario for trial in new])
                true = np.array([measured(trials.outcomes[trial], drifts) for trial in new])
                plain, scaled = (
                    np.abs(peaks_of(analyser, acting, drifts, [record])[:, 0] - true).max(axis=1)
                    / true.max(axis=1)
                    for analyser in analysers
                )
                self._errors |= {(trials, t): (a, b) for t, a, b in zip(new, plain, scaled, strict=True)}
        found = [pair for (of, _), pair in self._errors.items() if of is trials and pair]
        return (max(pair[0] for pair in found), max(pair[1] for pair in found)) if found else None


def _scaled(building: Building, earlier: Sequence[Trials]) -> Building:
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
    slack = np.array([_slack(trials, trial) * (trials is not earlier[-1]) for trials, trial in runs])
    return replace(building, scales=Scales.through(acting, records, responses, logs, slack))


def _ratio(trials: Trials, trial: Trial) -> float:
    """Infinite for a history that did not finish."""
    problem = trials.building.problem
    peaks = measured(trials.outcomes[trial], problem.responses)
    return float(np.nan_to_num((peaks / problem.limits[trial.record]).max(), nan=np.inf))


def _highest(trials: Trials) -> list[Trial]:
    return sorted(trials.outcomes, key=lambda trial: -_ratio(trials, trial))[:_MOST_FROM_A_DESIGN]


def _slack(trials: Trials, trial: Trial) -> float:
    """An earlier history far over its limit says little of the error in a design that meets it."""
    ratio = _ratio(trials, trial)
    return _SLACK + (_SLACK_BEYOND * np.log(ratio) ** 2 if 1 < ratio < np.inf else 0)


def _logs(trials: Trials, trial: Trial, responses: Sequence[Response], ours: Floats) -> Floats:
    """A history that did not finish counts as one that is over its drift limit, so the search leaves it."""
    true = measured(trials.outcomes[trial], responses)
    if trials.outcomes[trial].failure:
        drifts = np.array([response.kind == "drift" for response in responses])
        ratio = (ours[drifts] / trials.building.problem.limits[trial.record, : drifts.sum()]).max()
        true = ours * np.where(drifts, _AFTER_FAILURE / min(ratio, 1), 1)
    share = np.divide(true, ours, out=np.ones_like(ours), where=(true > 0) & (ours > 0))
    return np.log(np.clip(share, 1 / _LARGEST_SCALE, _LARGEST_SCALE))
