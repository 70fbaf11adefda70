"""Records as the ground motions of a study: in its units, its directions, its levels and its suites."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fsopensees.building.hazards import Hazard, hazards
from fsopensees.building.targets import Recording, name_of
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import InputError
from fsopensees.findings.hazard import Scaling
from fsopensees.findings.schema import Mode
from fsopensees.motions import Motion
from fsopensees.motions.trimming import trimmed, window
from fsopensees.opensees.model import AXES
from fsopensees.problem import Suite
from fsopensees.study.inputs import Input
from fsopensees.study.request import Request
from fsopensees.study.schema import Study
from fsopensees.wording import listing

MAX_STEPS = 5_000_000


@dataclass(frozen=True)
class Loading:
    """A shaking for each level, each position of the mass and each record, in that order."""

    shakings: tuple[Shaking, ...]
    wholes: tuple[Shaking, ...]  # the same, before `trim` cut them
    components: tuple[dict[str, Motion], ...]  # of each, by direction: whole, and before its level's scale
    suites: tuple[Suite, ...]
    scaling: Scaling | None  # of the study's records to the study's target
    scalings: tuple[Scaling | None, ...]  # for each of the study's levels; None unless it is its own
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]

    def kept(self, record: int) -> tuple[float, float] | None:
        """The times between which a shaking was kept, or None where it is whole."""
        shaking = self.shakings[record]
        return (shaking.start, shaking.end) if len(shaking) < len(self.wholes[record]) else None


class _Member(NamedTuple):
    cut: Shaking
    whole: Shaking
    parts: dict[str, Motion]


def loading(study: Study, request: Request, modes: Sequence[Mode]) -> Loading:
    """`study` is the request's, with nothing left open."""
    main = [max(modes, key=lambda mode: mode.participation[d]).period for d in study.records.direction]
    found = hazards(study, request, main)
    longest = max(mode.period for mode in modes)
    shakings: list[Shaking] = []
    wholes: list[Shaking] = []
    components: list[dict[str, Motion]] = []
    suites: list[Suite] = []
    for level, hazard in enumerate(found.levels):
        families = {
            family: [_member(name, parts, hazard.scale, study, longest) for name, parts in members]
            for family, members in _families(study, hazard).items()
        }
        for mass in ("", *positions(study, study.records.direction)):
            suffix = (f", mass at {mass}" if mass else "") + hazard.suffix
            for family, members in families.items():
                if mass and mass not in positions(study, tuple(members[0].parts)):
                    continue
                numbers = range(len(shakings), len(shakings) + len(members))
                shakings += [replace(m.cut, name=m.cut.name + suffix, mass=mass) for m in members]
                wholes += [replace(m.whole, name=m.whole.name + suffix, mass=mass) for m in members]
                components += [m.parts for m in members]
                if hazard.averaged and members[1:]:
                    suites.append(Suite(f"{len(members)} {family}{suffix}", tuple(numbers), level=level))
                else:
                    suites += [Suite(shakings[k].name, (k,), level=level) for k in numbers]
    made = Loading(
        tuple(shakings),
        tuple(wholes),
        tuple(components),
        tuple(suites),
        found.scaling,
        tuple(hazard.scaling for hazard in found.levels) if study.levels else (),
        found.notes,
        found.warnings,
        found.inputs,
    )
    return _with_cuts_told(made, study.records.trim) if study.records.trim else made


def positions(study: Study, directions: Sequence[str]) -> tuple[str, ...]:
    """The axis and the side to which the mass moves, across each of these directions of shaking."""
    if not study.model.eccentricity:
        return ()
    across = [a for a in AXES if a != study.model.vertical and any(a != d for d in directions)]
    return tuple(side + axis for axis in across for side in "+-")


def _with_cuts_told(made: Loading, share: float) -> Loading:
    cuts = [
        f"{name_of(tuple(parts.values()))} ({kept[0]:.2f} to {kept[1]:.2f} s, of {whole.end:.2f})"
        for k, (whole, parts) in enumerate(zip(made.wholes, made.components, strict=True))
        if (kept := made.kept(k))
    ]
    left = sum(map(len, made.shakings)) / sum(map(len, made.wholes))
    note = (
        f"With trim = {share:g}, {left:.0%} of the records' steps are left. These were cut: {listing(cuts)}. "
        "Times count from the start of the whole record."
        if cuts
        else f"With trim = {share:g}, no record was cut: each is strong until too near its ends."
    )
    return replace(made, notes=(*made.notes, note))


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


def _member(name: str, parts: dict[str, Motion], scale: float, study: Study, period: float) -> _Member:
    whole = _shaking(name, parts, scale, study)
    if not study.records.trim:
        return _Member(whole, whole, parts)
    kept = window(tuple(parts.values()), study.records.trim, period).finer(study.records.substeps)
    cut = replace(whole, acceleration=trimmed(whole.acceleration, kept), start=whole.dt * kept.start)
    return _Member(cut, whole, parts)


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
