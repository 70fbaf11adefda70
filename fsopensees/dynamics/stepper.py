"""Newmark's method in blocks of steps, for a batch of designs, with its discrete adjoint.

S designs, N states, O responses, D ground directions, L steps in a block. Equation numbers are those of
docs/theory.md.
"""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.blocks import LENGTH, Blocks
from fsopensees.dynamics.structure import Shaking, Structure


class Stepper:
    """The recurrence z[k+1] = A z[k] + b (a[k] + a[k+1]) of each design in `c` (S, locations), (3)."""

    def __init__(self, structure: Structure, c: Floats, dt: float) -> None:
        s, h, n, size = structure, dt, structure.size, structure.state_size
        added = (s.dampers.T * c[:, None, :]) @ s.dampers
        effective = s.stiffness + 2 / h * (s.damping + added) + 4 / h**2 * s.mass
        spread = np.vstack([np.eye(n), 2 / h * np.eye(n), 4 / h**2 * s.floors])
        self.structure = structure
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
        designs, size, _ = self.b.shape
        reach = self.ahead(self.b)[:, :, ::-1].transpose(0, 2, 1, 3).reshape(designs, -1, size)
        leap = np.concatenate([self.powers[-1].transpose(0, 2, 1), reach], axis=1)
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
        free = _doubled(np.broadcast_to(rows, (designs, *rows.shape)), self.powers, LENGTH)
        pulses = np.zeros((designs, len(rows), 2 * LENGTH, directions))
        pulses[:, :, LENGTH - 1 :: -1] = _by_row(free @ self.b, len(rows))
        forced = sliding_window_view(pulses, LENGTH, axis=2)[:, :, :0:-1].swapaxes(3, 4)
        return np.concatenate([_by_row(free, len(rows)), forced.reshape(*forced.shape[:3], -1)], axis=3)

    def ahead(self, columns: Floats) -> Floats:
        """Aˡ times each of `columns` (S, N, K), for every step l of a block, as (S, K, L, N)."""
        transposed = [power.transpose(0, 2, 1) for power in self.powers]
        return _by_row(_doubled(columns.transpose(0, 2, 1), transposed, LENGTH), columns.shape[2])


class Run:
    """A batch of designs under one ground motion."""

    def __init__(self, structure: Structure, c: Floats, shaking: Shaking) -> None:
        self.stepper = Stepper(structure, c, shaking.dt)
        self.starts = self.stepper.starts(Blocks.of([shaking]))
        self.padding = -len(shaking) % LENGTH

    def responses(self, rows: Floats) -> Floats:
        """The histories of `rows` (O, N), as (S, O, samples)."""
        y = self.starts[:, None] @ self.stepper.readout(rows).swapaxes(2, 3)
        return y.reshape(*y.shape[:2], y.shape[2] * LENGTH)[:, :, self.padding :]

    def slopes(self, rows: Floats, design: Ints, row: Ints, sample: Ints) -> Floats:
        """The derivative of each responses(rows)[design, row, sample] by every coefficient, (6).

        A response's adjoint is its impulse response, which serves all the samples asked of it.
        """
        slopes = np.zeros((len(sample), len(self.stepper.structure.dampers)))
        for d in np.unique(design):
            mine = np.flatnonzero(design == d)
            used, which = np.unique(row[mine], return_inverse=True)
            impulses, pushes = self._impulses(d, rows[used], sample[mine].max()), self._pushes[d]
            end = pushes.shape[1]
            for k, j, t in zip(mine.tolist(), which.tolist(), sample[mine].tolist(), strict=True):
                slopes[k] = np.einsum("it,it->i", impulses[:, j, :t], pushes[:, end - t :])
        return slopes

    @cached_property
    def _pushes(self) -> Floats:
        """The load of each step for a unit of each coefficient, (S, locations, steps), last step first."""
        backward = self.responses(-self.stepper.structure.velocity_rows)[:, :, ::-1]
        return backward[:, :, 1:] + backward[:, :, :-1]

    @cached_property
    def _kicks(self) -> Floats:
        return self.stepper.ahead(self.stepper.push @ self.stepper.structure.dampers.T).swapaxes(2, 3)

    def _impulses(self, design: int, rows: Floats, steps: int) -> Floats:
        """Each row's response to a unit load across each damper, (locations, O, at least `steps`)."""
        blocks, leaps = steps // LENGTH + 1, [self.stepper.powers[-1][design]]
        while 2 ** len(leaps) < blocks:
            leaps.append(leaps[-1] @ leaps[-1])
        adjoint = _by_row(_doubled(rows, leaps, blocks), len(rows)).reshape(-1, rows.shape[1])
        return (adjoint @ self._kicks[design]).reshape(-1, len(rows), blocks * LENGTH)


def _doubled(rows: Floats, powers: list[Floats], count: int) -> Floats:
    """rows P⁰, rows P¹, ... stacked `count` deep along the row axis, given P, P², P⁴, ..."""
    *batch, have, size = rows.shape
    stack = np.empty((*batch, count * have, size))
    stack[..., :have, :] = rows
    for power in powers:
        more = min(have, stack.shape[-2] - have)
        np.matmul(stack[..., :more, :], power, out=stack[..., have : have + more, :])
        have += more
    return stack


def _by_row(stack: Floats, rows: int) -> Floats:
    """A stack from `_doubled`, (..., count * rows, K), as (..., rows, count, K)."""
    return stack.reshape(*stack.shape[:-2], -1, rows, stack.shape[-1]).swapaxes(-2, -3)
