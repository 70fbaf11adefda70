"""A count or a time step that stands above the samples with no name, and is not one of them."""

import math
import re
from dataclasses import dataclass
from itertools import islice

from fsopensees.errors import InputError
from fsopensees.motions.checks import is_usual_step
from fsopensees.motions.tables.number_block import NumberBlock, is_data, read_block

_MOST_LINES = 4
_COMPARED = 20  # rows that show how the samples are written


@dataclass(frozen=True)
class LeadingNumbers:
    start: int  # the index of the first line after them
    count: int | None = None
    dt: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def leading_numbers(lines: list[str], start: int, given_dt: float | None) -> LeadingNumbers:
    """A leading line is told from a sample by being written otherwise, or by holding the very count."""
    rows = list(
        islice((i for i in range(start, len(lines)) if lines[i].strip(" \t,;")), _MOST_LINES + _COMPARED)
    )
    if len(rows) < _MOST_LINES + 6 or not all(is_data(lines[i]) for i in rows[_MOST_LINES:][:6]):
        return LeadingNumbers(start)
    cells = [_cells(lines[i]) for i in rows]
    styles = {_style(row) for row in cells[_MOST_LINES:] if any(map(_value, row))}
    widths = {len(row) for row in cells[_MOST_LINES:-1]}

    def stands_out(row: list[str]) -> bool:
        if len(row) > 3 or not row or not all(_value(cell) > 0 for cell in row):
            return False
        if len(row) not in widths or (len(styles) == 1 and _style(row) not in styles):
            return True
        below = [abs(_value(cell)) for later in cells[_MOST_LINES:] for cell in later]
        return any(cell.isdigit() and int(cell) >= max(10, 10 * max(below)) for cell in row)

    taken = max((k + 1 for k in range(_MOST_LINES) if stands_out(cells[k])), default=0)
    if taken and not all(_value(cell) > 0 for row in cells[:taken] for cell in row):
        taken = next(k for k in range(_MOST_LINES) if not stands_out(cells[k]))
    # A step that is written like the samples shows itself by its place, next to the count.
    if taken == 1 and cells[0][0].isdigit() and len(cells[0]) == len(cells[1]) == 1:
        taken += is_usual_step(_value(cells[1][0]), round_rate=True)
    for leading in range(taken, 0, -1):
        numbers = [(rows[k] + 1, cell) for k in range(leading) for cell in cells[k]]
        if found := _explained(numbers, read_block(lines, rows[leading]), rows[leading], len(styles) == 1):
            return found
    if len(cells[0]) == 1 and widths == {1} and (taken or _value(cells[0][0]) == given_dt):
        doubt = f"line {start + 1}, {cells[0][0]}, was taken for a sample; if it is not one, put # before it"
        return LeadingNumbers(start, warnings=(doubt,))
    return LeadingNumbers(start)


def _explained(
    numbers: list[tuple[int, str]], below: NumberBlock, start: int, uniform: bool
) -> LeadingNumbers | None:
    """None, unless a count or a step is among the numbers. Then all of them must be one or the other."""
    sizes = (len(below.lines), len(below.values), len(below.values) / 2)
    whole = [(line, cell) for line, cell in numbers if _value(cell).is_integer() and _value(cell) >= 10]
    counts = [(line, cell) for line, cell in whole if _value(cell) in sizes]
    # A whole number far above every sample is a count too, and will be found to be the wrong one.
    peak = abs(below.values[below.width - 1 :: below.width]).max()
    counts = counts or [
        (line, cell) for line, cell in whole if uniform and cell.isdigit() and int(cell) > 2 * peak
    ]
    steps = [(line, cell) for line, cell in numbers if is_usual_step(_value(cell), round_rate=not counts)]
    if not counts and not steps:
        return None
    if others := [number for number in numbers if number not in (*counts[:1], *steps[:1])]:
        raise InputError(
            f"line {others[0][0]}: {others[0][1]} stands above the samples, and is neither their count "
            "nor their step; put # before each line that is not a sample"
        )
    count, dt = (_value(found[0][1]) if found else None for found in (counts, steps))
    said = [f"{cell} on line {line} was taken for the count of samples" for line, cell in counts[:1]]
    said += [f"{cell} on line {line} was taken for the time step" for line, cell in steps[:1]]
    return LeadingNumbers(start, None if count is None else int(count), dt, tuple(said))


def _cells(line: str) -> list[str]:
    """A row's numbers as they are written, up to any words that follow them."""
    line = re.sub(r"\s[a-zA-Z#!%].*", "", line[:400].replace('"', " ").strip())
    if "." not in line and (line.count(",") == 1 or re.search(r"[;\t]|\d +[-\d]", line)):
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    return re.sub(r"(?<=[\d.])(?=[-+])|[,;|]", " ", line).split()


def _value(cell: str) -> float:
    try:
        value = float(cell.lower().replace("d", "e").replace("\u2212", "-"))
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0


def _style(row: list[str]) -> tuple[tuple[int, bool], ...]:
    """Each number's count of decimals, and whether it has an exponent."""
    parts = [re.split("[eEdD]", cell) for cell in row]
    return tuple((len(part[0].partition(".")[2]), len(part) > 1) for part in parts)
