"""The set of ground motions that a study is designed for."""

import functools
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_RECORDS, MAX_SUITE_SAMPLES, checked_dt, doubts, positive
from fsopensees.motions.files import read_file
from fsopensees.motions.listing import read_listing
from fsopensees.motions.motion import Motion
from fsopensees.motions.reading import NoNumbers, NotARecord, Options
from fsopensees.motions.search import Candidate, candidates, passed_over
from fsopensees.motions.units import parse_units

_RECORD_SUFFIXES = (".at2", ".acc", ".v2", ".ns", ".ew")


@dataclass(frozen=True)
class Suite:
    """Motions with unique names. `notes` tell what was set aside; `warnings` what deserves a look."""

    motions: tuple[Motion, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, motions: Sequence[Motion], notes: Sequence[str] = (), warnings: Sequence[str] = ()
    ) -> "Suite":
        """Make the names unique, and add the warnings that the samples themselves call for."""
        named = _named(motions)
        found, seen = list(warnings), dict[tuple[float, int], str]()
        for motion in named:
            where = motion.path or motion.name
            found += [
                f"{where}: {doubt}"
                for doubt in doubts(motion.acceleration, motion.dt, motion.units, motion.scale)
            ]
            twin = seen.setdefault((motion.dt, hash(motion.acceleration.tobytes())), motion.name)
            if twin != motion.name:
                found.append(f"{where}: it is the same motion as {twin}, and counts twice in a mean")
        return cls(named, tuple(notes), tuple(found))


def read_records(
    paths: Sequence[str | Path] | str | Path,
    *,
    dt: float | None = None,
    units: str | None = None,
    column: int | None = None,
    scale: float = 1.0,
) -> Suite:
    """Read files, folders and globs. `dt`, `units` and `column` serve the files that do not state them."""
    options = _options(dt, units, column, scale)
    files, problems = _gather([paths] if isinstance(paths, str | Path) else paths)
    motions: list[Motion] = []
    notes: list[str] = []
    warnings: list[str] = []
    for file in files:
        if not file.named and (reason := passed_over(file.path)):
            notes.append(f"set aside {file.path}: {reason}")
            continue
        try:
            own = file.entry.combined(options) if file.entry else options
            motion, remarks, doubted = read_file(file.path, own, horizontal_only=not file.named)
        except InputError as error:
            if _may_be_set_aside(file, error):
                notes.append(f"set aside {str(error).rsplit('; give ', 1)[0]}")
            else:
                problems.append(f"{error}{'' if file.named else ' (or move it out of the folder)'}")
            continue
        if file.listing.path and not file.entry:
            doubted.append(f"{file.listing.path.name} does not list it, so it takes no scale from there")
        motions.append(motion)
        notes += [f"{file.path}: {remark}" for remark in remarks]
        warnings += [f"{file.path}: {doubt}" for doubt in doubted]
        if sum(motion.samples for motion in motions) > MAX_SUITE_SAMPLES:
            raise InputError(f"the records hold over {MAX_SUITE_SAMPLES:,} samples, the limit; name fewer")
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    if not motions:
        where = paths if isinstance(paths, str | Path) else ", ".join(map(str, paths)) or "an empty list"
        raise InputError(
            "\n".join([f"no horizontal acceleration record in {where}; name at least one", *notes])
        )
    return Suite.of(motions, notes, warnings)


def _options(dt: float | None, units: str | None, column: int | None, scale: float) -> Options:
    if column is not None and (isinstance(column, bool) or not isinstance(column, Integral) or column < 1):
        raise InputError(f"column is {column!r}; give a whole number, counting from 1")
    return Options(
        dt=None if dt is None else checked_dt(dt),
        units=None if units is None else parse_units(units),
        column=column,
        scale=positive(scale, "scale"),
    )


def _gather(paths: Sequence[str | Path]) -> tuple[list[Candidate], list[str]]:
    """Each file once, in the order first met, and what is wrong with the paths."""
    listing_of = functools.cache(read_listing)
    files: dict[str, Candidate] = {}
    problems = []
    for written in paths:
        try:
            for file in candidates(written, listing_of):
                key = os.path.realpath(file.path)
                known = files.setdefault(key, file)
                if file.entry and known.entry and file.entry.options != known.entry.options:
                    problems.append(f"{file.entry.where} contradicts {known.entry.where}; keep one of them")
                elif not known.entry and file.named:
                    files[key] = file
        except InputError as error:
            problems.append(str(error))
    if len(files) > MAX_RECORDS:
        raise InputError(f"{len(files):,} record files are over the limit of {MAX_RECORDS:,}; name fewer")
    return [file for file in files.values() if file.path != file.listing.path], problems


def _may_be_set_aside(file: Candidate, error: InputError) -> bool:
    # A failed download leaves a page of text under the record's name.
    failed_download = isinstance(error, NoNumbers) and file.path.suffix.lower() in _RECORD_SUFFIXES
    return isinstance(error, NotARecord) and not file.named and not failed_download


def _named(motions: Sequence[Motion]) -> tuple[Motion, ...]:
    """Lengthen the names that collide: to the file's name, then its folders, and at last a number."""
    names = [motion.name for motion in motions]
    paths = [Path(os.path.abspath(motion.path)).parts[1:] if motion.path else () for motion in motions]
    for depth in range(1, max(map(len, paths), default=0) + 1):
        counts = Counter(names)
        names = [
            "/".join(parts[-depth:]) if parts and counts[name] > 1 else name
            for name, parts in zip(names, paths, strict=True)
        ]
    taken: dict[str, Motion] = {}
    for motion, name in zip(motions, names, strict=True):
        unique, number = name, 1
        while unique in taken:
            number += 1
            unique = f"{name}-{number}"
        taken[unique] = motion if unique == motion.name else replace(motion, name=unique)
    return tuple(taken.values())
