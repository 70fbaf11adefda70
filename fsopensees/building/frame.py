"""The model with the study's layout on it. It needs no records."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fsopensees import layout
from fsopensees.building import matrices
from fsopensees.building.leftovers import check_leftovers
from fsopensees.building.members import Instruments, engine_sensors, instrument
from fsopensees.building.torsion import moved_masses
from fsopensees.dynamics.modes import Modes, lowest_modes
from fsopensees.dynamics.structure import Structure
from fsopensees.findings.schema import Mode
from fsopensees.opensees.extraction import Extracted, extract
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.history import Sensor
from fsopensees.opensees.model import AXES, Source
from fsopensees.opensees.scripts import pickled
from fsopensees.progress import Reporter
from fsopensees.study.request import Request
from fsopensees.study.schema import Model, Study

_MODES_SHOWN = 12


@dataclass(frozen=True)
class Frame:
    study: Study  # with nothing left open
    source: Source | None  # None for a live model that cannot be built again
    extracted: Extracted
    full: Structure
    modes: Modes
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    moved: dict[str, Extracted]  # the model with its floors' mass in each other position
    instruments: Instruments = Instruments()

    def sensors(self, mass: str) -> tuple[Sensor, ...]:
        return self.instruments.sensors(self.extracted, self.moved.get(mass, self.extracted))

    def structure(self, mass: str) -> Structure:
        """With the floors' mass in one position."""
        if not mass:
            return self.full
        own = matrices.assemble(self.moved[mass], self.study)
        sensors = engine_sensors(self.instruments, self.extracted, self.moved[mass], self.study, own.size)
        return replace(own, sensors=sensors)

    @property
    def mass(self) -> dict[str, float]:
        """The mass that moves along each direction of shaking."""
        return {d: float(self.extracted.total_mass[AXES.index(d)]) for d in self.study.records.direction}

    @cached_property
    def mode_table(self) -> list[Mode]:
        """Without the dampers."""
        omega, shapes, directions = self.modes.omega, self.modes.shapes, list(self.mass)
        shares = (shapes.T @ self.full.load) ** 2 / list(self.mass.values())
        inherent = np.einsum("im,im->m", shapes, self.full.damping @ shapes) / (2 * omega)
        return [
            Mode(
                period=period, participation=dict(zip(directions, share, strict=True)), inherent=own, added=0
            )
            for period, share, own in zip(self.modes.periods, shares, inherent, strict=True)
        ]

    def uniform_damping(self, ratio: float) -> float:
        """The coefficient that, at every location and on rigid braces, adds `ratio` to the main mode."""
        main = np.abs(self.modes.shapes.T @ self.full.load).max(axis=1).argmax()
        strokes = self.full.dampers @ self.modes.shapes[:, main]
        return float(2 * ratio * self.modes.omega[main] / max(strokes @ strokes, 1e-300))


def against_real_materials(study: Study, conditions: Conditions) -> bool:
    """Whether the frame is designed as it yields, so that the engine's peaks are only estimates."""
    return study.model.yielding or (not study.dampers.linear and bool(conditions.yielding))


def read_model(request: Request, reporter: Reporter) -> Extracted:
    reporter.status("reading the model")
    model = request.study.model
    return extract(_source(model), model.damping)


def way_of_reading(model: Model) -> tuple[object, ...]:
    """All that `read_model` takes from a study."""
    return _source(model), model.damping


def read_frame(request: Request, reporter: Reporter, reviewed: bool = False) -> Frame:
    return laid_out(request, read_model(request, reporter), reviewed)


def laid_out(request: Request, extracted: Extracted, reviewed: bool = False) -> Frame:
    """Members and stories are watched only if the frame is to be `reviewed`, or its study lists members."""
    source, watched = _source(request.study.model), Instruments()
    with request.blamed():
        resolved = layout.resolve(request.study, extracted.geometry)
        study = resolved.study
        full = matrices.assemble(extracted, study)
        moved = moved_masses(extracted, study, study.model.script or "the model")
        if reviewed or study.members:
            watched = instrument(study, extracted, resolved.layout, source.name if source else "")
    full = replace(full, sensors=engine_sensors(watched, extracted, extracted, study, full.size))
    modes = lowest_modes(full.mass, full.stiffness, _MODES_SHOWN)
    notes = (*extracted.notes, *resolved.notes, *dict.fromkeys(n for m in moved.values() for n in m.notes))
    warnings = [*extracted.warnings, *resolved.warnings, *matrices.rocking(extracted, study)]
    warnings += check_leftovers(extracted, study)
    warnings += dict.fromkeys(warning for model in moved.values() for warning in model.warnings)
    if (yielding := extracted.conditions.yielding) and not against_real_materials(
        study, extracted.conditions
    ):
        warnings.append(
            f"The model can yield or is otherwise nonlinear ({', '.join(yielding)}). The design assumes that "
            "it stays elastic, at its tangent stiffness after gravity. To design against its real "
            "materials, set yielding = true under [model]."
        )
    cautions = (*warnings, *watched.warnings)
    return Frame(study, source, extracted, full, modes, notes, cautions, moved, watched)


def _source(model: Model) -> Source | None:
    timeout, vertical = model.timeout, AXES.index(model.vertical) if model.vertical else None
    if callable(model.function):
        return Source(builder=pickled(model.function), timeout=timeout, vertical=vertical)
    return Source(Path(model.script), model.function, None, timeout, vertical) if model.script else None
