"""Newmark's method in blocks of steps, for a batch of designs.

S designs, N states, O responses, D ground directions, L steps in a block. Equation numbers are those of
docs/theory.md.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fsopensees.arrays import Floats
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.structure import Structure


class Stepper:
    """The recurrence z[k+1] = A z[k] + b (a[k] + a[k+1]) of each design in `c` (S, locations), (3)."""

    def __init__(self, structure: Structure, c: Floats, dt: float) -> None:
        s, h, n, size = structure, dt, structure.size, structure.state_size
        added = (s.dampers.T * c[:, None, :]) @ s.dampers
        effective = s.stiffness + 2 / h * (s.damping + added) + 4 / h**2 * s.mass
        spread = np.vstack([np.eye(n), 2 / h * np.eye(n), 4 / h**2 * s.floors])
        self.push = spread @ np.linalg.inv(effective)  # (S, N, n): the next state under a unit load
        self.b = self.push @ s.load
        self.b[:, 2 * n :] += s.floor_ground

        carried = np.diag(np.repeat([1.0, -1.0], [n, size - n]))
        carried[2 * n :, n : 2 * n] = -4 / h * s.floors
        restoring = np.hstack([-2 * s.stiffness, 4 / h * s.mass, np.zeros((n, size - 2 * n))])
        self.powers = [carried + self.push @ restoring]  # A, A², A⁴, ... A^L
        while 2 ** (len(self.powers) - 1) < LENGTH:
            self.powers.append(self.powers[-1] @ self.powers[-1])

    def starts(self, blocks: Blocks) -> Floats:
        """Each block's first state followed by its inputs, (S, blocks, N + L D): the sequential part."""
        designs, size, directions = self.b.shape
        transposed = [power.swapaxes(1, 2) for power in self.powers]
        reach = doubled(self.b.swapaxes(1, 2), transposed, LENGTH).reshape(designs, LENGTH, directions, size)
        leap = np.concatenate([transposed[-1], reach[:, ::-1].reshape(designs, -1, size)], axis=1)
        x = np.empty((designs, len(blocks.inputs), leap.shape[1]))
        x[:, :, size:] = blocks.inputs
        x[:, : blocks.widths[0], :size] = 0
        last, now = 0, blocks.widths[0]
        for width in blocks.widths[1:]:
            np.matmul(x[:, last : last + width], leap, out=x[:, now : now + width, :size])
            last, now = now, now + width
        return x

    def readout(self, rows: Floats) -> Floats:
        """What turns a row of `starts` into the block's responses, (S, O, L, N + L D), (4)."""
        designs, size, directions = self.b.shape
        free = doubled(np.broadcast_to(rows, (designs, *rows.shape)), self.powers, LENGTH)
        pulses = np.zeros((designs, len(rows), 2 * LENGTH, directions))
        pulses[:, :, LENGTH - 1 :: -1] = by_row(free @ self.b, len(rows))
        forced = sliding_window_view(pulses, LENGTH, axis=2)[:, :, :0:-1].swapaxes(3, 4)
        return np.concatenate([by_row(free, len(rows)), forced.reshape(*forced.shape[:3], -1)], axis=3)

    def states(self, blocks: Blocks) -> Floats:
        """Every state of one record, (S, samples, N): all its blocks take each of their steps together."""
        designs, size, directions = self.b.shape
        step = np.concatenate([self.powers[0], self.b], axis=2).swapaxes(1, 2).copy()
        x = np.empty((designs, len(blocks.inputs), LENGTH, size + directions))
        x[..., size:] = blocks.inputs.reshape(-1, LENGTH, directions)
        x[:, :, 0, :size] = self.starts(blocks)[:, :, :size]
        for k in range(1, LENGTH):
            np.matmul(x[:, :, k - 1], step, out=x[:, :, k, :size])
        return x.reshape(designs, -1, size + directions)[:, :, :size]


def doubled(rows: Floats, powers: list[Floats], count: int) -> Floats:
    """rows P⁰, rows P¹, ... stacked `count` deep along the row axis, given P, P², P⁴, ..."""
    *batch, have, size = rows.shape
    stack = np.empty((*batch, count * have, size))
    stack[..., :have, :] = rows
    for power in powers[: (count - 1).bit_length()]:
        more = min(have, stack.shape[-2] - have)
        np.matmul(stack[..., :more, :], power, out=stack[..., have : have + more, :])
        have += more
    return stack


def by_row(stack: Floats, rows: int) -> Floats:
    """A stack from `doubled`, (..., count * rows, K), as (..., rows, count, K)."""
    return stack.reshape(*stack.shape[:-2], -1, rows, stack.shape[-1]).swapaxes(-2, -3)
