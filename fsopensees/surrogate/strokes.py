"""An analyser in which an empty location has no stroke, so that a limit on it does not bind.

A damper that is lost still has one, as in the schedule: its piston moves with the frame.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.problem import Acting, Analyser, Histories, Receiver, Response, Threshold


@dataclass(frozen=True)
class InstalledStrokes:
    engine: Analyser

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        counts = _counts(acting, responses)[:, None]
        self.engine.sweep(
            acting,
            responses,
            records,
            lambda batch, peaks: receive(batch, peaks * counts[batch]),
            lambda batch, seen: np.maximum(threshold(batch, seen * counts[batch]), seen * ~counts[batch]),
        )

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        plain = self.engine.histories(acting, responses, record, samples)
        return _InstalledHistories(plain, _counts(acting, responses))


class _InstalledHistories:
    def __init__(self, plain: Histories, counts: Bools) -> None:
        self._plain, self._counts, self.moments = plain, counts, plain.moments
        self.values = plain.values * counts[:, :, None]

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        return self._plain.slopes(design, response, sample) * self._counts[design, response, None]


def _counts(acting: Acting, responses: Sequence[Response]) -> Bools:
    """(rows, responses): all but the strokes of empty locations."""
    counts = np.ones((len(acting), len(responses)), dtype=bool)
    for k, response in enumerate(responses):
        if response.kind == "stroke":
            counts[:, k] = acting.before[:, response.place] > 0
    return counts
