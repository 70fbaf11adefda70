"""From the paths that a user gives to the set of records that they hold."""

from collections.abc import Sequence
from numbers import Integral
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.checks import checked_dt, positive
from fsopensees.motions.folders.applying import Applier
from fsopensees.motions.folders.found_files import find_files
from fsopensees.motions.folders.sorting import FileAttempt, sort_files
from fsopensees.motions.motion import Motion
from fsopensees.motions.reading import Options
from fsopensees.motions.record_set import RecordSet
from fsopensees.motions.units import parse_units


def read_records(
    paths: Sequence[str | Path] | str | Path,
    *,
    dt: float | None = None,
    units: str | None = None,
    column: int | None = None,
    scale: float = 1.0,
) -> RecordSet:
    """Read files, folders and globs. `dt`, `units` and `column` serve the files that do not state them."""
    options = _options(dt, units, column, scale)
    files, problems = find_files([paths] if isinstance(paths, str | Path) else paths)
    attempts, facts = sort_files(files, options)
    appliers = {path: Applier(found) for path, found in facts.items()}
    listings = {file.listing.path: file.listing for file in files}.values()
    notes = [note for listing in listings for note in listing.notes]
    warnings = [warning for listing in listings for warning in listing.warnings]
    motions = []
    for attempt in attempts:
        file = attempt.file
        try:
            if motion := _motion(attempt, appliers[file.path.parent], notes, warnings):
                motions.append(motion)
        except InputError as error:
            own = not file.named and str(error).startswith(str(file.path))
            problems.append(f"{error}{' (or move it out of the folder)' if own else ''}")
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    if not motions:
        where = paths if isinstance(paths, str | Path) else ", ".join(map(str, paths)) or "an empty list"
        raise InputError(
            "\n".join([f"no horizontal acceleration record in {where}; name at least one", *notes])
        )
    named = RecordSet.of(motions)
    names: dict[Path, dict[str, str]] = {path: {} for path in appliers}
    for motion in named.motions:
        if motion.path:
            names[motion.path.parent][motion.path.name] = motion.name
    for path, applier in appliers.items():
        if names[path]:
            notes += applier.notes(names[path])
            warnings += applier.warnings()
    return RecordSet(named.motions, tuple(notes), (*warnings, *named.warnings))


def _motion(attempt: FileAttempt, applier: Applier, notes: list[str], warnings: list[str]) -> Motion | None:
    """None for a file that is set aside. What there is to say of it is added to `notes` and `warnings`."""
    file, entry, record = attempt.file, attempt.entry, attempt.record
    if attempt.error:
        raise attempt.error
    if not record:
        notes.append(f"set aside {attempt.aside}")
        warnings += [f"{file.path}: {doubt}" for doubt in attempt.warnings]
        return None
    suffix = f" channel {entry.options.column}" if entry and len(file.entries) > 1 else ""
    motion = record.motion(applier.options(attempt.name, entry, attempt.options), suffix)
    doubts = [*record.doubts(), *attempt.warnings]
    if file.listing.path and not entry:
        doubts.append(f"{file.listing.path.name} does not list it, so it takes no scale from there")
    notes += [f"{file.path}: {note}" for note in record.reading.notes]
    warnings += [f"{file.path}: {doubt}" for doubt in doubts]
    return motion


def _options(dt: float | None, units: str | None, column: int | None, scale: float) -> Options:
    if column is not None and (isinstance(column, bool) or not isinstance(column, Integral) or column < 1):
        raise InputError(f"column is {column!r}; give a whole number, counting from 1")
    return Options(
        dt=None if dt is None else checked_dt(dt),
        units=None if units is None else parse_units(units),
        column=column,
        scale=positive(scale, "scale"),
    )
