"""A target spectrum's file: a column of periods in seconds, and one of accelerations in g."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.text import NumberColumn, read_number_columns

MAX_G = 5.0  # the strongest design spectra reach about 4 g
MAX_PERIOD = 100.0
_LEAST_START = 0.08  # of its peak; a spectrum of acceleration starts from the ground's, which is far more
_SAME = 0.02  # two rows of one period may differ by this share, as where a corner's period is rounded

_PERIOD = re.compile(r"^(?:t[ni]?\b|t_)|p[eé]r[ií]od|周期|^(?:time|sec|s$)")
_ACCELERATION = re.compile(r"^p?s_?[ae]|a[cz]+el|beschleunig|target|\bg\b|加速度")
_OTHER_UNIT = re.compile(
    r"\b(?:[cm]?m|in|inch|ft)\b ?(?:/|s|[)\]])|\b[cm]?m/?s2|\bgals?\b"
    r"|% ?g\b|\bmg\b|[(\[] ?(?:%|ms|msec) ?[)\]]|\bhz\b"
)
_OTHER_KIND = re.compile(r"freq|displacement|veloci|^p?s_?v\b")


@dataclass(frozen=True)
class TargetSpectrum:
    periods: Floats  # ascending
    accelerations: Floats

    def at(self, periods: Floats) -> Floats:
        """On straight lines between the rows."""
        return np.interp(periods, self.periods, self.accelerations)


def read_target(path: Path) -> TargetSpectrum:
    first, second = _two_columns(path, read_number_columns(path, _plain))
    for column in (first, second):
        if _OTHER_UNIT.search(column.heading.lower()) or _OTHER_KIND.search(column.heading.lower()):
            raise InputError(
                f'{path}: a column is headed "{column.heading[:60]}"; give periods in s and '
                "accelerations in g"
            )
    rows = np.array([first.values, second.values, first.lines]).T
    rows = rows[rows[:, :2].any(axis=1)]  # a plot's table may start from the origin
    if _swapped(rows[:, 0], rows[:, 1]):
        raise InputError(
            f"{path}: its columns look swapped; give the period first, and then the acceleration"
        )
    for period, acceleration, line in rows:
        if not (0 <= period <= MAX_PERIOD and acceleration > 0):
            raise InputError(
                f"{path}, line {line:.0f}: it gives {acceleration:g} g at a period of {period:g} s; give "
                f"periods from 0 to {MAX_PERIOD:g} s, and accelerations above zero"
            )
    target = _ascending(path, rows)
    _check_shape(path, target.accelerations)
    return target


def _plain(cell: str) -> str:
    """Without its unit, if that is ours. Tables often write PGA for the period of zero."""
    return "0" if cell.lower() == "pga" else re.sub(r"(?<=\d) ?(?:s|sec|g)$", "", cell)


def _two_columns(path: Path, columns: list[NumberColumn]) -> tuple[NumberColumn, NumberColumn]:
    """By their headings, or else by their order."""
    accelerations = [c for c in columns if _ACCELERATION.search(c.heading.lower())]
    periods = [c for c in columns if _PERIOD.search(c.heading.lower()) and c not in accelerations]
    if len(periods) == len(accelerations) == 1:
        return periods[0], accelerations[0]
    if len(columns) > 2:
        raise InputError(
            f"{path}: it has {len(columns)} columns of numbers, and which to use is not clear; keep two, the "
            "period in s and the acceleration in g, with a row for each period"
        )
    return (columns[1], columns[0]) if periods == [columns[1]] else (columns[0], columns[1])


def _swapped(periods: Floats, accelerations: Floats) -> bool:
    def in_order(values: Floats) -> bool:
        return bool((np.diff(values) > 0).all() or (np.diff(values) < 0).all())

    repeats = len(np.unique(periods)) < len(periods) - 1
    turns = (np.diff(periods) > 0).any() and (np.diff(periods) < 0).any()
    return in_order(accelerations) and bool(repeats or turns or accelerations.min() == 0)


def _ascending(path: Path, rows: Floats) -> TargetSpectrum:
    highest: dict[float, float] = {}
    for period, acceleration, line in sorted(rows.tolist()):
        if acceleration > (1 + _SAME) * highest.get(period, acceleration):
            raise InputError(
                f"{path}, line {line:.0f}: another row has the period {period:g} s too, with another "
                "acceleration; keep one spectrum in the file"
            )
        highest[period] = acceleration
    if len(highest) < 2:
        raise InputError(f"{path}: it has fewer than two periods; give a row for each")
    return TargetSpectrum(*np.transpose(list(highest.items())))


def _check_shape(path: Path, accelerations: Floats) -> None:
    if (peak := accelerations.max()) > MAX_G:
        raise InputError(
            f"{path}: its accelerations reach {peak:g}, so they are not in g (the limit is {MAX_G:g} g); "
            "divide m/s² by 9.81, and cm/s² by 981"
        )
    if accelerations[0] < _LEAST_START * peak:
        raise InputError(
            f"{path}: it starts from almost nothing, as a spectrum of displacement or velocity does, or one "
            "against frequency; give accelerations in g against periods in s"
        )
