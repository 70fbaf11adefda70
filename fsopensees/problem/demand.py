"""What one design must stand in every case, from an engine or from OpenSees."""

from collections.abc import Callable
from copy import copy
from functools import partial

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.problem.acting import START, Acting
from fsopensees.problem.analyser import Analyser
from fsopensees.problem.cases import Case, Trial
from fsopensees.problem.design import Design, linear_per_unit
from fsopensees.problem.responses import each
from fsopensees.problem.statement import Problem

NOT_RUN = -1.0
_ROUND_OFF = 1 + 1e-9


class Demand:
    """Peaks by analysis, reduced as they arrive. What is not run, or need not hold, is NOT_RUN.

    A: analyses, L: levels, R: records, O: responses, P: locations.
    """

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self.design = problem, design
        self.merged = problem.merged(design.c)
        count, levels = len(self.merged.first), len(problem.levels)
        self.by_record = np.full((count, len(problem.records)), NOT_RUN)  # the largest ratio
        self.by_suite = np.full((count, len(problem.suites)), NOT_RUN)
        self.by_level = np.full((count, levels, len(problem.responses)), NOT_RUN)
        self.dampers = np.full((3, count, levels, len(design.c)), NOT_RUN)  # force, velocity and stroke
        self._suites = np.zeros(self.by_level.shape, dtype=np.int32)  # that govern `by_level`
        self.records = np.zeros(self.dampers.shape, dtype=np.int32)  # that govern `dampers`

    def put(self, analyses: Ints, suites: list[int], ratios: Floats, dampers: Floats) -> None:
        """Take the ratios (A, R, O) and the dampers' peaks (3, A, R, P) under all the suites of a level."""
        level, records = self.problem.suites[suites[0]].level, self.problem.records_of(suites)
        judged = self.problem.judged(ratios, suites)
        self.by_record[analyses[:, None], records] = ratios.max(axis=2)
        self.by_suite[analyses[:, None], suites] = judged.max(axis=2)
        self.by_level[analyses, level] = judged.max(axis=1)
        self._suites[analyses, level] = np.take(suites, judged.argmax(axis=1))
        self.dampers[:, analyses, level] = dampers.max(axis=2)
        self.records[:, analyses, level] = np.take(records, dampers.argmax(axis=2))

    def raised(self, other: "Demand", counts: Callable[[Floats, Floats], Bools], own: Bools) -> "Demand":
        """With the other's peaks of the same design, wherever they are higher by more than round-off.

        That is, with its ratios where `counts(ours, its)`, and its dampers' peaks where `own` (3, P) is true.
        A stroke that has a limit goes with its ratio.
        """
        new, higher = copy(self), other.dampers > _ROUND_OFF * self.dampers.clip(0)
        strokes = self.problem.at_locations("stroke", self.problem.limits[0], np.inf)
        higher &= own[:, None, None]
        higher[2] &= counts(self.dampers[2] / strokes, other.dampers[2] / strokes)
        new.dampers = np.where(higher, other.dampers, self.dampers)
        new.records = np.where(higher, other.records, self.records)
        for name in ("by_record", "by_suite", "by_level"):
            ours, its = getattr(self, name), getattr(other, name)
            higher = (its > _ROUND_OFF * ours.clip(0)) & counts(ours, its)
            setattr(new, name, np.where(higher, its, ours))
        new._suites = np.where(higher, other._suites, self._suites)
        return new

    @property
    def c(self) -> Floats:
        return self.design.c

    @property
    def by_response(self) -> Floats:
        """(A, O), over all levels."""
        return self.by_level.max(axis=1)

    @property
    def force(self) -> Floats:
        """(A, P), over all levels, as are the next two."""
        return self.dampers[0].max(axis=1)

    @property
    def velocity(self) -> Floats:
        return self.dampers[1].max(axis=1)

    @property
    def stroke(self) -> Floats:
        return self.dampers[2].max(axis=1)

    @property
    def lasting_force(self) -> Floats:
        """(A, L, P) the peak force in the part of each location that outlasts its failure.

        The whole location's may come before a break, while more devices share it. A nonlinear damper stands
        on a brace, whose force cannot jump, so what is left of it takes that force for an instant.
        """
        (force, velocity, _), acting = self.dampers, self.merged.acting
        breaks = (acting.c != acting.before) & (acting.moments != START)[:, None] & (self.design.alpha == 1)
        return np.where(breaks[:, None] & (force > 0), acting.c[:, None] * velocity, force)

    @property
    def histories(self) -> int:
        """How many distinct ones it covers."""
        return int((self.by_record >= 0).sum())

    @property
    def worst(self) -> float:
        return float(self.by_level.max())

    @property
    def worst_response(self) -> int:
        return int(self.by_level.max(axis=(0, 1)).argmax())

    def worst_case(self, response: int | None = None, level: int | None = None) -> Case:
        """That of the largest ratio, of one response or of all, at one level or at all."""
        response = self.worst_response if response is None else response
        ratios = self.by_level[:, :, response]
        level = int(ratios.max(axis=0).argmax()) if level is None else level
        analysis = int(ratios[:, level].argmax())
        return self.merged.case(analysis, self._suites[analysis, level, response])

    def ratio(self, case: Case) -> float:
        return float(self.by_suite[self.merged.analysis[case.scenario], case.suite])

    def hardest_case(self, location: int, stroke: bool = False) -> Case:
        """That of a damper's largest force, or stroke."""
        scenario, record = self.hardest_trial(location, stroke)
        return Case(scenario, self.problem.suite_of[record])

    def hardest_trial(self, location: int, stroke: bool = False) -> Trial:
        peaks, records = (each[2 * stroke, :, :, location] for each in (self.dampers, self.records))
        analysis, level = divmod(int(peaks.argmax()), len(self.problem.levels))
        return Trial(int(self.merged.first[analysis]), int(records[analysis, level]))

    @property
    def most_loaded(self) -> dict[int, Trial]:
        """The damper with the largest force, if any has one, and the history in which it has that."""
        forces = self.force.max(axis=0)
        return {k: self.hardest_trial(k) for k in [int(forces.argmax())] if forces[k] > 0}

    @property
    def worst_trial(self) -> Trial:
        """The worst case under the worst record of its suite."""
        scenario, suite = self.worst_case()
        ratios = self.by_record[self.merged.analysis[scenario]]
        return Trial(scenario, max(self.problem.suites[suite].records, key=ratios.__getitem__))

    def acting(self, scenarios: list[int]) -> Acting:
        return self.problem.acting(self.design.c, scenarios)

    @property
    def linear_per_unit(self) -> Floats:
        """At each damper's peak velocity. An empty location is taken to move like the fastest."""
        velocity = np.maximum(self.velocity.max(axis=0), 0)
        return linear_per_unit(np.where(self.design.c > 0, velocity, velocity.max()), self.design.alpha)

    @property
    def linear_c(self) -> Floats:
        """The linear dampers that dissipate as much."""
        return self.design.c * self.linear_per_unit

    @property
    def total(self) -> float:
        """Coefficients of different exponents add up only as their linear equivalents."""
        return float((self.linear_c if np.ndim(self.design.alpha) else self.c).sum())


def assess(
    problem: Problem, design: Design, dampers: bool = True, analyser: Analyser | None = None
) -> Demand:
    """Every case in the problem's analyser, or another. With `dampers`, the installed ones' peaks too."""
    demand, count, used = Demand(problem, design), len(problem.responses), np.flatnonzero(design.c * dampers)
    acting, linear = demand.merged.acting, design.linear
    responses = [*problem.responses, *each("velocity", used), *each("stroke", used)]
    responses += [] if linear else each("force", used)

    def receive(analyses: Ints, suites: list[int], limits: Floats, batch: slice, peaks: Floats) -> None:
        own = np.zeros((3, *peaks.shape[:2], len(design.c)))
        for k, part in zip((1, 2, 0), np.split(peaks[:, :, count:], 3 - linear, axis=2), strict=False):
            own[k][:, :, used] = part
        if linear:  # a damper's force before it breaks is in the intact scenario
            own[0] = acting.c[analyses[batch], None] * own[1]
        demand.put(analyses[batch], suites, peaks[:, :, :count] / limits, own)

    def threshold(limits: Floats, batch: slice, seen: Floats) -> Floats:
        """What is kept is each row's largest peak, each record's largest ratio, and the terms of a mean."""
        floors, own = np.repeat(seen.max(axis=1, keepdims=True), seen.shape[1], axis=1), seen[:, :, :count]
        least = np.minimum(floors[:, :, :count], (own / limits).max(axis=2)[..., None] * limits)
        floors[:, :, :count] = np.where(problem.averaged, own, least)
        return floors

    for level, analyses, suites in problem.by_level(demand.merged.first, range(len(problem.suites))):
        limits, records = problem.limits_at(level), problem.records_of(suites)
        asked = partial(receive, analyses, suites, limits), partial(threshold, limits)
        (analyser or problem.analyser).sweep(acting[analyses], responses, records, *asked)
    return demand
