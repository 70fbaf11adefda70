"""A table's cells: the one way to part a line into them, and their numbers as spreadsheets write them.

Which delimiter a file has is for its reader to judge.
"""

import csv
import math
import re
from collections.abc import Iterable, Iterator

SPACES = " "  # as a delimiter, any run of white space
_LONGEST = 100_000  # characters of a line with quotes; the csv module refuses a cell not much longer
_OPEN = re.compile(r"[(\[][^)\]]*$")
_CLOSES = re.compile(r"[^(\[]*[)\]]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SPELLINGS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019'dDE", "--     eee")


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's last line, from 1, and its cells. Quotes hold a cell together, even over several lines."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, [cell.strip() for cell in cells]


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line that stands alone, so that a stray quote cannot swallow the next."""
    if delimiter == SPACES:
        line = " ".join(line.split())
    if '"' not in line:  # the same, and faster over a long record
        return [cell.strip() for cell in line.split(delimiter)]
    return next(split_rows([line[:_LONGEST]], delimiter))[1]


def split_headings(line: str, delimiter: str) -> list[str]:
    """As `split_line`, but a unit in brackets stays whole, and with its name: "T (s)  Sa (g, 5%)" is two."""
    cells = split_line(line, delimiter)
    if delimiter not in (",", SPACES) or not ("(" in line or "[" in line):
        return cells
    joined = cells[:1]
    for k, cell in enumerate(cells[1:], start=1):
        inside = _OPEN.search(joined[-1]) and _CLOSES.match("".join(cells[k : k + 20]))
        if inside or (delimiter == SPACES and cell.startswith(("(", "["))):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+|\d*[{mark}]?\d+e[-+]?\d+)", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def half_width(text: str) -> str:
    """The text with the wide digits and signs of East Asian keyboards made ordinary."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that can read it. "1,234" has two, "abc" none."""
    text = half_width(cell).translate(_SPELLINGS).strip()
    if len(text) > 100:
        return {}
    text = re.sub(r"(?<=\d)[.,](?=e)", "", text)
    values = {
        mark: float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks proven by cells that can be read in one way only."""
    return {mark for found in map(readings, cells) if len(found) == 1 for mark in found}
