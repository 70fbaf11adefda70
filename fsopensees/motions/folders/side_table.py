"""A table beside the records that is about them: a list of their names, steps, durations or factors."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fsopensees.motions.components import vertical_in_heading, vertical_in_name, vertical_rows
from fsopensees.text import SPACES, fold_name, half_width, readings, split_headings, split_line

_NEGATIVE = re.compile(r"(?<![\w.])[-\u2212\u2013(][.,]?\d|\d-(?![\w-])")
_LETTER = re.compile(r"[^\W\d_eEdD]")
_WORD = re.compile(r"[^\W\d_]{2}")
_LAST_GAP = "last gap"  # as a delimiter: a name that may hold spaces, and then one number
_LONGEST_WITHOUT_NAMES = 300  # rows, unless the folder has more files than that


@dataclass(frozen=True)
class ListedNumbers:
    heading: str  # in lower case; empty if it has none
    values: tuple[float | None, ...]  # one for each row


@dataclass(frozen=True)
class SideTable:
    path: Path
    files: tuple[tuple[str, ...], ...]  # for each row, the folder's files that it names
    columns: tuple[ListedNumbers, ...]
    labelled: bool = False  # whether its rows hold text, be it the names of files or not
    verticals: tuple[str, ...] = ()  # the files that it marks as such

    @property
    def names_files(self) -> bool:
        return any(self.files)


def side_table(path: Path, text: str, known: Mapping[str, list[str]]) -> SideTable | None:
    """None if the text may be a record. `known` gives the folder's files by their names and stems, folded."""
    signed = bool(_NEGATIVE.search(text))
    last = [line for line in text.rstrip()[-4000:].split("\n")[-20:] if line.strip()]
    if signed and 2 * sum(bool(_LETTER.search(line)) for line in last) < len(last):
        return None
    lines = [line for line in half_width(text).split("\n") if re.search(r"\w", line)]
    if len(lines) > max(_LONGEST_WITHOUT_NAMES, len(known)) and not _names_others(path, text, known):
        return _clock(path, lines)
    headings, rows = _split(lines, known)
    if len(rows) == 1 and not headings and len(rows[0]) > 1 and all(map(readings, rows[0])):
        rows = [[cell] for cell in rows[0]]
    if len(rows) == 1 and not headings and len(rows[0]) > 2 and all(_named(cell, known) for cell in rows[0]):
        rows = [[cell] for cell in rows[0]]
    cells = list(zip(*rows, strict=True))
    keys = _key_columns(path, cells, known)
    # Each row of a summary has words of its own, where a record's rows would repeat its name.
    summary = any(2 * len(set(filter(_WORD.search, column))) > len(column) for column in cells)
    if signed and not keys and not summary:
        return None
    numbers = {i: _numbers(column) for i, column in enumerate(cells) if i not in keys}
    columns = [
        ListedNumbers(headings[i].lower() if headings else "", values)
        for i, values in numbers.items()
        if any(values)
    ]
    if not keys and not columns:
        return None
    files = tuple(tuple(name for i in keys for name in _named(row[i], known)) for row in rows)
    labelled = bool(keys) or len(columns) < len(cells)
    verticals = _verticals(path, headings or [""] * len(cells), cells, keys)
    marked = tuple(name for cell in verticals for name in _named(cell, known))
    return (not labelled and _clock(path, lines)) or SideTable(path, files, tuple(columns), labelled, marked)


def _verticals(path: Path, headings: list[str], cells: list[tuple[str, ...]], keys: list[int]) -> list[str]:
    """The names under a heading such as "vertical file", on a row that says UP, or in a list so called."""
    names = [re.sub(r"(?i)file|name", "", heading) for heading in headings]
    found = [cell for i in keys if vertical_in_heading(names[i], alone=len(keys) == 1) for cell in cells[i]]
    if len(keys) != 1:
        return found
    if len(cells) == 1 and vertical_in_name(path.name):
        return list(cells[0])
    marks = [vertical_rows(headings[i], column) for i, column in enumerate(cells) if i not in keys]
    return found + [name for name, *row in zip(cells[keys[0]], *marks, strict=True) if any(row)]


def _names_others(path: Path, text: str, known: Mapping[str, list[str]]) -> bool:
    """A quick look, which spares a long record the work of being split as a table."""
    words = set(re.split(r'[\s,;|"\\/]+', fold_name(text))).intersection(known)
    return any(known[word] != [path.name] and not word.isdigit() for word in words)


def _named(cell: str, known: Mapping[str, list[str]]) -> list[str]:
    name = fold_name(cell)
    return [] if name == "n/a" else known.get(re.split(r"[\\/]", name)[-1], [])


def _key_columns(path: Path, cells: list[tuple[str, ...]], known: Mapping[str, list[str]]) -> list[int]:
    """The columns of files' names. Numbers are names only where no text is, since they may count rows."""
    keys = [
        i
        for i, column in enumerate(cells)
        if 2 * len(set(column)) >= len(column)
        and any(name != path.name for cell in column for name in _named(cell, known))
    ]
    worded = [i for i in keys if not all(map(readings, cells[i]))]
    whole = [i for i in keys if all(cell.isdigit() for cell in cells[i]) and len(cells[i]) <= 10 * len(known)]
    return worded or whole[:1]


def _split(lines: list[str], known: Mapping[str, list[str]]) -> tuple[list[str], list[list[str]]]:
    """The headings, if any, and the rows of data, under the delimiter that reveals most names and numbers."""
    best: tuple[int, list[str], list[list[str]]] = (0, [], [])
    commas = len(lines) > 1 and all(re.fullmatch(r'[\s"]*0,\d+[\s"]*', line) for line in lines[1:])
    for delimiter in (";", "\t", "|", *(() if commas else (",",)), _LAST_GAP, SPACES):
        rows = [_cells(line, delimiter) for line in lines]
        telling = [sum(bool(_named(cell, known) or readings(cell)) for cell in row) for row in rows]
        widths = Counter(len(row) for row, told in zip(rows, telling, strict=True) if told)
        if not widths:
            continue
        width = max(widths, key=lambda width: (widths[width], width))
        data = [i for i, row in enumerate(rows) if telling[i] and len(row) == width]
        if (score := sum(telling[i] for i in data)) > best[0]:
            titles = (row for row in reversed(rows[: data[0]]) if len(row) == width)
            best = (score, next(titles, []), [rows[i] for i in data])
    return best[1:]


def _cells(line: str, delimiter: str) -> list[str]:
    line = line[:4000].strip().lstrip("#% ").rstrip(",;|")
    if delimiter == _LAST_GAP:
        line, delimiter = "\t".join(line.replace("\t", " ").rsplit(maxsplit=1)), "\t"
    split = split_headings if delimiter == SPACES else split_line
    return [cell.strip("\"'").strip() for cell in split(line, delimiter)]


def _numbers(column: tuple[str, ...]) -> tuple[float | None, ...]:
    """No step or factor is in the thousands, so 1,250 is read as a little over one."""
    found = tuple(min(readings(cell).values(), key=abs, default=None) for cell in column)
    return found if 2 * found.count(None) <= len(found) else ()


def _clock(path: Path, lines: list[str]) -> SideTable | None:
    """A column of times that serves the records beside it, as a list of its one step."""
    try:
        times = np.array([float(line) for line in lines[1:]])
    except ValueError:
        return None
    if len(times) < 20 or not np.isfinite(times).all():
        return None
    step = float(times[-1] - times[0]) / (len(times) - 1)
    if step <= 0 or abs(np.diff(times) - step).max() > 0.1 * step:
        return None
    return SideTable(path, ((),), (ListedNumbers("" if step > 0.25 else "dt", (float(f"{step:.6g}"),)),))
