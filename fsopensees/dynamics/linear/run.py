"""Whole histories of a few designs, and their discrete adjoint. Symbols are those of stepper.py."""

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.stepper import Stepper, by_row, doubled
from fsopensees.dynamics.structure import Shaking, Structure


class Run:
    """A batch of designs `c` (S, locations) under one ground motion."""

    def __init__(self, structure: Structure, c: Floats, shaking: Shaking) -> None:
        self.structure, self.stepper = structure, Stepper(structure, c, shaking.dt)
        self.states = self.stepper.states(Blocks.of([shaking]))[:, -len(shaking) :]  # (S, samples, N)

    def responses(self, rows: Floats) -> Floats:
        """The histories of `rows` (O, N) or (S, O, N), as (S, O, samples)."""
        return rows @ self.states.swapaxes(1, 2)

    def slopes(self, rows: Floats, design: Ints, row: Ints, sample: Ints) -> Floats:
        """The derivative of each responses(rows)[design, row, sample] by every coefficient, (6).

        A response's adjoint is its impulse response, which serves all the samples asked of it.
        """
        slopes = np.zeros((len(sample), len(self.structure.dampers)))
        for d in np.unique(design).tolist():
            mine = np.flatnonzero(design == d)
            used, which = np.unique(row[mine], return_inverse=True)
            end = int(sample[mine].max())
            impulses, loads = self._impulses(d, rows[used], end), self._loads(d, end)
            for k, j, t in zip(mine.tolist(), which.tolist(), sample[mine].tolist(), strict=True):
                slopes[k] = np.einsum("ti,ti->i", impulses[j, :t], loads[end - t :])
        return slopes

    def _loads(self, design: int, steps: int) -> Floats:
        """The load of each step for a unit of each coefficient, (steps, locations), last step first."""
        n = self.structure.size
        backward = self.states[design, steps::-1, n : 2 * n]
        return (backward[1:] + backward[:-1]) @ -self.structure.dampers.T

    def _impulses(self, design: int, rows: Floats, steps: int) -> Floats:
        """Each row's response to a unit load across each damper, (O, at least `steps`, locations)."""
        blocks, size = steps // LENGTH + 1, rows.shape[1]
        powers = [power[design] for power in self.stepper.powers]
        leaps = powers[-1:]
        while 2 ** len(leaps) < blocks:
            leaps.append(leaps[-1] @ leaps[-1])
        adjoint = by_row(doubled(rows, leaps, blocks), len(rows)).reshape(-1, size)
        kicks = self.structure.dampers @ self.stepper.push[design].T
        kicks = doubled(kicks, [power.T for power in powers], LENGTH)
        return (adjoint @ kicks.T).reshape(len(rows), blocks * LENGTH, -1)
