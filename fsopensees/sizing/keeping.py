"""The search for the design most like an earlier one, among those that cost little more than the least."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.criteria import Criteria
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Demand, Problem, Solution, WeightedDamping
from fsopensees.sizing.earlier import Earlier
from fsopensees.sizing.pricing import worst_ratio
from fsopensees.sizing.searches import LeastDamping
from fsopensees.surrogate.surrogate import Surrogate

ALLOWANCE = 0.02  # the share of the least cost that an earlier layout is worth
_OPENED = (0, 1, 2, 3, 4, 6, 9, 14)  # numbers of new locations to try
_REACHES = (0.15, 0.8)
_RELUCTANCE = 0.15  # how much dearer a new location's damping counts, when the new ones are ranked


@dataclass(frozen=True, kw_only=True)
class Keeping(LeastDamping):
    """It opens no new location if it can, and then one more at a time. `search` sizes each layout."""

    search: LeastDamping
    earlier: Earlier
    cheapest: Floats  # the design with the least cost
    least: float  # and that cost

    def cost(self, criteria: Criteria, demand: Demand) -> float:
        """Never 0, since costs are compared by their shares."""
        too_dear = self.search.cost(criteria, demand) > (1 + ALLOWANCE) * self.least
        return 1 + self.earlier.distance(demand.c) + too_dear * (1 + len(demand.c))

    def solve(self, surrogate: Surrogate, problem: Problem, start: Floats | None = None) -> Solution:
        criteria, tried = surrogate.criteria, list[Solution]()
        to_beat = 1 + self.earlier.distance(self.cheapest)
        for found in self._designs(surrogate, problem):
            if found.ratio <= 1 and criteria.rules.allow(problem, found.c):
                demand = surrogate.assess(found.c)
                if worst_ratio(criteria, demand) <= 1 and self.cost(criteria, demand) < to_beat:
                    return found.after(tried)
            tried.append(found)
        return _as_it_is(problem, self.cheapest).after(tried)

    def solve_near(self, surrogate: Surrogate, problem: Problem, c: Floats, reach: float) -> Solution:
        return self.solve(surrogate, problem)

    def _designs(self, surrogate: Surrogate, problem: Problem) -> Iterator[Solution]:
        """Those with the fewest changes first."""
        criteria, changes = surrogate.criteria, self.earlier.changes(self.cheapest)
        variables = criteria.rules.variables(problem)
        old = variables.spread @ variables.nearest(self.earlier.c)
        yield _as_it_is(problem, old)
        for seed in self._layouts(criteria, problem, old, changes):
            self.progress(f"keeping the earlier layout, with {self.earlier.changes(seed)} changes")
            # No saving within the allowance is then worth the loss of a location.
            held = self._favouring(criteria, ALLOWANCE * self.least, seed > 0)
            yield from self._sized(*_under(surrogate, problem, held), seed)
        if changes:
            # The best design at these costs is within the allowance, since the cheapest one is among them.
            self.progress("keeping as much of the earlier layout as is worth it")
            free = self._favouring(criteria, ALLOWANCE * self.least / changes, np.full(len(old), True))
            search = replace(self.search, starts=(self.cheapest, old))
            yield search.solve(*_under(surrogate, problem, free), old)

    def _layouts(self, criteria: Criteria, problem: Problem, old: Floats, most: int) -> Iterator[Floats]:
        """The earlier design with more and more new dampers, those first that the limits ask for."""
        if old.any():
            yield old
        if not most:
            return
        rules, new = criteria.rules, old == 0
        reluctant = replace(problem, objective=WeightedDamping(criteria.weights * (1 + _RELUCTANCE * new)))
        working, variables = (
            WorkingSet(reluctant, survey(problem, old).worst_case, self.progress),
            rules.variables(problem),
        )
        asked = working.settle(variables, variables.nearest(old), prove=False).c
        need = new * (asked + 0.01 * self.cheapest)
        size = np.maximum(asked, self.cheapest) / rules.devices
        if rules.shares_sizes(criteria.price_list) and old.any():
            sizes = (old / rules.devices)[~new]
            size = sizes[np.abs(size[:, None] - sizes).argmin(axis=1)]
        leaders = list(dict.fromkeys(rules.leader[np.argsort(-need, kind="stable")[: (need > 0).sum()]]))
        for count in (count for count in _OPENED[1:] if count <= min(len(leaders), most)):
            opened = np.isin(rules.leader, leaders[:count])
            yield old + opened * np.minimum(size * rules.devices, rules.upper(problem))

    def _sized(self, surrogate: Surrogate, problem: Problem, c: Floats) -> Iterator[Solution]:
        rules = surrogate.criteria.rules
        if rules.catalogue or not rules.allow(problem, c):
            yield replace(self.search, starts=(c,)).solve(surrogate, problem, c)
            return
        for reach in _REACHES:
            yield (found := self.search.solve_near(surrogate, problem, c, reach))
            c = found.c

    def _favouring(self, criteria: Criteria, worth: float, allowed: Bools) -> Criteria:
        """With each change of location dearer by about `worth`, in price or in damping, and others barred."""
        used, prices = self.earlier.used, criteria.price_list.locations
        usual = float(np.mean((self.cheapest * criteria.weights)[self.cheapest > 0])) if self.least else 1.0
        bonus = min(worth, 0.5 * self.least / max(used.sum(), 1))  # so that a design still costs something
        heavier = 1.0 if self.search.needs_forces else 1 + worth / usual
        return criteria.with_locations(
            [
                {"price": prices[k] - bonus}
                if used[k]
                else {"price": prices[k] + worth, "cost": heavier * criteria.weights[k]}
                for k in range(len(used))
            ]
        ).with_locations([{} if free else {"fixed": 0.0} for free in allowed])


def _under(surrogate: Surrogate, problem: Problem, criteria: Criteria) -> tuple[Surrogate, Problem]:
    upper = np.where(criteria.bounds.fixed, problem.lower, problem.upper)
    return surrogate.under(criteria), replace(
        problem, upper=upper, objective=WeightedDamping(criteria.weights)
    )


def _as_it_is(problem: Problem, c: Floats) -> Solution:
    return Solution(c, survey(problem, c).worst, (), ())
