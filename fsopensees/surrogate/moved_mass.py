"""An analyser for a structure that is not the same under every record, as when its mass is moved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Acting, Analyser, Histories, Receiver, Response, Threshold

_BATCH_NUMBERS = 10_000_000  # peaks that a sweep holds at a time


@dataclass(frozen=True)
class ByMassPosition:
    analysers: Mapping[str, Analyser]  # for each position of the mass; every one knows all the records
    positions: Sequence[str]  # under each record

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        variants: dict[str, list[int]] = {}
        for column, record in enumerate(records):
            variants.setdefault(self.positions[record], []).append(column)

        def store(peaks: Floats, columns: list[int], batch: slice, found: Floats) -> None:
            peaks[batch, columns] = found

        def floors(first: int, peaks: Floats, columns: list[int], batch: slice, seen: Floats) -> Floats:
            known = peaks[batch].copy()
            known[:, columns] = seen
            return threshold(slice(first + batch.start, first + batch.start + len(known)), known)[:, columns]

        size = max(1, _BATCH_NUMBERS // max(1, len(records) * len(responses)))
        for first in range(0, len(acting), size):
            designs = acting[first : first + size]
            peaks = np.zeros((len(designs), len(records), len(responses)))
            for position, columns in variants.items():
                own = [records[column] for column in columns]
                asked = partial(store, peaks, columns), partial(floors, first, peaks, columns)
                self.analysers[position].sweep(designs, responses, own, *asked)
            receive(slice(first, first + len(designs)), peaks)

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        return self.analysers[self.positions[record]].histories(acting, responses, record, samples)
