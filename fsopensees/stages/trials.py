"""The OpenSees histories of one design: what has been run, and what came of it."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.opensees.batch import run_cases
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.history import Case, Ground, Job, Outcome
from fsopensees.opensees.model import AXES
from fsopensees.stages.assembly import axis_index, damper_axis
from fsopensees.stages.demand import NOT_RUN, Demand, Design
from fsopensees.stages.request import Reporter
from fsopensees.stages.setup import Setup

History = tuple[int, int]  # an analysis, as `Demand.merged` numbers them, and a record
_RIGID = 1000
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


def installed(setup: Setup, design: Design) -> tuple[Damper, ...]:
    """The design as it is exported.

    ViscousDamper integrates its dashpot explicitly, so it crawls or overflows on a brace that is all but
    rigid. Such a brace is exported as one that stretches by a thousandth of the stroke.
    """
    geometry, omega = setup.site.extracted.geometry, float(setup.site.modes.omega[0])
    velocity = omega * min(drift.limit or 0.0 for drift in setup.study.drift_list)
    dampers = []
    for place, c in zip(setup.study.locations, design.c.tolist(), strict=True):
        brace, axis = place.brace_stiffness, tuple(damper_axis(place, geometry).tolist())
        if brace and c and design.alpha != 1:
            brace = min(brace, float(f"{_RIGID * omega * c * velocity ** (design.alpha - 1):.3g}"))
        dampers.append(Damper(place.name, place.nodes, axis, c, design.alpha, brace))
    return tuple(dampers)


class Trials:
    """Runs the export of a design, at `scale` times the records, and never runs a history twice."""

    def __init__(
        self, setup: Setup, linear: Demand, runner: Runner, export: str | None = None, scale: float = 1.0
    ) -> None:
        self.setup, self.linear, self.runner, self.scale = setup, linear, runner, scale
        self.outcomes: dict[History, Outcome] = {}
        self.widened = False  # all the cases that can be afforded have run
        self._pace: float | None = None  # seconds of waiting for each time step, with every worker busy
        study, extracted, dampers = setup.study, setup.site.extracted, installed(setup, linear.design)
        shaken = tuple(AXES.index(direction) for direction in study.records.direction)
        if (source := setup.site.source) is None:
            raise InputError(
                "OpenSees cannot run a model that it cannot build again; name its function or script"
            )
        write = tcl_export if source.is_tcl else python_export
        self.export = write(dampers, str(study.units)) if export is None else export
        self._job = Job(
            source=source,
            files=extracted.files,
            conditions=extracted.conditions,
            export=self.export,
            dampers=dampers,
            drifts=tuple((*drift.nodes, axis_index(drift)) for drift in study.drift_list),
            floors=tuple((floor.node, axis_index(floor)) for floor in study.floors),
            grounds=tuple(Ground(s.dt, shaken, s.acceleration) for s in setup.problem.shakings),
        )

    def histories(self, cases: Iterable[tuple[int, int]]) -> list[History]:
        """The histories of some (analysis, suite) cases that have not run yet."""
        wanted = (
            (analysis, record) for analysis, suite in cases for record in self.setup.problem.suites[suite]
        )
        return [history for history in dict.fromkeys(wanted) if history not in self.outcomes]

    def expected_seconds(self, histories: Sequence[History]) -> float:
        return (self._pace or 0.0) * self._steps(histories)

    def run(self, histories: Sequence[History], store: Path | None = None) -> None:
        reporter, started, stored = self.runner.reporter, time.monotonic(), list[int]()
        if (expected := self.expected_seconds(histories)) > _LONG:
            reporter.notice(f"Running {len(histories):,} histories in OpenSees: about {_duration(expected)}.")

        def on_done(done: int, total: int) -> None:
            if not stored:
                stored.append(done)
                if done:
                    reporter.notice(f"Resuming: {done:,} of {total:,} histories are stored.")
            fresh, text = done - stored[0], f"OpenSees: {done:,} of {total:,} histories"
            left = (time.monotonic() - started) / max(fresh, 1) * (total - done)
            reporter.status(f"{text}, about {_duration(left)} left" if fresh > 1 and done < total else text)

        traced = self.linear.governing_history()
        cases = [
            Case(record, self._remaining(a), self.scale, (a, record) == traced) for a, record in histories
        ]
        outcomes = run_cases(
            self._job,
            cases,
            jobs=self.runner.jobs,
            scheduler=self.runner.scheduler,
            store=store,
            on_done=on_done,
        )
        self.outcomes.update(zip(histories, outcomes, strict=True))
        if histories and not any(stored):
            self._pace = (time.monotonic() - started) / self._steps(histories)

    def failures(self) -> list[str]:
        labels, first, shakings = (
            self.setup.site.scenarios.label,
            self.linear.merged.first,
            self.setup.problem.shakings,
        )
        return [
            f"{labels(first[analysis])}, under {shakings[record].name}: {outcome.failure}"
            for (analysis, record), outcome in self.outcomes.items()
            if outcome.failure
        ]

    def ratios(self, outcome: Outcome) -> Floats:
        responses = self.setup.problem.responses
        forces = outcome.force[responses.force_of[responses.force_of >= 0]]
        return np.concatenate([outcome.drifts, outcome.accelerations, forces]) / responses.limits

    def demand(self) -> Demand:
        """What the finished histories found. A mean counts only if all its records finished."""
        problem, found = self.setup.problem, Demand(self.setup.problem, self.linear.design)
        for analysis in {analysis for analysis, _ in self.outcomes}:
            ratios = np.full((1, len(problem.shakings), len(problem.responses.limits)), NOT_RUN)
            dampers = np.full((3, 1, len(problem.shakings), len(problem.cost)), NOT_RUN)
            for suite in problem.suites:
                outcomes = [self.outcomes.get((analysis, record)) for record in suite]
                if len(finished := [o for o in outcomes if o and not o.failure]) == len(suite):
                    ratios[0, list(suite)] = [self.ratios(o) for o in finished]
                    dampers[:, 0, list(suite)] = np.stack(
                        [(o.force, o.velocity, o.stroke) for o in finished], 1
                    )
            found.put(slice(analysis, analysis + 1), ratios, *dampers)
        return found

    def _remaining(self, analysis: int) -> tuple[tuple[str, float], ...]:
        factors = self.setup.problem.factors[self.linear.merged.first[analysis]].tolist()
        return tuple(
            (d.name, factor)
            for d, factor in zip(self._job.dampers, factors, strict=True)
            if d.c and factor != 1
        )

    def _steps(self, histories: Sequence[History]) -> int:
        return sum(len(self.setup.problem.shakings[record]) for _, record in histories)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
