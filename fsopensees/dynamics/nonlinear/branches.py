"""Histories that leave the intact one at the moment when some of its dampers fail."""

from collections.abc import Callable

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.cases import Coefficients, Lanes, inputs
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, in_groups, pack, packed
from fsopensees.dynamics.nonlinear.march import March
from fsopensees.dynamics.nonlinear.step import StepMatrices
from fsopensees.dynamics.structure import Shaking

MOST_ROWS = WIDTH - 1  # beside the intact history
_STRIDES = 12  # in the frame's longest period
_LONGEST_STRIDE = 0.1  # seconds, since the higher modes of a tall frame count too
_KEPT_AT_ONCE = 100_000  # vectors


class Trunk:
    """The intact history of a few rows that share it, with its state at every step.

    Beside it run the histories in which they fail at the start. A sample here is one of the step h.
    """

    def __init__(
        self,
        march: Callable[[Lanes, Floats], March],
        matrices: StepMatrices,
        c: Coefficients,
        designs: Ints,
        shaking: Shaking,
        record: int,
    ) -> None:
        step, self._march, self._designs, self._record = matrices.step, march, designs, record
        self._ground, self.first_column = inputs(shaking, step.h), 2 * len(matrices.active)
        self.statics, self.samples = matrices.readings.statics, len(self._ground) + 1
        period = 2 * np.pi * np.sqrt(step.frame.mass[-1])
        self.stride = max(1, round(min(period / _STRIDES, _LONGEST_STRIDE) / step.h))
        self.period = int(np.ceil(period / step.h / self.stride))  # in strides
        laws = step.laws(np.vstack([c.after[designs], c.before[designs[0]]]), matrices.dashpots)
        self._laws, self._width = laws, self.first_column + len(matrices.readings.orders)

        rows = np.append(-1, np.arange(MOST_ROWS).clip(max=len(designs) - 1))
        whole = self._started(rows, np.zeros(WIDTH, dtype=np.int64), self.samples - 1)
        self._states = np.zeros((self.samples, whole.size))
        distances: list[Floats] = [np.zeros((1, WIDTH))]
        states = packed(self.stride * max(1, _KEPT_AT_ONCE // (self.stride * whole.size) // 8), whole.size)
        for first in range(0, whole.steps, len(states)):
            whole.advance(first + len(states), states)
            kept = states[: whole.done - first]
            self._states[first + 1 : whole.done + 1] = kept[:, :, 0]
            distances.append(whole.distances(kept[self.stride - 1 :: self.stride]))
        strides = -(-whole.steps // self.stride)
        self.distances = np.vstack(distances)[:strides, 1 : len(designs) + 1].T.copy()  # (rows, strides)
        readings = np.moveaxis(whole.tape[:, self.first_column :], 2, 0)
        self.intact, self.start = readings[0], readings[1 : len(designs) + 1]  # (rows, samples, readings)
        self.peaks = whole.peaks[: len(designs) + 1]  # the intact history's first

    def branch(self, rows: Ints, moments: Ints, steps: int) -> Floats:
        """The tape of so many steps after each of WIDTH breaks, or fewer."""
        rows, moments = in_groups(rows)[0], in_groups(moments)[0]
        march = self._started(rows, moments, steps)
        march.resume(self._states[moments])
        march.advance(steps)
        return march.tape

    def _started(self, rows: Ints, moments: Ints, steps: int) -> March:
        at = moments[:, None] + np.arange(steps)
        ground = pack(self._ground.take(at, axis=0, mode="clip") * (at < len(self._ground))[:, :, None])
        laws, names = pack(self._laws[rows]), (self._designs[rows], np.full(WIDTH, self._record))
        return self._march(
            Lanes(*names, moments, ground, laws, 0 * moments, laws), packed(steps + 1, self._width)
        )
