"""Whole histories of a few designs, and their discrete adjoint. Symbols are those of stepper.py."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.state import State
from fsopensees.dynamics.linear.stepper import Stepper, doubled
from fsopensees.dynamics.structure import Shaking

_PART = 8  # steps that are read from one state: more would cost more to prepare than they save
_MOST_KEPT = 20_000_000  # numbers in the impulses of a batch


class Prepared:
    """The designs `c` (S, locations) at one time step, with all that the records of that step can share."""

    def __init__(self, state: State, c: Floats, dt: float) -> None:
        self.state, self.stepper = state, Stepper(state, c, dt)
        self._rows = state.rows_of(c)
        self.readout = self.stepper.readout(self._rows, _PART)
        self._adjoint: _Adjoint | None = None
        self.runs = 0  # how many records have used it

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
        self._powers = stepper.powers[: _PART.bit_length() - 1]
        self._none = np.zeros((0, len(dampers)))
        self._impulses: dict[tuple[int, int], tuple[Floats, Floats]] = {}  # with the adjoint where they end

    @property
    def kept(self) -> int:
        return sum(impulse.size for impulse, _ in self._impulses.values())

    def impulse(self, design: int, row: int, steps: int) -> Floats:
        """A row's response to a unit load across each damper, (steps, locations)."""
        impulse, last = self._impulses.get((design, row)) or (self._none, self._rows[design, row : row + 1])
        if len(impulse) < steps:
            adjoint = self._parts(design, last, steps - len(impulse))
            more = (adjoint[:-1] @ self._kicks[design].T).reshape(-1, impulse.shape[1])
            impulse = np.concatenate([impulse, more]) if len(impulse) else more
            self._impulses[design, row] = impulse, adjoint[-1:].copy()
        return impulse[:steps]

    def impulses(self, design: int, rows: list[int], steps: list[int]) -> Iterator[Floats]:
        """The same for several rows in turn. None is kept: each lasts until the next takes its memory."""
        parts, kicks = [count // _PART + 1 for count in steps], self._kicks[design].T
        leaps = [leap[design] for leap in self._leaps_for(max(parts))]
        adjoints = doubled(self._rows[design, rows], leaps, max(parts))
        room = np.empty((max(parts), kicks.shape[1]))
        for k, count in enumerate(parts):
            yield np.matmul(adjoints[k :: len(rows)][:count], kicks, out=room[:count]).reshape(
                count * _PART, -1
            )

    def impulse_of(self, design: int, adjoint: Floats, steps: int) -> Floats:
        """The same for any row on the state."""
        parts = self._parts(design, adjoint[None], steps)
        return (parts @ self._kicks[design].T).reshape(len(parts) * _PART, -1)[:steps]

    def carried(self, design: int, row: int, steps: int) -> Floats:
        """What reads a row from the state so many steps earlier, in free vibration."""
        adjoint = self._rows[design, row]
        for bit, power in enumerate([*self._powers, *self._leaps_for(steps // _PART + 1)]):
            adjoint = adjoint @ power[design] if steps >> bit & 1 else adjoint
        return adjoint

    def free(self, design: int, state: Floats, steps: int) -> Floats:
        """The strokes in free vibration from this state, (steps, locations)."""
        parts = steps // _PART + 1
        states = doubled(state[None], [leap[design].T for leap in self._leaps_for(parts)], parts)
        strokes = self.strokes[design, :, :, : len(state)]
        return (states @ strokes.reshape(-1, len(state)).T).reshape(parts * _PART, -1)[:steps]

    def _parts(self, design: int, adjoint: Floats, steps: int) -> Floats:
        """The adjoint at the start of each part, until one lies beyond these steps."""
        parts = steps // _PART + 2
        return doubled(adjoint, [leap[design] for leap in self._leaps_for(parts)], parts)

    def _leaps_for(self, parts: int) -> list[Floats]:
        leaps = self._leaps
        while 2 ** len(leaps) < parts:
            leaps = self._leaps = [*leaps, leaps[-1] @ leaps[-1]]
        return leaps


class Run:
    """Prepared designs under one ground motion."""

    def __init__(self, prepared: Prepared, shaking: Shaking) -> None:
        self.prepared, self._shaking, self._padding = prepared, shaking, -len(shaking) % LENGTH
        self.locations = len(prepared.state.structure.dampers)
        self._starts = _starts(prepared.stepper, Blocks.of([shaking]))
        prepared.runs += 1

    def values(self) -> Floats:
        """The state's rows in time, (S, O, samples)."""
        return self._read(self._starts, self.prepared.readout, len(self._shaking)).swapaxes(1, 2)

    def strokes(self, design: int, samples: int) -> Floats:
        """(samples, locations)"""
        return self._read(self._starts[design], self.prepared.adjoint.strokes[design], samples)

    def rows(self, design: int, rows: Ints, samples: int) -> Floats:
        """A part of `values`, (rows, samples)."""
        return self._read(self._starts[design], self.prepared.readout[design][:, rows], samples).T

    def state(self, design: int, sample: int) -> Floats:
        part, steps = divmod(self._padding + sample, _PART)
        stepper, size = self.prepared.stepper, self.prepared.state.size
        z, inputs = self._starts[design, part, :size], self._starts[design, part, size:].reshape(_PART, -1)
        for load in inputs[:steps] @ stepper.b[design].T:
            z = stepper.powers[0][design] @ z + load
        return z

    def slopes(self, design: Ints, row: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, row, sample] by every coefficient, (6).

        A response's adjoint is its impulse response, which serves all the samples asked of it.
        """
        slopes, forces = np.zeros((len(sample), self.locations)), self.prepared.state.forces
        for d in np.unique(design).tolist():
            mine, asked = np.flatnonzero(design == d), defaultdict(list)
            for k, j, t in zip(mine.tolist(), row[mine].tolist(), sample[mine].tolist(), strict=True):
                asked[j].append((t, k))
            lengths = [max(samples)[0] for samples in asked.values()]
            end = max(lengths)
            strokes = self.strokes(d, end + 1)[::-1]
            loads = strokes[1:] - strokes[:-1]  # for a unit of each coefficient, the last step first
            for j, impulse in zip(asked, self._impulses(d, list(asked), lengths), strict=True):
                for t, k in asked[j]:
                    slopes[k] = np.einsum("ti,ti->i", impulse[:t], loads[end - t :])
                    if forces[j].any():  # a force c v also has the slope v, which Newmark's rule gives
                        slopes[k] -= forces[j] * (loads[end - t :: 2].sum(0) - loads[end - t + 1 :: 2].sum(0))
        return slopes * (2 / self._shaking.dt)

    def _impulses(self, design: int, rows: list[int], steps: list[int]) -> Iterator[Floats]:
        """They are large, so they are kept only where other records will ask for them, as under a mean."""
        adjoint = self.prepared.adjoint
        if self.prepared.runs > 1 and adjoint.kept < _MOST_KEPT:
            return map(partial(adjoint.impulse, design), rows, steps)
        return adjoint.impulses(design, rows, steps)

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
