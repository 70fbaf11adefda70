"""Whole histories of a few designs, and the slopes of their values."""

from typing import Any

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, in_groups, pack, packed
from fsopensees.dynamics.nonlinear.march import March
from fsopensees.dynamics.nonlinear.step import StepMatrices
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting
from fsopensees.threads import in_threads


class NonlinearHistories:
    """`values` is (designs, responses, samples). `c` is what acts, and then the existing dampers."""

    def __init__(
        self,
        matrices: StepMatrices,
        tolerance: float,
        c: Floats,
        acting: Acting,
        shaking: Shaking,
        record: int,
    ) -> None:
        self._matrices, self._c, self._acting = matrices, c, acting
        m, p, count = len(matrices.active), len(matrices.dashpots), len(matrices.readings.orders)
        groups = in_groups(np.arange(len(c)))
        self._tape = packed(len(groups), len(shaking), 2 * m + count)
        values = np.empty((len(groups), WIDTH, count + m - p, len(shaking)))

        def run(k: int) -> None:
            self._run(k, matrices, tolerance, c, groups[k], {record: shaking}, np.full(WIDTH, record))
            values[k] = self._tape[k, :, m + p :].T

        in_threads(run, range(len(groups)))
        self.values = values.reshape(groups.size, *values.shape[2:])[: len(c)]

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, response, sample] by every installed coefficient."""
        # The kernel checks no bounds.
        asked = zip(self.values.shape, (design, response, sample), strict=True)
        design, response, sample = (np.arange(count, dtype=np.int64)[k] for count, k in asked)
        matrices, dashpots = self._matrices, self._matrices.dashpots
        m, p = len(matrices.active), len(dashpots)
        rows = np.hstack([matrices.readings.rows(dashpots), matrices.readings.on_hinges])[p - m :]
        orders = matrices.readings.orders[p - m :]
        slopes = np.zeros((len(sample), self._c.shape[1]))

        def run(k: Ints) -> None:
            when = pack(np.where(orders[response[k], None] == np.arange(3), sample[k, None], -1.0))
            crests = design[k], int(sample[k].max()), pack(rows[response[k]]), when
            by_log = packed(p)
            self._adjoint(crests, by_log)
            slopes[k[:, None], dashpots] = by_log.T

        in_threads(run, in_groups(np.argsort(-sample, kind="stable")))
        slopes[:, dashpots] /= matrices.step.coefficients(self._c, dashpots)[design]
        return self._acting.by_design(design, slopes[:, : self._acting.c.shape[1]])

    def moments(self, design: Ints, response: Ints, sample: Ints) -> Ints:
        return self._acting.moments[design]

    def _run(self, group: int, *lanes: Any) -> None:
        march = March(*lanes)
        march.advance(march.steps, self._tape[group])

    def _adjoint(self, crests: tuple[Ints, int, Floats, Floats], by_log: Floats) -> None:
        from fsopensees.dynamics.nonlinear.kernels.backward import backward

        n, m, p = len(self._matrices.step.momentum), len(self._matrices.active), len(by_log)
        backward(*self._matrices.backward, self._tape, *crests, packed(4 * n + 3 * p + m * (m + 3)), by_log)
