"""The model with the study's layout on it. It needs no records."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fsopensees import layout
from fsopensees.arrays import Floats
from fsopensees.building import matrices
from fsopensees.building.leftovers import check_leftovers
from fsopensees.building.levels import hazard_levels
from fsopensees.building.members import Watch, engine_sensors, watch
from fsopensees.building.torsion import moved_masses
from fsopensees.dynamics.modes import Modes, lowest_modes
from fsopensees.dynamics.structure import Structure
from fsopensees.opensees.extraction import Extracted, extract
from fsopensees.opensees.history import Sensor
from fsopensees.opensees.model import AXES, Source
from fsopensees.opensees.scripts import pickled
from fsopensees.problem import LevelLimits, Response
from fsopensees.progress import Reporter
from fsopensees.results.findings import Mode
from fsopensees.study.request import Request
from fsopensees.study.scenarios import Scenarios
from fsopensees.study.schema import Drift, Floor, Location, Model, Study

_MODES_SHOWN = 12


@dataclass(frozen=True)
class Frame:
    study: Study  # with nothing left open
    source: Source | None  # None for a live model that cannot be built again
    extracted: Extracted
    full: Structure
    modes: Modes
    scenarios: Scenarios
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    levels: tuple[LevelLimits, ...]
    moved: dict[str, Extracted]  # the model with its floors' mass in each other position

    watch: Watch = Watch()

    def sensors(self, mass: str) -> tuple[Sensor, ...]:
        return self.watch.sensors(self.extracted, self.moved.get(mass, self.extracted))

    def structure(self, mass: str) -> Structure:
        """With the floors' mass in one position."""
        if not mass:
            return self.full
        own = matrices.assemble(self.moved[mass], self.study)
        sensors = engine_sensors(self.watch, self.extracted, self.moved[mass], self.study, own.size)
        sensors = replace(sensors, plastic=self.full.sensors.plastic if self.full.sensors else None)
        return replace(own, hinges=self.full.hinges, sensors=sensors)

    @property
    def responses(self) -> tuple[Response, ...]:
        """What is limited: drifts, then floor accelerations, damper forces and members' forces."""
        study, gravity = self.study, self.study.units.gravity
        # A level that limits the largest has suites of one record, whose mean is their largest.
        mean = "mean" in {study.drifts.over_records, *(level.over_records for level in study.levels or ())}
        return (
            *(Response("drift", k, d.limit or 0, mean) for k, d in enumerate(study.drift_list)),
            *(Response("acceleration", k, (f.limit_g or 0) * gravity) for k, f in enumerate(study.floors)),
            *(Response("force", k, p.force_limit) for k, p in enumerate(study.locations) if p.force_limit),
            *self.watch.limited,
        )

    def name(self, response: Response) -> str:
        member = self.watch.limited.get(response)
        return str(member[0]) if member else self.entry(response).name

    def entry(self, response: Response) -> Drift | Floor | Location:
        """The study's entry for the place of a response."""
        if response.kind == "drift":
            return self.study.drift_list[response.place]
        return (self.study.floors if response.kind == "acceleration" else self.study.locations)[
            response.place
        ]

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


def read_model(request: Request, reporter: Reporter) -> Extracted:
    reporter.status("reading the model")
    return extract(_source(request.study.model), request.study.model.damping)


def read_frame(request: Request, reporter: Reporter, reviewed: bool = False) -> Frame:
    return laid_out(request, read_model(request, reporter), reviewed)


def laid_out(request: Request, extracted: Extracted, reviewed: bool = False) -> Frame:
    """Members and stories are watched only if the frame is to be `reviewed`, or its study lists members."""
    source, watched = _source(request.study.model), Watch()
    with request.blamed():
        resolved = layout.resolve(request.study, extracted.geometry)
        study = resolved.study
        scenarios, full = Scenarios.of(study), matrices.assemble(extracted, study)
        levels = hazard_levels(study, extracted.geometry)
        moved = moved_masses(extracted, study, study.model.script or "the model")
        if reviewed or study.members:
            watched = watch(study, extracted, resolved.layout, source.name if source else "")
    full = replace(full, sensors=engine_sensors(watched, extracted, extracted, study, full.size))
    modes = lowest_modes(full.mass, full.stiffness, _MODES_SHOWN)
    notes = (*extracted.notes, *resolved.notes, *dict.fromkeys(n for m in moved.values() for n in m.notes))
    warnings = [*extracted.warnings, *resolved.warnings, *matrices.rocking(extracted, study)]
    warnings += check_leftovers(extracted, study)
    warnings += dict.fromkeys(warning for model in moved.values() for warning in model.warnings)
    if (yielding := extracted.conditions.yielding) and not study.model.yielding and study.dampers.alpha == 1:
        warnings.append(
            f"The model can yield or is otherwise nonlinear ({', '.join(yielding)}). The design assumes that "
            "it stays elastic, at its tangent stiffness after gravity. To design against its real "
            "materials, set yielding = true under [model]."
        )
    cautions = (*warnings, *watched.warnings)
    return Frame(study, source, extracted, full, modes, scenarios, notes, cautions, levels, moved, watched)


def _source(model: Model) -> Source | None:
    timeout, vertical = model.timeout, AXES.index(model.vertical) if model.vertical else None
    if callable(model.function):
        return Source(builder=pickled(model.function), timeout=timeout, vertical=vertical)
    return Source(Path(model.script), model.function, None, timeout, vertical) if model.script else None
