"""What a design must look like to be built."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.optimize.descent import Variables
from fsopensees.problem import Problem
from fsopensees.problem.prices import PriceList, different_sizes


@dataclass(frozen=True)
class Rules:
    """A size is the coefficient of one device. A group's locations have equal devices and fixed sizes."""

    devices: Floats  # (locations,)
    leader: Ints  # (locations,) the first location of each one's group, or itself
    least: float = 0.0  # a location that is not empty has at least this coefficient
    count: int | None = None  # of sizes, besides the fixed ones
    catalogue: tuple[float, ...] = ()

    @classmethod
    def none(cls, locations: int) -> "Rules":
        return cls(np.ones(locations), np.arange(locations))

    def shares_sizes(self, price_list: PriceList) -> bool:
        """Whether it matters which locations have the same size."""
        return bool(price_list.size or self.count or self.catalogue)

    def allow(self, problem: Problem, c: Floats) -> bool:
        """Whether a design that comes from elsewhere keeps to them, and to the problem's bounds."""
        chosen = (problem.lower < problem.upper) & (c > 0)
        sizes = different_sizes(chosen * c / self.devices)[1:]
        return bool(
            ((c >= problem.lower) & (c <= problem.upper * (1 + 1e-9))).all()
            and np.allclose(c, c[self.leader], 1e-9, 0)
            and (c[chosen] >= self.least * (1 - 1e-9)).all()
            and len(sizes) <= (self.count or len(sizes))
            and all(np.isclose(self.catalogue or size, size, 1e-9, 0).any() for size in sizes)
        )

    def upper(self, problem: Problem) -> Floats:
        """The least bound in each location's group."""
        return np.where(self.leader[:, None] == self.leader, problem.upper, np.inf).min(axis=1)

    def variables(self, problem: Problem) -> Variables:
        """A coefficient for each group, and for each location in none. They know nothing of sizes."""
        leaders = np.unique(self.leader)
        spread = (self.leader[:, None] == leaders).astype(float)
        return Variables(spread, problem.lower[leaders], self.upper(problem)[leaders])

    def sized(self, problem: Problem, labels: Ints) -> Variables:
        """A size for each label, and a last variable, held at 1, for the dampers that are fixed.

        A location stays empty if its label is 0, or if it cannot take the least size that the others can.
        """
        member = labels[:, None] == np.setdiff1d(labels, [0])
        lower = np.where(member, self.least / self.devices[:, None], 0).max(axis=0)
        most = (self.upper(problem) / self.devices)[:, None]
        member &= most >= lower
        upper = np.where(member.any(axis=0), np.where(member, most, np.inf).min(axis=0), lower)
        spread = np.column_stack([member * self.devices[:, None], problem.lower])
        return Variables(spread, np.append(lower, 1), np.append(upper, 1))
