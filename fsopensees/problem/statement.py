"""The problem, as the optimiser sees it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.problem.analyser import Analyser
from fsopensees.problem.cases import Suite
from fsopensees.problem.objective import Objective
from fsopensees.problem.responses import Response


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

    @property
    def records(self) -> range:
        return range(sum(len(suite.records) for suite in self.suites))

    @cached_property
    def suite_of(self) -> dict[int, int]:
        return {record: k for k, suite in enumerate(self.suites) for record in suite.records}

    @cached_property
    def limits(self) -> Floats:
        return np.array([response.limit for response in self.responses])

    @cached_property
    def averaged(self) -> Bools:
        return np.array([response.averaged for response in self.responses])

    def combined(self, ratios: Floats) -> Floats:
        """The ratios (designs, records, responses) of one suite, as (designs, responses)."""
        return np.where(self.averaged, ratios.mean(axis=1), ratios.max(axis=1))

    def with_limits(self, limits: Floats) -> "Problem":
        pairs = zip(self.responses, limits.tolist(), strict=True)
        return replace(self, responses=tuple(replace(response, limit=limit) for response, limit in pairs))
