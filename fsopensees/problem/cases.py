"""What a design must stand: each failure scenario under each suite of records."""

from dataclasses import dataclass
from typing import NamedTuple

from fsopensees.problem.responses import Response


@dataclass(frozen=True)
class LevelLimits:
    """What must hold at one hazard level."""

    failures: bool = True  # False where only the scenarios in which nothing fails must hold
    drift_factors: tuple[float, ...] = ()  # on the limit of each drift, where it has limits of its own
    residual_factor: float = 1.0  # on the limit of every residual drift

    def factor(self, response: Response) -> float:
        if response.kind == "drift" and self.drift_factors:
            return self.drift_factors[response.place]
        return self.residual_factor if response.kind == "residual" else 1.0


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
