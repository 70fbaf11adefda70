"""The coefficients that act in a history. Only this module and the engines know what a failure does."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.problem.cases import Case

NO_SCENARIO = -1
START, ANY_MOMENT = 0, -1


@dataclass(frozen=True)
class Acting:
    """A row for each of some histories. `Problem.acting` makes those of a design in its scenarios.

    A row's dampers have the coefficients `before` up to the sample of its moment, and `c` in the steps after
    it. A row that fails at ANY_MOMENT stands for all those histories, the one that fails at the START too.
    """

    c: Floats  # (rows, locations)
    before: Floats  # (rows, locations)
    moments: Ints  # (rows,)
    factors: Floats  # (rows, locations) `c` over what is installed
    scales: Floats  # (rows,) `before` over what is installed
    scenarios: Ints  # (rows,) that each stands for

    @classmethod
    def of(cls, designs: ArrayLike, factors: ArrayLike = 1.0, moments: ArrayLike = START) -> "Acting":
        """One design, or a row for each of several, of which the share `factors` is left at these moments."""
        before, left = np.broadcast_arrays(
            np.atleast_2d(np.asarray(designs, dtype=float)), np.asarray(factors, float)
        )
        rows = len(before)
        return cls.failing(
            before.copy(),
            left.copy(),
            np.ones(rows),
            np.broadcast_to(moments, rows),
            np.full(rows, NO_SCENARIO),
        )

    @classmethod
    def failing(
        cls, installed: Floats, factors: Floats, scales: Floats, moments: Ints, scenarios: Ints
    ) -> "Acting":
        """A failure that changes nothing, as at an empty location, has no moment."""
        c, before = factors * installed, scales[:, None] * installed
        return cls(c, before, np.where((c != before).any(axis=1), moments, START), factors, scales, scenarios)

    @classmethod
    def joined(cls, parts: Sequence["Acting"]) -> "Acting":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def __len__(self) -> int:
        return len(self.c)

    def __getitem__(self, rows: slice | Ints | Bools | list[int]) -> "Acting":
        return Acting(*(getattr(self, each.name)[rows] for each in fields(self)))

    def at(self, moments: ArrayLike) -> "Acting":
        """The same failures at other moments."""
        return replace(self, moments=np.where((self.c != self.before).any(axis=1), moments, START))

    def signatures(self) -> list[bytes]:
        """Equal for the rows that give the same history."""
        used = self.before.any(axis=0)
        found = [row.tobytes() for row in self.c[:, used]]
        for k in np.flatnonzero(self.moments).tolist():
            found[k] += self.before[k, used].tobytes() + self.moments[k].tobytes()
        return found

    def by_design(self, rows: Ints, by_c: Floats, by_before: Floats | float = 0.0) -> Floats:
        """The chain rule: from slopes by what acts in these rows, to slopes by what is installed."""
        return by_c * self.factors[rows] + by_before * self.scales[rows, None]


@dataclass(frozen=True)
class Merged:
    """Rows that give the same history, as when an empty location fails, are one analysis."""

    acting: Acting  # a row for each analysis: an intact one, or else its first
    analysis: Ints  # the analysis of each row that was given

    @classmethod
    def of(cls, acting: Acting, failed: Bools | None = None) -> "Merged":
        """`failed` tells for each scenario whether a damper fails in it."""
        seen: dict[bytes, int] = {}
        analysis = np.array([seen.setdefault(key, len(seen)) for key in acting.signatures()])
        first = np.unique(analysis, return_index=True)[1]
        if failed is not None:
            intact = np.flatnonzero(~failed[acting.scenarios])[::-1]
            first[analysis[intact]] = intact
        return cls(acting[first], analysis)

    @property
    def first(self) -> Ints:
        """The scenario that stands for each analysis."""
        return self.acting.scenarios

    def case(self, analysis: int, suite: int) -> Case:
        return Case(int(self.first[analysis]), int(suite))
