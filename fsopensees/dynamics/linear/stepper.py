"""Newmark's method in blocks of steps, for a batch of designs.

S designs, N states, O responses, D ground directions, L steps in a block. Equation numbers are those of
docs/theory.md.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fsopensees.arrays import Floats
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.state import State


class Stepper:
    """The recurrence z[k+1] = A z[k] + b (a[k] + a[k+1]) of each design in `c` (S, locations), (3)."""

    def __init__(self, state: State, c: Floats, dt: float) -> None:
        s, h, n, size = state.structure, dt, state.structure.size, state.size
        floors = n + len(state.rates)  # where the accelerations begin
        added = (s.dampers.T * c[:, None, :]) @ s.dampers
        effective = s.stiffness + 2 / h * (s.damping + added) + 4 / h**2 * s.mass
        spread = np.vstack([np.eye(n), 2 / h * state.rates, 4 / h**2 * state.floors @ state.rates])
        self.push = spread @ np.linalg.inv(effective)  # (S, N, n): the next state under a unit load
        self.b = self.push @ s.load
        self.b[:, floors:] += state.floor_ground

        carried = np.diag(np.repeat([1.0, -1.0], [n, size - n]))
        carried[floors:, n:floors] = -4 / h * state.floors
        restoring = np.hstack([-2 * s.stiffness, 4 / h * state.momentum, np.zeros((n, size - floors))])
        self.powers = [carried + self.push @ restoring]  # A, A², A⁴, ... A^L
        while 2 ** (len(self.powers) - 1) < LENGTH:
            self.powers.append(self.powers[-1] @ self.powers[-1])
        self.transposed = [power.swapaxes(1, 2) for power in self.powers]
        self._pulses = doubled(self.b.swapaxes(1, 2), self.transposed, LENGTH)  # b, A b, A² b, ...

    def leap(self, steps: int) -> Floats:
        """What turns a state and the next inputs into the state `steps` later, (S, N + steps D, N)."""
        designs, size, directions = self.b.shape
        pulses = self._pulses.reshape(designs, LENGTH, directions, size)[:, steps - 1 :: -1]
        return np.concatenate([self.transposed[steps.bit_length() - 1], pulses.reshape(designs, -1, size)], 1)

    def starts(self, blocks: Blocks) -> Floats:
        """Each block's first state followed by its inputs, (S, blocks, N + L D): the sequential part."""
        leap = self.leap(LENGTH)
        designs, width, size = leap.shape
        x = np.empty((designs, len(blocks.inputs), width))
        x[:, :, size:] = blocks.inputs
        x[:, : blocks.widths[0], :size] = 0
        last, now = 0, blocks.widths[0]
        for width in blocks.widths[1:]:
            np.matmul(x[:, last : last + width], leap, out=x[:, now : now + width, :size])
            last, now = now, now + width
        return x

    def readout(self, rows: Floats, steps: int) -> Floats:
        """What turns a state and the next inputs into responses, (S, steps, O, N + steps D), (4)."""
        (designs, size, directions), count = self.b.shape, rows.shape[-2]
        readout = np.empty((designs, steps, count, size + steps * directions))
        doubled(rows, self.powers, steps, readout.reshape(designs, steps * count, -1)[..., :size])
        # The response to each earlier input, the latest last; later inputs meet the zeros.
        lags = np.zeros((designs, count, 2 * steps * directions))
        lags[..., : steps * directions] = rows @ self.leap(steps)[:, size:].swapaxes(1, 2)
        windows = sliding_window_view(lags, steps * directions, axis=2)
        readout[..., size:] = windows[:, :, :0:-directions].swapaxes(1, 2)
        return readout


def doubled(rows: Floats, powers: list[Floats], count: int, stack: Floats | None = None) -> Floats:
    """rows P⁰, rows P¹, ... stacked `count` deep along the row axis, given P, P², P⁴, ..."""
    *batch, have, size = rows.shape
    stack = np.empty((*batch, count * have, size)) if stack is None else stack
    stack[..., :have, :] = rows
    for power in powers[: (count - 1).bit_length()]:
        more = min(have, stack.shape[-2] - have)
        np.matmul(stack[..., :more, :], power, out=stack[..., have : have + more, :])
        have += more
    return stack
