"""What a ground motion may be, and what is allowed but deserves a warning."""

import math
from numbers import Real

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.units import GRAVITY, UNITS

MAX_BYTES = 50_000_000
MAX_SAMPLES = 1_000_000
MAX_LINES = 2_100_000
MAX_NUMBERS = 5_000_000
MAX_RECORDS = 2000
MAX_FILES = 10 * MAX_RECORDS  # A PEER download has nine files for each pair of records.
MAX_SUITE_SAMPLES = 50_000_000
MIN_DT, MAX_DT = 1e-5, 0.25
MAX_PGA_G = 5.0  # The strongest horizontal records reach about 3 g.

# A record in g taken for m/s² is only ten times too small, so that unit is doubted sooner.
_SMALL_G = {"g": 0.01, "m/s2": 0.1}


def positive(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} is {value!r}; give a number above zero")
    return float(value)


def checked_dt(value: object) -> float:
    dt = positive(value, "dt")
    if not MIN_DT <= dt <= MAX_DT:
        raise InputError(f"dt is {dt:g}, outside {MIN_DT:g} to {MAX_DT:g} s; give the time step in seconds")
    return dt


def is_usual_step(value: float, *, round_rate: bool = False) -> bool:
    """Whether a bare number could be a time step. `round_rate` asks for that of a rate such as 200 Hz."""
    rates = (20, 25, 40, 50, 64, 80, 100, 125, 128, 200, 250, 256, 400, 500, 1000)
    if round_rate:
        return any(math.isclose(value * rate, 1) for rate in rates)
    return 0.0005 <= value <= 0.05


def checked_samples(values: object) -> Floats:
    """A copy of the values as one row of finite numbers."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO" or np.ma.is_masked(values):
            raise TypeError
        if given.size > MAX_SAMPLES:
            raise InputError(f"{given.size:,} samples are over the limit of {MAX_SAMPLES:,}; trim the record")
        samples = np.array(given.squeeze(), dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("the accelerations are not all real numbers; give one number per sample") from None
    if samples.ndim != 1 or samples.size < 2:
        raise InputError(
            f"the accelerations have shape {given.shape}; give one series of two or more samples"
        )
    if not np.isfinite(samples).all():
        index = int(np.argmin(np.isfinite(samples)))
        raise InputError(f"sample {index + 1} is {samples[index]}; every sample must be a finite number")
    return samples


def check_peak(pga: float, units: str, scale: float, *, stated: bool = False) -> None:
    if pga == 0:
        raise InputError("every sample is zero; check the file and the column")
    if pga > MAX_PGA_G * GRAVITY:
        raise InputError(
            f"{_peak(pga, units, scale)}, which no earthquake has (the limit is {MAX_PGA_G:g} g); "
            f"check that this is acceleration, its scale, and {_unit_advice(pga, units, scale, stated)}"
        )


def doubts(acceleration: Floats, dt: float, units: str, scale: float, *, stated: bool) -> list[str]:
    found = []
    pga = float(np.abs(acceleration).max())
    advice = _unit_advice(pga, units, scale, stated)
    if max(pga, pga / scale) < _SMALL_G.get(units, 0.05) * GRAVITY:
        found.append(f"{_peak(pga, units, scale)}, very small; check {advice}")
    elif pga < 0.01 * GRAVITY:
        found.append(f"{_peak(pga, units, scale)}, very small; check the scale")
    elif pga > 2 * GRAVITY:
        found.append(f"{_peak(pga, units, scale)}, very large; check {advice}")
    if len(acceleration) >= 50 and abs(acceleration.mean()) > 0.5 * acceleration.std():
        found.append("it does not swing about zero; check that it is a baseline-corrected acceleration")
    if dt > 0.05:
        found.append(f"its time step of {dt:g} s is very coarse for a ground motion; check it")
    return found


def _peak(pga: float, units: str, scale: float) -> str:
    scaled = f" and scaled by {scale:g}" if scale != 1 else ""
    return f"read in {units}{scaled}, its peak is {pga / GRAVITY:.3g} g"


def _unit_advice(pga: float, units: str, scale: float, stated: bool) -> str:
    """Names the units in which the numbers would be a strong earthquake, if the user is free to choose."""
    if stated:
        return "that it is the record you mean, since the file itself states this unit"
    peaks = {
        name: pga / scale / UNITS[units] * UNITS[name] / GRAVITY for name in ("g", "m/s2", "cm/s2", "mm/s2")
    }
    fits = [
        f"{name} (a peak of {peak:.2g} g)"
        for name, peak in peaks.items()
        if name != units and 0.05 <= peak <= 2
    ]
    return f"the unit: the likely unit is {' or '.join(fits)}" if fits else "the unit"
