"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, and the samples in cm/s²."""

import re

from fsopensees.errors import InputError
from fsopensees.motions.components import is_vertical
from fsopensees.motions.formats.fields import NUMBER, field, find, one_channel
from fsopensees.motions.reading import Options, Reading, UnreadFormat, not_acceleration
from fsopensees.motions.tables.number_block import read_block

_TYPE = r"\s*[0-5] (unknown|(un)?corrected accelerogram|velocity|displacement|response spectra|fourier)"


def recognises(lines: list[str]) -> bool:
    return bool(find(lines, _TYPE + r"[a-z ]*$"))


def read(lines: list[str], options: Options) -> Reading:
    line, kind = field(lines, "", _TYPE)
    _refuse_other_types(kind, line)
    one_channel(options)
    top = line - 1
    if len(lines) < top + 28:
        raise InputError(f"line {len(lines)}: the file stops inside its header; fetch it again")
    integers = read_block(lines, top + 11, top + 17).series(48)
    reals = [cell for row in lines[top + 17 : top + 27] for cell in re.findall(NUMBER, row, re.IGNORECASE)]
    tilt, comments, count = (int(integers[i]) for i in (12, 15, 16))
    # 1.7e38 stands for "unknown": unevenly sampled records have no rate.
    if len(reals) != 50 or not 0 < float(reals[1]) < 1e6 or comments < 0 or count < 1:
        raise InputError(
            f"line {top + 18}: the header gives no sampling rate or count; give an evenly sampled record"
        )
    values = read_block(lines, top + 27 + comments).series(count)
    component = find(lines[: top + 11], r".*component\s*=\s*([\w-]+)")
    vertical = tilt in (0, 180) or (is_vertical(component[1][1]) if component else None)
    return Reading("USGS SMC", values, 1 / float(reals[1]), "cm/s2", vertical)


def _refuse_other_types(kind: str, line: int) -> None:
    if other := {"3": "velocity", "4": "displacement", "5": "a spectrum"}.get(kind[0]):
        raise not_acceleration(other, line)
    if "fourier" in kind.lower():
        raise not_acceleration("a spectrum", line)
    if kind[0] == "0":
        raise InputError(
            f"line {line}: it is an SMC file whose type is unknown; if it holds corrected acceleration "
            'in cm/s2, change this line to "2 CORRECTED ACCELEROGRAM"'
        )
    if kind[0] != "2":
        raise UnreadFormat(f"line {line}: it is not a corrected accelerogram; give the corrected SMC file")
