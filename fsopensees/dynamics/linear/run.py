"""Whole histories of a few designs, and their discrete adjoint. Symbols are those of stepper.py."""

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.state import State
from fsopensees.dynamics.linear.stepper import Stepper, doubled
from fsopensees.dynamics.structure import Shaking

_PART = 8  # steps that are read from one state: more would cost more to prepare than they save


class Prepared:
    """The designs `c` (S, locations) at one time step, with all that the records of that step can share."""

    def __init__(self, state: State, c: Floats, dt: float) -> None:
        self.state, self.stepper = state, Stepper(state, c, dt)
        self._rows = state.rows_of(c)
        self.readout = self.stepper.readout(self._rows, _PART)
        self._adjoint: _Adjoint | None = None

    @property
    def adjoint(self) -> "_Adjoint":
        self._adjoint = self._adjoint or _Adjoint(self.state, self.stepper, self._rows)
        return self._adjoint


class _Adjoint:
    def __init__(self, state: State, stepper: Stepper, rows: Floats) -> None:
        dampers = state.structure.dampers
        self.strokes = stepper.readout(dampers @ np.eye(dampers.shape[1], state.size), _PART)
        self._kicks = doubled(dampers @ stepper.push.swapaxes(1, 2), stepper.transposed, _PART)
        self._rows, self._leaps = rows, stepper.powers[_PART.bit_length() - 1 :]
        self._none = np.zeros((0, len(dampers)))
        self._impulses: dict[tuple[int, int], tuple[Floats, Floats]] = {}  # with the adjoint where they end

    def impulse(self, design: int, row: int, steps: int) -> Floats:
        """A row's response to a unit load across each damper, (steps, locations)."""
        impulse, last = self._impulses.get((design, row)) or (self._none, self._rows[design, row : row + 1])
        if len(impulse) < steps:
            parts, leaps = (steps - len(impulse)) // _PART + 2, self._leaps
            while 2 ** len(leaps) < parts:
                leaps = self._leaps = [*leaps, leaps[-1] @ leaps[-1]]
            adjoint = doubled(last, [leap[design] for leap in leaps], parts)
            more = (adjoint[:-1] @ self._kicks[design].T).reshape(-1, impulse.shape[1])
            impulse = np.concatenate([impulse, more]) if len(impulse) else more
            self._impulses[design, row] = impulse, adjoint[-1:].copy()
        return impulse[:steps]


class Run:
    """Prepared designs under one ground motion."""

    def __init__(self, prepared: Prepared, shaking: Shaking) -> None:
        self._prepared, self._shaking, self._padding = prepared, shaking, -len(shaking) % LENGTH
        self.locations = len(prepared.state.structure.dampers)
        self._starts = _starts(prepared.stepper, Blocks.of([shaking]))

    def values(self) -> Floats:
        """The state's rows in time, (S, O, samples)."""
        return self._read(self._starts, self._prepared.readout, len(self._shaking)).swapaxes(1, 2)

    def slopes(self, design: Ints, row: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, row, sample] by every coefficient, (6).

        A response's adjoint is its impulse response, which serves all the samples asked of it.
        """
        slopes, forces = np.zeros((len(sample), self.locations)), self._prepared.state.forces
        for d in np.unique(design).tolist():
            adjoint, mine = self._prepared.adjoint, np.flatnonzero(design == d)
            mine = mine[np.argsort(-sample[mine])]  # so that each impulse is built once
            end = int(sample[mine[0]])
            strokes = self._read(self._starts[d], adjoint.strokes[d], end + 1)[::-1]
            loads = strokes[1:] - strokes[:-1]  # for a unit of each coefficient, the last step first
            for k, j, t in zip(mine.tolist(), row[mine].tolist(), sample[mine].tolist(), strict=True):
                slopes[k] = np.einsum("ti,ti->i", adjoint.impulse(d, j, t), loads[end - t :])
                if forces[j].any():  # a force c v also has the slope v, which Newmark's rule gives
                    slopes[k] -= forces[j] * (loads[end - t :: 2].sum(0) - loads[end - t + 1 :: 2].sum(0))
        return slopes * (2 / self._shaking.dt)

    def _read(self, starts: Floats, readout: Floats, samples: int) -> Floats:
        """What a readout gives, (..., samples, rows)."""
        *designs, _, rows, width = readout.shape
        stop = self._padding + samples
        values = starts[..., : stop // _PART + 1, :] @ readout.reshape(*designs, -1, width).swapaxes(-1, -2)
        return values.reshape(*designs, -1, rows)[..., self._padding : stop, :]


def _starts(stepper: Stepper, blocks: Blocks) -> Floats:
    """The first state of each part of a block, followed by its inputs. All blocks take a part together."""
    leap = stepper.leap(_PART)
    designs, width, size = leap.shape
    x = np.empty((designs, len(blocks.inputs), LENGTH // _PART, width))
    x[..., size:] = blocks.inputs.reshape(*x.shape[1:3], -1)
    x[:, :, 0, :size] = stepper.starts(blocks)[:, :, :size]
    for k in range(1, x.shape[2]):
        np.matmul(x[:, :, k - 1], leap, out=x[:, :, k, :size])
    return x.reshape(designs, -1, width)
