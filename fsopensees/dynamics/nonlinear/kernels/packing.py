"""Arrays that hold several cases side by side, one in each lane of the processor's vectors."""

import math

import numpy as np

from fsopensees.arrays import Floats, Ints

WIDTH = 8  # lanes
LAW = 7  # vectors that describe a dashpot's law
NEWTON = 8  # vectors that Newton's method needs for each dashpot, besides its factors


def packed(*shape: int) -> Floats:
    """Zeros (*shape, WIDTH), aligned as the kernels need them."""
    size = math.prod(shape) * WIDTH
    room = np.zeros(size + WIDTH)
    first = -room.ctypes.data // room.itemsize % WIDTH
    return room[first : first + size].reshape(*shape, WIDTH)


def pack(values: Floats) -> Floats:
    """Values (WIDTH, ...) as (..., WIDTH)."""
    array = packed(*values.shape[1:])
    array[...] = np.moveaxis(values, 0, -1)
    return array


def in_groups(cases: Ints) -> Ints:
    """(groups, WIDTH). The last case fills any lanes that are left over."""
    return np.append(cases, np.repeat(cases[-1:], -len(cases) % WIDTH)).reshape(-1, WIDTH)
