"""GeoNet V2A, from New Zealand.

Each component has 16 lines of text, 40 integers, 60 reals, and then its acceleration, velocity and
displacement. Numbers come ten to a row, and nothing marks where one block ends.
"""

import math

from fsopensees.errors import InputError
from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import NUMBER, chosen_channel, find, sections
from fsopensees.motions.reading import Options, Reading, UnreadFormat
from fsopensees.motions.tables.number_block import read_block
from fsopensees.motions.units import parse_units

_FIRST = r"\s*(un)?corrected accelerogram"
_COMPONENT = r"\s*component\s+(\w+)"
_HEADER_ROWS = 10
# Places among the header's 100 numbers, from 0.
_COUNTS, _DURATION, _STEP = slice(33, 36), 63, 65


def recognises(lines: list[str]) -> bool:
    return all(find(lines, pattern) for pattern in (_FIRST, r"\s*number of points\s+\d", _COMPONENT))


def read(lines: list[str], options: Options) -> Reading:
    parts = sections(lines, _FIRST)
    if "uncorrected" in lines[parts[0].start].lower():
        raise UnreadFormat("it is an uncorrected GeoNet record (V1A); download the corrected one (V2A)")
    texts = [lines[part.start : part.stop] for part in parts]
    names = [found[1][1] if (found := find(text, _COMPONENT)) else "unnamed" for text in texts]
    chosen = chosen_channel("GeoNet", names, options)
    part, text = parts[chosen], texts[chosen]
    damaged = InputError(
        f"line {part.start + 1}: this GeoNet component does not hold what its header promises; "
        "fetch the V2A file again"
    )
    peak, last = find(text, rf"\s*acceleration:\s*peak\s*({NUMBER})\s*(\S+)"), find(text, r"\s*displacement")
    rows = [i for i in part[last[0] :] if lines[i].strip()] if last else []
    if not peak or len(rows) <= _HEADER_ROWS:
        raise damaged
    header = read_block(lines, rows[0], rows[_HEADER_ROWS]).series(100)
    count, dt = int(header[_COUNTS][0]), float(header[_STEP])
    blocks = [math.ceil(samples / 10) for samples in header[_COUNTS]]
    timed = math.isclose(count * dt, header[_DURATION], rel_tol=0.01, abs_tol=2 * abs(dt))
    if min(blocks) < 0 or count < 1 or len(rows) != _HEADER_ROWS + sum(blocks) or not timed:
        raise damaged
    return Reading(
        "GeoNet V2A",
        read_block(lines, rows[_HEADER_ROWS], rows[_HEADER_ROWS + blocks[0] - 1] + 1).series(count),
        dt,
        parse_units(peak[1][2]),
        is_vertical(names[chosen]),
        peak=abs(float(peak[1][1])),
        channels=len(parts),
    )
