"""Designs with a few sizes, which the optimiser chooses.

A grouping gives each location a size, or none. Moving one or two dampers between groups makes its
neighbours; planes from earlier analyses rank them, and the best has its sizes optimised on the true peaks.
"""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.optimize.descent import FINE, Variables
from fsopensees.optimize.groups import levels_for, neighbours, rounded
from fsopensees.optimize.planes import Planes
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Problem
from fsopensees.problem.prices import different_sizes

_PATIENCE = 40  # groupings tried without a gain before the search ends
_KEPT = 3  # the best groupings, whose neighbours are looked at
_FIRST_ESTIMATED = 48  # neighbours
_PRICE_OF_EXCESS = 4.0  # about the share of the cost that removes a unit of excess ratio


@dataclass(frozen=True)
class Grouping:
    group: Ints  # (locations,) 0 for none, else the rank of its size
    sizes: Floats  # (groups + 1,) for one device, ascending from 0

    @classmethod
    def of(cls, size: Floats) -> "Grouping":
        sizes = different_sizes(size)
        return cls(np.searchsorted(sizes, size, side="right") - 1, sizes)

    def variables(self, problem: Problem, rules: Rules) -> tuple[Variables, Floats]:
        variables = rules.sized(problem, self.group)
        x = np.append(self.sizes[np.setdiff1d(self.group, [0])], 1)
        return variables, np.clip(x, variables.lower, variables.upper)


class SizeSearch:
    def __init__(self, working: WorkingSet, continuous: Candidate, rules: Rules) -> None:
        self.working, self.problem, self.continuous, self.rules = working, working.problem, continuous, rules
        self.free = self.problem.lower < self.problem.upper
        self.devices = rules.devices * self.free
        self.planes = Planes(working.analyse(continuous.c))
        self.random = np.random.default_rng(0)
        self._neighbours: dict[bytes, tuple[Ints, Floats, Floats]] = {}  # by design, until planes are lowered

    def best(self, count: int, fewer: Candidate | None) -> Candidate:
        """The best design found with at most `count` sizes, checked in every case."""
        own = self._grouping(self.continuous.c)
        if len(own.sizes) - 1 <= count:
            return self.continuous
        queue = [_clustered(own.sizes[own.group], count, up) for up in (True, False)]
        found: list[Candidate] = [fewer] if fewer else []
        tried: set[bytes] = set()
        idle, renewed, self._neighbours = 0, None, {}
        while queue and idle < _PATIENCE:
            grouping = queue.pop()
            tried.add(grouping.group.tobytes())
            candidate = self._optimised(grouping, found)
            tried.add(self._grouping(candidate.c).group.tobytes())
            idle = 0 if not found or candidate.beats(found[0], by=1e-3) else idle + 1
            found = sorted([*found, candidate], key=lambda f: (max(f.ratio, 1), f.cost))[:_KEPT]
            queue = queue or self._promising(found, count, tried)
            if not queue and found[0] is not renewed:  # planes from far away may hide a gain close by
                renewed, self.planes, self._neighbours = (
                    found[0],
                    Planes(self.working.analyse(found[0].c)),
                    {},
                )
                queue = self._promising(found, count, tried)
        proven = self._settled(self._grouping(found[0].c), prove=True)
        return fewer if fewer and fewer.beats(proven) else proven

    def _grouping(self, c: Floats) -> Grouping:
        return Grouping.of(c / np.where(self.free, self.devices, np.inf))

    def _settled(self, grouping: Grouping, prove: bool) -> Candidate:
        return self.working.settle(*grouping.variables(self.problem, self.rules), reach=0.1, prove=prove)

    def _optimised(self, grouping: Grouping, found: list[Candidate]) -> Candidate:
        """Its sizes optimised on the working set, and screened if it then looks like the best."""
        variables, x = grouping.variables(self.problem, self.rules)
        best, full = found[0] if found else None, len(found) == _KEPT and found[-1].ratio <= 1
        x, analysis = self.working.descend(variables, x, FINE, 0.15, found[-1].cost if full else np.inf)
        candidate = Candidate.of(x, analysis)
        if settled := best is None or candidate.beats(best):
            if best is None or candidate.beats(best, 0.02):
                self.working.find_leaders(analysis)
            candidate = self._settled(self._grouping(candidate.c), prove=False)
            analysis, self._neighbours = self.working.analyse(candidate.c), {}
        self.planes.add(analysis, 1.0 if settled and candidate.ratio <= 1 else None)
        return candidate

    def _promising(self, found: list[Candidate], count: int, tried: set[bytes]) -> list[Grouping]:
        """The untried neighbour that the planes like most, unless even they see no gain in it."""
        best: list[Grouping] = []
        ceiling = 1.01 * found[0].cost if found[0].ratio <= 1 else np.inf
        for candidate in found:
            if (key := candidate.c.tobytes()) not in self._neighbours:
                self._neighbours[key] = self._neighbourhood(candidate, count)
            groups, start, costs = self._neighbours[key]
            # New planes only raise an estimate, so only the lowest old ones need to be made again.
            order = np.argsort(costs, kind="stable")
            for some in np.split(order, _FIRST_ESTIMATED * 3 ** np.arange(8)):
                if not len(some) or costs[some[0]] >= ceiling:
                    break
                costs[some], sizes = self._estimates(groups[some], start, candidate.c)
                for k in np.argsort(costs[some], kind="stable"):
                    if costs[some[k]] >= ceiling:
                        break
                    neighbour = Grouping.of(sizes[k][groups[some[k]]])
                    if neighbour.group.tobytes() not in tried and neighbour.group.any():
                        best, ceiling = [neighbour], costs[some[k]]
        return best

    def _neighbourhood(self, candidate: Candidate, count: int) -> tuple[Ints, Floats, Floats]:
        """Its neighbours, the sizes that they start from, and their costs, which are yet to be estimated."""
        grouping = self._grouping(candidate.c)
        while len(grouping.sizes) <= count:  # room for one more size, in the widest gap
            sizes = np.append(grouping.sizes, 1.5 * grouping.sizes[-1] or self.continuous.c.max())
            gap = int(np.diff(sizes).argmax()) + 1
            sizes = np.insert(grouping.sizes, gap, sizes[gap - 1 : gap + 1].mean())
            grouping = Grouping(grouping.group + (grouping.group >= gap), sizes)
        groups = neighbours(grouping.group, count + 1, self.free, self.rules.leader, self.random)
        return groups, grouping.sizes, np.full(len(groups), -np.inf)

    def _estimates(self, groups: Ints, sizes: Floats, near: Floats) -> tuple[Floats, Floats]:
        """Each grouping's cost on the planes, with its sizes, by a coordinate search on all at once."""
        problem = self.problem
        cuts = self.planes.near(near).moved(problem.lower)
        member = (groups[:, None, :] == np.arange(len(sizes))[:, None]) * self.devices
        effects = (member @ cuts.slopes.T).astype(np.float32)  # (groupings, sizes, planes)
        prices = member @ problem.objective.slopes(near)
        most = np.where(member > 0, self.rules.upper(problem) / self.rules.devices, np.inf).min(axis=2)
        least = np.where(member > 0, self.rules.least / self.rules.devices, 0).max(axis=2) * (sizes > 0)
        values, weight = cuts.values.astype(np.float32), _PRICE_OF_EXCESS * problem.objective.cost(near)

        def merit(trial: Floats) -> Floats:
            ratios = (values + (trial.astype(np.float32)[:, None] @ effects)[:, 0]).max(axis=1)
            return (prices * trial).sum(axis=1) + weight * np.maximum(ratios - 1, 0)

        best = np.clip(sizes, least, most)
        merits = merit(best)
        moves = [*np.eye(len(sizes))[1:], np.ones(len(sizes))]
        moves += [a - b for a, b in combinations(moves[:-1], 2)]
        for step, move, sign in product((0.16, 0.08, 0.04, 0.02, 0.01), moves, (1, -1)):
            trial = np.clip(best * (1 + sign * step * move), least, most)
            value = merit(trial)
            best[value < merits], merits = trial[value < merits], np.minimum(value, merits)
        return merits + problem.objective.cost(problem.lower), best


def _clustered(size: Floats, count: int, up: bool) -> Grouping:
    levels = levels_for(size, count, up)
    return Grouping.of(levels[rounded(size, levels, up)])
