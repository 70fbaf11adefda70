"""Records as the ground motions of a study: in its units, its directions and its suites."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import InputError
from fsopensees.motions import Motion
from fsopensees.problem import Suite
from fsopensees.results.findings import Mode
from fsopensees.study.schema import Study

MAX_STEPS = 5_000_000


@dataclass(frozen=True)
class Loading:
    shakings: tuple[Shaking, ...]
    components: tuple[dict[str, Motion], ...]  # of each shaking, by direction
    suites: tuple[Suite, ...]


def loading(study: Study, motions: Sequence[Motion]) -> Loading:
    """Pairs act together. Otherwise each record acts along each direction in turn, with a mean for each."""
    directions = study.records.direction
    if study.records.pairs:
        families = {"pairs": _pairs(study, motions)}
    elif len(directions) == 1:
        families = {"records": [(m.name, {directions[0]: m}) for m in motions]}
    else:
        families = {
            f"records along {d}": [(f"{m.name} along {d}", {d: m}) for m in motions] for d in directions
        }
    members = [member for family in families.values() for member in family]
    shakings = tuple(_shaking(name, parts, study) for name, parts in members)
    suites = [Suite(name, (k,)) for k, (name, _) in enumerate(members)]
    if study.drifts.over_records == "mean" and len(members) > len(families):
        n = len(members) // len(families)
        suites = [Suite(f"{n} {name}", tuple(range(k * n, (k + 1) * n))) for k, name in enumerate(families)]
    return Loading(shakings, tuple(parts for _, parts in members), tuple(suites))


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


def _pairs(study: Study, motions: Sequence[Motion]) -> list[tuple[str, dict[str, Motion]]]:
    known = {m.path.name.casefold(): m for m in motions if m.path} | {m.name.casefold(): m for m in motions}
    if missing := [name for pair in study.records.pairs for name in pair if name.casefold() not in known]:
        names = ", ".join(m.name for m in motions)
        raise InputError(f'records.pairs: no record is called "{missing[0]}"; the names are {names}')
    pairs = [(known[a.casefold()], known[b.casefold()]) for a, b in study.records.pairs]
    if unused := [m.name for m in motions if not any(m in pair for pair in pairs)]:
        raise InputError(
            f"records.pairs: no pair holds {', '.join(unused)}; pair them, or leave out their files"
        )
    for a, b in pairs:
        if not math.isclose(a.dt, b.dt):
            raise InputError(
                f"records.pairs: {a.name} has a step of {a.dt:g} s and {b.name} of {b.dt:g} s; "
                "pair the components of one recording"
            )
    return [
        (f"{a.name} + {b.name}", dict(zip(study.records.direction, (a, b), strict=True))) for a, b in pairs
    ]


def _shaking(name: str, parts: dict[str, Motion], study: Study) -> Shaking:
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
    return Shaking(name, next(iter(parts.values())).dt / substeps, acceleration)
