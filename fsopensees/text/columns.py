"""Columns of small numbers, with any headings or none, as spreadsheets and people save them."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.text.decode import read_text
from fsopensees.text.numbers import half_width, readings

MAX_LINES = 20_000


@dataclass(frozen=True)
class NumberColumn:
    heading: str  # with any unit from the line under it; empty for none
    values: tuple[float, ...]
    lines: tuple[int, ...]


@dataclass(frozen=True)
class _Split:
    delimiter: str
    cells: list[list[str]]  # of each line
    numbers: list[dict[int, float]]  # of each line, by column
    columns: tuple[int, ...]  # those in which most lines have their numbers

    @property
    def rows(self) -> list[int]:
        return [k for k, found in enumerate(self.numbers) if self.columns and found.keys() >= {*self.columns}]

    @property
    def fit(self) -> tuple[int, int]:
        """A wrong delimiter leaves fewer rows, or scraps of numbers among them."""
        scraps = sum(sum(map(bool, self.cells[k])) - len(self.numbers[k]) for k in self.rows)
        return len(self.rows), -scraps


def read_number_columns(path: Path, plain: Callable[[str], str]) -> list[NumberColumn]:
    """Two or more. Titles above and notes below are passed over. `plain` tidies a cell.

    No number is taken to have grouped thousands, so either mark is a decimal one.
    """
    lines = half_width(read_text(path)).replace("\u00a0", " ").rstrip().split("\n")
    if len(lines) > MAX_LINES:
        raise InputError(f"{path}: it has over {MAX_LINES:,} lines; check that it is the right file")
    splits = [_split(path, lines, delimiter, plain) for delimiter in "\t;|, " if delimiter in "".join(lines)]
    best = max(splits, key=lambda split: split.fit, default=None)
    if best is None or not best.rows:
        raise InputError(f"{path}: no two columns of numbers are found in it; give a row for each pair")
    rows = best.rows
    above = [cells for cells in best.cells[: rows[0]] if any(cells)]
    first = rows[0] - bool(rows[0] and best.numbers[rows[0] - 1].keys() & {*best.columns})
    for k in sorted({*range(first, rows[-1])} - {*rows}):
        if any(_cell(best.cells[k], c) for c in best.columns) and not _is_aside(best, k, above):
            raise InputError(
                f'{path}, line {k + 1}: "{lines[k].strip()[:60]}" is not a row of numbers like those around '
                "it; correct it, and keep one table in the file"
            )
    return [
        NumberColumn(
            _heading(above, best, c),
            tuple(best.numbers[k][c] for k in rows),
            tuple(k + 1 for k in rows),
        )
        for c in best.columns
    ]


def _split(path: Path, lines: list[str], delimiter: str, plain: Callable[[str], str]) -> _Split:
    def cut(line: str) -> list[str]:
        line = _with_units_joined(line) if delimiter == " " else line
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        ]

    def number(cell: str) -> float | None:
        return min(readings(plain(cell)).values(), key=abs, default=None)

    try:
        cells = [cut(line) for line in lines]
    except csv.Error as error:
        raise InputError(f"{path}: it is not a table ({error}); save it as CSV") from None
    numbers = [
        {c: value for c, value in enumerate(map(number, row)) if value is not None}
        if not _is_comment(row)
        else {}
        for row in cells
    ]
    patterns = Counter(tuple(found) for found in numbers if len(found) > 1)
    return _Split(delimiter, cells, numbers, max(patterns, key=patterns.__getitem__, default=()))


def _with_units_joined(line: str) -> str:
    """Where spaces part the columns, "T (s)  Sa (g)" still has two."""
    return " ".join(line.split()).replace(" (", "(").replace(" [", "[")


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _is_aside(split: _Split, line: int, above: list[list[str]]) -> bool:
    """A comment, or the headings again."""
    cells = split.cells[line]
    return (cells in above and not split.numbers[line]) or _is_comment(cells)


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's errors, such as #N/A, are none."""
    return bool(re.match(r"#(?![A-Z/0]+[!?]|N/A|#)", "".join(cells)))


def _heading(above: list[list[str]], split: _Split, column: int) -> str:
    """From the last line above the numbers, and from the one before it if the last holds only units."""
    columns, lines = split.columns, [cells[cells[0] == "#" :] for cells in above[-2:]]
    lines = [cells for cells in lines if any(_cell(cells, c) for c in columns[1:])]
    if lines and not all(len(_cell(lines[-1], c)) < 2 or _cell(lines[-1], c)[0] in "([" for c in columns):
        lines = lines[-1:]
    if split.delimiter == " " and any(len(cells) > len(columns) for cells in lines):
        return " ".join(cell for cells in lines for cell in cells)  # whose words cannot be shared out
    return " ".join(_cell(cells, column) for cells in lines).strip("# ")
