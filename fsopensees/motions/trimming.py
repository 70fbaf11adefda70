"""A record, or a pair, cut to its strong part."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.motions.motion import Motion

_EASE_PERIODS = 2  # with one, cutting changes the peaks under real records five times as much
_LEAST_EASE = 2.0  # seconds


class Window(NamedTuple):
    """The samples that are kept, from `start` to `end`. Those from `first` to `last` are unchanged."""

    start: int
    first: int
    last: int
    end: int

    def finer(self, substeps: int) -> "Window":
        return Window(*(substeps * sample for sample in self))


def strong_part(motion: Motion, share: float) -> tuple[int, int]:
    """The samples between which `share` of the Arias intensity arrives, with as much before as after."""
    intensity = _integral((motion.acceleration / motion.pga) ** 2)
    left_out = (1 - share) / 2 * intensity[-1]
    first = np.searchsorted(intensity, left_out, side="right") - 1
    return int(first), int(np.searchsorted(intensity, intensity[-1] - left_out))


def window(motions: Sequence[Motion], share: float, period: float) -> Window:
    """It holds the strong part of each component, with an ease before it and after it.

    An ease lasts two of the building's longest `period`. So it is not felt as a jolt, and a peak that follows
    the strong part is reached. An end of the record that has no room for its ease stays as it is.
    """
    dt, final = motions[0].dt, max(motion.samples for motion in motions) - 1
    firsts, lasts = zip(*(strong_part(motion, share) for motion in motions), strict=True)
    # Rounded, so that the last digits of a period, which differ between computers, cannot move the cut.
    ease = math.ceil(float(f"{max(_EASE_PERIODS * period, _LEAST_EASE) / dt:.3g}"))
    first, last = min(firsts), max(lasts)
    head = (first - ease, first) if first > ease else (0, 0)
    tail = (last, last + ease) if last + ease < final else (final, final)
    return Window(*head, *tail)


def trimmed(acceleration: Floats, kept: Window) -> Floats:
    """The window of (samples, directions), eased in and out.

    It is the ground's velocity that is eased. To ease the acceleration would lose the impulse of what is
    cut, and the ground would keep a false velocity through the strong part.
    """
    velocity, cut = _integral(acceleration), acceleration.copy()
    # The end eases to the whole record's last velocity, so a drifting baseline does not become a pulse.
    for edge, inner, rest in ((kept.start, kept.first, velocity[0]), (kept.end, kept.last, velocity[-1])):
        if steps := inner - edge:
            samples = np.arange(edge, inner, np.sign(steps))
            angle = np.pi * (samples[:, None] - edge) / steps
            weight, slope = (1 - np.cos(angle)) / 2, np.pi / steps * np.sin(angle) / 2
            cut[samples] = weight * acceleration[samples] + slope * (velocity[samples] - rest)
    return cut[kept.start : kept.end + 1]


def _integral(values: Floats) -> Floats:
    """From the first sample to each, by trapezoids, with a step as the unit of time."""
    return np.cumsum(values, axis=0) - (values + values[0]) / 2
