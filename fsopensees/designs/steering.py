"""What the correction tries next, from what OpenSees found so far."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Problem, peaks_of
from fsopensees.validation.trials import Trials

_LANDED = (0.985, 1.0005)
_AIM = 0.994
_MOST_EASED = 0.08  # a limit that is eased too far strips its story of dampers that its neighbours need
_AFTER_FAILURE = 0.85  # a history that fails has no ratio, so the limits are simply tightened
_ELASTICITY = 3.0  # about how many percent more damping take a percent off the ratio


@dataclass(frozen=True)
class Attempt:
    """One design in OpenSees, which may go on to run more of its cases."""

    trials: Trials

    @property
    def c(self) -> Floats:
        return self.trials.engine.design.c

    @property
    def cost(self) -> float:
        return float(self.trials.building.problem.objective.cost(self.c * self.trials.engine.design.linear))

    @property
    def ratio(self) -> float:
        return np.inf if self.trials.failures() else self.trials.demand().worst

    @property
    def passed(self) -> bool:
        return self.ratio <= _LANDED[1]

    @property
    def landed(self) -> bool:
        return _LANDED[0] <= self.ratio <= _LANDED[1]

    @property
    def rank(self) -> tuple[bool, float]:
        """The cheapest that passed comes first, then the one that missed least."""
        return (False, self.cost) if self.passed else (True, self.ratio)


class Limits:
    """The linear problem's limits. Each moves toward the true one times linear peak over nonlinear peak."""

    def __init__(self, true: Floats) -> None:
        self.true, self.values = true, true
        self._gains, self._last = np.ones(len(true)), np.zeros(len(true))

    def correct(self, trials: Trials) -> None:
        """A limit whose correction turns back moves half as boldly, or two stories would swap for ever."""
        if trials.failures():
            self.values = _AFTER_FAILURE * self.values
            return
        linear, peaks = _on_same_cases(trials), trials.demand().by_response.max(axis=0)
        share = np.divide(linear, peaks, out=np.ones_like(peaks), where=(peaks > 1e-9) & (linear > 1e-9))
        wanted = np.log(_AIM * self.true * np.clip(share, 0.2, 5) / self.values)
        self._gains = np.where(wanted * self._last < 0, 0.5 * self._gains, np.minimum(1.3 * self._gains, 1))
        spare = max(0.0, -np.log(max(peaks.max(), 0.2)))  # where everything is slack, all may ease together
        self.values = self.values * np.exp(np.minimum(self._gains * wanted, spare + _MOST_EASED))
        self._last = wanted


def scaled(attempts: Sequence[Attempt], problem: Problem) -> Floats:
    """The most promising design so far, in its own proportions, at the size where it should land."""

    def room(attempt: Attempt) -> float:
        free = attempt.c > problem.lower
        return float((problem.upper[free] / attempt.c[free]).min())

    def promise(attempt: Attempt) -> tuple[bool, float]:
        ratio = attempt.ratio
        out_of_reach = ratio > 1 and room(attempt) < ratio**_ELASTICITY
        # A design far from the limit is an uncertain guide, on either side of it.
        return out_of_reach, attempt.cost * ratio**_ELASTICITY * (1 + abs(ratio - 1))

    usable = [attempt for attempt in attempts if (attempt.c > problem.lower).any() and attempt.ratio < np.inf]
    if not usable:
        return attempts[-1].c
    base = min(usable, key=promise)
    free = base.c - problem.lower
    sizes = [((a.c - problem.lower).sum() / free.sum(), a) for a in usable]
    line = [
        (np.log(k), np.log(a.ratio / _AIM)) for k, a in sizes if np.allclose(a.c - problem.lower, k * free)
    ]
    (x, miss), *others = sorted(line, key=lambda point: abs(point[1]))
    slope = (others[0][1] - miss) / (others[0][0] - x) if others else -1 / _ELASTICITY
    step = float(np.clip(-miss / slope, -0.7, 0.7)) if slope else 0.0
    return problem.lower + free * min(np.exp(x + step), room(base))


def _on_same_cases(trials: Trials) -> Floats:
    """The engine's largest ratio of each response, over the cases that OpenSees ran."""
    problem, tops = trials.building.problem, [np.zeros(len(trials.building.problem.responses))]
    for suite in problem.suites:
        if ran := [trial.scenario for trial in trials.outcomes if trial.record == suite.records[0]]:
            peaks = peaks_of(problem.analyser, trials.engine.acting(ran), problem.responses, suite.records)
            tops += list(problem.combined(peaks / problem.limits))
    return np.max(tops, axis=0)
