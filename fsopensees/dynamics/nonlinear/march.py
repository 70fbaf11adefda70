"""A group of cases on its way through time, one in each lane."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.dynamics.nonlinear.cases import Lanes
from fsopensees.dynamics.nonlinear.kernels.packing import NEWTON, WIDTH, packed
from fsopensees.dynamics.nonlinear.step import StepMatrices
from fsopensees.errors import AnalysisError
from fsopensees.problem import NotConverged

NO_TAPE = packed(0, 0)


def load_kernels(notice: Callable[[str], None]) -> None:
    from fsopensees.dynamics.nonlinear.kernels import backward, forward, searching

    once = cache(lambda text: notice(text))
    for kernel in (forward.forward, backward.backward, searching.fold, searching.reaches):
        kernel.load(once)


class March:
    """It starts at rest, unless it is told to `resume`. `tape` is as the kernel has it."""

    def __init__(
        self, matrices: StepMatrices, tolerance: float, lanes: Lanes, tape: Floats = NO_TAPE
    ) -> None:
        self.matrices, self.lanes, self.tape, self._tolerance = matrices, lanes, tape, tolerance
        self.ground, self.steps, self.done = lanes.ground, len(lanes.ground), 0
        self.failed: Bools = np.zeros(WIDTH, dtype=bool)
        m, count = len(matrices.active), len(matrices.readings.orders)
        self._speeds, carried, room = matrices.step.layout(m)
        self._state, self._newton, self._gauges = packed(room), packed(m * (NEWTON + m)), packed(6, count)
        self.size = 3 * count + carried  # of what is remembered of a step
        self._breaks = sorted(set(lanes.breaks.tolist()) - {0})
        self.earlier = np.zeros((WIDTH, count))  # the peaks up to each lane's break

    @property
    def peaks(self) -> Floats:
        """(lanes, readings), so far."""
        return np.maximum(self.earlier, self.later)

    @property
    def later(self) -> Floats:
        """The peaks since each lane's break, or since the start."""
        above, below = self.matrices.readings.statics
        return np.maximum(np.maximum(above + self._gauges[0].T, below - self._gauges[-1].T), 0)

    @property
    def energy(self) -> Floats:
        """(lanes,): of motion and of strain, that in the braces included."""
        return self._energy(self._state, self.matrices.step.compliance)

    def distances(self, states: Floats) -> Floats:
        """(states, lanes): the root of the energy of each lane's difference from the first lane.

        A force counts with what it does in one step, since it takes that long to end.
        """
        step, own = self.matrices.step, states[:, 3 * len(self._gauges[0]) :]
        own = own[:, : self._speeds + len(step.momentum)]
        return np.sqrt(np.abs(self._energy(own - own[:, :, :1], step.h / 2 * step.mobility)))

    def resume(self, states: Floats) -> None:
        """Start from what another march remembered, (lanes, size)."""
        carried = self._gauges[2:5].reshape(-1, WIDTH)
        carried[...], self._state[: self.size - len(carried)] = (
            states.T[: len(carried)],
            states.T[len(carried) :],
        )

    def advance(self, stop: int, states: Floats = NO_TAPE) -> None:
        """`states` gets what is remembered of each of these steps."""
        first, stop = self.done, min(stop, self.steps)
        while self.done < stop:
            if breaking := self.done in self._breaks:
                lanes = self.lanes.breaks == self.done
                self.earlier[lanes] = self.later[lanes]
                self._gauges[0][:, lanes] = self._gauges[-1][:, lanes] = 0
                self.lanes.laws[..., lanes] = self.lanes.later[..., lanes]
            end = min([stop, *(step for step in self._breaks if step > self.done)])
            self._take(end, breaking or self.done == 0, states[self.done - first :])
            self.done = end

    def _take(self, stop: int, fresh: bool, states: Floats) -> None:
        from fsopensees.dynamics.nonlinear.kernels.forward import forward

        done = forward(*self.matrices.forward, *self._case(stop, fresh, states))
        if done < stop:
            errors = np.nan_to_num(self._newton[: len(self.matrices.active)], nan=np.inf)
            dashpot, lane = divmod(int(errors.argmax()), WIDTH)
            time = float(done + 1 + self.lanes.firsts[lane]) * self.matrices.step.h
            design, record = int(self.lanes.designs[lane]), int(self.lanes.records[lane])
            raise NotConverged(design, record, time, int(self.matrices.active[dashpot]))
        if not np.isfinite(self.later).all():
            raise AnalysisError("a response is not finite; check the units of the model and of the records")

    def _case(self, stop: int, fresh: bool, states: Floats) -> tuple[object, ...]:
        """The arguments that both forward kernels take after their matrices."""
        given = self._tolerance, self.lanes.laws, self.ground, self.done, stop, fresh
        return *given, self._state, self._newton, self._gauges, self.tape, states

    def _energy(self, state: Floats, compliance: Floats) -> Floats:
        step, active = self.matrices.step, self.matrices.active
        n, m = len(step.momentum), len(active)
        u, f, v = (state[..., at : at + size, :] for at, size in ((0, n), (n, m), (self._speeds, n)))
        held = f * (compliance[np.ix_(active, active)] @ f)
        return ((u * u).sum(axis=-2) + step.frame.mass @ (v * v) + held.sum(axis=-2)) / 2
