"""Everything that the later stages need, made once from a request."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fsopensees import layout
from fsopensees.arrays import Floats
from fsopensees.dynamics import basis
from fsopensees.dynamics.modes import Modes, lowest_modes
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.errors import InputError
from fsopensees.motions import Motion
from fsopensees.opensees.extraction import Extracted, extract
from fsopensees.opensees.model import AXES, Source
from fsopensees.opensees.scripts import pickled
from fsopensees.optimize.problem import Problem, Responses
from fsopensees.results.findings import Input, Mode
from fsopensees.stages import assembly
from fsopensees.stages.loading import Loading, coarse_steps, loading
from fsopensees.stages.request import Reporter, Request, hashed
from fsopensees.study.scenarios import Scenarios
from fsopensees.study.schema import Model, Study

MAX_CASES = 20_000_000
_MOST_INHERENT = 1.0
_MODES_SHOWN = 12
_PROBE_DAMPING = 0.2  # the ratio that the design on which a basis is first measured adds to the main mode


@dataclass(frozen=True)
class Site:
    """The model with the study's layout on it. It needs no records."""

    study: Study  # with nothing left open
    source: Source | None  # None for a live model that cannot be built again
    extracted: Extracted
    full: Structure
    modes: Modes
    scenarios: Scenarios
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def mass(self) -> dict[str, float]:
        """The mass that moves along each direction of shaking."""
        return {d: float(self.extracted.total_mass[AXES.index(d)]) for d in self.study.records.direction}

    def mode_table(self, c: Floats) -> list[Mode]:
        """Damping ratios take each mode's shape as undamped. A flexible brace passes on less of its c."""
        omega, shapes, full = self.modes.omega, self.modes.shapes, self.full
        directions = self.study.records.direction
        shares = (shapes.T @ full.load) ** 2 / list(self.mass.values())
        inherent = np.einsum("im,im->m", shapes, full.damping @ shapes) / (2 * omega)
        braces = np.array([place.brace_stiffness or np.inf for place in self.study.locations])
        passed_on = c[:, None] / (1 + np.outer(c / braces, omega) ** 2)
        added = (passed_on * (full.dampers @ shapes) ** 2).sum(axis=0) / (2 * omega)
        return [
            Mode(
                period=period,
                participation=dict(zip(directions, share, strict=True)),
                inherent=own,
                added=more,
            )
            for period, share, own, more in zip(self.modes.periods, shares, inherent, added, strict=True)
        ]

    def uniform_damping(self, ratio: float) -> float:
        """The coefficient that, at every location and on rigid braces, adds `ratio` to the main mode."""
        main = np.abs(self.modes.shapes.T @ self.full.load).max(axis=1).argmax()
        strokes = self.full.dampers @ self.modes.shapes[:, main]
        return float(2 * ratio * self.modes.omega[main] / max(strokes @ strokes, 1e-300))


@dataclass(frozen=True)
class Setup:
    site: Site
    loading: Loading
    reduced: basis.Reduced
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]
    seconds: float

    @property
    def study(self) -> Study:
        return self.site.study

    @cached_property
    def problem(self) -> Problem:
        places, scenarios = self.study.locations, self.site.scenarios
        lower = np.array([place.fixed or 0.0 for place in places])
        upper = np.array(
            [place.c_max if place.fixed is None else place.fixed for place in places], dtype=float
        )
        cost = np.array([place.cost for place in places])
        structure, given = self.reduced.structure, self.loading
        responses = _responses(self.study, structure)
        return Problem(
            structure, responses, given.shakings, given.suites, scenarios.factors(), lower, upper, cost
        )

    def without_failures(self) -> "Setup":
        study = self.study.model_copy(update={"failures": ()})
        return replace(self, site=replace(self.site, study=study, scenarios=self.site.scenarios.intact()))

    def fitted(self, c: Floats, shaking: Shaking) -> "Setup":
        """With the basis's error measured on this design, and a larger basis if that error is too large."""
        if self.reduced.error is None:
            return self
        return replace(self, reduced=basis.refined(self.site.full, self.reduced, c, shaking))


def source_of(model: Model) -> Source | None:
    if callable(model.function):
        return Source(builder=pickled(model.function), timeout=model.timeout)
    return Source(Path(model.script), model.function, timeout=model.timeout) if model.script else None


def survey_site(study: Study, where: str, reporter: Reporter) -> Site:
    reporter.status("reading the model")
    source = source_of(study.model)
    extracted = extract(source, study.model.damping)
    with _blamed_on(where):
        resolved = layout.resolve(study, extracted.geometry)
        study = resolved.study
        scenarios, full = Scenarios.of(study), assembly.assemble(extracted, study)
    modes = lowest_modes(full.mass, full.stiffness, _MODES_SHOWN)
    notes = (*extracted.notes, *resolved.notes)
    warnings = [*extracted.warnings, *resolved.warnings, *assembly.rocking(extracted, study)]
    if (yielding := extracted.conditions.yielding) and not study.model.yielding:
        warnings.append(
            f"The model can yield or is otherwise nonlinear ({', '.join(yielding)}). The design assumes that "
            "it stays elastic, at its tangent stiffness after gravity. To design against its real "
            "materials, set yielding = true under [model]."
        )
    return Site(study, source, extracted, full, modes, scenarios, notes, tuple(warnings))


def prepare(request: Request, reporter: Reporter) -> Setup:
    _need_records(request)
    started = time.perf_counter()
    site = survey_site(request.study, request.where, reporter)
    if (own := site.mode_table(np.zeros(len(site.study.locations)))[0].inherent) > _MOST_INHERENT:
        raise InputError(
            f"{request.where}: the model's own damping is {own:.0%} of critical in mode 1, which no building "
            "has, so its drifts would mean nothing; correct the script's factors, or give "
            "damping = { ratio = 0.05, modes = [1, 2] } under [model]"
        )
    return loaded(site, request, started)


def loaded(site: Site, request: Request, started: float) -> Setup:
    _need_records(request)
    study, suite = site.study, request.suite
    with _blamed_on(request.where):
        given = loading(study, suite.motions)
        if (cases := len(site.scenarios) * len(given.shakings)) > MAX_CASES:
            raise InputError(
                f"its scenarios and records make {cases:,} cases, over the limit of {MAX_CASES:,}; use fewer"
            )
    upper = np.array([place.fixed or place.c_max or 0.0 for place in study.locations])
    strongest = max(given.shakings, key=lambda shaking: np.abs(shaking.acceleration).max())
    reduced = basis.reduce(site.full, np.minimum(site.uniform_damping(_PROBE_DAMPING), upper), strongest)
    warnings = (
        *site.warnings,
        *suite.warnings,
        *coarse_steps(study, given.shakings, site.mode_table(0 * upper)),
    )
    models = (hashed("model", path) for path in site.extracted.files)
    inputs = (*request.inputs, *models, *map(_record_input, suite.motions))
    return Setup(
        site, given, reduced, (*site.notes, *suite.notes), warnings, inputs, time.perf_counter() - started
    )


def _responses(study: Study, structure: Structure) -> Responses:
    """Drifts, then floor accelerations, then the forces that have a limit."""
    limited = [k for k, place in enumerate(study.locations) if place.force_limit]
    rows = np.vstack([structure.drift_rows, structure.acceleration_rows, structure.velocity_rows[limited]])
    limits = [
        *(drift.limit for drift in study.drift_list),
        *((floor.limit_g or 0) * study.units.gravity for floor in study.floors),
        *(study.locations[k].force_limit for k in limited),
    ]
    averaged = (np.arange(len(rows)) < len(study.drift_list)) & (study.drifts.over_records == "mean")
    force_of = np.array([-1] * (len(rows) - len(limited)) + limited)
    return Responses(rows, np.array(limits, dtype=float), averaged, force_of)


def _need_records(request: Request) -> None:
    if not request.suite.motions:
        raise InputError(
            f"{request.where}: it has no records; add files under [records], or give --records PATH"
        )


def _record_input(motion: Motion) -> Input:
    as_read = hashlib.sha256(np.append(motion.dt, motion.acceleration).astype("<f8").tobytes()).hexdigest()
    path = os.path.abspath(motion.path) if motion.path else None
    return Input(kind="record", name=motion.name, path=path, sha256=motion.sha256 or as_read, as_read=as_read)


@contextmanager
def _blamed_on(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("\n".join(f"{where}: {line}" for line in str(error).split("\n"))) from None
