"""A frame under its earthquakes, on a basis small enough for the engine."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.bounds import Bounds
from fsopensees.building.coarse_steps import coarse_steps
from fsopensees.building.frame import Frame, read_frame
from fsopensees.building.loading import Loading, loading
from fsopensees.dynamics import basis
from fsopensees.dynamics.hinges.engine import HingedEngine
from fsopensees.dynamics.hinges.law import Hinges
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.nonlinear import FinePeaks, NonlinearEngine
from fsopensees.dynamics.nonlinear.march import load_kernels
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.errors import AnalysisError, InputError
from fsopensees.problem import (
    Analyser,
    Demand,
    Design,
    NotConverged,
    Problem,
    Scaled,
    Scales,
    Varied,
    WeightedDamping,
    assess,
)
from fsopensees.problem.design import linear_per_unit
from fsopensees.progress import Reporter
from fsopensees.study.inputs import Input, hashed
from fsopensees.study.request import Request
from fsopensees.study.schema import Study

MAX_CASES = 20_000_000
_MOST_INHERENT = 1.0
_PROBE_DAMPING = 0.2  # the ratio that the design on which a basis is first measured adds to the main mode


@dataclass(frozen=True)
class Building:
    frame: Frame
    loading: Loading
    bases: dict[str, basis.Reduced]  # for each position of the mass; "" is the model as it is
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]
    seconds: float
    laws: Hinges | None = None  # of the rows `frame.full.hinges`; None while the frame is taken as elastic
    scales: Scales | None = None  # from OpenSees's histories, where it decides

    @property
    def study(self) -> Study:
        return self.frame.study

    @property
    def reduced(self) -> basis.Reduced:
        return self.bases[""]

    @property
    def basis_error(self) -> float | None:
        """The largest that was measured, or None where every basis is exact."""
        return max((each.error for each in self.bases.values() if each.error is not None), default=None)

    @property
    def basis_size(self) -> int:
        return sum(each.structure.size for each in self.bases.values())

    @property
    def drift_limits(self) -> Floats:
        """(records, drifts)."""
        return self.problem.limits[:, : len(self.study.drift_list)]

    @property
    def opensees_decides(self) -> bool:
        """The frame is designed against its real materials, so the engine's peaks are estimates."""
        can_yield = bool(self.frame.extracted.conditions.yielding)
        return self.study.model.yielding or (self.study.dampers.alpha != 1 and can_yield)

    @property
    def is_linear(self) -> bool:
        return self.study.dampers.alpha == 1 and not (self.laws or self.frame.full.existing)

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds.of(self.study)

    def analyser(self, shakings: Sequence[Shaking], fine: bool = False) -> Analyser:
        """With `fine`, a nonlinear damper's own peaks are found at a finer step."""
        engines = {mass: self._engine(each.structure, shakings, fine) for mass, each in self.bases.items()}
        engine = Varied([engines[shaking.mass] for shaking in shakings]) if self.frame.moved else engines[""]
        return Scaled(engine, self.scales) if self.scales else engine

    def _engine(self, structure: Structure, shakings: Sequence[Shaking], fine: bool) -> Analyser:
        alpha = self.study.dampers.alpha
        if self.laws:
            return HingedEngine(self.laws, self.frame.responses, structure, shakings, alpha)
        if self.is_linear:
            return LinearEngine(structure, shakings)
        engine = NonlinearEngine(structure, shakings, alpha)
        return FinePeaks(engine) if fine else engine

    @cached_property
    def problem(self) -> Problem:
        """A nonlinear damper's bound is a generous guess, until a design shows how fast it moves."""
        speeds = self.frame.modes.omega[0] * np.array([drift.limit for drift in self.study.drift_list])
        guesses = linear_per_unit(np.array([0.1 * speeds.min(), 10 * speeds.max()]), self.study.dampers.alpha)
        return Problem(
            analyser=self.analyser(self.loading.shakings),
            objective=WeightedDamping(np.array([place.cost for place in self.study.locations])),
            responses=self.frame.responses,
            suites=self.loading.suites,
            factors=self.frame.scenarios.factors(),
            lower=self.bounds.lower,
            upper=self.bounds.largest(guesses.min(keepdims=True)),
            levels=self.frame.levels,
            failed=np.array([bool(scenario.failed) for scenario in self.frame.scenarios.list]),
        )

    def assess(self, c: Floats, dampers: bool = True) -> Demand:
        """Every case in the engine. A nonlinear damper's own peaks are found at a finer step."""
        problem = self.problem
        if self.study.dampers.alpha != 1 and not self.opensees_decides:
            problem = replace(problem, analyser=self.analyser(self.loading.shakings, fine=True))
        demand = assess(problem, Design(c, self.study.dampers.alpha), dampers)
        demand.problem = self.problem
        return demand

    @contextmanager
    def naming(self) -> Iterator[None]:
        """A step that does not converge inside is reported with the names of its case and its damper."""
        try:
            yield
        except NotConverged as error:
            same = np.flatnonzero((self.problem.factors == error.factors).all(axis=1))
            case = self.frame.scenarios.label(same[0]) if len(same) else "a trial design"
            names = [f'damper "{name}"' for name in self.frame.scenarios.names]
            names += [
                f"the damper in element {own.element}" for own in self.frame.extracted.conditions.existing
            ]
            shaking = self.loading.shakings[error.record]
            raise AnalysisError(
                f"the force of {names[error.damper]} did not converge at {shaking.start + error.time:g} s of "
                f"{shaking.name} ({case}), so no result is given. Check the "
                "units of c_max and brace_stiffness, or raise substeps under [records]"
            ) from None

    def with_linear_dampers(self) -> "Building":
        """On the elastic frame."""
        study = self.study.model_copy(
            update={"dampers": self.study.dampers.model_copy(update={"alpha": 1.0})}
        )
        return replace(self, frame=replace(self.frame, study=study), laws=None, scales=None)

    def without_failures(self) -> "Building":
        study = self.study.model_copy(update={"failures": ()})
        return replace(self, frame=replace(self.frame, study=study, scenarios=self.frame.scenarios.intact()))

    def fitted(self, demand: Demand) -> "Building":
        """With the basis's error measured on a design's worst history, and a larger basis if it needs one."""
        if self.basis_error is None:
            return self
        scenario, record = demand.worst_trial
        acting, shaking = demand.acting(scenario) * demand.linear_per_unit, self.loading.shakings[record]
        refined = {
            mass: basis.refined(self.frame.structure(mass), old, acting, shaking)
            for mass, old in self.bases.items()
            if old.error is not None
        }
        return replace(self, bases=self.bases | refined)

    def with_hinges(self, full: Structure, laws: Hinges | None) -> "Building":
        """`full` is the frame's own structure, with the rows of these hinges."""
        frame = replace(self.frame, full=full)
        bases = {mass: basis.widened(frame.structure(mass), old) for mass, old in self.bases.items()}
        return replace(self, frame=frame, bases=bases, laws=laws)


def read_building(request: Request, reporter: Reporter) -> Building:
    _need_records(request)
    started = time.perf_counter()
    frame = read_frame(request, reporter, reviewed=True)
    if (own := frame.mode_table(np.zeros(len(frame.study.locations)))[0].inherent) > _MOST_INHERENT:
        raise InputError(
            f"{request.where}: the model's own damping is {own:.0%} of critical in mode 1, which no building "
            "has, so its drifts would mean nothing; correct the script's factors, or give "
            "damping = { ratio = 0.05, modes = [1, 2] } under [model]"
        )
    building = shaken(frame, request)
    if not building.is_linear:
        load_kernels(reporter.notice)
    return replace(building, seconds=time.perf_counter() - started)


def shaken(frame: Frame, request: Request) -> Building:
    _need_records(request)
    study = frame.study
    with request.blamed():
        given = loading(study, request, frame.mode_table(np.zeros(len(study.locations))))
        if (cases := len(frame.scenarios) * len(given.shakings)) > MAX_CASES:
            raise InputError(
                f"its scenarios and records make {cases:,} cases, over the limit of {MAX_CASES:,}; use fewer"
            )
    upper = np.array([place.fixed or place.c_max or np.inf for place in study.locations])
    strongest = max(given.shakings, key=lambda shaking: np.abs(shaking.acceleration).max())
    probe = np.minimum(frame.uniform_damping(_PROBE_DAMPING), upper)
    positions = dict.fromkeys(shaking.mass for shaking in given.shakings)
    bases = {mass: basis.reduce(frame.structure(mass), probe, strongest) for mass in positions}
    models = (hashed("model", path) for path in frame.extracted.files)
    inputs = (*request.inputs, *models, *given.inputs)
    notes = (*frame.notes, *given.notes)
    warnings = (*frame.warnings, *given.warnings, *coarse_steps(frame, given))
    return Building(frame, given, bases, notes, warnings, inputs, 0.0)


def _need_records(request: Request) -> None:
    if not request.motions:
        raise InputError(
            f"{request.where}: it has no records; add files under [records], or give --records PATH"
        )
