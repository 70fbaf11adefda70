"""Columns that hold no numbers: a record's name, a date, the time of day, or remarks."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.tables.number_block import is_data, is_number
from fsopensees.text import SPACES, split_line

_TIME_OF_DAY = re.compile(
    r"(?i)(?:.*?[ t_])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?) ?(?:[a-z]{1,3}|[-+]\d\d:?\d\d)?"
)
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}")
_FEWEST_ROWS = 20
_DAY = 86400  # seconds


@dataclass(frozen=True)
class TextColumns:
    """`lines` has a zero in place of each cell of text, so that the columns keep their numbers."""

    lines: list[str]
    start: int  # the index of the first row
    names: dict[int, set[str]] = field(default_factory=dict)  # the different cells of each column of text
    times: dict[int, Floats] = field(default_factory=dict)  # seconds from the first row, by column


def text_columns(lines: list[str]) -> TextColumns | None:
    """None unless the lines are a table of samples in which some column holds text."""
    filled = [i for i, line in enumerate(lines) if line.strip(" \t,;")]
    if len(filled) < _FEWEST_ROWS:
        return None
    sample = [lines[filled[len(filled) * tenth // 10]] for tenth in (5, 6, 7, 8)]
    for delimiter in (";", "\t", "|", ",", SPACES):
        kinds = {tuple(map(_is_text, _cells(line, delimiter))) for line in sample}
        if len(kinds) == 1 and len(set(is_text := kinds.pop())) == 2:
            return _parted(lines, filled, delimiter, is_text)
    return None


def without_remarks(lines: list[str], start: int) -> list[str]:
    """Drop a table's last columns where they have a heading and never a number. Their cells may be empty."""
    top = next((i for i in range(start - 1, -1, -1) if re.search(r"\w", lines[i])), None)
    delimiter = next((mark for mark in ";\t," if start < len(lines) and mark in lines[start]), None)
    if top is None or delimiter is None:
        return lines
    first, headings = split_line(lines[start], delimiter), split_line(lines[top], delimiter)
    kept = max((i + 1 for i, cell in enumerate(first) if is_data(cell)), default=0)
    if kept < 2 or len(headings) > len(first) or not any(headings[kept:]):
        return lines
    rows = [split_line(line, delimiter) for line in lines[top:]]
    if any(is_number(cell) for row in rows for remark in row[kept:] for cell in re.split("[;\t,]", remark)):
        return lines
    return lines[:top] + [_joined(row[:kept], delimiter) for row in rows]


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell for cell in split_line(line, delimiter) if cell]


def _joined(cells: Iterable[str], delimiter: str) -> str:
    """A line again. A number with a decimal comma gets back the quotes that it needs."""
    return delimiter.join(f'"{cell}"' if delimiter[0] in cell else cell for cell in cells)


def _is_text(cell: str) -> bool:
    """Numbers that touch, or that another delimiter would part, are not text."""
    if _DATE.fullmatch(cell) or _TIME_OF_DAY.fullmatch(cell):
        return True
    return not is_number(cell) and bool(re.search(r"[^\W\d_eEdD]|^[eEdD]", cell))


def _parted(
    lines: list[str], filled: list[int], delimiter: str, is_text: tuple[bool, ...]
) -> TextColumns | None:
    rows = {i: _cells(lines[i], delimiter) for i in filled}
    fitting = [i for i, cells in rows.items() if tuple(map(_is_text, cells)) == is_text]
    values = [cell for i in fitting for cell, text in zip(rows[i], is_text, strict=True) if not text]
    if len(fitting) < _FEWEST_ROWS or not any(cell.startswith(("-", "\u2212")) for cell in values):
        return None
    start, end = fitting[0], fitting[-1]
    for i in sorted(set(filled) - set(fitting)):
        if start < i < end or (
            i in (start - 1, end + 1) and _is_damaged_row(lines[i], rows[start], delimiter)
        ):
            raise InputError(
                f'line {i + 1}: "{lines[i].strip()[:80]}" is unlike the other rows; correct or remove it'
            )
    blanked = list(lines)
    for i in fitting:
        cells = ("0" if text else cell for cell, text in zip(rows[i], is_text, strict=True))
        blanked[i] = _joined(cells, {",": ", ", SPACES: " "}.get(delimiter, ";"))
    found = TextColumns(blanked, start)
    for column in (k for k, text in enumerate(is_text) if text):
        texts = [rows[i][column] for i in fitting]
        if _TIME_OF_DAY.fullmatch(texts[0]):
            found.times[column] = _seconds(texts, fitting)
        else:
            found.names[column] = set(texts)
    return found


def _is_damaged_row(line: str, first_row: list[str], delimiter: str) -> bool:
    """Whether a line next to the rows is one of them, and not a heading or a remark."""
    cells = _cells(line, delimiter)
    if len(split_line(line, delimiter)) != len(first_row) and len(cells) < 2:
        return False
    alike = [
        cell == first
        or (is_number(cell) and is_number(first))
        or all(map(_TIME_OF_DAY.fullmatch, (cell, first)))
        for cell, first in zip(cells, first_row, strict=False)
    ]
    return any(alike) and not line.lstrip().startswith("#")


def _seconds(stamps: list[str], rows: list[int]) -> Floats:
    seconds = []
    for stamp, row in zip(stamps, rows, strict=True):
        if not (match := _TIME_OF_DAY.fullmatch(stamp)):
            raise InputError(f'line {row + 1}: "{stamp[:40]}" is not a time of day; correct it')
        seconds.append(3600 * int(match[1]) + 60 * int(match[2]) + float(match[3].replace(",", ".")))
    return np.round((np.array(seconds) - seconds[0]) % _DAY, 9)
