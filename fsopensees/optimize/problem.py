"""The optimisation problem, in arrays, and the check of a design in all its cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.dynamics.sweep import sweep

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Responses:
    """What is limited. A response's ratio is the peak of its row of the state, times its gain."""

    rows: Floats  # (O, N)
    limits: Floats  # (O,)
    averaged: Bools  # (O,) whether the mean over a suite counts, and not the largest
    force_of: Ints  # (O,) for a damper's force, its location, whose coefficient multiplies the row; else -1

    def gains(self, acting: Floats) -> Floats:
        """(designs, O), for the acting coefficients (designs, locations)."""
        return np.where(self.force_of >= 0, acting[:, self.force_of], 1.0) / self.limits

    def combined(self, ratios: Floats) -> Floats:
        """The ratios (designs, records, O) of one suite, as (designs, O)."""
        return np.where(self.averaged, ratios.mean(axis=1), ratios.max(axis=1))


@dataclass(frozen=True)
class Problem:
    """Minimise cost · c, between lower and upper, with every ratio at most 1 in every case.

    A case is a scenario with a suite. A suite is one record, unless limits apply to the mean of several.
    """

    structure: Structure
    responses: Responses
    shakings: tuple[Shaking, ...]
    suites: tuple[tuple[int, ...], ...]
    factors: Floats  # (scenarios, locations); the first scenario is the intact one
    lower: Floats
    upper: Floats
    cost: Floats


@dataclass(frozen=True)
class Merged:
    """Scenarios that differ only in empty locations are one analysis."""

    acting: Floats  # (analyses, locations) the coefficients that act
    first: Ints  # (analyses,) the first scenario of each, ascending
    analysis: Ints  # (scenarios,) the analysis of each scenario

    @classmethod
    def of(cls, factors: Floats, c: Floats) -> "Merged":
        seen: dict[bytes, int] = {}
        analysis = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in factors[:, c > 0]])
        first = np.unique(analysis, return_index=True)[1]
        return cls(factors[first] * c, first, analysis)


@dataclass(frozen=True)
class Survey:
    """The largest ratio of each distinct case among those surveyed."""

    merged: Merged
    suites: list[int]
    ratios: Floats  # (analyses, suites)
    governing: Ints  # (analyses, suites) the response with that ratio

    @property
    def worst(self) -> float:
        return float(self.ratios.max())

    @property
    def worst_case(self) -> tuple[int, int]:
        analysis, column = np.unravel_index(self.ratios.argmax(), self.ratios.shape)
        return int(self.merged.first[analysis]), self.suites[column]

    def joined(self, other: "Survey") -> "Survey":
        ratios, governing = (
            np.hstack([self.ratios, other.ratios]),
            np.hstack([self.governing, other.governing]),
        )
        return Survey(self.merged, self.suites + other.suites, ratios, governing)


def survey(problem: Problem, c: Floats, suites: Sequence[int] | None = None, floor: float = 0.0) -> Survey:
    """Check every scenario, with all suites or the given ones. A ratio below `floor` may be understated."""
    suites = list(range(len(problem.suites)) if suites is None else suites)
    members = [problem.suites[k] for k in suites]
    ends = np.cumsum([len(records) for records in members])
    merged, responses = Merged.of(problem.factors, c), problem.responses
    ratios = np.empty((len(merged.first), len(suites)))
    governing = np.empty(ratios.shape, dtype=int)

    def keep(batch: slice, peaks: Floats) -> None:
        parts = np.split(peaks * responses.gains(merged.acting[batch])[:, None], ends[:-1], axis=1)
        combined = np.stack([responses.combined(part) for part in parts], axis=1)
        ratios[batch], governing[batch] = combined.max(axis=2), combined.argmax(axis=2)

    def matter(batch: slice, seen: Floats) -> Floats:
        """Only a case's largest ratio is kept, so a peak matters if it would exceed that."""
        if ends[-1] > len(suites):
            return seen
        gains = np.maximum(responses.gains(merged.acting[batch])[:, None], 1e-200)
        return np.maximum((seen * gains).max(axis=2, keepdims=True), floor) / gains

    shakings = [problem.shakings[k] for records in members for k in records]
    sweep(problem.structure, merged.acting, responses.rows, shakings, keep, matter)
    return Survey(merged, suites, ratios, governing)


@dataclass(frozen=True)
class Subproblem:
    """The work done on one working set. An analysis is one time history or one adjoint."""

    cases: int
    iterations: int
    analyses: int


@dataclass(frozen=True)
class Solution:
    c: Floats
    ratio: float  # the true one, over every case
    subproblems: tuple[Subproblem, ...]
    path: tuple[tuple[float, float], ...]  # the total and the working set's ratio at each iteration
