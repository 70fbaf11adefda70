"""Records as the ground motions of a study: in its units, its directions, its levels and its suites."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.building.hazards import Hazard, hazards
from fsopensees.building.targets import Recording, name_of
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import InputError
from fsopensees.motions import Motion
from fsopensees.opensees.model import AXES
from fsopensees.problem import Suite
from fsopensees.results.findings import Mode
from fsopensees.results.hazard import Scaling
from fsopensees.study.inputs import Input
from fsopensees.study.request import Request
from fsopensees.study.schema import Study

MAX_STEPS = 5_000_000


@dataclass(frozen=True)
class Loading:
    """A shaking for each level, each position of the mass and each record, in that order."""

    shakings: tuple[Shaking, ...]
    components: tuple[dict[str, Motion], ...]  # of each shaking, by direction, before its level's scale
    suites: tuple[Suite, ...]
    scaling: Scaling | None  # of the study's records to the study's target
    scalings: tuple[Scaling | None, ...]  # for each of the study's levels; None unless it is its own
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]


def loading(study: Study, request: Request, modes: Sequence[Mode]) -> Loading:
    """`study` is the request's, with nothing left open."""
    main = [max(modes, key=lambda mode: mode.participation[d]).period for d in study.records.direction]
    found = hazards(study, request, main)
    shakings: list[Shaking] = []
    components: list[dict[str, Motion]] = []
    suites: list[Suite] = []
    for level, hazard in enumerate(found.levels):
        families = {
            family: [(_shaking(name, parts, hazard.scale, study), parts) for name, parts in members]
            for family, members in _families(study, hazard).items()
        }
        for mass in ("", *positions(study, study.records.direction)):
            suffix = (f", mass at {mass}" if mass else "") + hazard.suffix
            for family, members in families.items():
                if mass and mass not in positions(study, tuple(members[0][1])):
                    continue
                numbers = range(len(shakings), len(shakings) + len(members))
                shakings += [replace(s, name=s.name + suffix, mass=mass) for s, _ in members]
                components += [parts for _, parts in members]
                if hazard.averaged and members[1:]:
                    suites.append(Suite(f"{len(members)} {family}{suffix}", tuple(numbers), level=level))
                else:
                    suites += [Suite(shakings[k].name, (k,), level=level) for k in numbers]
    return Loading(
        tuple(shakings),
        tuple(components),
        tuple(suites),
        found.scaling,
        tuple(hazard.scaling for hazard in found.levels) if study.levels else (),
        found.notes,
        (*found.warnings, *coarse_steps(study, shakings, modes)),
        found.inputs,
    )


def positions(study: Study, directions: Sequence[str]) -> tuple[str, ...]:
    """The axis and the side to which the mass moves, across each of these directions of shaking."""
    if not study.model.eccentricity:
        return ()
    across = [a for a in AXES if a != study.model.vertical and any(a != d for d in directions)]
    return tuple(side + axis for axis in across for side in "+-")


def coarse_steps(study: Study, shakings: Sequence[Shaking], modes: Sequence[Mode]) -> list[str]:
    """Newmark lengthens a period by 0.8% at 20 steps a cycle, and by 3% at 10."""
    shares = np.array([list(mode.participation.values()) for mode in modes])
    steps = np.where((shares == shares.max(axis=0)).any(axis=1), 20, 10 * (shares.max(axis=1) >= 0.1))
    needed, period = min((m.period / n, m.period) for m, n in zip(modes, steps.tolist(), strict=True) if n)
    coarse = [shaking for shaking in shakings if shaking.dt > needed]
    if not coarse:
        return []
    dt = max(shaking.dt for shaking in coarse)
    substeps = math.ceil(study.records.substeps * dt / needed)
    names = coarse[0].name + (f" and {len(coarse) - 1} more" if len(coarse) > 1 else "")
    return [
        f"the time step of {names}, up to {dt:g} s, is too coarse for the mode of {period:.3g} s, so its "
        f"peaks are inaccurate; set substeps = {substeps} under [records]"
    ]


def _families(study: Study, hazard: Hazard) -> dict[str, list[tuple[str, dict[str, Motion]]]]:
    """Pairs act together. Otherwise each record acts along each direction in turn, with a mean for each."""
    directions, recordings = study.records.direction, hazard.recordings

    def along(recording: Recording, *axes: str) -> dict[str, Motion]:
        return dict(zip(axes, recording, strict=True))

    if len(recordings[0]) == len(directions):
        return {
            "pairs" if directions[1:] else "records": [
                (name_of(r), along(r, *directions)) for r in recordings
            ]
        }
    return {
        f"records along {d}": [(f"{name_of(r)} along {d}", along(r, d)) for r in recordings]
        for d in directions
    }


def _shaking(name: str, parts: dict[str, Motion], scale: float, study: Study) -> Shaking:
    """The shorter component ends with zeros. Substeps lie on the line between two samples."""
    substeps = study.records.substeps
    steps = (max(motion.samples for motion in parts.values()) - 1) * substeps
    if steps > MAX_STEPS:
        raise InputError(
            f"records.substeps: {name} would have {steps:,} steps, over the limit of {MAX_STEPS:,}; lower it"
        )
    acceleration = np.zeros((steps + 1, len(study.records.direction)))
    for column, direction in enumerate(study.records.direction):
        if motion := parts.get(direction):
            at, samples = np.arange(steps + 1) / substeps, np.arange(motion.samples)
            acceleration[:, column] = (
                np.interp(at, samples, motion.acceleration, right=0) / study.units.metres
            )
    return Shaking(name, next(iter(parts.values())).dt / substeps, scale * acceleration)
