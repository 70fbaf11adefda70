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


def check_peak(pga: float, units: str, scale: float) -> None:
    if pga == 0:
        raise InputError("every sample is zero; check the file and the column")
    if pga > MAX_PGA_G * GRAVITY:
        raise InputError(
            f"{_peak(pga, units, scale)}, which no earthquake has (the limit is {MAX_PGA_G:g} g); "
            f"check that this is acceleration, and its unit and scale{_likely(pga, units, scale)}"
        )


def doubts(acceleration: Floats, dt: float, units: str, scale: float) -> list[str]:
    found = []
    pga = float(np.abs(acceleration).max())
    if max(pga, pga / scale) < _SMALL_G.get(units, 0.05) * GRAVITY:
        found.append(f"{_peak(pga, units, scale)}, very small; check the unit{_likely(pga, units, scale)}")
    elif pga < 0.01 * GRAVITY:
        found.append(f"{_peak(pga, units, scale)}, very small; check the scale")
    elif pga > 2 * GRAVITY:
        found.append(f"{_peak(pga, units, scale)}, very large; check the unit{_likely(pga, units, scale)}")
    if len(acceleration) >= 50 and abs(acceleration.mean()) > 0.5 * acceleration.std():
        found.append("it does not swing about zero; check that it is a baseline-corrected acceleration")
    if dt > 0.05:
        found.append(f"its time step of {dt:g} s is very coarse for a ground motion; check it")
    return found


def _peak(pga: float, units: str, scale: float) -> str:
    scaled = f" and scaled by {scale:g}" if scale != 1 else ""
    return f"read in {units}{scaled}, its peak is {pga / GRAVITY:.3g} g"


def _likely(pga: float, units: str, scale: float) -> str:
    """The common units in which the same numbers would be a strong earthquake."""
    peaks = {
        name: pga / scale / UNITS[units] * UNITS[name] / GRAVITY for name in ("g", "m/s2", "cm/s2", "mm/s2")
    }
    fits = [
        f"{name} (a peak of {peak:.2g} g)"
        for name, peak in peaks.items()
        if name != units and 0.05 <= peak <= 2
    ]
    return f": the likely unit is {' or '.join(fits)}" if fits else ""
