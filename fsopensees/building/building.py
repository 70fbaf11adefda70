"""A frame under its earthquakes, on a basis small enough for the engine."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fsopensees.building.frame import Frame, read_frame
from fsopensees.building.loading import Loading, coarse_steps, loading
from fsopensees.dynamics import basis
from fsopensees.dynamics.hinges.engine import HingedEngine
from fsopensees.dynamics.hinges.law import Hinges
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import InputError
from fsopensees.problem import Analyser, Demand, Problem, WeightedDamping
from fsopensees.progress import Reporter
from fsopensees.study.inputs import Input, hashed, hashed_record
from fsopensees.study.request import Request
from fsopensees.study.schema import Study

MAX_CASES = 20_000_000
_MOST_INHERENT = 1.0
_PROBE_DAMPING = 0.2  # the ratio that the design on which a basis is first measured adds to the main mode


@dataclass(frozen=True)
class Building:
    frame: Frame
    loading: Loading
    reduced: basis.Reduced
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]
    seconds: float
    laws: Hinges | None = None  # of the rows `frame.full.hinges`; None while the frame is taken as elastic

    @property
    def study(self) -> Study:
        return self.frame.study

    def analyser(self, shakings: Sequence[Shaking]) -> Analyser:
        if self.laws:
            structure, alpha = self.reduced.structure, self.study.dampers.alpha
            return HingedEngine(self.laws, self.frame.responses, structure, shakings, alpha)
        return LinearEngine(self.reduced.structure, shakings)

    @cached_property
    def problem(self) -> Problem:
        places = self.study.locations
        return Problem(
            analyser=self.analyser(self.loading.shakings),
            objective=WeightedDamping(np.array([place.cost for place in places])),
            responses=self.frame.responses,
            suites=self.loading.suites,
            factors=self.frame.scenarios.factors(),
            lower=np.array([place.fixed or 0.0 for place in places]),
            upper=np.array([p.c_max if p.fixed is None else p.fixed for p in places], dtype=float),
        )

    def without_failures(self) -> "Building":
        study = self.study.model_copy(update={"failures": ()})
        return replace(self, frame=replace(self.frame, study=study, scenarios=self.frame.scenarios.intact()))

    def fitted(self, demand: Demand) -> "Building":
        """With the basis's error measured on a design's worst history, and a larger basis if it needs one."""
        if self.reduced.error is None:
            return self
        scenario, record = demand.worst_trial
        acting, shaking = demand.acting(scenario), self.loading.shakings[record]
        return replace(self, reduced=basis.refined(self.frame.full, self.reduced, acting, shaking))


def read_building(request: Request, reporter: Reporter) -> Building:
    _need_records(request)
    started = time.perf_counter()
    frame = read_frame(request, reporter)
    if (own := frame.mode_table(np.zeros(len(frame.study.locations)))[0].inherent) > _MOST_INHERENT:
        raise InputError(
            f"{request.where}: the model's own damping is {own:.0%} of critical in mode 1, which no building "
            "has, so its drifts would mean nothing; correct the script's factors, or give "
            "damping = { ratio = 0.05, modes = [1, 2] } under [model]"
        )
    return replace(shaken(frame, request), seconds=time.perf_counter() - started)


def shaken(frame: Frame, request: Request) -> Building:
    _need_records(request)
    study, records = frame.study, request.records
    with request.blamed():
        given = loading(study, records.motions)
        if (cases := len(frame.scenarios) * len(given.shakings)) > MAX_CASES:
            raise InputError(
                f"its scenarios and records make {cases:,} cases, over the limit of {MAX_CASES:,}; use fewer"
            )
    upper = np.array([place.fixed or place.c_max or 0.0 for place in study.locations])
    strongest = max(given.shakings, key=lambda shaking: np.abs(shaking.acceleration).max())
    reduced = basis.reduce(frame.full, np.minimum(frame.uniform_damping(_PROBE_DAMPING), upper), strongest)
    coarse = coarse_steps(study, given.shakings, frame.mode_table(0 * upper))
    models = (hashed("model", path) for path in frame.extracted.files)
    inputs = (*request.inputs, *models, *map(hashed_record, records.motions))
    notes, warnings = (*frame.notes, *records.notes), (*frame.warnings, *records.warnings, *coarse)
    return Building(frame, given, reduced, notes, warnings, inputs, 0.0)


def _need_records(request: Request) -> None:
    if not request.records.motions:
        raise InputError(
            f"{request.where}: it has no records; add files under [records], or give --records PATH"
        )
