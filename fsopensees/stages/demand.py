"""What one design must stand in every case, from the engine or from OpenSees."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.sweep import sweep
from fsopensees.optimize.problem import Merged, Problem
from fsopensees.stages.setup import Setup

NOT_RUN = -1.0


@dataclass(frozen=True)
class Design:
    c: Floats  # to install
    linear: Floats  # the engine's coefficient for a unit of each: 1, unless the dampers are nonlinear
    alpha: float = 1.0

    @classmethod
    def of(cls, c: Floats) -> "Design":
        return cls(c, np.ones(len(c)))


class Demand:
    """Peaks by analysis, reduced as they arrive. A: analyses, R: records, O: responses, P: locations."""

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self.design = problem, design
        self.merged = Merged.of(problem.factors, design.c)

        def table(columns: int) -> Floats:
            return np.full((len(self.merged.first), columns), NOT_RUN)

        self.by_record = table(len(problem.shakings))  # the largest ratio
        self.by_suite = table(len(problem.suites))
        self.by_response = table(len(problem.responses.limits))
        self.force, self.velocity, self.stroke = (table(len(design.c)) for _ in range(3))
        self.suite_of: Ints = np.zeros(self.by_response.shape, dtype=int)  # that governs each response
        self.record_of: Ints = np.zeros(self.force.shape, dtype=int)  # that governs each force

    def put(self, batch: slice, ratios: Floats, force: Floats, velocity: Floats, stroke: Floats) -> None:
        """Take the ratios (A, R, O) and the dampers' peaks (A, R, P) of some analyses."""
        suites = np.stack(
            [self.problem.responses.combined(ratios[:, list(s)]) for s in self.problem.suites], 1
        )
        self.by_record[batch], self.by_suite[batch] = ratios.max(axis=2), suites.max(axis=2)
        self.by_response[batch], self.suite_of[batch] = suites.max(axis=1), suites.argmax(axis=1)
        self.force[batch], self.record_of[batch] = force.max(axis=1), force.argmax(axis=1)
        self.velocity[batch], self.stroke[batch] = velocity.max(axis=1), stroke.max(axis=1)

    @property
    def worst(self) -> float:
        return float(self.by_response.max())

    def governing(self, response: int | None = None) -> tuple[int, int, int]:
        """The analysis, suite and response of the largest ratio, of one response or of all."""
        response = int(self.by_response.max(axis=0).argmax()) if response is None else response
        analysis = int(self.by_response[:, response].argmax())
        return analysis, int(self.suite_of[analysis, response]), response

    def governing_history(self) -> tuple[int, int]:
        """The analysis of the largest ratio, and the worst record of its suite."""
        analysis, suite, _ = self.governing()
        return analysis, max(self.problem.suites[suite], key=lambda record: self.by_record[analysis, record])


def assess(setup: Setup, design: Design, measured: Ints | None = None) -> Demand:
    """Every case in the engine. Dampers' peaks are taken where one is installed, or at `measured`."""
    problem, demand = setup.problem, Demand(setup.problem, design)
    structure, responses, acting = problem.structure, problem.responses, demand.merged.acting
    measured = np.flatnonzero(design.c) if measured is None else measured
    rows = np.vstack([responses.rows, structure.velocity_rows[measured], structure.stroke_rows[measured]])
    count, gains = len(responses.rows), responses.gains(acting * design.linear)[:, None]

    def keep(batch: slice, peaks: Floats) -> None:
        velocity, stroke = np.zeros((2, *peaks.shape[:2], len(design.c)))
        velocity[:, :, measured], stroke[:, :, measured] = np.split(peaks[:, :, count:], 2, axis=2)
        force = acting[batch, None] * velocity**design.alpha
        demand.put(batch, peaks[:, :, :count] * gains[batch], force, velocity, stroke)

    def matter(batch: slice, seen: Floats) -> Floats:
        """What is kept is each row's largest peak, each record's largest ratio, and the terms of a mean."""
        floors = np.repeat(seen.max(axis=1, keepdims=True), seen.shape[1], axis=1)
        own, gain = seen[:, :, :count], np.maximum(gains[batch], 1e-200)
        least = np.minimum(floors[:, :, :count], (own * gain).max(axis=2, keepdims=True) / gain)
        floors[:, :, :count] = np.where(responses.averaged, own, least)
        return floors

    sweep(structure, acting * design.linear, rows, problem.shakings, keep, matter)
    return demand
