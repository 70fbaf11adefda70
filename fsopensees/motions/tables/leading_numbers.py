"""A count or a time step that stands above the samples with no name, and is not one of them."""

import math
import re
from dataclasses import dataclass
from itertools import islice, takewhile

from fsopensees.errors import InputError
from fsopensees.motions.checks import is_usual_step
from fsopensees.motions.tables.number_block import NumberBlock, is_data, read_block

_MOST_LINES = 4
_COMPARED = 100  # rows that show how the samples are written
_Cells = list[list[str]]
_Style = tuple[int, bool]  # a number's count of decimals, and whether it has an exponent


@dataclass(frozen=True)
class LeadingNumbers:
    """They stand on `lines[start:stop]`."""

    start: int
    stop: int
    count: int | None = None
    dt: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def leading_numbers(lines: list[str], start: int, given_dt: float | None) -> LeadingNumbers:
    """A leading line is told from a sample by being written otherwise, or by holding the very count."""
    filled = (i for i in range(start, len(lines)) if lines[i].strip(" \t,;"))
    rows = list(islice(filled, _MOST_LINES + _COMPARED))
    if len(rows) < _MOST_LINES + 6 or not all(is_data(lines[i]) for i in rows[_MOST_LINES:][:6]):
        return LeadingNumbers(start, start)
    cells = [_cells(lines[i]) for i in rows]
    top, body = cells[:_MOST_LINES], cells[_MOST_LINES:-1]
    style = _fixed_style(body)
    suspects = _suspects(top, body, style)
    for leading in range(suspects, 0, -1):
        numbers = [(rows[k] + 1, cell) for k in range(leading) for cell in top[k]]
        if found := _explained(numbers, read_block(lines, rows[leading]), bool(style)):
            return LeadingNumbers(start, rows[leading], *found)
    if len(top[0]) == len(body[0]) == 1 and (suspects or _value(top[0][0]) == given_dt):
        doubt = f"line {start + 1}, {top[0][0]}, was taken for a sample; if it is not one, put # before it"
        return LeadingNumbers(start, start, warnings=(doubt,))
    return LeadingNumbers(start, start)


def _suspects(top: _Cells, body: _Cells, style: _Style | None) -> int:
    """How many of the first lines may not be samples. A count or a step is above zero."""
    widths, peak = set(map(len, body)), max(abs(_value(row[-1])) for row in [["0"], *body] if row)
    positive = list(takewhile(lambda row: 0 < len(row) <= 3 and min(map(_value, row)) > 0, top))
    odd = [
        len(row) not in widths
        or (style is not None and _style(row[-1]) != style)
        or any(cell.isdigit() and int(cell) >= max(10, 10 * peak) for cell in row)
        for row in positive
    ]
    count = max((k + 1 for k, stands_out in enumerate(odd) if stands_out), default=0)
    # A step that is written like the samples shows itself by its place, next to the count.
    after_count = count == 1 and list(map(len, positive[:2])) == [1, 1] and top[0][0].isdigit()
    return count + (after_count and is_usual_step(_value(top[1][0]), round_rate=True))


def _explained(
    numbers: list[tuple[int, str]], below: NumberBlock, fixed: bool
) -> tuple[int | None, float | None, tuple[str, ...]] | None:
    """The count, the step and notes. If either is among the numbers, nothing else may be."""
    sizes = (len(below.lines), len(below.values), len(below.values) / 2)
    whole = [(line, cell) for line, cell in numbers if _value(cell).is_integer() and _value(cell) >= 10]
    counts = [(line, cell) for line, cell in whole if _value(cell) in sizes]
    # A whole number far above every sample is a count too, and will be found to be the wrong one.
    peak = abs(below.values[below.width - 1 :: below.width]).max()
    counts = counts or [
        (line, cell) for line, cell in whole if fixed and cell.isdigit() and int(cell) > 2 * peak
    ]
    steps = [(line, cell) for line, cell in numbers if is_usual_step(_value(cell), round_rate=not counts)]
    # In a table with times, a first row that starts with the step is a row like any other.
    if not counts and (not steps or sum(line == steps[0][0] for line, _ in numbers) == below.width > 1):
        return None
    if others := [number for number in numbers if number not in (*counts[:1], *steps[:1])]:
        raise InputError(
            f"line {others[0][0]}: {others[0][1]} stands above the samples, and is neither their count "
            "nor their step; put # before each line that is not a sample"
        )
    notes = [f"{cell} on line {line} was taken for the count of samples" for line, cell in counts[:1]]
    notes += [f"{cell} on line {line} was taken for the time step" for line, cell in steps[:1]]
    return int(_value(counts[0][1])) if counts else None, _value(steps[0][1]) if steps else None, tuple(notes)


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


def _style(cell: str) -> _Style:
    digits, *exponent = re.split("[eEdD]", cell)
    return len(digits.partition(".")[2]), bool(exponent)


def _fixed_style(body: _Cells) -> _Style | None:
    """How all samples are written, if a final zero shows that their writer drops no digits."""
    cells = [row[-1] for row in body if row and row[-1] not in ("0", "0.0")]
    styles = set(map(_style, cells))
    keeps_zeros = any(re.search(r"\.\d+0([eEdD]|$)", cell) for cell in cells)
    return styles.pop() if len(styles) == 1 and keeps_zeros else None
