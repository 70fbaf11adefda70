"""Whole histories of a few designs, and the slopes of their values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.cases import Coefficients, Lanes
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, in_groups, pack, packed
from fsopensees.dynamics.nonlinear.march import March
from fsopensees.dynamics.nonlinear.step import StepMatrices
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, Histories
from fsopensees.threads import in_threads


class NonlinearHistories:
    """Of rows that fail at given moments. `columns` names the reading of each response after that."""

    def __init__(
        self,
        matrices: StepMatrices,
        tolerance: float,
        c: Coefficients,
        columns: Ints,
        acting: Acting,
        shaking: Shaking,
        record: int,
    ) -> None:
        self._matrices, self._c, self._columns, self._acting = matrices, c, columns, acting
        m, p, count = len(matrices.active), len(matrices.dashpots), len(matrices.readings.orders)
        groups = in_groups(np.arange(len(acting)))
        self._tape = packed(len(groups), len(shaking), 2 * m + count)
        values = np.empty((groups.size, count + m - p, len(shaking)))

        def run(k: int) -> None:
            lanes = Lanes.whole(matrices, c, groups[k], {record: shaking}, np.full(WIDTH, record))
            self._march(k, tolerance, lanes).advance(len(shaking))
            values[WIDTH * k : WIDTH * (k + 1)] = self._tape[k, :, m + p :].T

        in_threads(run, range(len(groups)))
        for row, response in np.argwhere(columns != np.arange(columns.shape[1])):
            later = slice(c.moments[row] + 1, None)
            values[row, response, later] = values[row, columns[row, response], later]
        self.values = values[: len(acting), : columns.shape[1]]

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, response, sample] by every installed coefficient."""
        # The kernel checks no bounds.
        asked = zip(self.values.shape, (design, response, sample), strict=True)
        design, response, sample = (np.arange(count, dtype=np.int64)[k] for count, k in asked)
        matrices, dashpots, moments = self._matrices, self._matrices.dashpots, self._c.moments[design]
        response = np.where(sample > moments, self._columns[design, response], response)
        m, p = len(matrices.active), len(dashpots)
        rows = np.hstack([matrices.readings.rows(dashpots), matrices.readings.on_hinges])[p - m :]
        orders = matrices.readings.orders[p - m :]
        slopes = np.zeros((2, len(sample), self._c.after.shape[1]))

        def run(k: Ints) -> None:
            when = np.where(orders[response[k], None] == np.arange(3), sample[k, None], -1.0)
            when = pack(np.column_stack([when, moments[k]]))
            by_log = packed(2 * p)
            self._adjoint((design[k], int(sample[k].max()), pack(rows[response[k]]), when), by_log)
            slopes[:, k[:, None], dashpots] = by_log.reshape(2, p, WIDTH).swapaxes(1, 2)

        in_threads(run, in_groups(np.argsort(-sample, kind="stable")))
        for part, c in zip(slopes, (self._c.after, self._c.before), strict=True):
            part[:, dashpots] /= matrices.step.coefficients(c, dashpots)[design]
        return self._acting.by_design(design, *slopes[:, :, : self._acting.c.shape[1]])

    def moments(self, design: Ints, response: Ints, sample: Ints) -> Ints:
        return self._acting.moments[design]

    def _march(self, group: int, tolerance: float, lanes: Lanes) -> March:
        return March(self._matrices, tolerance, lanes, self._tape[group])

    def _adjoint(self, crests: tuple[Ints, int, Floats, Floats], by_log: Floats) -> None:
        from fsopensees.dynamics.nonlinear.kernels.backward import backward

        matrices = self._matrices
        n, m, p = len(matrices.step.momentum), len(matrices.active), len(matrices.dashpots)
        backward(*matrices.backward, self._tape, *crests, packed(4 * n + 3 * p + m * (m + 3)), by_log)


@dataclass(frozen=True)
class Envelopes:
    """Of rows that may fail at any moment. A slope is that of the history which gives the value."""

    values: Floats  # (rows, responses, samples)
    owners: Ints  # the moment of each
    acting: Acting
    histories: Callable[[Acting, int], Histories]  # of rows at given moments, for so many samples

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        if not len(design):
            return np.zeros((0, self.acting.c.shape[1]))
        sample = np.arange(self.values.shape[2])[sample]
        asked = np.column_stack([design, self.moments(design, response, sample)])
        distinct, which = np.unique(asked, axis=0, return_inverse=True)
        histories = self.histories(self.acting[distinct[:, 0]].at(distinct[:, 1]), int(sample.max()) + 1)
        return histories.slopes(which.ravel(), response, sample)

    def moments(self, design: Ints, response: Ints, sample: Ints) -> Ints:
        return self.owners[design, response, sample]
