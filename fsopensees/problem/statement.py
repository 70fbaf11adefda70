"""The problem, as the optimiser sees it, and the solution that it hands back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.problem.acting import START, Acting, Merged
from fsopensees.problem.analyser import Analyser
from fsopensees.problem.cases import Case, LevelLimits, Suite
from fsopensees.problem.design import Equipment, Objective
from fsopensees.problem.responses import LIFTED, Kind, Response


@dataclass(frozen=True)
class Problem:
    """Minimise the cost of c, between lower and upper, with every ratio at most 1 in every case.

    A ratio is a response's peak over its limit.
    """

    analyser: Analyser
    objective: Objective
    responses: tuple[Response, ...]
    suites: tuple[Suite, ...]
    factors: Floats  # (scenarios, locations); the first scenario is the intact one
    lower: Floats
    upper: Floats
    levels: tuple[LevelLimits, ...] = (LevelLimits(),)
    failed: Bools | None = None  # (scenarios,) those in which a damper fails; None if all hold everywhere
    scales: Floats | None = None  # (scenarios,) the factor on every damper until some fail; None for 1
    moments: Ints | None = None  # (scenarios,) at which they fail; None for the start

    @property
    def records(self) -> range:
        return range(sum(len(suite.records) for suite in self.suites))

    @cached_property
    def suite_of(self) -> dict[int, int]:
        return {record: k for k, suite in enumerate(self.suites) for record in suite.records}

    @cached_property
    def limits(self) -> Floats:
        """(records, responses), since each level may have its own."""
        levels = list(map(self.level_of, self.records))
        return np.array([self.limits_at(level) for level in range(len(self.levels))])[levels]

    def level_of(self, record: int) -> int:
        return self.suites[self.suite_of[record]].level

    def limits_at(self, level: int) -> Floats:
        return np.array([r.limit * self.levels[level].factor(r) for r in self.responses])

    def of_kind(self, *kinds: Kind) -> Bools:
        return np.array([response.kind in kinds for response in self.responses])

    def at_locations(self, kind: Kind, values: Floats, elsewhere: float) -> Floats:
        """From a value for each response, those of one kind of a damper's, by location."""
        found, own = np.full(len(self.lower), elsewhere), self.of_kind(kind)
        found[[response.place for response in self.responses if response.kind == kind]] = values[own]
        return found

    @cached_property
    def averaged(self) -> Bools:
        return np.array([response.averaged for response in self.responses])

    def combined(self, ratios: Floats) -> Floats:
        """The ratios (designs, records, responses) of one suite, as (designs, responses)."""
        return np.where(self.averaged, ratios.mean(axis=1), ratios.max(axis=1))

    def tightened(self, factors: Floats | float) -> "Problem":
        """With each response's limit times a factor, at every level."""
        pairs = zip(self.responses, np.broadcast_to(factors, len(self.responses)).tolist(), strict=True)
        return replace(self, responses=tuple(replace(r, limit=factor * r.limit) for r, factor in pairs))

    def without(self, kind: Kind) -> "Problem":
        """With the limits of one kind lifted. Its responses keep their places."""
        return self.tightened(np.where(self.of_kind(kind), LIFTED, 1.0))

    @property
    def scenarios(self) -> range:
        return range(len(self.factors))

    def acting(self, c: Floats, scenarios: Sequence[int] | Ints | None = None) -> Acting:
        """A row for each of these scenarios, or of all. For a stack of designs, one design after another."""
        chosen, designs = np.array(self.scenarios if scenarios is None else scenarios, int), np.atleast_2d(c)
        rows = np.tile(chosen, len(designs))
        scales = np.ones(len(rows)) if self.scales is None else self.scales[rows]
        moments = np.full(len(rows), START) if self.moments is None else self.moments[rows]
        return Acting.failing(designs.repeat(len(chosen), axis=0), self.factors[rows], scales, moments, rows)

    def merged(self, c: Floats, scenarios: Sequence[int] | None = None) -> Merged:
        return Merged.of(self.acting(c, scenarios), self.failed)

    def holds(self, case: Case) -> bool:
        """Whether the design must stand this scenario at the level of this suite."""
        failures = self.levels[self.suites[case.suite].level].failures
        return failures or self.failed is None or not self.failed[case.scenario]

    def by_level(self, scenarios: Ints, suites: Sequence[int]) -> Iterator[tuple[int, Ints, list[int]]]:
        """Each level among these suites, with the places in `scenarios` and in `suites` that belong to it."""
        for level in sorted({self.suites[k].level for k in suites}):
            rows = np.arange(len(scenarios))
            if self.failed is not None and not self.levels[level].failures:
                rows = rows[~self.failed[scenarios]]
            if len(rows):
                yield level, rows, [j for j, k in enumerate(suites) if self.suites[k].level == level]

    def records_of(self, suites: Sequence[int]) -> list[int]:
        return [record for k in suites for record in self.suites[k].records]

    def judged(self, ratios: Floats, suites: Sequence[int]) -> Floats:
        """The ratios (designs, records, responses) under `records_of(suites)`, with one column a suite."""
        ends = np.cumsum([len(self.suites[k].records) for k in suites])
        return np.stack([self.combined(part) for part in np.split(ratios, ends[:-1], axis=1)], axis=1)


@dataclass(frozen=True)
class Subproblem:
    """The work done on one working set, as results store it. An analysis is one history or one adjoint."""

    cases: int
    iterations: int
    analyses: int


NEARLY, CLEARLY_CHEAPER = 1.01, 0.95  # a near miss's largest ratio, and its largest share of the price


@dataclass(frozen=True)
class NearMiss:
    """A design that was a little over the limits in the cases that were run."""

    c: Floats
    price: float  # for the forces in those cases


@dataclass(frozen=True)
class Solution:
    c: Floats
    ratio: float  # the true one, over every case
    subproblems: tuple[Subproblem, ...]
    path: tuple[tuple[float, float], ...]  # the total and the working set's ratio at each iteration
    alternatives: tuple[tuple[int | None, Floats, float], ...] = ()  # a number of sizes, its c and its ratio
    equipment: Equipment | None = None
    near_misses: tuple[NearMiss, ...] = ()  # in the order in which the searches met them

    def after(self, earlier: "list[Solution]") -> "Solution":
        """With the work of the searches that led to it, and the last comparison of sizes."""
        every = [*earlier, self]
        return replace(
            self,
            subproblems=tuple(work for found in every for work in found.subproblems),
            path=tuple(point for found in every for point in found.path),
            alternatives=next((found.alternatives for found in every[::-1] if found.alternatives), ()),
            near_misses=tuple(met for found in every for met in found.near_misses),
        )
