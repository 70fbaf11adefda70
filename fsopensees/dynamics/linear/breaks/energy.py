"""The energy that a damper absorbs in a history with a break, and the moment at which that is most."""

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.breaks.series import BreakSeries, padded


def absorbed(strokes: Floats, before: Floats, after: Floats, moments: Ints, dt: float) -> Floats:
    """The work of each dashpot's force, from its strokes (Q, n) and its coefficients around its moment."""
    steps = np.diff(strokes)
    early = np.arange(steps.shape[1]) < moments[:, None]
    # In the step of the break the force starts from that of the old coefficient. Newmark's rule gives it.
    velocity = (steps * early * (-1.0) ** (moments[:, None] - 1 - np.arange(steps.shape[1]))).sum(axis=1)
    last = (steps * (np.arange(steps.shape[1]) == moments[:, None])).sum(axis=1)
    squares = (np.where(early, before[:, None], after[:, None]) * steps**2).sum(axis=1)
    return (squares + (before - after) * velocity * last) / dt


def hardest_moments(strokes: BreakSeries, before: Floats, after: Floats) -> Ints:
    """Each series's moment of most energy, if what the break sets moving dies out within the record.

    One more intact sample takes one pulse off the history, so the sum of its squared steps changes by
    correlations of that pulse: with the history that fails from the start, and with the earlier pulses.
    """
    samples, velocities = strokes.intact.shape[1], strokes.velocities[strokes.rows]
    size, failed = padded(samples), np.diff(strokes.from_the_start, prepend=0)
    pulses = np.fft.rfft(np.diff(strokes.pulses, prepend=0), size)
    with_history = np.fft.irfft(pulses.conj() * np.fft.rfft(failed, size)[:, None], size)[..., :samples]
    own = np.fft.irfft(pulses.conj()[:, :, None] * pulses[:, None], size)[..., :samples]
    own[..., 0] /= 2
    earlier = (np.fft.rfft(own, size) * np.fft.rfft(velocities, size)[:, None]).sum(axis=2)
    changes = 2 * (velocities * (np.fft.irfft(earlier, size)[..., :samples] - with_history)).sum(axis=1)
    intact = np.diff(strokes.intact, prepend=0) ** 2
    return (after[:, None] * changes + (before - after)[:, None] * intact).cumsum(axis=1).argmax(axis=1)
