"""Many choices under some cases, at the records' own step."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.optimize.models.offers import Offers
from fsopensees.problem import Case, Problem, each

FORCE, STROKE, VELOCITY = range(3)


class Judged(NamedTuple):
    """A choice in every case, as its result would give it. The last three are (locations,)."""

    ratio: float
    force: Floats  # of one device, with the margin, as is the stroke
    stroke: Floats
    linear: Floats


class Rig(Protocol):
    """How choices are analysed. `kinds` holds each location's kind of offer."""

    @property
    def margin(self) -> float:
        """On a device's force and stroke."""

    def problem(self, kinds: Ints) -> Problem:
        """For dampers of these kinds. The scenarios are the same for all."""

    def widened(self, kinds: Ints) -> Problem:
        """With a column for each of (rows, locations) kinds. Only the first row's may be filled."""

    def strongest(self, kinds: Ints) -> Floats:
        """(scenarios, locations) the factor on the coefficient of the strongest device."""

    def judge(self, choice: Ints) -> Judged: ...


@dataclass(frozen=True)
class Glance:
    """The largest values, each with the scenario and the suite or the record that give it."""

    ratios: Floats  # (choices, responses)
    cases: Ints  # (2, choices, responses)
    own: Floats  # (choices, 3, locations): FORCE, STROKE and VELOCITY
    trials: Ints  # (2, choices, 3, locations)
    histories: int

    def leading(self, most: int, near: float) -> list[Case]:
        """Of the first choice: the worst case of each response that is near the largest."""
        ratios = self.ratios[0]
        order = [k for k in np.argsort(-ratios, kind="stable") if ratios[k] >= near * ratios.max()]
        return list(dict.fromkeys(Case(*self.cases[:, 0, k].tolist()) for k in order))[:most]


def glance(
    rig: Rig, offers: Offers, choices: Ints, scenarios: Sequence[int], suites: Sequence[int], floor: float
) -> Glance:
    """Each of the scenarios under each of the suites. A ratio below `floor` may be understated."""
    patterns, which = np.unique(offers.kind[choices], axis=0, return_inverse=True)
    count, (n, locations) = len(rig.problem(patterns[0]).responses), choices.shape
    tops = np.zeros((n, count + 3 * locations))
    where, histories = np.zeros((2, *tops.shape), dtype=int), 0
    for k, kinds in enumerate(patterns):
        alike = np.flatnonzero(which.ravel() == k)
        run = _Run(rig, offers, kinds, choices[alike], floor)
        histories += run.sweep(scenarios, suites)
        tops[alike], where[:, alike] = run.tops, run.where
    own, trials = tops[:, count:].reshape(n, 3, -1), where[:, :, count:].reshape(2, n, 3, -1)
    return Glance(tops[:, :count], where[:, :, :count], own, trials, histories)


class _Run:
    """Of choices that one problem can analyse together."""

    def __init__(self, rig: Rig, offers: Offers, kinds: Ints, choices: Ints, floor: float) -> None:
        self._problem, self._c, self._floor = rig.problem(kinds), offers.c[choices], floor
        self._used = np.flatnonzero(choices.any(axis=0))
        self._size, self._alpha = offers.size[choices], offers.alpha[offers.samples[kinds]]
        self._margin, self._strongest = rig.margin, rig.strongest(kinds)
        self.tops = np.zeros((len(choices), len(self._problem.responses) + 3 * len(kinds)))
        self.where = np.zeros((2, *self.tops.shape), dtype=int)

    def sweep(self, scenarios: Sequence[int], suites: Sequence[int]) -> int:
        """It returns the number of histories."""
        problem, histories = self._problem, 0
        distinct = [problem.merged(c, scenarios).acting for c in self._c]
        acting = distinct[0].joined(distinct)
        owners = np.repeat(np.arange(len(distinct)), list(map(len, distinct)))
        asked = [*problem.responses, *each("stroke", self._used), *each("velocity", self._used)]
        for level, rows, columns in problem.by_level(acting.scenarios, suites):
            chosen, limits = [suites[j] for j in columns], problem.limits_at(level)
            records = problem.records_of(chosen)
            receive = partial(self._receive, owners[rows], acting.scenarios[rows], chosen, limits)
            problem.analyser.sweep(acting[rows], asked, records, receive, partial(self._threshold, limits))
            histories += len(rows) * len(records)
        return histories

    def _threshold(self, limits: Floats, batch: slice, seen: Floats) -> Floats:
        floors, count = np.repeat(seen.max(axis=1, keepdims=True), seen.shape[1], axis=1), len(limits)
        least = np.maximum(floors[:, :, :count], self._floor * limits)
        floors[:, :, :count] = np.where(self._problem.averaged, seen[:, :, :count], least)
        return floors

    def _receive(
        self, owners: Ints, scenarios: Ints, suites: list[int], limits: Floats, batch: slice, peaks: Floats
    ) -> None:
        problem, owners, scenarios, count = self._problem, owners[batch], scenarios[batch], len(limits)
        ratios = problem.judged(peaks[:, :, :count] / limits, suites)
        own = np.zeros((*peaks.shape[:2], 3, len(self._alpha)))
        own[:, :, STROKE:, self._used] = peaks[:, :, count:].reshape(*peaks.shape[:2], 2, len(self._used))
        sizes = (self._size[owners] * self._strongest[scenarios])[:, None]
        own[:, :, FORCE] = sizes * own[:, :, VELOCITY] ** self._alpha
        own[:, :, :VELOCITY] *= self._margin
        own = own.reshape(*peaks.shape[:2], -1)
        values = np.hstack([ratios.max(axis=1), own.max(axis=1)])
        records = np.take(problem.records_of(suites), own.argmax(axis=1))
        under = np.hstack([np.take(suites, ratios.argmax(axis=1)), records])
        for row, owner in enumerate(owners.tolist()):
            higher = values[row] > self.tops[owner]
            self.tops[owner, higher] = values[row, higher]
            self.where[0, owner, higher], self.where[1, owner, higher] = scenarios[row], under[row, higher]
