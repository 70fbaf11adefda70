"""The block of numbers in a record file, whatever separates them."""

import re
from array import array
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_NUMBERS
from fsopensees.motions.tables.separators import spaced

_NUMBER = r"[-+\u2212]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+\u2212]?\d+)?"
_VALUE = re.compile(rf"{_NUMBER}|[-+\u2212]?\d*\.\d[^.]*|[-+\u2212.\deEdD]{{16,}}")
_MISSING = re.compile(r"[-+]?(nan|inf|infinity)|n/?a|null|none|#(n/a|[a-z/0]+[!?])|\*{3,}", re.IGNORECASE)
_CELL = re.compile(r"[^\s,;|\"']+")
_FRACTION = re.compile(r"[-+]?\d*\.\d")
_RULE_OR_DATE = re.compile(
    r"[*\s,;+=_|:~\u2500-\u257f\u2013\u2014-]*|\s*(\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4})[^.]*"
)
_STARTS_WITH_NUMBER = re.compile(r"[\s\",;]*[-+]?\.?\d")
_SIGNED = re.compile(r"[-+]?\d*\.\d*(?:e[-+]?\d+)?")


@dataclass(frozen=True)
class NumberBlock:
    """All numbers in reading order, with the count and the line number of each row that has some."""

    values: Floats
    widths: Ints
    lines: Ints
    footer: int | None

    @property
    def width(self) -> int:
        return int(self.widths[0])

    def columns(self) -> Floats:
        """The full rows, as (width, rows). Only the last row may be short."""
        usual = int(np.bincount(self.widths).argmax()) if len(self.widths) > 2 else self.width
        odd = self.widths != usual
        odd[-1] = self.widths[-1] > usual
        if odd.any():
            raise self.ragged(int(odd.argmax()), usual)
        return self.values[: len(self.values) // usual * usual].reshape(-1, usual).T

    def in_pairs(self) -> "NumberBlock":
        """The same numbers, two to a row."""
        lines = np.repeat(self.lines, self.widths // 2)
        return NumberBlock(self.values, np.full(len(lines), 2), lines, self.footer)

    def ragged(self, row: int, usual: int) -> InputError:
        return InputError(
            f"line {self.lines[row]}: this row's count of numbers is {self.widths[row]}, but other rows have "
            f"{usual}; complete the row, or remove it if it is not data"
        )

    def series(self, promised: int) -> Floats:
        """The numbers in reading order, of which a header promises so many."""
        surplus = self.values[promised:]
        pads_last_row = len(surplus) < self.widths[-1] and not surplus.any()
        if len(self.values) < promised or not pads_last_row:
            raise self.miscount(len(self.values), promised)
        return self.values[:promised]

    def miscount(self, found: int, promised: int) -> InputError:
        cure = "it is cut short, so fetch it again" if found < promised else "correct the one that is wrong"
        return InputError(
            f"line {self.lines[-1]}: the data end after {found} samples, "
            f"but the header promises {promised}; {cure}"
        )


def is_data(line: str) -> bool:
    """Whether a line is a row of numbers. A damaged row counts, lest it pass for a title and be dropped."""
    cells = _CELL.findall(line[:400])
    if not cells or _RULE_OR_DATE.fullmatch(line[:400]):
        return False
    numeric = list(map(is_number, cells))
    fractions = sum(bool(_FRACTION.match(cell)) for cell in cells)
    if all(numeric):
        return True
    if not numeric[0]:
        titled = cells[0][0] in "#%/!" or cells[0][-1] in ":="
        return fractions >= 2 and fractions == len(cells) - 1 and not titled
    if re.search(r"npts|points|\bdt\b", line, re.IGNORECASE):
        return False
    starts_as_row = numeric[1] and (cells[0] == "0" or bool(_FRACTION.match(cells[0])))
    return starts_as_row or (2 * sum(numeric) >= len(cells) and fractions > 0)


def is_number(cell: str) -> bool:
    """Whether a cell is a number, or stands where one should be."""
    return bool(_VALUE.fullmatch(cell) or _MISSING.fullmatch(cell))


def read_block(lines: list[str], start: int, stop: int | None = None) -> NumberBlock:
    """The numbers of `lines[start:stop]`. Text may follow them, but not interrupt them."""
    stop = len(lines) if stop is None else stop
    backwards = range(stop - 1, start - 1, -1)
    end = next((i + 1 for i in backwards if _STARTS_WITH_NUMBER.match(lines[i]) or is_data(lines[i])), None)
    if end is None:
        raise InputError(f"line {start}: no samples follow the header; fetch the file again")
    rows = spaced("\n".join(lines[start:end]), start + 1).split("\n")
    values, widths = _one_to_a_row(rows) or _row_by_row(rows, start, lines)
    filled = np.flatnonzero(widths)
    if not values:
        raise InputError(f"line {start + 1}: no samples; give one number per sample")
    footer = next((i + 1 for i in range(end, stop) if re.match(r"(?i)\W*(?!end\b)\w", lines[i])), None)
    block = NumberBlock(np.array(values), np.array(widths)[filled], filled + start + 1, footer)
    _check_finite(block)
    if end == len(lines):
        _check_last_number(" ".join(rows[-20:])[-2000:].split()[1:], end)
    return block


def _one_to_a_row(rows: list[str]) -> "tuple[array[float], array[int]] | None":
    """The numbers and each row's count, at a third of the cost. None unless each row is one number."""
    try:
        return (
            (array("d", map(float, rows)), array("q", [1]) * len(rows)) if len(rows) <= MAX_NUMBERS else None
        )
    except ValueError:
        return None


def _row_by_row(rows: list[str], start: int, lines: list[str]) -> "tuple[array[float], array[int]]":
    values, widths = array("d"), array("q")
    for index, row in enumerate(rows, start):
        cells = row.split(maxsplit=MAX_NUMBERS)
        if len(values) + len(cells) > MAX_NUMBERS:
            raise InputError(f"it holds over {MAX_NUMBERS:,} numbers, the limit; trim the record")
        try:
            numbers = list(map(float, cells))
        except ValueError:
            numbers = _touching(row, index + 1, lines[index])
        values.extend(numbers)
        widths.append(len(numbers))
    return values, widths


def _touching(row: str, line: int, written: str) -> list[float]:
    """Fixed-width numbers that run together: parted at their signs, or else by their points' spacing."""
    if written.lstrip().startswith("#") and not is_data(written):
        raise InputError(
            f"line {line}: a comment interrupts the samples; keep one record, with comments above it"
        )
    by_sign = re.sub(r"(?<=[\d.])(?=[-+])", " ", row).split()
    if all(map(_SIGNED.fullmatch, by_sign)) and all(map(_is_float, by_sign)):
        return list(map(float, by_sign))
    row = row.rstrip()
    points = [match.start() for match in re.finditer(r"\.", row)]
    width = points[1] - points[0] if len(points) > 1 else 0
    if width >= 7 and len(row) == width * len(points) and points == list(range(points[0], len(row), width)):
        fields = [row[i : i + width] for i in range(0, len(row), width)]
        if all(map(_is_float, fields)):
            return list(map(float, fields))
    raise InputError(f'line {line}: "{written.strip()[:80]}" is not a row of numbers; correct or remove it')


def _is_float(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def _check_finite(block: NumberBlock) -> None:
    # The bound also keeps later sums and differences from overflowing.
    bad = ~(np.abs(block.values) < 1e30)
    if bad.any():
        index = int(bad.argmax())
        line = block.lines[np.searchsorted(block.widths.cumsum(), index, side="right")]
        value = "NaN" if np.isnan(block.values[index]) else f"{block.values[index]:g}"
        raise InputError(f"line {line}: a sample is {value}; every sample must be a finite number")


def _check_last_number(cells: list[str], line: int) -> None:
    """A file cut inside its last exponent has the right count and a spike: .18E-03 becomes .18E-0."""
    whole = [bool(re.search(r"e[-+]\d\d+$", cell)) for cell in cells]
    if len(cells) > 5 and all(whole[:-1]) and not whole[-1] and cells[-1].strip("-+0."):
        raise InputError(f'line {line}: the file stops inside the number "{cells[-1]}"; fetch it again')
