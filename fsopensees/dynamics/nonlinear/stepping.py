"""The matrices of one time step, laid out for the kernels, and the calls of those kernels."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from numpy import ascontiguousarray as contiguous

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.frame import FreeFrame, Readings
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, pack, packed
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import AnalysisError

_EMPTY = 1e-60  # B C of an empty dashpot: it moves nothing, and its force over C is still right
_LEAST_COMPLIANCE = 1e-7  # as a share of the frame's, so that two stuck dashpots can share a stroke


class NotConverged(AnalysisError):
    """A step whose forces were not found. The caller knows the names that go with these indices."""

    def __init__(self, design: int, record: int, time: float, damper: int) -> None:
        super().__init__(design, record, time, damper)
        self.design, self.record, self.time, self.damper = design, record, time, damper

    def __str__(self) -> str:
        return (
            f"the force of damper {self.damper + 1} did not converge at {self.time:g} s of record "
            f"{self.record + 1}, in design {self.design + 1}; check the units of its coefficient and brace"
        )


def load_kernels(notice: Callable[[str], None]) -> None:
    from fsopensees.dynamics.nonlinear.kernels import backward, forward

    once = cache(lambda text: notice(text))
    forward.forward.load(once)
    backward.backward.load(once)


class TimeStep:
    """What every design shares at the step h, (2) and (3). Dashpots are in the order of the rows of T."""

    def __init__(self, frame: FreeFrame, alpha: Floats, h: float) -> None:
        self.frame, self.alpha, self.h = frame, alpha, h
        self.flexibility, self.momentum = frame.flexibility(h), 4 / h * frame.mass
        self.push = -frame.dashpots @ self.flexibility
        dynamic = -self.push @ frame.dashpots.T
        least = _LEAST_COMPLIANCE * (dynamic + frame.compliance).diagonal() * (alpha != 1)
        compliance = frame.compliance + np.diag(least)
        self.mobility, self.memory = 2 / h * (dynamic + compliance), 2 / h * (compliance - dynamic)
        self.own = np.maximum(self.mobility.diagonal(), 1e-100)

    def coefficients(self, c: Floats, dashpots: Ints) -> Floats:
        """Those (designs, dashpots) with which the kernels work."""
        return np.maximum(c[:, dashpots], _EMPTY / self.own[dashpots])

    def laws(self, c: Floats, dashpots: Ints) -> Floats:
        """For (5): log₂ B C, and the knee, as (designs, dashpots, 2)."""
        alpha, log = self.alpha[dashpots], np.log2(self.coefficients(c, dashpots) * self.own[dashpots])
        speed = (log + np.log2(alpha)) / np.where(alpha == 1, 1e-9, 1 - alpha)
        return np.stack([log, (1 + 1 / alpha) * np.exp2(np.clip(speed, -900, 900))], axis=2)


class Marcher:
    """Steps groups of designs whose dashpots are all among the `active` ones.

    `empty` names further dashpots by whose coefficients slopes are wanted. The readings then begin with
    their velocities.
    """

    def __init__(
        self, step: TimeStep, active: Ints, empty: Ints, readings: Readings, tolerance: float
    ) -> None:
        self.step, self.active, self.dashpots = step, active, np.append(active, empty)
        self.readings, self.tolerance = readings, tolerance
        s, every = step, self.dashpots
        self._reach = np.hstack([s.memory[np.ix_(active, every)], 2 / s.h * s.frame.dashpots[active]])
        self._mobility, self._push = s.mobility[np.ix_(every, active)], s.push[every]
        m = len(active)
        self._forward = tuple(
            contiguous(matrix)
            for matrix in (
                s.flexibility,
                s.momentum,
                s.frame.load,
                np.delete(self._reach, slice(m, len(every)), axis=1),
                self._mobility[:m],
                self._push[:m].T,
                s.own[every],
                s.alpha[every],
            )
        )
        self._backward = (*self._forward[:2], *map(contiguous, (self._reach.T, self._mobility, self._push)))
        self._rows, self._whole_rows = contiguous(readings.rows(active)), readings.rows(every)
        self._room = m * (m + 10) + 4 * (len(s.momentum) + len(every) + len(self._rows)) + 1

    def tape(self, groups: int, samples: int) -> Floats:
        return packed(groups, samples, 2 * len(self.active) + len(self._rows))

    def forward(
        self,
        c: Floats,
        designs: Ints,
        shakings: Sequence[Shaking] | Mapping[int, Shaking],
        records: Ints,
        tape: Floats | None = None,
    ) -> Floats:
        """The peaks (lanes, readings) of one of the designs `c` under one of the `shakings` in each lane.

        A shorter record starts later, so that no step lies beyond its end.
        """
        from fsopensees.dynamics.nonlinear.kernels.forward import forward

        s, readings = self.step, self.readings
        inputs = {record: _inputs(shakings[record], s.h) for record in set(records.tolist())}
        steps = max(map(len, inputs.values()))
        ground = packed(steps, s.frame.load.shape[1])
        for record, sums in inputs.items():
            ground[steps - len(sums) :, :, records == record] = sums[:, :, None]
        work, peaks = packed(self._room), packed(len(self._rows))
        done = forward(
            s.h, self.tolerance, s.frame.coupled, *self._forward, pack(s.laws(c[designs], self.dashpots)),
            self._rows, readings.orders, readings.ground, ground, work, peaks,
            packed(0, 0) if tape is None else tape,
        )  # fmt: skip
        if done < steps:
            errors = np.nan_to_num(work[: len(self.active)], nan=np.inf)
            dashpot, lane = divmod(int(errors.argmax()), WIDTH)
            time = (done + 1 - steps + len(inputs[records[lane]])) * s.h
            raise NotConverged(int(designs[lane]), int(records[lane]), time, int(self.active[dashpot]))
        if not np.isfinite(peaks).all():
            raise AnalysisError("a response is not finite; check the units of the model and of the records")
        return peaks.T

    def backward(self, tape: Floats, design: Ints, reading: Ints, sample: Ints) -> Floats:
        """The derivatives (lanes, dashpots) of one value in each lane by each log C."""
        from fsopensees.dynamics.nonlinear.kernels.backward import backward

        s, slopes, when = self.step, packed(len(self.dashpots)), packed(3)
        when[...] = -1
        when[self.readings.orders[reading], np.arange(WIDTH)] = sample
        rows, cases = pack(self._whole_rows[reading]), design.astype(np.int64)
        work, steps = packed(self._room), int(sample.max())
        backward(s.h, s.frame.coupled, *self._backward, tape, cases, steps, rows, when, work, slopes)
        return slopes.T


def _inputs(shaking: Shaking, h: float) -> Floats:
    """a[k] + a[k + 1] for each step of length h, with the record taken as straight between its samples."""
    a, parts = shaking.acceleration, round(shaking.dt / h)
    along = (2 * np.arange(parts)[:, None] + 1) / parts
    return ((2 - along) * a[:-1, None] + along * a[1:, None]).reshape(-1, a.shape[1])
