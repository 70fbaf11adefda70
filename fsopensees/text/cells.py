"""The one way to part a table's line into cells. Which delimiter a file has is for its reader to judge."""

import csv
import re
from collections.abc import Iterable, Iterator

SPACES = " "  # as a delimiter, any run of white space
_LONGEST = 100_000  # characters of a line with quotes; the csv module refuses a cell not much longer
_OPEN = re.compile(r"[(\[][^)\]]*$")
_CLOSES = re.compile(r"[^(\[]*[)\]]")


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
