"""CSV tables with named columns, as spreadsheets and people save them."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.text.cells import decimal_marks, half_width, readings, split_rows
from fsopensees.text.decode import read_text

MAX_ROWS = 100_000

_Lines = list[tuple[int, list[str]]]
_UNIT = re.compile(r"([^(\[]*)[(\[](.*)[)\]]", re.DOTALL)
_LABELS = re.compile(r"name|model|node|file|label|note|comment|date|version|^(id|no|tag)$")
_END = "\x01"


@dataclass(frozen=True)
class _Column:
    position: int
    unit: str
    mark: str | None


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    _cells: Sequence[str]
    _columns: Mapping[str, _Column]

    @property
    def columns(self) -> tuple[str, ...]:
        """Every heading of the table, asked for or not, in lower case and without its unit."""
        return tuple(self._columns)

    def text(self, column: str) -> str:
        found = self._columns.get(_key(column))
        return self._cells[found.position] if found else ""

    def unit(self, column: str) -> str:
        found = self._columns.get(_key(column))
        return found.unit if found else ""

    def number(self, column: str, signs: str = "") -> float:
        """Any of the `signs` may stand before or after it."""
        cell, where = self.text(column), f"{self.path}, line {self.line}: {column}"
        values = readings(cell.strip(signs + " \u00a0"))
        if not cell:
            raise InputError(f"{where} is empty; give a number")
        if not values:
            raise InputError(f'{where} is "{cell[:40]}"; give a plain number, such as 1500 or 0.02')
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        mark = self._columns[_key(column)].mark
        if mark is None:
            small, large = sorted(values.values())
            raise InputError(
                f'{where} is "{cell}", which may mean {small:g} or {large:g}; '
                f"write {large:g}, or {cell}0 with one more decimal"
            )
        return values[mark]


def read_table(
    path: str | Path, required: Sequence[str], optional: Sequence[str] = (), also: Mapping[str, str] = {}
) -> list[Row]:
    """The rows under the first line that names all the `required` columns. Empty rows are left out.

    `also` gives the column that each other heading stands for.
    """
    path = Path(path)
    text = read_text(path)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{path}: it has over {MAX_ROWS:,} lines; check that it is the right file")
    known = [_key(name) for name in (*required, *optional)]
    delimiter, ((line, header), *body) = _find_header(path, text, required, known, also)
    names = _names(header, also)
    units = [_heading(cell)[1] for cell in header]
    for name in known:
        if names.count(name) > 1:
            raise InputError(f'{path}, line {line}: two columns are called "{name}"; keep one')
    if not body or body.pop()[1] != [_END]:
        raise InputError(
            f'{path}: a quotation mark (") below line {line} is never closed; close or remove it'
        )
    body = [(line, _fitted(path, line, cells, header)) for line, cells in body if _is_data(cells, header)]
    if body and all(re.fullmatch(r"[(\[].*[)\]]|-?", cell) for cell in body[0][1]):
        units = [unit or _heading(cell)[1] for unit, cell in zip(units, body.pop(0)[1], strict=True)]
    marks = _marks(names, body, delimiter)
    columns = {name: _Column(i, units[i], marks[i]) for i, name in enumerate(names) if name}
    return [Row(path, line, cells, columns) for line, cells in body]


def _key(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.casefold().strip("#:* \t\n\u00a0"))


def _heading(cell: str) -> tuple[str, str]:
    match = _UNIT.fullmatch(half_width(cell))
    return (_key(match[1]), match[2].strip()) if match else (_key(cell), "")


def _names(cells: Sequence[str], also: Mapping[str, str]) -> list[str]:
    return [also.get(name, name) for name, _ in map(_heading, cells)]


def _split(path: Path, text: str, delimiter: str) -> _Lines:
    """Each row with its first line. The last is `_END`, unless an open quote swallowed it."""
    rows, line = [], 1
    try:
        for last, cells in split_rows(io.StringIO(f"{text}\n{_END}"), delimiter):
            rows.append((line, cells))
            line = last + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: not a CSV row ({error}); save the table as CSV") from None
    return rows


def _find_header(
    path: Path, text: str, required: Sequence[str], known: Sequence[str], also: Mapping[str, str]
) -> tuple[str, _Lines]:
    """The delimiter that reveals most known columns, and the rows from the header on."""
    declared = re.match(r'"?sep=([^\w"\n])', text, re.IGNORECASE)
    headers, nearest = [], set[str]()
    for delimiter in declared[1] if declared else ",;\t|":
        rows = _split(path, text, delimiter)
        for index, (_, cells) in enumerate(rows):
            names = set(_names(cells, also)).intersection(known)
            nearest = max(nearest, names, key=len)
            if names.issuperset(map(_key, required)):
                headers.append((len(names), delimiter, rows[index:]))
                break
    if not headers:
        missing = ", ".join(f'"{name}"' for name in required if _key(name) not in nearest)
        raise InputError(
            f"{path}: no column {missing}; give the table a first line such as {','.join(known)}"
        )
    return max(headers, key=lambda found: found[0])[1:]


def _is_data(cells: list[str], header: list[str]) -> bool:
    comment = len(header) > 1 and cells and cells[0].startswith("# ") and not any(cells[1:])
    return any(cells) and cells != header and not comment


def _fitted(path: Path, line: int, cells: list[str], header: list[str]) -> list[str]:
    named = max(i for i, cell in enumerate(header) if cell) + 1
    if any(cells[named:]):
        raise InputError(
            f"{path}, line {line}: more cells than the header's {named}; give every column a heading, "
            "and put quotes around a cell that holds a comma or the delimiter"
        )
    return (cells + [""] * len(header))[: len(header)]


def _marks(names: list[str], body: _Lines, delimiter: str) -> list[str | None]:
    """Each column's decimal mark: by its own numbers, else by the other columns', else unknown.

    Labels such as damper "1.2" or nodes "21,131" prove nothing about the other columns.
    """
    own = [decimal_marks(cells[i] for _, cells in body) for i in range(len(names))]
    shared = {
        mark for name, marks in zip(names, own, strict=True) if not _LABELS.search(name) for mark in marks
    }
    found: list[str | None] = []
    for i, marks in enumerate(own):
        proven = marks or shared
        if not proven and delimiter == "," and not any("," in cells[i] for _, cells in body):
            proven = {"."}
        found.append(min(proven) if len(proven) == 1 else None)
    return found
