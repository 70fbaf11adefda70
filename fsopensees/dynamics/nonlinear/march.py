"""A group of cases on its way through time, one in each lane."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.kernels.packing import NEWTON, WIDTH, pack, packed
from fsopensees.dynamics.nonlinear.step import StepMatrices
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import AnalysisError
from fsopensees.problem import NotConverged


def load_kernels(notice: Callable[[str], None]) -> None:
    from fsopensees.dynamics.nonlinear.kernels import backward, forward

    once = cache(lambda text: notice(text))
    forward.forward.load(once)
    backward.backward.load(once)


class March:
    """Lane k has the design c[designs[k]] under shakings[records[k]].

    A shorter record starts later, so that no step lies beyond its end.
    """

    def __init__(
        self,
        matrices: StepMatrices,
        tolerance: float,
        c: Floats,
        designs: Ints,
        shakings: Sequence[Shaking] | Mapping[int, Shaking],
        records: Ints,
    ) -> None:
        self.matrices, self._tolerance, self._designs, self._records = matrices, tolerance, designs, records
        step, m = matrices.step, len(matrices.active)
        inputs = {record: _inputs(shakings[record], step.h) for record in set(records.tolist())}
        self._lengths = [len(inputs[record]) for record in records.tolist()]
        self.steps, self.done = max(self._lengths), 0
        self.ground = packed(self.steps, step.frame.load.shape[1])
        for record, sums in inputs.items():
            self.ground[self.steps - len(sums) :, :, records == record] = sums[:, :, None]
        self._laws = pack(step.laws(c[designs], matrices.dashpots))
        self._state, self._newton = packed(4 * (len(step.momentum) + m) + 1), packed(m * (NEWTON + m))
        self._gauges = packed(6, len(matrices.readings.orders))

    @property
    def peaks(self) -> Floats:
        """(lanes, readings), so far."""
        above, below = self.matrices.readings.statics
        return np.maximum(np.maximum(above + self._gauges[0].T, below - self._gauges[-1].T), 0)

    @property
    def energy(self) -> Floats:
        """(lanes,): of motion and of strain, that in the braces included."""
        step, active = self.matrices.step, self.matrices.active
        n, m = len(step.momentum), len(active)
        u, f, v = self._state[:n], self._state[n : n + m], self._state[2 * n + m : 3 * n + m]
        held = f * (step.compliance[np.ix_(active, active)] @ f)
        return ((u * u).sum(axis=0) + step.frame.mass @ (v * v) + held.sum(axis=0)) / 2

    def advance(self, stop: int, tape: Floats | None = None) -> None:
        from fsopensees.dynamics.nonlinear.kernels.forward import forward

        stop, tape = min(max(stop, self.done), self.steps), packed(0, 0) if tape is None else tape
        case = self._tolerance, self._laws, self.ground, self.done, stop
        self.done = forward(*self.matrices.forward, *case, self._state, self._newton, self._gauges, tape)
        if self.done < stop:
            errors = np.nan_to_num(self._newton[: len(self.matrices.active)], nan=np.inf)
            dashpot, lane = divmod(int(errors.argmax()), WIDTH)
            time = (self.done + 1 - self.steps + self._lengths[lane]) * self.matrices.step.h
            design, record = int(self._designs[lane]), int(self._records[lane])
            raise NotConverged(design, record, time, int(self.matrices.active[dashpot]))
        if not np.isfinite(self.peaks).all():
            raise AnalysisError("a response is not finite; check the units of the model and of the records")


def _inputs(shaking: Shaking, h: float) -> Floats:
    """a[k] + a[k + 1] for each step of length h, with the record taken as straight between its samples."""
    a, parts = shaking.acceleration, round(shaking.dt / h)
    along = (2 * np.arange(parts)[:, None] + 1) / parts
    return ((2 - along) * a[:-1, None] + along * a[1:, None]).reshape(-1, a.shape[1])
