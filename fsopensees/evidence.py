"""The histories that OpenSees ran for one design, and the demands that they show."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.history import BasicTraces, Outcome
from fsopensees.problem import NOT_RUN, Acting, Case, Demand, Design, Problem, Response, Trial, each
from fsopensees.problem.acting import START

More = Callable[[Sequence[Response]], Mapping[Trial, Floats]]
"""What to add to the peaks of some histories."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """It never changes: more histories make another."""

    design: Design
    scale: float = 1.0  # of the records
    outcomes: Mapping[Trial, Outcome] = field(default_factory=lambda: MappingProxyType({}))  # in their order
    moments: Mapping[Trial, int] = field(default_factory=lambda: MappingProxyType({}))  # if not the start
    lower: Mapping[Trial, tuple[Outcome, ...]] = field(default_factory=lambda: MappingProxyType({}))
    """The peaks of a history that ran at other moments too, and had a lower ratio there."""
    reused: int = 0  # how many of them all were taken from the store

    def adding(
        self,
        trial: Trial,
        outcome: Outcome,
        reused: int = 0,
        moment: int = START,
        lower: Sequence[Outcome] = (),
    ) -> "Evidence":
        peaks = tuple(map(_peaks_alone, lower))
        return replace(
            self,
            outcomes=MappingProxyType({**self.outcomes, trial: outcome}),
            moments=MappingProxyType({**self.moments, trial: moment}) if moment else self.moments,
            lower=MappingProxyType({**self.lower, trial: peaks}) if peaks else self.lower,
            reused=self.reused + reused,
        )

    @property
    def every_run(self) -> list[tuple[Trial, Outcome]]:
        return [(t, o) for t, highest in self.outcomes.items() for o in (highest, *self.lower.get(t, ()))]

    def only(self, trials: Collection[Trial]) -> "Evidence":
        return replace(self, outcomes=MappingProxyType({t: self.outcomes[t] for t in trials}))

    def thinned(self, kept: Collection[Trial]) -> "Evidence":
        """With the peaks alone of the other histories, which takes a thousandth of the memory."""
        outcomes = {t: o if t in kept else _peaks_alone(o) for t, o in self.outcomes.items()}
        return replace(self, outcomes=MappingProxyType(outcomes))

    def acting(self, problem: Problem, trials: Sequence[Trial]) -> Acting:
        """What acted in these histories."""
        acting = problem.acting(self.design.c, [trial.scenario for trial in trials])
        return acting.at([self.moments.get(trial, START) for trial in trials])

    @property
    def finished(self) -> dict[Trial, Outcome]:
        return {trial: outcome for trial, outcome in self.outcomes.items() if not outcome.failure}

    @property
    def followed(self) -> dict[Trial, BasicTraces]:
        return {trial: outcome.basic for trial, outcome in self.outcomes.items() if outcome.basic}

    @property
    def unfinished(self) -> list[Trial]:
        return [trial for trial, outcome in self.outcomes.items() if outcome.failure]


def _peaks_alone(outcome: Outcome) -> Outcome:
    return replace(outcome, traces=None, basic=None)


def by_record(trials: Mapping[Trial, Outcome] | Sequence[Trial]) -> dict[int, list[int]]:
    """The scenarios under each record."""
    found: dict[int, list[int]] = {}
    for scenario, record in trials:
        found.setdefault(record, []).append(scenario)
    return found


def measured(outcome: Outcome, responses: Sequence[Response], own_gravity: bool = True) -> Floats:
    """The peaks that OpenSees found. Without its own gravity, members' forces have the engine's."""
    own = {"drift": outcome.drifts, "acceleration": outcome.accelerations}
    own |= {kind: getattr(outcome, kind) for kind in ("residual", "force", "velocity", "stroke", "energy")}
    peak = Response.whole if own_gravity else Response.peak
    extremes = outcome.extremes + own_gravity * outcome.gravity
    return np.array(
        [own[r.kind][r.place] if r.kind in own else peak(r, *extremes[r.place]) for r in responses]
    )


def ratio_of(problem: Problem, trial: Trial, outcome: Outcome) -> float:
    """The largest in one history. It is infinite if that did not finish."""
    ratios = measured(outcome, problem.responses) / problem.limits[trial.record]
    return float(np.nan_to_num(ratios.max(), nan=np.inf))


def case_ratio(problem: Problem, evidence: Evidence, case: Case) -> float:
    """The largest in a case whose histories have all run. It is infinite if one did not finish."""
    records = problem.suites[case.suite].records
    peaks = [measured(evidence.outcomes[Trial(case.scenario, k)], problem.responses) for k in records]
    ratios = np.array(peaks) / problem.limits[list(records)]
    return float(np.nan_to_num(problem.combined(ratios[None]).max(), nan=np.inf))


def peaks_in(
    evidence: Evidence, responses: Sequence[Response], more: More | None = None
) -> dict[Trial, Floats]:
    """Of each history that finished, over all the moments at which it ran."""
    added = more(responses) if more else {}
    peaks = {t: measured(outcome, responses) + added.get(t, 0.0) for t, outcome in evidence.finished.items()}
    for trial in peaks.keys() & evidence.lower.keys():
        peaks[trial] = np.max(
            [peaks[trial], *(measured(o, responses) for o in evidence.lower[trial])], axis=0
        )
    return peaks


def observed(problem: Problem, evidence: Evidence, more: More | None = None) -> Demand:
    """What the finished histories found. A mean counts only if all its records finished."""
    found, count, used = (
        Demand(problem, evidence.design),
        len(problem.responses),
        np.flatnonzero(evidence.design.c),
    )
    own = [response for kind in ("force", "velocity", "stroke") for response in each(kind, used)]
    peaks = peaks_in(evidence, [*problem.responses, *own], more)
    for scenario in {trial.scenario for trial in peaks}:
        ratios = np.full((1, len(problem.records), count), NOT_RUN)
        dampers = np.full((3, 1, len(problem.records), len(problem.lower)), NOT_RUN)
        for suite in problem.suites:
            for record in suite.records if all(Trial(scenario, k) in peaks for k in suite.records) else ():
                limited, others = np.split(peaks[Trial(scenario, record)], [count])
                ratios[0, record], dampers[:, 0, record] = limited / problem.limits[record], 0
                dampers[:, 0, record, used] = others.reshape(3, -1)
        analysis = found.merged.analysis[[scenario]]
        for _, _, suites in problem.by_level(found.merged.first[analysis], range(len(problem.suites))):
            records = problem.records_of(suites)
            found.put(analysis, suites, ratios[:, records], dampers[:, :, records])
    return found
