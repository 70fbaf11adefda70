"""One record file, with what the user says about it, becomes one motion."""

import hashlib
import math
import re
from pathlib import Path
from typing import TypeVar

from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_BYTES, MAX_LINES, checked_dt
from fsopensees.motions.formats import read_lines
from fsopensees.motions.motion import Motion, in_si
from fsopensees.motions.reading import NotARecord, Options, Reading
from fsopensees.text import decode, half_width, read_bytes

_T = TypeVar("_T", float, str, int)

_SUSPECT_NAME = re.compile(
    r"[-_. ](vt2|dt2|vel|velocity|disp?|displacement|up|dwn|ud|vert|vertical)(\.\w+)?$"
)


def read_file(path: Path, options: Options, *, horizontal_only: bool) -> tuple[Motion, list[str], list[str]]:
    """The motion, with notes and warnings about how it was read."""
    data = read_bytes(path, MAX_BYTES)
    text = half_width(decode(data, str(path)))
    try:
        reading = _read(text, options)
        if reading.vertical and horizontal_only and reading.channels == 1:
            raise NotARecord("it is a vertical component")
        dt = settled("dt", reading.dt, options.dt, "the file")
        units = settled("units", reading.units, options.units, "the file")
        if dt is None or units is None:
            raise _unstated(dt, units)
        dt, acceleration = checked_dt(dt), in_si(reading.values, units, options.scale)
    except InputError as error:
        raise type(error)(f"{path}{',' if str(error).startswith('line ') else ':'} {error}") from None
    digest = hashlib.sha256(data).hexdigest()
    motion = Motion(
        path.stem.strip() or "record", dt, acceleration, reading.format, units, options.scale, path, digest
    )
    return motion, list(reading.notes), [*reading.warnings, *_doubts(path, reading)]


def settled(name: str, stated: _T | None, given: _T | None, source: str) -> _T | None:
    """What the source states, or else what the user gives. The two may not disagree."""
    if stated is None or given is None:
        return given if stated is None else stated
    if stated == given or (isinstance(stated, float) and math.isclose(stated, float(given), rel_tol=1e-3)):
        return stated
    raise InputError(f"{name} is given as {given}, which contradicts {source}'s {stated}; correct or drop it")


def _read(text: str, options: Options) -> Reading:
    if not text.strip():
        raise InputError("the file is empty; fetch it again, or remove it")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"it has over {MAX_LINES:,} lines, the limit; trim the record")
    return read_lines(re.sub(r'^"?sep=.*', "", text, flags=re.IGNORECASE).split("\n"), options)


def _unstated(dt: float | None, units: str | None) -> InputError:
    what, keys = "time step or unit", "dt and units"
    if dt is not None:
        what, keys = "unit", "units"
    elif units is not None:
        what, keys = "time step", "dt"
    return InputError(f"it does not state its {what}; give {keys}, or list it in a records.csv beside it")


def _doubts(path: Path, reading: Reading) -> list[str]:
    found = []
    if reading.vertical:
        found.append("it is a vertical component, and will shake the model horizontally")
    elif reading.units is None and _SUSPECT_NAME.search(path.name.lower()):
        found.append("its name suggests that it is not a horizontal acceleration; check it")
    peak = float(abs(reading.values).max())
    if reading.peak and not math.isclose(peak, reading.peak, rel_tol=0.02, abs_tol=1e-3):
        found.append(
            f"its peak is {peak:.4g} {reading.units}, but its header says {reading.peak:.4g}; check it"
        )
    return found
