"""Designs with one size less than another, or one more. A `size` is that of a free location's device."""

from collections.abc import Iterator

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem.prices import different_sizes

_APART = 1.02


def merged(size: Floats) -> Iterator[Floats]:
    """Two sizes become the larger, or else the smaller. The nearest two come first."""
    levels = different_sizes(size)
    level = np.searchsorted(levels, size, side="right") - 1
    for k in 1 + np.argsort(levels[2:] / levels[1:-1], kind="stable"):
        for kept in (levels[k + 1], levels[k]):
            yield np.where((level == k) | (level == k + 1), kept, size)


def parted(size: Floats, leader: Ints) -> Iterator[Floats]:
    """One location or group leaves the size that it shares. The largest come first."""
    places = np.unique(leader[size > 0])
    for place in places[np.argsort(-size[places], kind="stable")]:
        if np.isclose(size[places], size[place], atol=0).sum() > 1:
            yield np.where(leader == place, size / _APART, size)
