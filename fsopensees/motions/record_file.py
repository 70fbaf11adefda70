"""One record file is read, and then, with what others say about it, becomes one motion."""

import hashlib
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_BYTES, MAX_LINES, checked_dt
from fsopensees.motions.formats import reader_of
from fsopensees.motions.formats.unread import refuse_binary
from fsopensees.motions.motion import Motion, in_si
from fsopensees.motions.reading import Options, Reading
from fsopensees.motions.tables.plain_table import read_plain
from fsopensees.text import decode, half_width, read_bytes

_T = TypeVar("_T", float, str, int)


@dataclass(frozen=True)
class RecordFile:
    path: Path
    sha256: str
    reading: Reading

    def motion(self, options: Options, suffix: str = "") -> Motion:
        """The motion, named after the file and the `suffix`."""
        reading, stated = self.reading, self.reading.units is not None
        with _blamed_on(self.path):
            dt = settled("dt", reading.dt, options.dt, "the file")
            units = settled("units", reading.units, options.units, "the file")
            if dt is None or units is None:
                raise _unstated(dt, units, reading)
            dt, acceleration = checked_dt(dt), in_si(reading.values, units, options.scale, stated=stated)
        name = (self.path.stem.strip() or "record") + suffix
        return Motion(
            name, dt, acceleration, reading.format, units, options.scale, self.path, self.sha256, stated
        )

    def doubts(self) -> list[str]:
        reading, peak = self.reading, float(abs(self.reading.values).max())
        if not reading.peak or math.isclose(peak, reading.peak, rel_tol=0.02, abs_tol=1e-3):
            return list(reading.warnings)
        edited = f"its peak is {peak:.4g} {reading.units}, but its header says {reading.peak:.4g}; check it"
        return [*reading.warnings, edited]


def read_file(path: Path, options: Options) -> RecordFile:
    data = read_bytes(path, MAX_BYTES)
    with _blamed_on(path):
        refuse_binary(data)
    text = half_width(decode(data, str(path))).replace("\xa0", " ")
    with _blamed_on(path):
        if not text.strip():
            raise InputError("the file is empty; fetch it again, or remove it")
        if text.count("\n") > MAX_LINES:
            raise InputError(f"it has over {MAX_LINES:,} lines, the limit; trim the record")
        lines = re.sub(r'^"?sep=.*', "", text, count=1, flags=re.IGNORECASE).split("\n")
        reading = (reader_of(lines) or read_plain)(lines, options)
    return RecordFile(path, hashlib.sha256(data).hexdigest(), reading)


def settled(name: str, stated: _T | None, given: _T | None, source: str) -> _T | None:
    """What the source states, or else what the user gives. The two may not disagree."""
    if stated is None or given is None:
        return given if stated is None else stated
    if stated == given or (isinstance(stated, float) and math.isclose(stated, float(given), rel_tol=1e-3)):
        return stated
    raise InputError(f"{name} is given as {given}, which contradicts {source}'s {stated}; correct or drop it")


@contextmanager
def _blamed_on(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}{',' if str(error).startswith('line ') else ':'} {error}") from None


def _unstated(dt: float | None, units: str | None, reading: Reading) -> InputError:
    what, keys = "time step or unit", "dt and units"
    if dt is not None:
        what, keys = "unit", "units"
    elif units is not None:
        what, keys = "time step", "dt"
    if units is None and any("factor" in warning for warning in reading.warnings):
        what, keys = f"{what} plainly, and speaks of a factor", f"{keys}, with the factor as scale"
    return InputError(f"it does not state its {what}; give {keys}, or list it in a records.csv beside it")
