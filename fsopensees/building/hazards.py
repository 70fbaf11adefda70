"""The records of each hazard level: chosen, paired, and scaled to a target."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import compress
from pathlib import Path

from fsopensees.building.targets import Recording, large_factors, targeted
from fsopensees.errors import InputError
from fsopensees.motions import RecordSet
from fsopensees.motions.checks import MAX_PGA_G
from fsopensees.motions.units import GRAVITY
from fsopensees.results.hazard import Scaling
from fsopensees.study.inputs import Input, hashed, hashed_record
from fsopensees.study.request import Request
from fsopensees.study.schema import Level, Study


@dataclass(frozen=True)
class Hazard:
    """A level, with all that it takes from the study."""

    suffix: str  # that tells its shakings from another level's
    recordings: tuple[Recording, ...]  # after any fit, and before `scale`
    scale: float
    averaged: bool
    scaling: Scaling | None  # where its records or its target are its own


@dataclass(frozen=True)
class Hazards:
    levels: tuple[Hazard, ...]  # one, for a study without levels
    scaling: Scaling | None  # of the study's records to the study's target, if a level uses both
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]


def hazards(study: Study, request: Request, main_periods: Sequence[float]) -> Hazards:
    levels, own_sets = study.levels or (Level(name="only"),), request.level_records or (None,)
    sets = [own or request.records for own in own_sets]
    chosen = [_recordings(study, level, records) for level, records in zip(levels, sets, strict=True)]
    _check_all_are_paired(levels, sets, chosen)
    warnings = [*(warning for records in sets for warning in records.warnings), *_unused(study, request)]
    inputs = [hashed_record(motion) for records in sets for motion in records.motions]
    fit, found, shared = cache(partial(targeted, main_periods=main_periods)), [], None
    inherits = [
        not (own or level.target) and level.pairs is None for level, own in zip(levels, own_sets, strict=True)
    ]
    for level, recordings, inherited in zip(levels, chosen, inherits, strict=True):
        scaling = None
        if target := level.target or study.records.target:
            place = "records.target" if inherited else f'levels["{level.name}"].target'
            try:
                done = fit(recordings, target)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            scale = max(each.scale for each in compress(levels, inherits)) if inherited else level.scale
            warnings += [f"{place}: {text}" for text in (*done.warnings, *large_factors(done.scaling, scale))]
            inputs.append(hashed("target", Path(target.file)))
            recordings, scaling = done.recordings, None if inherited else done.scaling
            shared = done.scaling if inherited else shared
        _check_scale(level, recordings)
        suffix = f', level "{level.name}"' if study.levels else ""
        averaged = (level.over_records or study.drifts.over_records) == "mean"
        found.append(Hazard(suffix, recordings, level.scale, averaged, scaling))
    notes = dict.fromkeys(note for records in sets for note in records.notes)
    return Hazards(
        tuple(found), shared, tuple(notes), tuple(dict.fromkeys(warnings)), tuple(dict.fromkeys(inputs))
    )


def _unused(study: Study, request: Request) -> Iterator[str]:
    """What the study gives, and nothing is left to take."""
    levels, table = study.levels or (), study.records
    if levels and request.records.motions and all(request.level_records):
        yield "Every level has its own files, so those under [records], or from --records, are not used."
    if levels and table.target and all(level.target for level in levels):
        yield "Every level has its own target, so records.target is not used."
    targets = [level.target or table.target for level in levels] or [table.target]
    if table.scale != 1 and all(target and target.fit for target in targets):
        yield (
            f"records.scale = {table.scale:g} changes nothing, since the records are then fitted to the "
            "target. To shake harder, raise the target's share or a level's scale."
        )


def _recordings(study: Study, level: Level, records: RecordSet) -> tuple[Recording, ...]:
    motions = records.motions
    if not motions:
        raise InputError(f'levels["{level.name}"]: it has no records; add files there, or under [records]')
    names = study.records.pairs if level.pairs is None else level.pairs
    if not names:
        return tuple((motion,) for motion in motions)
    place = _pairs_key(level)
    known = {m.path.name.casefold(): m for m in motions if m.path} | {m.name.casefold(): m for m in motions}
    if missing := [name for pair in names for name in pair if name.casefold() not in known]:
        cure = ". Give the level its own pairs" if level.files and level.pairs is None else ""
        raise InputError(
            f'{place}: no record is called "{missing[0]}"; the names are '
            f"{', '.join(m.name for m in motions)}{cure}"
        )
    pairs = [(known[a.casefold()], known[b.casefold()]) for a, b in names]
    for a, b in pairs:
        if not math.isclose(a.dt, b.dt):
            raise InputError(
                f"{place}: {a.name} has a step of {a.dt:g} s and {b.name} of {b.dt:g} s; "
                "pair the components of one recording"
            )
    return tuple(pairs)


def _pairs_key(level: Level) -> str:
    return f'levels["{level.name}"].pairs' if level.files or level.pairs is not None else "records.pairs"


def _check_all_are_paired(
    levels: Sequence[Level], sets: Sequence[RecordSet], chosen: Sequence[Sequence[Recording]]
) -> None:
    """Levels may share out the study's records among their pairs."""
    used = {motion for recordings in chosen for recording in recordings for motion in recording}
    for level, records in zip(levels, sets, strict=True):
        if unused := [motion.name for motion in records.motions if motion not in used]:
            raise InputError(
                f"{_pairs_key(level)}: no pair holds {', '.join(unused)}; pair them, or leave out their files"
            )


def _check_scale(level: Level, recordings: Sequence[Recording]) -> None:
    strongest = max((m for recording in recordings for m in recording), key=lambda m: m.pga)
    if (peak := level.scale * strongest.pga / GRAVITY) > MAX_PGA_G:
        raise InputError(
            f'levels["{level.name}"].scale: it takes {strongest.name} to a peak of {peak:.3g} g, which no '
            f"earthquake has (the limit is {MAX_PGA_G:g} g); give a factor, such as 1.5"
        )
