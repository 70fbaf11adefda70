"""What a design must stand: each failure scenario under each suite of records."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class LevelLimits:
    """What must hold at one hazard level."""

    failures: bool = True  # False where only the scenarios in which nothing fails must hold
    drift_factors: tuple[float, ...] = ()  # on the limit of each drift, where it has limits of its own


@dataclass(frozen=True)
class Suite:
    """Records that are judged together: one alone, unless limits apply to the mean of several."""

    name: str
    records: tuple[int, ...]
    level: int = 0  # the hazard level that they belong to

    def label(self, averaged: bool) -> str:
        return f"the {'mean' if averaged else 'worst'} of {self.name}" if self.records[1:] else self.name


class Case(NamedTuple):
    scenario: int
    suite: int


class Trial(NamedTuple):
    """One time history of a case."""

    scenario: int
    record: int


@dataclass(frozen=True)
class Merged:
    """Scenarios that differ only in empty locations are one analysis."""

    acting: Floats  # (analyses, locations) the coefficients that act
    first: Ints  # (analyses,) the scenario that stands for each: an intact one, or else its first
    analysis: Ints  # (scenarios,) the analysis of each scenario

    @classmethod
    def of(cls, factors: Floats, c: Floats, failed: Bools | None = None) -> "Merged":
        seen: dict[bytes, int] = {}
        analysis = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in factors[:, c > 0]])
        first = np.unique(analysis, return_index=True)[1]
        if failed is not None:
            intact = np.flatnonzero(~failed)[::-1]
            first[analysis[intact]] = intact
        return cls(factors[first] * c, first, analysis)

    def case(self, analysis: int, suite: int) -> Case:
        return Case(int(self.first[analysis]), int(suite))
