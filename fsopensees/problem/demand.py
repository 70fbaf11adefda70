"""What one design must stand in every case, from an engine or from OpenSees."""

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem.analyser import among
from fsopensees.problem.cases import Case, Merged, Trial
from fsopensees.problem.design import Design, linear_per_unit
from fsopensees.problem.responses import each
from fsopensees.problem.statement import Problem

NOT_RUN = -1.0


class Demand:
    """Peaks by analysis, reduced as they arrive. A: analyses, R: records, O: responses, P: locations."""

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self.design = problem, design
        self.merged = Merged.of(problem.factors, design.c)

        def table(columns: int) -> Floats:
            return np.full((len(self.merged.first), columns), NOT_RUN)

        self.by_record = table(len(problem.records))  # the largest ratio
        self.by_suite = table(len(problem.suites))
        self.by_response = table(len(problem.responses))
        self.force, self.velocity, self.stroke = (table(len(design.c)) for _ in range(3))
        self.suite_of: Ints = np.zeros(self.by_response.shape, dtype=int)  # that governs each response
        self.record_of: Ints = np.zeros(self.force.shape, dtype=int)  # that governs each force

    def put(self, batch: slice, ratios: Floats, force: Floats, velocity: Floats, stroke: Floats) -> None:
        """Take the ratios (A, R, O) and the dampers' peaks (A, R, P) of some analyses."""
        suites = np.stack([self.problem.combined(ratios[:, list(s.records)]) for s in self.problem.suites], 1)
        self.by_record[batch], self.by_suite[batch] = ratios.max(axis=2), suites.max(axis=2)
        self.by_response[batch], self.suite_of[batch] = suites.max(axis=1), suites.argmax(axis=1)
        self.force[batch], self.record_of[batch] = force.max(axis=1), force.argmax(axis=1)
        self.velocity[batch], self.stroke[batch] = velocity.max(axis=1), stroke.max(axis=1)

    @property
    def worst(self) -> float:
        return float(self.by_response.max())

    @property
    def worst_response(self) -> int:
        return int(self.by_response.max(axis=0).argmax())

    def worst_case(self, response: int | None = None) -> Case:
        """That of the largest ratio, of one response or of all."""
        response = self.worst_response if response is None else response
        analysis = int(self.by_response[:, response].argmax())
        return self.merged.case(analysis, self.suite_of[analysis, response])

    @property
    def worst_trial(self) -> Trial:
        """The worst case under the worst record of its suite."""
        scenario, suite = self.worst_case()
        ratios = self.by_record[self.merged.analysis[scenario]]
        return Trial(scenario, max(self.problem.suites[suite].records, key=ratios.__getitem__))

    def acting(self, scenario: int | list[int]) -> Floats:
        return self.problem.factors[scenario] * self.design.c

    @property
    def linear_per_unit(self) -> Floats:
        """At each damper's peak velocity. An empty location is taken to move like the fastest."""
        velocity = np.maximum(self.velocity.max(axis=0), 0)
        return linear_per_unit(np.where(self.design.c > 0, velocity, velocity.max()), self.design.alpha)

    @property
    def linear_c(self) -> Floats:
        """The linear dampers that dissipate as much."""
        return self.design.c * self.linear_per_unit


def assess(problem: Problem, design: Design, dampers: bool = True) -> Demand:
    """Every case in the engine. With `dampers`, the peaks of those that are installed too."""
    demand, count, used = Demand(problem, design), len(problem.responses), np.flatnonzero(design.c * dampers)
    acting, linear = demand.merged.acting, design.alpha == 1
    responses = [*problem.responses, *each("velocity", used), *each("stroke", used)]
    responses += [] if linear else each("force", used)

    def keep(batch: slice, peaks: Floats) -> None:
        own = np.zeros((3, *peaks.shape[:2], len(design.c)))
        for k, part in enumerate(np.split(peaks[:, :, count:], 3 - linear, axis=2)):
            own[k][:, :, used] = part
        velocity, stroke, force = own
        force = acting[batch, None] * velocity if linear else force
        demand.put(batch, peaks[:, :, :count] / problem.limits, force, velocity, stroke)

    def matter(batch: slice, seen: Floats) -> Floats:
        """What is kept is each row's largest peak, each record's largest ratio, and the terms of a mean."""
        floors, own = np.repeat(seen.max(axis=1, keepdims=True), seen.shape[1], axis=1), seen[:, :, :count]
        least = np.minimum(
            floors[:, :, :count], (own / problem.limits).max(axis=2)[..., None] * problem.limits
        )
        floors[:, :, :count] = np.where(problem.averaged, own, least)
        return floors

    with among(problem.factors[demand.merged.first]):
        problem.analyser.sweep(acting, responses, problem.records, keep, matter)
    return demand
