"""The histories that OpenSees ran for one design, and the demands that they show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.history import Outcome
from fsopensees.problem import NOT_RUN, Demand, Design, Problem, Response, Trial


@dataclass(frozen=True, eq=False)
class Evidence:
    """It never changes: more histories make another."""

    design: Design
    scale: float = 1.0  # of the records
    outcomes: Mapping[Trial, Outcome] = field(default_factory=lambda: MappingProxyType({}))  # in their order
    reused: int = 0  # how many of them were taken from the store

    def adding(self, trial: Trial, outcome: Outcome, reused: bool = False) -> "Evidence":
        outcomes = MappingProxyType({**self.outcomes, trial: outcome})
        return replace(self, outcomes=outcomes, reused=self.reused + reused)

    @property
    def finished(self) -> dict[Trial, Outcome]:
        return {trial: outcome for trial, outcome in self.outcomes.items() if not outcome.failure}

    @property
    def unfinished(self) -> list[Trial]:
        return [trial for trial, outcome in self.outcomes.items() if outcome.failure]


def by_record(trials: Mapping[Trial, Outcome] | Sequence[Trial]) -> dict[int, list[int]]:
    """The scenarios under each record."""
    found: dict[int, list[int]] = {}
    for scenario, record in trials:
        found.setdefault(record, []).append(scenario)
    return found


def measured(outcome: Outcome, responses: Sequence[Response], own_gravity: bool = True) -> Floats:
    """The peaks that OpenSees found. Without its own gravity, members' forces have the engine's."""
    own = {"drift": outcome.drifts, "acceleration": outcome.accelerations}
    own |= {kind: getattr(outcome, kind) for kind in ("force", "velocity", "stroke", "energy")}
    peak = Response.whole if own_gravity else Response.peak
    extremes = outcome.extremes + own_gravity * outcome.gravity
    return np.array(
        [own[r.kind][r.place] if r.kind in own else peak(r, *extremes[r.place]) for r in responses]
    )


def ratio_of(problem: Problem, trial: Trial, outcome: Outcome) -> float:
    """The largest in one history. It is infinite if that did not finish."""
    ratios = measured(outcome, problem.responses) / problem.limits[trial.record]
    return float(np.nan_to_num(ratios.max(), nan=np.inf))


def observed(problem: Problem, evidence: Evidence) -> Demand:
    """What the finished histories found. A mean counts only if all its records finished."""
    found, finished = Demand(problem, evidence.design), evidence.finished
    for scenario in {trial.scenario for trial in finished}:
        ratios = np.full((1, len(problem.records), len(problem.responses)), NOT_RUN)
        dampers = np.full((3, 1, len(problem.records), len(problem.lower)), NOT_RUN)
        for records in (list(suite.records) for suite in problem.suites):
            if all(Trial(scenario, record) in finished for record in records):
                outcomes = [finished[Trial(scenario, record)] for record in records]
                ratios[0, records] = [measured(o, problem.responses) for o in outcomes]
                ratios[0, records] /= problem.limits[records]
                dampers[:, 0, records] = np.stack([(o.force, o.velocity, o.stroke) for o in outcomes], 1)
        analysis = found.merged.analysis[[scenario]]
        for _, _, suites in problem.by_level(found.merged.first[analysis], range(len(problem.suites))):
            records = problem.records_of(suites)
            found.put(analysis, suites, ratios[:, records], dampers[:, :, records])
    return found
