"""The coefficients that act in a history. Only this module and the engines know what a failure does."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.problem.cases import Case

NO_SCENARIO = -1


@dataclass(frozen=True)
class Acting:
    """A row for each of some histories. `Problem.acting` makes those of a design in its scenarios."""

    c: Floats  # (rows, locations)
    factors: Floats  # (rows, locations) the share of each installed coefficient that is left
    scenarios: Ints  # (rows,) that each stands for

    @classmethod
    def of(cls, designs: ArrayLike) -> "Acting":
        """One design, or a row for each of several, with nothing failed."""
        c = np.atleast_2d(np.asarray(designs, dtype=float))
        return cls(c, np.ones_like(c), np.full(len(c), NO_SCENARIO))

    @classmethod
    def joined(cls, parts: Sequence["Acting"]) -> "Acting":
        columns = zip(*((part.c, part.factors, part.scenarios) for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.c)

    def __getitem__(self, rows: slice | Ints | Bools | list[int]) -> "Acting":
        return Acting(self.c[rows], self.factors[rows], self.scenarios[rows])

    def signatures(self) -> list[bytes]:
        """Equal for the rows that give the same history."""
        return [row.tobytes() for row in self.c[:, self.c.any(axis=0)]]

    def by_design(self, rows: Ints, slopes: Floats) -> Floats:
        """The chain rule: from slopes by what acts in these rows, to slopes by what is installed."""
        return slopes * self.factors[rows]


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
