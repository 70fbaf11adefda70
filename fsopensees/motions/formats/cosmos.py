"""COSMOS 1.20 (V2c). Each series has lines of text, integers, reals, comments, and then its samples."""

import re

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import chosen_channel, find, sections
from fsopensees.motions.reading import Options, Reading, UnreadFormat, not_acceleration
from fsopensees.motions.tables.number_block import read_block
from fsopensees.motions.units import parse_units

_FIRST = r".*\(format v\d+\.\d+ with\s*\d+ text lines\)"
_INTEGERS = r"\s*(\d{1,4})\s+integer.header values follow"
_REALS = r"\s*(\d{1,4})\s+real.header values follow"
_COMMENTS = r"\s*\d+\s+comment line"
_SAMPLES = r"\s*(\d{1,9})\s+acc[\w. ]*pts\b.*?units\s*=\s*([^(,]+)"
_END = r"\s*end-of-data"
# Places in the headers, from 1, as the format's tables number them.
_AZIMUTH, _STEP_MS, _PEAK = 54, 62, 64
_UP_DOWN_OR_VERTICAL = (400, 401, 402)
_UNKNOWN = -999


def recognises(lines: list[str]) -> bool:
    return bool(find(lines, _FIRST))


def read(lines: list[str], options: Options) -> Reading:
    channels = _accelerations(lines)
    names = [_name(lines[part.start : part.stop]) for part in channels]
    chosen = chosen_channel("COSMOS", names, options)
    part = channels[chosen]
    integers, reals = _header(lines, part, _INTEGERS, _REALS), _header(lines, part, _REALS, _COMMENTS)
    if len(integers) < _AZIMUTH or len(reals) < _PEAK or reals[_STEP_MS - 1] <= 0:
        raise InputError(
            f"line {part.start + 1}: its COSMOS header gives no time step; fetch the V2c file again"
        )
    start, match = _line(lines, part, _SAMPLES)
    stop = next((i for i in range(start, part.stop) if re.match(_END, lines[i], re.IGNORECASE)), part.stop)
    return Reading(
        "COSMOS",
        read_block(lines, start + 1, stop).series(int(match[1])),
        round(float(reals[_STEP_MS - 1]) / 1000, 12),
        parse_units(match[2].strip()),
        vertical=int(integers[_AZIMUTH - 1]) in _UP_DOWN_OR_VERTICAL or is_vertical(names[chosen]),
        peak=None if reals[_PEAK - 1] == _UNKNOWN else abs(float(reals[_PEAK - 1])),
        channels=len(channels),
    )


def _accelerations(lines: list[str]) -> list[range]:
    parts = sections(lines, _FIRST)
    if corrected := [part for part in parts if re.match(r"(?i)\s*corrected acc", lines[part.start])]:
        return corrected
    title = lines[parts[0].start].lower()
    for word, quantity in (("veloc", "velocity"), ("displ", "displacement"), ("spectr", "a spectrum")):
        if word in title:
            raise not_acceleration(quantity, parts[0].start + 1)
    raise UnreadFormat("it is an uncorrected COSMOS record (V0 or V1); download the corrected one (V2c)")


def _name(part: list[str]) -> str:
    """The direction in the text, or else the network's code for the channel, which a comment may hold."""
    found = [find(part, r"\s*sta cha[^:]*(?::\s*\d+)?:\s*(\w+(?: deg)?)"), find(part, r".*<scnl>\w*\.(\w+)")]
    names = [match[1][1] for match in found if match]
    return next((name for name in names if is_vertical(name) is not None), "unnamed")


def _line(lines: list[str], part: range, pattern: str) -> tuple[int, re.Match[str]]:
    for i in part:
        if match := re.match(pattern, lines[i][:400], re.IGNORECASE):
            return i, match
    raise InputError(f"line {part.start + 1}: its COSMOS header is incomplete; fetch the file again")


def _header(lines: list[str], part: range, opening: str, following: str) -> Floats:
    start, match = _line(lines, part, opening)
    return read_block(lines, start + 1, _line(lines, part, following)[0]).series(int(match[1]))
