"""PEER AT2: a title, a line with the count and the step, and a table of samples."""

import re
from dataclasses import replace

from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import field, find
from fsopensees.motions.reading import Options, Reading, not_acceleration
from fsopensees.motions.tables.number_block import is_data
from fsopensees.motions.tables.plain_table import read_plain

_COUNTS = r"\s*(npts\s*=\s*\d+\W+dt\s*=|\d+[\s,]+[\d.]+[\s,]+npts\W+dt)"


def recognises(lines: list[str]) -> bool:
    return bool(find(lines, _COUNTS))


def read(lines: list[str], options: Options) -> Reading:
    counts, _ = field(lines, "", _COUNTS)
    # Two files of three in a download are these, and need not be read to their end.
    if other := find(lines[:counts], r"\s*(velocity|displacement) time (series|history) in units of cm"):
        raise not_acceleration(other[1][1].lower(), other[0])
    start = next((i for i in range(counts, len(lines)) if is_data(lines[i])), counts)
    reading = read_plain(lines, options, start)
    stated = {reading.vertical, *map(_component, lines[: counts - 1])} - {None}
    return replace(reading, format="PEER AT2", vertical=any(stated) if stated else None)


def _component(title: str) -> bool | None:
    """The title ends with the component, and in old files with the station's owner in brackets."""
    parts = re.sub(r"\([^)]*\)?", "", title[:400]).strip(' \t,;"').split(",")
    return is_vertical(parts[-1]) if len(parts) > 1 else None
