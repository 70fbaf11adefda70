"""Formats that are known and not read. Each is named, with what to download instead."""

import re

from fsopensees.errors import InputError
from fsopensees.motions.formats.fields import find
from fsopensees.motions.reading import NotARecord, Options, Reading, UnreadFormat, not_acceleration

_CORRECTED = "download the corrected acceleration as text, such as an AT2, V2 or ESM ASCII file"
_COLUMNS = "save its times and accelerations as two columns of text"
_V1 = "an uncorrected CSMIP record (V1); download the corrected one (V2)"

_TEXT = {
    r"uncorrected accelerogram data(?!.*processed)|\s*\d+ accelerogram points at|units of uncor ": _V1,
    r"file\s+\d+ of uncorrected accelerogram": _V1.replace("CSMIP", "USC"),
    r"\* vol1ds file": f"an uncorrected BHRC record (V1); {_CORRECTED}",
    r"wid2 \d{4}/": f"a GSE2 file; {_CORRECTED}",
    r"(?:\s*-12345\.0*(?:e\+0+)?){5}": f"a SAC seismogram; {_CORRECTED}",
    r'.*"timeSeries"\s*:': f"a SimCenter event; give the AT2 files that it was made from, or {_COLUMNS}",
}
_BINARY = {
    rb"[\d ]{6}[DRQM][ \x00].{12}[\x07\x08].\x00|[\d ]{6}[DRQM][ \x00].{13}[\x07\x08]|MS\x03": (
        f"miniSEED, which holds a recorder's raw counts; {_CORRECTED}"
    ),
    rb".{304}(?:\x00\x00\x00[\x06\x07]|[\x06\x07]\x00\x00\x00).{132}.{0,184}-12345  ": (
        f"a SAC seismogram; {_CORRECTED}"
    ),
    rb"KMI[\x00\x01]": f"a Kinemetrics EVT file, which holds a recorder's raw counts; {_CORRECTED}",
    rb"\x89HDF": f"an HDF5 or ASDF file; {_CORRECTED}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file; {_COLUMNS}",
    rb"\x93NUMPY": f"a NumPy array; {_COLUMNS}, or use Motion.from_array",
}


def refuse_binary(data: bytes) -> None:
    for signature, what in _BINARY.items():
        if re.match(signature, data[:1000], re.DOTALL):
            raise UnreadFormat(f"it is {what}")


def recognises(lines: list[str]) -> bool:
    return _refusal(lines) is not None


def read(lines: list[str], options: Options) -> Reading:
    raise _refusal(lines) or InputError("its format is not read")


def _refusal(lines: list[str]) -> InputError | None:
    if found := find(lines, "response and fourier amplitude spectra"):
        return not_acceleration("a spectrum", found[0])
    if find(lines[:3], r"\s*<\?xml") and find(lines[:10], r".*<(\w+:)?(quakeml|fdsnstationxml)"):
        return NotARecord("it describes an earthquake or a station; give the acceleration history")
    return next((UnreadFormat(f"it is {what}") for mark, what in _TEXT.items() if find(lines, mark)), None)
