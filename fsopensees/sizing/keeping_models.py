"""The design most like an earlier one, where the search chooses among offers."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.criteria import Criteria
from fsopensees.optimize.models.offers import Offers
from fsopensees.problem import Demand, Solution
from fsopensees.sizing.catalogues import Shopping
from fsopensees.sizing.keeping import ALLOWANCE, Keeping
from fsopensees.sizing.proposal import Proposal
from fsopensees.surrogate.surrogate import Surrogate


@dataclass(frozen=True, kw_only=True)
class KeepingModels(Keeping):
    """It tries the earlier locations alone, and then makes each change of location dearer."""

    start: Solution  # the design with the least cost

    def design(self, surrogate: Surrogate) -> Proposal:
        solution, demand = self.corrected(
            surrogate, np.ones(len(surrogate.problem.responses)), self.start, None
        )
        return Proposal(surrogate.equipped(solution.equipment), demand, solution)

    def corrected(
        self, surrogate: Surrogate, aims: Floats, last: Solution, reach: float | None
    ) -> tuple[Solution, Demand]:
        criteria, table = surrogate.criteria, surrogate.study.dampers
        cheapest = surrogate.equipped(self.start.equipment).assess(self.start.c)
        starts = [self.start, Solution(self.earlier.c, 1.0, (), ())]
        shares = (None, 1.0, 1 / max(self.earlier.changes(self.cheapest), 1))
        for share in dict.fromkeys(shares if criteria.study.budget is None else shares[:1]):
            shopping = Shopping(surrogate, self.progress, aims, partial(self._favoured, criteria, share))
            found = (
                shopping.chosen(table.listed, starts)
                if table.catalogue
                else shopping.of_any_size(starts, widely=False)
            )
            if self.miss(criteria, found[1]) <= 1 and self.cost(criteria, found[1]) < self.cost(
                criteria, cheapest
            ):
                return found
        return self.start, cheapest

    def miss(self, criteria: Criteria, demand: Demand) -> float:
        return self.search.miss(criteria, demand)

    def _favoured(self, criteria: Criteria, share: float | None, offers: Offers) -> Offers:
        """A change of location costs this `share` of the allowance, or without one is barred."""
        old, worth = self.earlier.c[:, None], ALLOWANCE * self.least * (criteria.study.budget is None)
        changed = (offers.c > 0) != (old > 0)
        extra = worth * (share or 1) * (changed + 0.9 * np.abs(offers.c - old) / (old.sum() + offers.c))
        narrower = replace(offers, allowed=offers.allowed & ~changed)
        stuck = narrower.open.sum(axis=1)[offers.place, None] == 0
        return replace(
            offers, allowed=np.where(stuck | bool(share), offers.allowed, narrower.allowed), extra=extra
        )
