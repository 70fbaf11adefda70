"""An analyser whose peaks are scaled to those that OpenSees found in cases near by."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem import Acting, Analyser, Histories, Receiver, Response, Threshold

_ROUNDED = 0.03  # the distance, as a share of the design, within which the interpolation is smooth


@dataclass(frozen=True)
class Scales:
    """The logarithm of the true peak over the engine's, between the histories in which it was measured.

    This is kriging with a linear variogram, over the acting coefficients and the record. It has no length to
    choose, goes nearly straight from one measurement to the next, and levels off beyond them.
    """

    acting: Acting  # in each history
    records: Ints  # (histories,)
    size: float  # of a design. Another record counts as that far away.
    weights: Floats  # (histories + 1, columns), the last row being a constant
    columns: dict[object, int]  # by a response's reading
    guesses: bool = True  # whether a residual drift is guessed, as a share of its peak drift, or left at 0

    @classmethod
    def through(
        cls, acting: Acting, records: Ints, responses: Sequence[Response], logs: Floats, slack: Floats
    ) -> "Scales":
        """A history with some `slack`, a distance, is followed only roughly."""
        columns: dict[object, int] = {response.reading: k for k, response in enumerate(responses)}
        size, n = float(np.linalg.norm(acting.c, axis=1).max()) or 1.0, len(records)
        system = np.ones((n + 1, n + 1))
        system[:n, :n] = _distances(acting.c / size, records, acting.c / size, records) - np.diag(
            slack + 1e-9
        )
        system[n, n] = 0
        return cls(acting, records, size, np.linalg.solve(system, np.pad(logs, ((0, 1), (0, 0)))), columns)

    def factors(self, acting: Acting, record: int, responses: Sequence[Response]) -> Floats:
        """(designs, responses)."""
        weights = self._weights(responses)
        return np.exp(self._distances(acting, record) @ weights[:-1] + weights[-1])

    def log_slopes(self, acting: Acting, record: int, responses: Sequence[Response]) -> Floats:
        """(designs, responses, locations), by the coefficients that act."""
        away = (
            (acting.c[:, None] - self.acting.c) / self._distances(acting, record)[:, :, None] / self.size**2
        )
        return self._weights(responses)[:-1].T @ away

    def _weights(self, responses: Sequence[Response]) -> Floats:
        return self.weights[:, [self.columns[response.reading] for response in responses]]

    def _distances(self, acting: Acting, record: int) -> Floats:
        records = np.full(len(acting), record)
        return _distances(acting.c / self.size, records, self.acting.c / self.size, self.records)


def _distances(x: Floats, records: Ints, other_x: Floats, other_records: Ints) -> Floats:
    squares = (x**2).sum(axis=1)[:, None] + (other_x**2).sum(axis=1) - 2 * x @ other_x.T
    return np.sqrt(squares + (records[:, None] != other_records) + _ROUNDED**2)


def stand_ins(responses: Sequence[Response]) -> list[Response]:
    """What the engine is asked for. The peak drift stands in for the residual, and gives it slopes."""
    return [replace(r, kind="drift") if r.kind == "residual" else r for r in responses]


@dataclass(frozen=True)
class Scaled:
    engine: Analyser
    scales: Scales
    measure: Floats  # (dashpots, locations) turns coefficients into those in which the scales were found

    def _measured(self, acting: Acting) -> Acting:
        return replace(acting, c=acting.c @ self.measure)

    def _asked(self, responses: Sequence[Response]) -> Sequence[Response]:
        return stand_ins(responses) if self.scales.guesses else responses

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        def factors(batch: slice) -> Floats:
            own = self._measured(acting[batch])
            return np.stack([self.scales.factors(own, k, responses) for k in records], axis=1)

        self.engine.sweep(
            acting,
            self._asked(responses),
            records,
            lambda batch, peaks: receive(batch, peaks * factors(batch)),
            lambda batch, seen: threshold(batch, seen * (scale := factors(batch))) / scale,
        )

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        return _ScaledHistories(
            self.engine.histories(acting, self._asked(responses), record, samples),
            acting,
            self.scales.factors(self._measured(acting), record, responses),
            self.scales.log_slopes(self._measured(acting), record, responses) @ self.measure.T,
        )


class _ScaledHistories:
    def __init__(self, plain: Histories, acting: Acting, factors: Floats, log_slopes: Floats) -> None:
        self._plain, self._factors, self._log_slopes = plain, factors, log_slopes
        self._acting, self.moments = acting, plain.moments
        self.values = plain.values * factors[:, :, None]

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        own = self._plain.slopes(design, response, sample) * self._factors[design, response, None]
        of_scale = self._acting.by_design(design, self._log_slopes[design, response])
        return own + self.values[design, response, sample, None] * of_scale
