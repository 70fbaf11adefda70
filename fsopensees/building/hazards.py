"""The records of each hazard level: chosen, paired, and scaled to a target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fsopensees.errors import InputError
from fsopensees.motions import Motion, RecordSet
from fsopensees.motions.checks import MAX_PGA_G
from fsopensees.motions.units import GRAVITY
from fsopensees.results.hazard import Scaling
from fsopensees.study.inputs import Input, hashed_record
from fsopensees.study.request import Request
from fsopensees.study.schema import Level, Study


@dataclass(frozen=True)
class Recording:
    """One record, or the two of a pair."""

    motions: tuple[Motion, ...]

    @property
    def name(self) -> str:
        return " + ".join(motion.name for motion in self.motions)


@dataclass(frozen=True)
class Hazard:
    """A level, with all that it takes from the study."""

    suffix: str  # that tells its shakings from another level's
    recordings: tuple[Recording, ...]  # after any fit, and before `scale`
    scale: float
    averaged: bool
    scaling: Scaling | None


@dataclass(frozen=True)
class Hazards:
    levels: tuple[Hazard, ...]  # one, for a study without levels
    scaling: Scaling | None  # the very one that the levels hold which take their records whole from the study
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]


def hazards(study: Study, request: Request, main_periods: Sequence[float]) -> Hazards:
    levels = study.levels or (Level(name="only"),)
    sets = [own or request.records for own in request.level_records or (None,)]
    chosen = [_recordings(study, level, records) for level, records in zip(levels, sets, strict=True)]
    _check_all_are_paired(levels, sets, chosen)
    found = []
    for level, recordings in zip(levels, chosen, strict=True):
        _check_scale(level, recordings)
        suffix = f', level "{level.name}"' if study.levels else ""
        averaged = (level.over_records or study.drifts.over_records) == "mean"
        found.append(Hazard(suffix, recordings, level.scale, averaged, None))
    warnings = [warning for records in sets for warning in records.warnings]
    if request.records.motions and all(request.level_records or (None,)):
        warnings.append(
            "Every level has its own files, so the records under [records], or from --records, are not used."
        )
    return Hazards(
        tuple(found),
        None,
        tuple(dict.fromkeys(note for records in sets for note in records.notes)),
        tuple(dict.fromkeys(warnings)),
        tuple(dict.fromkeys(hashed_record(m) for records in sets for m in records.motions)),
    )


def _recordings(study: Study, level: Level, records: RecordSet) -> tuple[Recording, ...]:
    motions = records.motions
    if not motions:
        raise InputError(f'levels["{level.name}"]: it has no records; add files there, or under [records]')
    names = study.records.pairs if level.pairs is None else level.pairs
    if not names:
        return tuple(Recording((motion,)) for motion in motions)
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
    return tuple(map(Recording, pairs))


def _pairs_key(level: Level) -> str:
    return f'levels["{level.name}"].pairs' if level.files or level.pairs is not None else "records.pairs"


def _check_all_are_paired(
    levels: Sequence[Level], sets: Sequence[RecordSet], chosen: Sequence[Sequence[Recording]]
) -> None:
    """Levels may share out the study's records among their pairs."""
    used = {motion for recordings in chosen for recording in recordings for motion in recording.motions}
    for level, records in zip(levels, sets, strict=True):
        if unused := [motion.name for motion in records.motions if motion not in used]:
            raise InputError(
                f"{_pairs_key(level)}: no pair holds {', '.join(unused)}; pair them, or leave out their files"
            )


def _check_scale(level: Level, recordings: Sequence[Recording]) -> None:
    strongest = max((m for recording in recordings for m in recording.motions), key=lambda m: m.pga)
    if (peak := level.scale * strongest.pga / GRAVITY) > MAX_PGA_G:
        raise InputError(
            f'levels["{level.name}"].scale: it takes {strongest.name} to a peak of {peak:.3g} g, which no '
            f"earthquake has (the limit is {MAX_PGA_G:g} g); give a factor, such as 1.5"
        )
