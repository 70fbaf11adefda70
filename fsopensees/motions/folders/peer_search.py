"""_SearchResults.csv, in which PEER gives the factors and pairs of a download, whose files are unscaled."""

import re
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.text import half_width, readings, split_line

_FIRST, _SECOND, _VERTICAL = (
    "horizontal-1 acc. filename",
    "horizontal-2 acc. filename",
    "vertical acc. filename",
)
_FACTOR = "scale factor"  # "Initial-search Scale Factor" is the one from before the suite was fitted.
_CURE = "download it again, or move it away and give the factors in a records.csv"


@dataclass(frozen=True)
class SearchRow:
    horizontals: tuple[str, ...]
    vertical: str
    factor: float


def is_search(text: str) -> bool:
    return bool(re.search(r"(?i)horizontal-1[\s_]+acc|summary of peer ground motion database search", text))


def read_search(path: Path, text: str) -> list[SearchRow]:
    """The table of selected records, which lies between the criteria of the search and its spectra."""
    lines = half_width(text).split("\n")
    for top, line in enumerate(lines):
        for delimiter in ",;\t|" if "horizontal-1" in line.lower() else "":
            headings = [
                " ".join(cell.split()) for cell in split_line(line.lower().replace("_", " "), delimiter)
            ]
            if _FIRST in headings and _FACTOR in headings:
                return _rows(path, lines, top, delimiter, headings)
    raise InputError(f'{path}: it has no columns "Scale Factor" and "Horizontal-1 Acc. Filename"; {_CURE}')


def _rows(path: Path, lines: list[str], top: int, delimiter: str, headings: list[str]) -> list[SearchRow]:
    rows = []
    for number, line in enumerate(lines[top + 1 :], start=top + 2):
        if not re.search(r"(?i)\w\.at2\b", line):
            continue
        cells = dict(zip(headings, split_line(line, delimiter), strict=False))
        first, second, vertical = (cells.get(name, "").strip('-" ') for name in (_FIRST, _SECOND, _VERTICAL))
        if not all(name.lower().endswith(".at2") for name in (first, second, vertical) if name) or not first:
            raise InputError(f"{path}, line {number}: its cells do not lie under their headings; {_CURE}")
        horizontals = tuple(filter(None, (first, second)))
        rows.append(
            SearchRow(horizontals, vertical, _factor(cells.get(_FACTOR, ""), f"{path}, line {number}"))
        )
    if not rows:
        raise InputError(f"{path}, line {top + 1}: no records follow these headings; {_CURE}")
    return rows


def _factor(cell: str, where: str) -> float:
    """A search without a target has a dash. No factor is in the thousands, so 1,250 is a little over one."""
    factor = 1.0 if cell == "-" else min(readings(cell).values(), default=0.0)
    if not 0 < factor < 1000:
        raise InputError(f'{where}: the scale factor is "{cell[:40]}"; give a number above zero, such as 1.5')
    return factor
