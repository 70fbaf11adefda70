"""The ASCII files of ESM and ITACA: named fields, and one sample to a line."""

import re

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
        vertical=field(lines, "STREAM:", r"\w+")[1].upper().endswith("Z"),
        peak=stated_peak(lines, f"PGA_{units}:"),
    )
