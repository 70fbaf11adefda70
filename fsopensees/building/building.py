"""A frame under its earthquakes, on a basis small enough for the engine. It is dear, and is made once."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.coarse_steps import coarse_steps
from fsopensees.building.frame import Frame, laid_out, read_model, way_of_reading
from fsopensees.building.loading import Loading, loading
from fsopensees.building.members import Instruments
from fsopensees.building.proportions import check_study
from fsopensees.dynamics import basis
from fsopensees.dynamics.modes import Modes
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import InputError
from fsopensees.layout import filling
from fsopensees.layout.filling import drift_heights
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.model import Geometry
from fsopensees.opensees.process.places import without_bundled
from fsopensees.progress import Reporter
from fsopensees.study.idle_keys import idle_keys
from fsopensees.study.inputs import Input, hashed
from fsopensees.study.request import Request

_MOST_INHERENT = 1.0
_PROBE_DAMPING = 0.2  # the ratio that the design on which a basis is first measured adds to the main mode


@dataclass(frozen=True)
class Building:
    frame: Frame
    loading: Loading
    bases: Mapping[str, basis.Reduced]  # for each position of the mass; "" is the model as it is
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]
    seconds: float = 0.0

    @property
    def extracted(self) -> Extracted:
        return self.frame.extracted

    @property
    def conditions(self) -> Conditions:
        return self.extracted.conditions

    @property
    def geometry(self) -> Geometry:
        return self.extracted.geometry

    @property
    def modes(self) -> Modes:
        return self.frame.modes

    def largest_share(self, drifts: Sequence[Floats]) -> float | None:
        """Of its story's height, among the drifts of some histories. A stick may have no heights."""
        heights = np.array(filling.drift_heights(self.frame.study, self.geometry))
        return float((np.array(drifts) / heights).max()) if len(drifts) and heights.all() else None

    @property
    def instruments(self) -> Instruments:
        return self.frame.instruments

    @property
    def shakings(self) -> tuple[Shaking, ...]:
        return self.loading.shakings


def read_building(request: Request, reporter: Reporter, model: Extracted | None = None) -> Building:
    """The script runs, unless its `model` has been read already."""
    _need_records(request)
    started = time.perf_counter()
    frame = laid_out(request, model or read_model(request, reporter), reviewed=True)
    if (own := frame.mode_table[0].inherent) > _MOST_INHERENT:
        raise InputError(
            f"{request.where}: the model's own damping is {own:.0%} of critical in mode 1, which no building "
            "has, so its drifts would mean nothing; correct the script's factors, or give "
            "damping = { ratio = 0.05, modes = [1, 2] } under [model]"
        )
    return replace(shaken(frame, request), seconds=time.perf_counter() - started)


def read_buildings(requests: Iterable[Request], reporter: Reporter) -> list[Building]:
    """A script runs once for all the studies that read it in the same way."""
    buildings, models = [], dict[tuple[object, ...], Extracted]()
    for request in requests:
        way = way_of_reading(request.study.model)
        buildings.append(read_building(request, reporter, models.get(way)))
        models[way] = buildings[-1].extracted
    return buildings


def shaken(frame: Frame, request: Request) -> Building:
    _need_records(request)
    study = frame.study
    with request.blamed():
        check_study(frame)
        given = loading(study, request, frame.mode_table)
    upper = np.array([place.fixed or place.c_max or np.inf for place in study.locations])
    strongest = max(given.shakings, key=lambda shaking: np.abs(shaking.acceleration).max())
    probe = np.minimum(frame.uniform_damping(_PROBE_DAMPING), upper)
    positions = dict.fromkeys(shaking.mass for shaking in given.shakings)
    bases = {mass: basis.reduce(frame.structure(mass), probe, strongest) for mass in positions}
    models = (hashed("model", path) for path in frame.extracted.files)
    inputs = (*request.inputs, *models, *given.inputs)
    notes = (*frame.notes, *given.notes)
    geometry, conditions = frame.extracted.geometry, frame.extracted.conditions
    idle = idle_keys(study, request, bool(conditions.yielding), drift_heights(study, geometry))
    warnings = (*frame.warnings, *given.warnings, *coarse_steps(frame, given), *idle)
    notes, warnings = (tuple(map(without_bundled, texts)) for texts in (notes, warnings))
    return Building(frame, given, bases, notes, warnings, inputs)


def _need_records(request: Request) -> None:
    if not request.motions:
        raise InputError(
            f"{request.where}: it has no records; add files under [records], or give --records PATH"
        )
