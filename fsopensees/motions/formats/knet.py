"""K-NET and KiK-net ASCII: the counts of the recorder, which carry its offset."""

import re

from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import above_zero, field, find, one_channel, stated_peak
from fsopensees.motions.reading import Options, Reading
from fsopensees.motions.tables.number_block import read_block
from fsopensees.motions.units import parse_units


def recognises(lines: list[str]) -> bool:
    return bool(find(lines, r"scale factor\s+[\d.]+\("))


def read(lines: list[str], options: Options) -> Reading:
    one_channel(options)
    _, factor = field(lines, "Scale Factor", r"\d{1,12}\.?\d*\([^)]*\)/[1-9]\d{0,12}\.?\d*")
    full_scale, units, counts = re.split(r"\(|\)/", factor)
    rate = above_zero(lines, "Sampling Freq(Hz)")
    promised = round(rate * above_zero(lines, "Duration Time(s)"))
    raw = read_block(lines, field(lines, "Memo.", "")[0]).series(max(promised, 1))
    values = (raw - raw.mean()) * float(full_scale) / float(counts)
    # KiK-net numbers its channels: N-S, E-W and U-D in the borehole, then the same at the surface.
    channel = field(lines, "Dir.", r"\S+")[1].upper()
    borehole = ("it comes from a borehole sensor, not from the surface",) if channel in ("1", "2") else ()
    return Reading(
        "KiK-net" if channel.isdigit() else "K-NET",
        values,
        1 / rate,
        parse_units(units),
        vertical=channel in ("3", "6") or is_vertical(channel),
        peak=stated_peak(lines, f"Max. Acc. ({units})"),
        warnings=borehole,
    )
