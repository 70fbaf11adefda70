"""A target spectrum's file, as accelerations in g against periods in s. Its numbers must look like that."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.target_columns import AT_ZERO, HEAD_THEM, TargetColumns, target_columns
from fsopensees.motions.target_labels import FREQUENCY, G
from fsopensees.text import read_number_columns

MAX_G = 5.0  # the strongest design spectra reach about 4 g
MAX_PERIOD = 100.0
_USUAL_G = 0.02, 3.5  # of the peak
_LEAST_G = 0.005  # of the peak, once converted from another unit
_LEAST_START = 0.08  # of its peak; a spectrum of acceleration starts from the ground's, which is far more
_MOST_RISE = 2.6, 4.5  # from its start to its peak: on common ground, and on the softest
_LONGEST_CORNER = 4.2  # s. Past it, even the spectrum of a lake bed falls at least as 1/T...
_HIGHEST_FLOOR = 0.15  # ...to this share of its peak, at which a code may hold it.
_LIKE = "like a spectrum of displacement or velocity, or one against frequency"
_SAME = 0.02  # two rows of one period may differ by this share, as where a corner's period is rounded


@dataclass(frozen=True)
class TargetSpectrum:
    periods: Floats  # ascending
    accelerations: Floats
    warnings: tuple[str, ...] = ()

    def at(self, periods: Floats) -> Floats:
        """On straight lines between the rows."""
        return np.interp(periods, self.periods, self.accelerations)


def read_target(path: Path) -> TargetSpectrum:
    table = read_number_columns(path, _plain)
    try:
        columns = target_columns(table)
        target = _ascending(_rows(columns, table.columns[0].lines))
        warnings = [*columns.warnings, *_judge_size(target, columns), *_judge_shape(target, columns.stated)]
    except InputError as error:
        raise InputError(f"{path}{',' if str(error).startswith('line ') else ':'} {error}") from None
    return replace(target, warnings=tuple(f"{path}: {warning}" for warning in warnings))


def _plain(cell: str) -> str:
    """Without its unit, if that is ours. Tables often write PGA for the period of zero."""
    return "0" if cell.lower() == "pga" else re.sub(r"(?<=\d) ?(?:s|sec|g)$", "", cell)


def _rows(columns: TargetColumns, lines: tuple[int, ...]) -> Floats:
    """The period in s, the acceleration in g and the line of each."""
    rows = np.array([columns.axis, columns.values, lines]).T
    rows = rows[rows[:, :2].any(axis=1)]  # a plot's table may start from the origin
    if len(rows) and _swapped(rows[:, 0], rows[:, 1]):
        raise InputError("its columns look swapped; give the period first, and then the acceleration")
    axis, converted = columns.axis_unit, []
    for place, value, line in rows.tolist():
        period = place * axis.size
        if axis.quantity == FREQUENCY:
            period = 1 / period if period else np.inf
        if not (0 <= period <= MAX_PERIOD and value > 0):
            raise InputError(
                f"line {line:.0f}: it gives {value:g} {columns.unit.name} at a {axis.quantity} of {place:g} "
                f"{axis.name}; give periods from 0 to {MAX_PERIOD:g} s, and accelerations above zero"
            )
        converted.append((period, value * columns.unit.size, line))
    return np.array(converted)


def _swapped(periods: Floats, accelerations: Floats) -> bool:
    def in_order(values: Floats) -> bool:
        return bool((np.diff(values) > 0).all() or (np.diff(values) < 0).all())

    repeats = len(np.unique(periods)) < len(periods) - 1
    turns = (np.diff(periods) > 0).any() and (np.diff(periods) < 0).any()
    return in_order(accelerations) and bool(repeats or turns or accelerations.min() == 0)


def _ascending(rows: Floats) -> TargetSpectrum:
    highest: dict[float, float] = {}
    for period, acceleration, line in sorted(rows.tolist()):
        if acceleration > (1 + _SAME) * highest.get(period, acceleration):
            raise InputError(
                f"line {line:.0f}: another row has the period {period:g} s too, with another "
                "acceleration; keep one spectrum in the file"
            )
        highest[period] = acceleration
    if len(highest) < 2:
        raise InputError("it has fewer than two periods; give a row for each")
    return TargetSpectrum(np.array(list(highest)), np.array(list(highest.values())))


def _judge_size(target: TargetSpectrum, columns: TargetColumns) -> Iterator[str]:
    peak, unit = target.accelerations.max(), columns.unit
    if peak > MAX_G or (peak < _LEAST_G and unit != G):
        raise InputError(
            f"its accelerations reach {peak / unit.size:g}, so they are not in {unit.name} (a site's "
            f"spectrum peaks between {_LEAST_G:g} and {MAX_G:g} g); {HEAD_THEM}"
        )
    if not _USUAL_G[0] <= peak <= _USUAL_G[1]:
        yield f"read in {unit.name}, it peaks at {peak:.3g} g, as few sites do; check its unit"
    elif target.periods[0] == 0 and columns.values[columns.axis.argmin()] == 1 and unit == G and peak >= 2:
        yield "it starts at exactly 1 g, as a shape does before it is multiplied by the site's PGA; check it"


def _judge_shape(target: TargetSpectrum, stated: bool) -> Iterator[str]:
    """A spectrum of velocity or displacement, or one against frequency, rises from nothing and stays high."""
    periods, shares = target.periods, target.accelerations / target.accelerations.max()
    cure = f"give accelerations, and {HEAD_THEM}"
    if shares[0] < _LEAST_START:
        raise InputError(f"it starts from almost nothing, {_LIKE}; {cure}")
    certain = periods[0] <= AT_ZERO or shares.min() == 1  # that it is none of those
    high = (shares * periods > _LONGEST_CORNER) & (shares > _HIGHEST_FLOOR) & (shares.min() < 1)
    if high.any():
        k = np.flatnonzero(high)[shares[high].argmax()]
        odd, refused = f"at {periods[k]:g} s it still has {shares[k]:.0%} of its peak", not certain
    elif shares[-1] > shares[0] and periods[-1] >= 1:
        odd = f"it is higher at {periods[-1]:g} s than at {periods[0]:g} s"
        refused = not certain and 1 / shares[0] > _MOST_RISE[stated]
        if not refused and (periods[-1] < 2 or (certain and shares[-1] < 1)):
            return
    else:
        return
    if refused:
        raise InputError(f"{odd}, {_LIKE}; {cure}. If it is right, add a row for a period of zero")
    yield f"{odd}, {_LIKE}; it was taken as accelerations against periods, so check it"
