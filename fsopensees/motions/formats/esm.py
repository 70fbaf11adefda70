"""The ASCII files of ESM and ITACA: named fields, and one sample to a line."""

import re

from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import HEAD, above_zero, field, find, one_channel, stated_peak
from fsopensees.motions.reading import Options, Reading, not_acceleration
from fsopensees.motions.tables.number_block import read_block
from fsopensees.motions.units import other_quantity, parse_units


def recognises(lines: list[str]) -> bool:
    return bool(find(lines, "sampling_interval_s:"))


def read(lines: list[str], options: Options) -> Reading:
    line, kind = field(lines, "DATA_TYPE:", ".+")
    if "spectr" in kind.lower():
        raise not_acceleration("a spectrum", line)
    line, units = field(lines, "UNITS:", ".+")
    if quantity := other_quantity(units):
        raise not_acceleration(quantity, line)
    one_channel(options)
    start = max(number for number, text in enumerate(lines[:HEAD], start=1) if re.match(r"[\w/^]+:", text))
    return Reading(
        "ESM",
        read_block(lines, start).series(int(above_zero(lines, "NDATA:"))),
        above_zero(lines, "SAMPLING_INTERVAL_S:"),
        parse_units(units),
        vertical=_is_vertical(field(lines, "STREAM:", r"[\w-]+")[1]),
        peak=stated_peak(lines, f"PGA_{units}:"),
    )


def _is_vertical(stream: str) -> bool | None:
    """The last letter of a channel's code is its direction. A 3 may be any, and leaves it to the name."""
    known = is_vertical(stream)
    return is_vertical(stream[-1].replace("3", "")) if known is None else known
