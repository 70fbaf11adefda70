"""The OpenSees histories of one design: what has been run, and what came of it."""

import time
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.matrices import axis_index, damper_axis
from fsopensees.errors import InputError
from fsopensees.opensees.batch import run_cases, stored_count
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.history import Ground, Job, LoadCase, Outcome
from fsopensees.opensees.model import AXES
from fsopensees.problem import NOT_RUN, Case, Demand, Design, Response, Trial
from fsopensees.progress import Reporter
from fsopensees.threads import cores

_RIGID = 1000
_MOST_RECORDED = 4  # histories of a design whose hinges are followed, besides the traced one
_LONG = 20.0  # seconds of work that deserve a notice beforehand


@dataclass(frozen=True)
class Runner:
    """Where histories run."""

    jobs: int | None = None
    scheduler: str | None = None
    reporter: Reporter = Reporter()

    def __post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and self.jobs >= 1):
            raise InputError(f"jobs is {self.jobs!r}; give a whole number, 1 or more")


def installed(building: Building, design: Design) -> tuple[Damper, ...]:
    """The design as it is exported.

    ViscousDamper integrates its dashpot explicitly, so it crawls or overflows on a brace that is all but
    rigid. Such a brace is exported as one that stretches by a thousandth of the stroke.
    """
    geometry, omega = building.frame.extracted.geometry, float(building.frame.modes.omega[0])
    velocity = omega * min(drift.limit or 0.0 for drift in building.study.drift_list)
    dampers = []
    for place, c in zip(building.study.locations, design.c.tolist(), strict=True):
        brace, axis = place.brace_stiffness, tuple(damper_axis(place, geometry).tolist())
        if brace and c and design.alpha != 1:
            brace = min(brace, float(f"{_RIGID * omega * c * velocity ** (design.alpha - 1):.3g}"))
        dampers.append(Damper(place.name, place.nodes, axis, c, design.alpha, brace))
    return tuple(dampers)


def measured(outcome: Outcome, responses: Sequence[Response], own_gravity: bool = True) -> Floats:
    """The peaks that OpenSees found. Without its own gravity, members' forces have the engine's."""
    own = {"drift": outcome.drifts, "acceleration": outcome.accelerations}
    own |= {kind: getattr(outcome, kind) for kind in ("force", "velocity", "stroke", "energy")}
    peak = Response.whole if own_gravity else Response.peak
    extremes = outcome.extremes + own_gravity * outcome.gravity
    return np.array(
        [own[r.kind][r.place] if r.kind in own else peak(r, *extremes[r.place]) for r in responses]
    )


class Trials:
    """Runs the export of a design, at `scale` times the records, and never runs a history twice."""

    def __init__(
        self,
        building: Building,
        engine: Demand,
        runner: Runner,
        scale: float = 1.0,
    ) -> None:
        self.building, self.engine, self.runner, self.scale = building, engine, runner, scale
        self.outcomes: dict[Trial, Outcome] = {}
        self.traced = engine.worst_trial  # the one whose response is kept in time
        self.widened = False  # all the cases that can be afforded have run
        self._pace: float | None = None  # seconds of waiting for each time step, with every worker busy
        study, extracted, dampers = (
            building.study,
            building.frame.extracted,
            installed(building, engine.design),
        )
        shaken = tuple(AXES.index(direction) for direction in study.records.direction)
        if (source := building.frame.source) is None or extracted.loaded is None:
            raise InputError(
                "OpenSees cannot run a model that it cannot build again; name its function or script"
            )
        models = {mass: moved.loaded for mass, moved in building.frame.moved.items()}
        sensors = {mass: building.frame.sensors(mass) for mass in building.bases}
        write = tcl_export if source.is_tcl else python_export
        export = write(dampers, str(study.units), rayleigh=extracted.conditions.rayleigh)
        self._job = Job(
            name=source.name,
            model=extracted.loaded,
            conditions=extracted.conditions,
            export=export,
            is_tcl=source.is_tcl,
            dampers=dampers,
            drifts=tuple((*drift.nodes, axis_index(drift)) for drift in study.drift_list),
            floors=tuple((floor.node, axis_index(floor)) for floor in study.floors),
            grounds=tuple(
                Ground(s.dt, shaken, s.acceleration, models.get(s.mass), sensors[s.mass], s.start)
                for s in building.loading.shakings
            ),
        )

    def rank_by(self, building: Building) -> None:
        """Take the same design's demands from an engine that has learnt more."""
        self.building, self.engine = building, building.assess(self.engine.design.c)

    def pending(self, cases: Iterable[Case]) -> list[Trial]:
        """The distinct histories of some cases that have not run yet."""
        merged, problem = self.engine.merged, self.engine.problem
        first = merged.first[merged.analysis].tolist()
        distinct = filter(problem.holds, (Case(first[scenario], suite) for scenario, suite in cases))
        wanted = (Trial(scenario, k) for scenario, suite in distinct for k in problem.suites[suite].records)
        return [trial for trial in dict.fromkeys(wanted) if trial not in self.outcomes]

    def expected_seconds(self, histories: Sequence[Trial]) -> float:
        return (self._pace or 0.0) * self._steps(histories)

    def run(self, histories: Sequence[Trial]) -> None:
        runner, reporter, started = self.runner, self.runner.reporter, time.monotonic()
        if (expected := self.expected_seconds(histories)) > _LONG:
            reporter.notice(f"Running {len(histories):,} histories in OpenSees: about {_duration(expected)}.")

        recorded = {self.traced, *([] if self.outcomes else histories[:_MOST_RECORDED])}
        follow = self.building.opensees_decides and self.scale == 1
        cases = [
            LoadCase(
                t.record,
                self._remaining(t.scenario),
                self.scale,
                t == self.traced,
                follow and t in recorded,
                residual=self.scale == 1,
            )
            for t in histories
        ]
        outcomes, fresh, total = [], 0, len(cases)
        if stored := stored_count(self._job, cases):
            reporter.notice(f"Resuming: {stored:,} of {total:,} histories are stored.")
        reporter.status(f"OpenSees: 0 of {total:,} histories")
        found = run_cases(
            self._job, cases, jobs=runner.jobs, scheduler=runner.scheduler, notice=reporter.notice
        )
        with closing(found):
            for outcome, reused in found:
                outcomes.append(outcome)
                fresh += not reused
                text = f"OpenSees: {len(outcomes):,} of {total:,} histories"
                left = (time.monotonic() - started) / max(fresh, 1) * (total - stored - fresh)
                reporter.status(f"{text}, about {_duration(left)} left" if fresh > 1 and left > 0 else text)
        self.outcomes.update(zip(histories, outcomes, strict=True))
        if histories:  # stored histories took no time now, but know how long they took
            seconds = sum(o.seconds for o in outcomes) / cores() if stored else time.monotonic() - started
            self._pace = seconds / self._steps(histories)

    def failures(self) -> list[str]:
        label, shakings = self.building.frame.scenarios.label, self.building.loading.shakings
        return [
            f"{label(scenario)}, under {shakings[record].name}: {outcome.failure}"
            for (scenario, record), outcome in self.outcomes.items()
            if outcome.failure
        ]

    def failed_cases(self) -> list[Case]:
        suite_of = self.engine.problem.suite_of
        return [
            Case(t.scenario, suite_of[t.record]) for t, outcome in self.outcomes.items() if outcome.failure
        ]

    def finished(self) -> dict[int, list[int]]:
        """For each record, the scenarios that ran to its end."""
        found: dict[int, list[int]] = {}
        for trial in (trial for trial, outcome in self.outcomes.items() if not outcome.failure):
            found.setdefault(trial.record, []).append(trial.scenario)
        return found

    def demand(self) -> Demand:
        """What the finished histories found. A mean counts only if all its records finished."""
        problem, found = self.building.problem, Demand(self.building.problem, self.engine.design)
        for scenario in {trial.scenario for trial in self.outcomes}:
            ratios = np.full((1, len(problem.records), len(problem.responses)), NOT_RUN)
            dampers = np.full((3, 1, len(problem.records), len(problem.lower)), NOT_RUN)
            for records in (list(suite.records) for suite in problem.suites):
                outcomes = [self.outcomes.get(Trial(scenario, record)) for record in records]
                if len(finished := [o for o in outcomes if o and not o.failure]) == len(records):
                    ratios[0, records] = [measured(o, problem.responses) for o in finished]
                    ratios[0, records] /= problem.limits[records]
                    dampers[:, 0, records] = np.stack([(o.force, o.velocity, o.stroke) for o in finished], 1)
            analysis = found.merged.analysis[[scenario]]
            for _, _, suites in problem.by_level(found.merged.first[analysis], range(len(problem.suites))):
                records = problem.records_of(suites)
                found.put(analysis, suites, ratios[:, records], dampers[:, :, records])
        return found

    def _remaining(self, scenario: int) -> tuple[tuple[str, float], ...]:
        factors = self.building.problem.factors[scenario].tolist()
        return tuple(
            (d.name, factor)
            for d, factor in zip(self._job.dampers, factors, strict=True)
            if d.c and factor != 1
        )

    def _steps(self, histories: Sequence[Trial]) -> int:
        return sum(len(self.building.loading.shakings[record]) for _, record in histories)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
