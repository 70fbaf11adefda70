"""The records of each hazard level: chosen, paired, and scaled to a target."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from fsopensees.building.targets import Recording, Targeted, at_scale, large_factors, shortfall, targeted
from fsopensees.errors import InputError
from fsopensees.findings.hazard import Scaling
from fsopensees.motions import RecordSet
from fsopensees.motions.checks import MAX_PGA_G
from fsopensees.motions.units import GRAVITY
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
    scaling: Scaling | None  # where its records or its target are its own, or it is checked at its scale


@dataclass(frozen=True)
class Hazards:
    levels: tuple[Hazard, ...]  # one, for a study without levels
    scaling: (
        Scaling | None
    )  # of the study's records to the study's target, at the weakest level that uses both
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: tuple[Input, ...]


@dataclass(frozen=True)
class _Choice:
    """The records that a level runs."""

    level: Level
    records: RecordSet
    own: bool  # its records or its pairs are not the study's

    @property
    def inherits(self) -> bool:
        return not (self.own or self.level.target)

    def key(self, name: str, own: bool) -> str:
        return f'levels["{self.level.name}"].{name}' if own else f"records.{name}"


def hazards(study: Study, request: Request, main_periods: Sequence[float]) -> Hazards:
    choices = [
        _Choice(level, own or request.records, bool(own) or level.pairs is not None)
        for level, own in zip(
            study.levels or (Level(name="only"),), request.level_records or (None,), strict=True
        )
    ]
    chosen = [_recordings(study, choice) for choice in choices]
    _check_all_are_paired(choices, chosen)
    notes = dict.fromkeys(note for choice in choices for note in choice.records.notes)
    warnings = [*(text for choice in choices for text in choice.records.warnings), *_unused(study, request)]
    inputs = [hashed_record(motion) for choice in choices for motion in choice.records.motions]
    fit, found, shared = cache(partial(targeted, main_periods=main_periods)), [], None
    inherited = {choice.level.scale for choice in choices if choice.inherits}
    for choice, recordings in zip(choices, chosen, strict=True):
        level, scaling = choice.level, None
        if target := level.target or study.records.target:
            try:
                done = fit(recordings, target)
            except InputError as error:
                raise InputError(f"{choice.key('target', not choice.inherits)}: {error}") from None
            scales = inherited if choice.inherits else {level.scale}
            warnings += _target_warnings(choice, done, scales)
            inputs.append(hashed("target", Path(target.file)))
            recordings = done.recordings
            scaling = done.scaling if target.fit else at_scale(done.scaling, level.scale)
            if choice.inherits and level.scale == min(inherited):
                shared = scaling
            if choice.inherits and (target.fit or inherited == {1}):
                scaling = None  # the study's says it all
        _check_scale(level, recordings)
        suffix = f', level "{level.name}"' if study.levels else ""
        averaged = (level.over_records or study.drifts.over_records) == "mean"
        found.append(Hazard(suffix, recordings, level.scale, averaged, scaling))
    return Hazards(
        tuple(found), shared, tuple(notes), tuple(dict.fromkeys(warnings)), tuple(dict.fromkeys(inputs))
    )


def _target_warnings(choice: _Choice, done: Targeted, scales: set[float]) -> list[str]:
    """`scales` are those of all the levels that share these records and this target."""
    level, place = choice.level, choice.key("target", not choice.inherits)
    found = [f"{place}: {text}" for text in (*done.warnings, *large_factors(done.scaling, max(scales)))]
    if done.scaling.fit and not level.target:  # the level is meant to be a multiple of the study's target
        return found
    whose = f'at level "{level.name}", ' * (choice.inherits and scales != {1})
    return [f"{place}: {whose}{text}" for text in shortfall(done.scaling, level.scale)] + found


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


def _recordings(study: Study, choice: _Choice) -> tuple[Recording, ...]:
    level, motions = choice.level, choice.records.motions
    if not motions:
        raise InputError(f'levels["{level.name}"]: it has no records; add files there, or under [records]')
    names = study.records.pairs if level.pairs is None else level.pairs
    if not names:
        return tuple((motion,) for motion in motions)
    place = choice.key("pairs", choice.own)
    known = {m.path.name.casefold(): m for m in motions if m.path} | {m.name.casefold(): m for m in motions}
    if missing := [name for pair in names for name in pair if name.casefold() not in known]:
        cure = ". Give the level its own pairs" if choice.own and level.pairs is None else ""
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


def _check_all_are_paired(choices: Sequence[_Choice], chosen: Sequence[Sequence[Recording]]) -> None:
    """Levels may share out the study's records among their pairs."""
    used = {motion for recordings in chosen for recording in recordings for motion in recording}
    for choice in choices:
        if unused := [motion.name for motion in choice.records.motions if motion not in used]:
            raise InputError(
                f"{choice.key('pairs', choice.own)}: no pair holds {', '.join(unused)}; pair them, or leave "
                "out their files"
            )


def _check_scale(level: Level, recordings: Sequence[Recording]) -> None:
    strongest = max((m for recording in recordings for m in recording), key=lambda m: m.pga)
    if (peak := level.scale * strongest.pga / GRAVITY) > MAX_PGA_G:
        raise InputError(
            f'levels["{level.name}"].scale: it takes {strongest.name} to a peak of {peak:.3g} g, which no '
            f"earthquake has (the limit is {MAX_PGA_G:g} g); give a factor, such as 1.5"
        )
