"""Columns of small numbers, with any headings or none, as spreadsheets and people save them."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.text.cells import SPACES, half_width, readings, split_headings
from fsopensees.text.decode import read_text

MAX_LINES = 20_000


@dataclass(frozen=True)
class NumberColumn:
    heading: str  # with any unit from the line under it; empty for none
    values: tuple[float, ...]
    lines: tuple[int, ...]


@dataclass(frozen=True)
class NumberTable:
    columns: tuple[NumberColumn, ...]  # two or more
    remarks: dict[str, int]  # all other text, above, beside and below the numbers, with its first line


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


def read_number_columns(path: Path, plain: Callable[[str], str]) -> NumberTable:
    """`plain` tidies a cell.

    No number is taken to have grouped thousands, so either mark is a decimal one.
    """
    lines = half_width(read_text(path)).replace("\u00a0", " ").rstrip().split("\n")
    if len(lines) > MAX_LINES:
        raise InputError(f"{path}: it has over {MAX_LINES:,} lines; check that it is the right file")
    splits = [_split(lines, delimiter, plain) for delimiter in "\t;|, " if delimiter in "".join(lines)]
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
    headed = _heading_lines(best)
    columns = tuple(
        NumberColumn(
            " ".join(_cell(cells, c) for cells in headed.values()).strip("# "),
            tuple(best.numbers[k][c] for k in rows),
            tuple(k + 1 for k in rows),
        )
        for c in best.columns
    )
    return NumberTable(columns, _remarks(best, headed))


def _split(lines: list[str], delimiter: str, plain: Callable[[str], str]) -> _Split:
    def number(cell: str) -> float | None:
        return min(readings(plain(cell)).values(), key=abs, default=None)

    cells = [split_headings(line, delimiter) for line in lines]
    numbers = [
        {c: value for c, value in enumerate(map(number, row)) if value is not None}
        if not _is_comment(row)
        else {}
        for row in cells
    ]
    patterns = Counter(tuple(found) for found in numbers if len(found) > 1)
    return _Split(delimiter, cells, numbers, max(patterns, key=patterns.__getitem__, default=()))


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _is_aside(split: _Split, line: int, above: list[list[str]]) -> bool:
    """A comment, or the headings again."""
    cells = split.cells[line]
    return (cells in above and not split.numbers[line]) or _is_comment(cells)


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's errors, such as #N/A, are none."""
    return bool(re.match(r"#(?![A-Z/0]+[!?]|N/A|#)", "".join(cells)))


def _heading_lines(split: _Split) -> dict[int, list[str]]:
    """The last line above the numbers, and the one before it if the last holds only units. By index."""
    columns = split.columns
    above = [k for k in range(split.rows[0]) if re.search(r"[^\W_]", "".join(split.cells[k]))]
    lines = [(k, split.cells[k][split.cells[k][0] == "#" :]) for k in above[-2:]]
    lines = [(k, cells) for k, cells in lines if any(_cell(cells, c) for c in columns[1:])]
    last = [_cell(lines[-1][1], c) for c in columns] if lines else []
    if not all(len(cell) < 2 or cell[0] in "([" for cell in last):
        lines = lines[-1:]
    if split.delimiter == SPACES and any(len(cells) > len(columns) for _, cells in lines):
        return {}  # its words cannot be shared out
    return dict(lines)


def _remarks(split: _Split, headed: dict[int, list[str]]) -> dict[str, int]:
    in_table, remarks = {*split.rows, *headed}, dict[str, int]()
    for k, cells in enumerate(split.cells):
        if k in in_table:
            cells = [cell for c, cell in enumerate(headed.get(k, cells)) if c not in split.columns]
        if text := " ".join(filter(None, cells)):
            remarks.setdefault(text, k + 1)
    return remarks
