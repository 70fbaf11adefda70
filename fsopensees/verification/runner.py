"""The one runner of OpenSees histories."""

import time
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.matrices import axis_index, damper_axis
from fsopensees.criteria import Criteria
from fsopensees.errors import InputError
from fsopensees.evidence import Evidence, ratio_of
from fsopensees.opensees.batch import Keys, run_cases, stored_count
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.history import Ground, Job, LoadCase
from fsopensees.opensees.model import AXES
from fsopensees.problem import Acting, Design, Trial
from fsopensees.progress import Reporter
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.threads import cores
from fsopensees.verification.moments import likely_moments
from fsopensees.wording import duration

_RIGID = 1000
_MANY = 32
_LONG = 20.0  # seconds of work that deserve a notice beforehand
Stop = Callable[[Evidence], bool]


@dataclass(frozen=True)
class Runner:
    """Where histories run. It reads the clock only to say how long they will take."""

    jobs: int | None = None
    scheduler: str | None = None
    reporter: Reporter = Reporter()

    def __post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and self.jobs >= 1):
            raise InputError(f"jobs is {self.jobs!r}; give a whole number, 1 or more")

    def run(
        self,
        surrogate: Surrogate,
        evidence: Evidence,
        trials: Sequence[Trial],
        *,
        traced: Trial | None = None,
        followed: bool = False,
        balanced: Trial | None = None,
        moments: Mapping[Trial, int] | None = None,
        stop: Stop = lambda evidence: False,
        needed: Callable[[Evidence], Collection[Trial]] | None = None,
    ) -> Evidence:
        """The evidence with these histories too, in their order, until `stop` says that it has enough.

        Dampers that may fail at any moment fail at the engine's worst, unless their `moments` are given.
        Where the frame yields, other likely moments are run too, and the highest history leads.
        The `traced` history is kept in time. If they are `followed`, all are, with the parts that can yield.
        Once they are many, only those that are `needed` stay so. The `balanced` one is followed, and has the
        work of its forces too.
        """
        if not trials:
            return evidence
        reporter, job = self.reporter, job_for(surrogate.building, surrogate.criteria, evidence.design)
        problem, c = surrogate.problem, evidence.design.c
        likely = likely_moments(problem, c, trials) if moments is None else {t: [moments[t]] for t in trials}
        most = None if surrogate.hinges and evidence.scale == 1 else 1
        runs = [(trial, moment) for trial in trials for moment in likely[trial][:most]]
        acting = problem.acting(c, [trial.scenario for trial, _ in runs]).at([moment for _, moment in runs])

        def asked(trial: Trial) -> LoadCase:
            whole, scale = followed or trial == balanced, evidence.scale
            case = LoadCase(trial.record, scale=scale, residual=scale == 1, work=trial == balanced)
            return replace(case, traces=whole or trial == traced, basic=whole)

        cases = [_failing(asked(trial), job, acting, row) for row, (trial, _) in enumerate(runs)]
        started, done, fresh, missing = time.monotonic(), 0, 0, len(cases) - stored_count(job, cases)
        if moments is None and 0 < missing < len(cases):
            reporter.notice(f"Resuming: {len(cases) - missing:,} of {len(cases):,} histories are stored.")
        if missing > 1 and (expected := self.seconds(evidence, missing)) > _LONG:
            reporter.notice(f"Running up to {missing:,} histories in OpenSees: about {duration(expected)}.")
        reporter.status(f"OpenSees: 0 of {len(cases):,} histories")
        outcomes = run_cases(job, cases, jobs=self.jobs, scheduler=self.scheduler, notice=reporter.notice)
        with closing(outcomes):
            for trial in trials:
                tried = [(*next(outcomes), moment) for moment in likely[trial][:most]]
                tried.sort(key=lambda run: -ratio_of(problem, trial, run[0]))
                found, stored, moments_run = zip(*tried, strict=True)
                done, fresh = done + len(tried), fresh + stored.count(False)
                evidence = evidence.adding(trial, found[0], sum(stored), moments_run[0], found[1:])
                if needed and len(evidence.outcomes) % _MANY == 0:
                    evidence = evidence.thinned(needed(evidence))
                if stop(evidence):
                    break
                left = (time.monotonic() - started) / max(fresh, 1) * (missing - fresh)
                more = f", about {duration(left)} left" if fresh > 1 and left > 0 else ""
                reporter.status(f"OpenSees: {done:,} of {len(cases):,} histories{more}")
        return evidence

    def seconds(self, like: Evidence, histories: int) -> float:
        """How long so many histories like these should take on this computer."""
        each = [outcome.seconds for outcome in like.outcomes.values()]
        return histories * sum(each) / max(len(each), 1) / (self.jobs or cores())


def installed(building: Building, criteria: Criteria, design: Design) -> tuple[Damper, ...]:
    """The design as it is exported.

    ViscousDamper integrates its dashpot explicitly, so it crawls or overflows on a brace that is all but
    rigid. Such a brace is exported as one that stretches by a thousandth of the stroke.
    """
    study, omega = criteria.study, float(building.modes.omega[0])
    velocity = omega * min(drift.limit or 0.0 for drift in study.drift_list)
    dampers = []
    for place, c, alpha in zip(study.locations, design.c.tolist(), design.exponents.tolist(), strict=True):
        brace, axis = place.brace_stiffness, tuple(damper_axis(place, building.geometry).tolist())
        if brace and c and alpha != 1:
            brace = min(brace, float(f"{_RIGID * omega * c * velocity ** (alpha - 1):.3g}"))
        dampers.append(Damper(place.name, place.nodes, axis, c, alpha, brace))
    return tuple(dampers)


def job_for(building: Building, criteria: Criteria, design: Design) -> Job:
    """All that the histories of a design have in common. They run its export."""
    study, frame, conditions = criteria.study, building.frame, building.conditions
    if (source := frame.source) is None or (model := frame.extracted.recipe) is None:
        raise InputError(
            "OpenSees cannot run a model that it cannot build again; name its function or script"
        )
    dampers, shaken = installed(building, criteria, design), tuple(map(AXES.index, study.records.direction))
    models = {mass: moved.recipe for mass, moved in frame.moved.items()}
    sensors = {mass: frame.sensors(mass) for mass in building.bases}
    write = tcl_export if source.is_tcl else python_export
    return Job(
        name=source.name,
        model=model,
        conditions=conditions,
        export=write(dampers, str(study.units), rayleigh=conditions.rayleigh),
        is_tcl=source.is_tcl,
        dampers=dampers,
        drifts=tuple((*drift.nodes, axis_index(drift)) for drift in study.drift_list),
        floors=tuple((floor.node, axis_index(floor)) for floor in study.floors),
        grounds=tuple(
            Ground(s.dt, shaken, s.acceleration, models.get(s.mass), sensors[s.mass], s.start)
            for s in building.shakings
        ),
    )


def model_keys(building: Building, criteria: Criteria) -> list[str] | None:
    """The store's keys of the bare building: they cover the model as it was built, and OpenSees itself."""
    if building.frame.source is None or building.extracted.recipe is None:
        return None
    job = job_for(building, criteria, Design(0 * criteria.weights))
    return list(map(Keys(job).of, map(LoadCase, range(len(job.grounds)))))


def _failing(case: LoadCase, job: Job, acting: Acting, row: int) -> LoadCase:
    def named(factors: Floats) -> tuple[tuple[str, float], ...]:
        pairs = zip(job.dampers, factors.tolist(), strict=True)
        return tuple((damper.name, factor) for damper, factor in pairs if damper.c and factor != 1)

    case, moment = replace(case, remaining=named(acting.factors[row])), int(acting.moments[row])
    if not moment:
        return case
    return replace(case, moment=moment, before=named(np.full(len(job.dampers), acting.scales[row])))
