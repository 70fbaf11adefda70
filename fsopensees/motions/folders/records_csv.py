"""records.csv, which describes the record files beside it."""

import difflib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.checks import checked_dt, positive
from fsopensees.motions.components import vertical_rows
from fsopensees.motions.reading import Options
from fsopensees.motions.record_file import settled
from fsopensees.motions.units import parse_units, seconds
from fsopensees.text import Row, read_table, readings, resolve_path

NAME = "records.csv"
_OPTIONAL = ("dt", "units", "scale", "column")
_MEANT = {
    "scale": r"scal|factor|^sf$|multipl|normali[sz]ation",
    "column": r"^col$|chan",
    "dt": r"step",
    "units": r"unit",
}


@dataclass(frozen=True)
class ListedRecord:
    path: Path
    where: str
    options: Options
    scaled: bool  # whether its line gives a scale
    vertical: bool  # whether another of its line's cells says so

    def combined(self, given: Options) -> Options:
        mine = self.options
        try:
            return Options(
                dt=settled("dt", mine.dt, given.dt, "this line"),
                units=settled("units", mine.units, given.units, "this line"),
                column=settled("column", mine.column, given.column, "this line"),
                scale=mine.scale * given.scale,
            )
        except InputError as error:
            raise InputError(f"{self.where}: {self.path.name}: {error}") from None


@dataclass(frozen=True)
class Listing:
    """The lines for each file, by its real path. A folder without a records.csv has an empty listing."""

    path: Path | None = None
    entries: dict[Path, tuple[ListedRecord, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_listing(folder: Path) -> Listing:
    path = resolve_path(folder, NAME)
    if not os.path.isfile(path):
        return Listing()
    rows = read_table(path, ["file"], _OPTIONAL)
    if not rows:
        return Listing(path)
    _refuse_misspelt(rows[0])
    channels: dict[Path, dict[int | None, ListedRecord]] = {}
    problems = []
    others = [name for name in rows[0].columns if name not in ("file", *_OPTIONAL)]
    marks = [vertical_rows(name, [row.text(name) for row in rows]) for name in others]
    for row, *vertical in zip(rows, *marks, strict=True):
        try:
            entry = _entry(folder, row, vertical=any(vertical))
            same_file = channels.setdefault(entry.path.resolve(), {})
            first = same_file.setdefault(entry.options.column, entry)
            if first.options != entry.options or (len(same_file) > 1 and None in same_file):
                raise InputError(
                    f"{entry.where}: {entry.path.name} is listed twice, differently; keep one line, "
                    "give each line its own column, or copy the file under another name"
                )
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return Listing(path, {file: tuple(found.values()) for file, found in channels.items()}, *_unused(rows))


def _unused(rows: list[Row]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A note for each other column of text, and a warning for each of numbers, which may be factors."""
    notes, warnings = [], []
    for name in rows[0].columns:
        cells = [row.text(name) for row in rows if row.text(name)]
        if name in ("file", *_OPTIONAL) or not cells:
            continue
        said = f'{rows[0].path}: the column "{name}" was not applied'
        if any(readings(cell.strip("x×%")) for cell in cells):
            warnings.append(f'{said}; if it holds factors, they belong in a column called "scale"')
        else:
            notes.append(said)
    return tuple(notes), tuple(warnings)


def _refuse_misspelt(row: Row) -> None:
    """Other columns are the user's notes, but one meant as the scale must not be passed over."""
    for name in row.columns:
        for meant, pattern in _MEANT.items():
            alike = re.search(pattern, name) or difflib.get_close_matches(name, [meant], cutoff=0.75)
            if alike and meant not in row.columns:
                raise InputError(
                    f'{row.path}: the column "{name}" is not known; call it "{meant}", or remove it'
                )


def _entry(folder: Path, row: Row, *, vertical: bool) -> ListedRecord:
    where = f"{row.path}, line {row.line}"
    dt, scale, column = (row.number(name) if row.text(name) else None for name in ("dt", "scale", "column"))
    path = resolve_path(folder, row.text("file"))
    try:
        if not row.text("file") or not os.path.isfile(path):
            raise InputError(f'there is no file "{row.text("file")}"; correct the name or remove the line')
        step_unit = seconds(row.unit("dt") or "s")
        if step_unit is None:
            raise InputError(f'dt is headed "{row.unit("dt")}"; give it in s or ms')
        if row.unit("scale") == "%":
            raise InputError("scale is headed %; give it as a factor, such as 1.5")
        if column is not None and not (column >= 1 and column.is_integer()):
            raise InputError(f"column is {column:g}; give a whole number, counting from 1")
        options = Options(
            dt=None if dt is None else checked_dt(dt * step_unit),
            units=parse_units(row.text("units")) if row.text("units") else None,
            column=None if column is None else int(column),
            scale=1.0 if scale is None else positive(scale, "scale"),
        )
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return ListedRecord(path, where, options, scale is not None, vertical)
