"""records.csv, which describes the record files beside it."""

import difflib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.checks import checked_dt, positive
from fsopensees.motions.files import settled
from fsopensees.motions.reading import Options
from fsopensees.motions.units import parse_units, seconds
from fsopensees.text import Row, read_table, resolve_path

NAME = "records.csv"
_OPTIONAL = ("dt", "units", "scale", "column")
_MEANT = {"scale": r"scal|factor|^sf$|multipl", "column": r"^col$|chan", "dt": r"step", "units": r"unit"}


@dataclass(frozen=True)
class Entry:
    path: Path
    where: str
    options: Options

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
    """Entries by their files' real paths. A folder without a records.csv has an empty one."""

    path: Path | None = None
    entries: dict[Path, Entry] = field(default_factory=dict)


def read_listing(folder: Path) -> Listing:
    path = resolve_path(folder, NAME)
    if not os.path.isfile(path):
        return Listing()
    rows = read_table(path, ["file"], _OPTIONAL)
    if rows:
        _refuse_misspelt(rows[0])
    entries: dict[Path, Entry] = {}
    problems = []
    for row in rows:
        try:
            entry = _entry(folder, row)
            if entries.setdefault(entry.path.resolve(), entry).options != entry.options:
                raise InputError(
                    f"{entry.where}: {entry.path.name} is listed twice, differently; "
                    "keep one line, or copy the file under another name"
                )
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return Listing(path, entries)


def _refuse_misspelt(row: Row) -> None:
    """Other columns are the user's notes, but one meant as the scale must not be passed over."""
    for name in row.columns:
        for meant, pattern in _MEANT.items():
            alike = re.search(pattern, name) or difflib.get_close_matches(name, [meant], cutoff=0.75)
            if alike and meant not in row.columns:
                raise InputError(
                    f'{row.path}: the column "{name}" is not known; call it "{meant}", or remove it'
                )


def _entry(folder: Path, row: Row) -> Entry:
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
    return Entry(path, where, options)
