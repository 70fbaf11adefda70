"""Designs from a maker's list.

A tabu search on the planes of earlier analyses proposes a cheaper design. The true peaks then accept it,
or add the planes that rule it out.
"""

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.optimize import groups
from fsopensees.optimize.planes import Planes
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.working_set import Candidate, WorkingSet

_MOST_DESIGNS = 200
_PATIENCE = 12  # walks that find nothing cheaper before the search ends
_WALK = 30  # steps


class CatalogueSearch:
    def __init__(self, working: WorkingSet, continuous: Candidate, rules: Rules) -> None:
        self.working, self.problem, self.continuous = working, working.problem, continuous
        self.free, self.leader = self.problem.lower < self.problem.upper, rules.leader
        self.devices, self.levels = rules.devices * self.free, np.union1d(rules.catalogue, [0.0])
        self.lowest = np.searchsorted(self.levels, rules.least / rules.devices * (1 - 1e-12))
        self.highest = (
            np.searchsorted(self.levels, rules.upper(self.problem) / rules.devices * (1 + 1e-12)) - 1
        )
        self.planes = Planes(working.analyse(continuous.c))
        self.random = np.random.default_rng(0)
        self._tried: dict[bytes, Candidate] = {}

    def best(self, count: int, fewer: Candidate | None) -> Candidate:
        """The best design found with at most `count` of the sizes, checked in every case."""
        best = fewer or self._examined(self._rounded(1.0, count))
        for growth in 1.15 ** np.arange(8):  # a design that passes, to improve on
            if (other := self._examined(self._rounded(growth, count))).beats(best):
                best = other
            if other.ratio <= 1:
                break
        idle = 0
        for _ in range(_MOST_DESIGNS):
            start = (
                self._rounded(self.random.lognormal(0, 0.25, len(self.free)), count) if idle % 2 else best.x
            )
            choice = self._walk(start.astype(int), count, best)
            idle = idle + 1 if choice is None else idle
            if choice is not None and (other := self._examined(choice)).beats(best):
                best, idle = other, 0
            if idle == _PATIENCE // 2 and choice is None:  # planes from far away may hide a gain close by
                self.planes = Planes(self.working.analyse(best.c))
            if idle == _PATIENCE:
                break
        ratio = best.ratio if best.ratio <= 1 else self.working.check(best.c).worst
        return Candidate(best.x, best.c, best.cost, ratio)

    def _coefficients(self, choices: Ints) -> Floats:
        return self.problem.lower + self.devices * self.levels[choices]

    def _rounded(self, growth: Floats | float, count: int) -> Ints:
        size = (growth * self.continuous.c / np.where(self.free, self.devices, np.inf))[self.leader]
        listed = self.levels[
            np.minimum(groups.rounded(size, self.levels, up=True), np.maximum(self.highest, 0))
        ]
        kept = np.searchsorted(self.levels, groups.levels_for(listed, count, up=True))
        allowed = np.searchsorted(kept, np.maximum(self.highest, 0), side="right") - 1
        choice = kept[np.minimum(groups.rounded(listed, self.levels[kept], up=True), allowed)]
        return choice * (choice >= self.lowest)

    def _examined(self, choice: Ints) -> Candidate:
        if choice.tobytes() not in self._tried:
            c = self._coefficients(choice)
            ratio, analysis = self.working.examine(c)
            self.planes.add(analysis, 1.0 if ratio <= 1 else None)
            self._tried[choice.tobytes()] = Candidate.of(choice.astype(float), analysis, ratio)
        return self._tried[choice.tobytes()]

    def _walk(self, choice: Ints, count: int, best: Candidate) -> Ints | None:
        """The best untried design met on a walk from `choice`, if the planes say that it beats `best`."""
        cuts = self.planes.near(best.c)
        values, slopes = cuts.values.astype(np.float32), cuts.slopes.T.astype(np.float32)
        weight = self.random.uniform(3, 8) * max(best.cost, self.continuous.cost)
        found, record = None, (max(best.ratio, 1.0), best.cost * (1 - 1e-9))
        visited = {choice.tobytes()}
        for _ in range(_WALK):
            choices = self._moves(choice, count)
            c = self._coefficients(choices)
            costs = self.problem.objective.cost(c)
            ratios = np.maximum((values + c.astype(np.float32) @ slopes).max(axis=1, initial=1), 1)
            for k in np.lexsort((costs, ratios))[:5]:
                if (ratios[k], costs[k]) < record and choices[k].tobytes() not in self._tried:
                    found, record = choices[k], (ratios[k], costs[k])
            order = np.argsort(costs + weight * ratios, kind="stable")
            choice = next((choices[k] for k in order if choices[k].tobytes() not in visited), choice)
            visited.add(choice.tobytes())
        return found

    def _moves(self, choice: Ints, count: int) -> Ints:
        """Dampers move among the sizes that are allowed, or all those of one size take another."""
        used = np.union1d(choice, [0])
        allowed = used if len(used) > count else np.arange(len(self.levels))
        moved = allowed[
            groups.neighbours(
                np.searchsorted(allowed, choice), len(allowed), self.free, self.leader, self.random
            )
        ]
        swapped = [
            np.where(choice == old, new, choice) for old in used[1:] for new in range(len(self.levels))
        ]
        choices = np.vstack([moved, choice, *swapped])
        sizes = (np.diff(np.sort(choices, axis=1), prepend=0) > 0).sum(axis=1)
        within = (choices == 0) | ((choices >= self.lowest) & (choices <= self.highest))
        return choices[(sizes <= count) & within.all(axis=1)]
