"""Elastic response spectra, exact for accelerations that are linear between samples."""

import math
from collections.abc import Sequence
from functools import lru_cache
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

    carry, loading, weights = _step(dt, period, damping)
    table, load = np.empty((4, len(a) - 1)), np.zeros(len(a), complex)
    table[2], table[3] = a[:-1], a[1:]
    np.matmul(table[2:].T, loading, out=load[1:].view(float).reshape(-1, 2))
    q = ztbsv(1, np.full((2, len(a)), -carry, order="F"), load, lower=1, diag=1, overwrite_x=1)
    table[0], table[1] = q.real[:-1], q.imag[:-1]
    return weights @ table


@lru_cache(1024)
def _step(dt: float, period: float, damping: float) -> tuple[complex, Floats, Floats]:
    """q(t + τ) = carry q(t) + start a(t) + end a(t + dt), at points τ up to dt.

    For a whole step it gives `carry`, and `start` and `end` as rows of real and imaginary parts. Then come
    the weights of Re q(t), Im q(t), a(t) and a(t + dt) in each point's displacement.
    """
    pole = 2 * math.pi / period * complex(-damping, math.sqrt(1 - damping**2))
    points = math.ceil(min(_POINTS_PER_CYCLE * dt / period, _MAX_POINTS_PER_STEP))
    x = pole * dt * np.arange(1, points + 1) / points
    carry = np.exp(x)
    end = (np.expm1(x) - x) / (pole**2 * dt)
    start = np.expm1(x) / pole - end
    weights = -np.column_stack([carry.imag, carry.real, start.imag, end.imag]) / pole.imag
    return complex(carry[-1]), np.array([[start[-1]], [end[-1]]]).view(float), weights
