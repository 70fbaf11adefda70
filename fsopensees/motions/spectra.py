"""Elastic response spectra, exact for accelerations that are linear between samples."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.motion import Motion
from fsopensees.motions.units import GRAVITY

Combination = Literal["rotd100", "srss", "geomean"]

_POINTS_PER_CYCLE = 32  # A sine sampled this finely shows its peak within 0.5%.
_MAX_POINTS_PER_STEP = 16  # A stiffer oscillator follows the ground, whose peaks are at the samples.


def spectrum(motion: Motion, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """Spectral displacements in m, shaped like `periods`. Times (2π/T)² they are pseudo-accelerations."""
    try:
        periods = np.asarray(periods, dtype=float)
    except (TypeError, ValueError):
        raise InputError("periods must be numbers, in seconds") from None
    if not np.all((periods >= 0) & (periods <= 1000)):
        raise InputError("periods must lie between 0 and 1000 s")
    if not 0 <= damping < 1:
        raise InputError(f"damping is {damping}; give a share of critical below 1, such as 0.05")
    peaks = [
        np.abs(_sway(motion.acceleration, motion.dt, t, damping)).max() if t else 0.0 for t in periods.flat
    ]
    return np.reshape(peaks, periods.shape)


def accelerations(motions: Sequence[Motion], periods: Floats, combination: Combination) -> Floats:
    """Pseudo-accelerations in g at 5% damping, of a record or a pair, whose shorter ends with zeros."""
    samples = max(motion.samples for motion in motions)
    grounds = [np.pad(motion.acceleration, (0, samples - motion.samples)) for motion in motions]

    def peak(period: float) -> float:
        first, *second = (_sway(ground, motions[0].dt, period, 0.05) ** 2 for ground in grounds)
        if not second or combination == "rotd100":  # the largest along any direction is the largest distance
            return math.sqrt(np.max(sum(second, first)))
        a, b = first.max(), second[0].max()
        return math.sqrt(a + b if combination == "srss" else math.sqrt(a * b))

    return np.array([peak(period) for period in periods]) * (2 * np.pi / periods) ** 2 / GRAVITY


def _sway(a: Floats, dt: float, period: float, damping: float) -> Floats:
    """The displacement at points within each step, (points, steps).

    With the pole p = ω(-ζ + i√(1 - ζ²)) and q' = p q + a, it is -Im q / Im p.
    """
    # Forward substitution runs the recurrence in compiled code, without the slow import of scipy.signal.
    from scipy.linalg.blas import ztbsv

    pole = 2 * math.pi / period * complex(-damping, math.sqrt(1 - damping**2))
    points = math.ceil(min(_POINTS_PER_CYCLE * dt / period, _MAX_POINTS_PER_STEP))

    # q(t + τ) = carry q(t) + start a(t) + end a(t + dt), at points τ up to dt.
    x = pole * dt * np.arange(1, points + 1) / points
    carry = np.exp(x)
    end = (np.expm1(x) - x) / (pole**2 * dt)
    start = np.expm1(x) / pole - end

    load = np.concatenate([[0], start[-1] * a[:-1] + end[-1] * a[1:]])
    band = np.full((2, len(a)), -carry[-1], order="F")
    q = ztbsv(1, band, load, lower=1, diag=1, overwrite_x=1)
    weights = np.column_stack([carry.imag, carry.real, start.imag, end.imag])
    return -weights / pole.imag @ np.array([q.real[:-1], q.imag[:-1], a[:-1], a[1:]])
