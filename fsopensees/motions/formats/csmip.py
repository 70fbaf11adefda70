"""CSMIP V2, and the older Volume II files of Caltech and USC that it grew from.

Channels follow one another, each a header and blocks of acceleration, velocity and displacement.
"""

import re

from fsopensees.errors import InputError
from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import HEAD, chosen_channel, find
from fsopensees.motions.reading import Options, Reading
from fsopensees.motions.tables.number_block import read_block
from fsopensees.motions.units import parse_units

_BLOCK = r"\s*(\d{1,9})\s+points of (acc|vel|dis)[a-z]* data equally spaced at"


def recognises(lines: list[str]) -> bool:
    return bool(find(lines, _BLOCK))


def read(lines: list[str], options: Options) -> Reading:
    mark = re.compile(rf"{_BLOCK}|/&", re.IGNORECASE)
    marks = [(i, match) for i, line in enumerate(lines) if (match := mark.match(line))]
    channels = [k for k, (_, match) in enumerate(marks) if (match[2] or "").lower() == "acc"]
    if not channels:
        raise InputError("it has no block of accelerations; fetch the file again")
    names = [_name(lines[marks[k - 1][0] if k else 0 : marks[k][0]][-HEAD:]) for k in channels]
    chosen = chosen_channel("CSMIP V2", names, options)
    k = channels[chosen]
    start, match = marks[k]
    step = re.search(r"(?i)spaced at\s*(\d*\.\d+)\s*sec", lines[start][:400])
    if not step:
        raise InputError(f"line {start + 1}: the step is unreadable; fetch the file again")
    unit = re.search(r"(?i)\b(?:(?:in )?units(?::| of)?|in)\s*([^\s)]+)", lines[start][step.end() : 400])
    block = read_block(lines, start + 1, marks[k + 1][0] if k + 1 < len(marks) else None)
    return Reading(
        "CSMIP V2",
        block.series(int(match[1])),
        float(step[1]),
        parse_units(unit[1]) if unit else None,
        is_vertical(names[chosen]),
        channels=len(channels),
    )


def _name(header: list[str]) -> str:
    found = find(header, r".*?\bchan\s*\d+:\s*(\w+(?: deg)?)") or find(header, r".*?\bcomp\s+(\w+)")
    return found[1][1] if found else "unnamed"
