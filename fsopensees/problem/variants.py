"""An analyser for a structure that is not the same under every record, as when its mass is moved."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem.analyser import Analyser, Histories, Keep, Matter, NotConverged
from fsopensees.problem.responses import Response

_BATCH_NUMBERS = 10_000_000  # peaks that a sweep holds at a time


@dataclass(frozen=True)
class Varied:
    analysers: Sequence[Analyser]  # for each record; every one of them knows all the records

    def sweep(
        self,
        acting: Floats,
        responses: Sequence[Response],
        records: Sequence[int],
        keep: Keep,
        matter: Matter,
    ) -> None:
        variants: dict[int, list[int]] = {}
        for column, record in enumerate(records):
            variants.setdefault(id(self.analysers[record]), []).append(column)

        def store(peaks: Floats, columns: list[int], batch: slice, found: Floats) -> None:
            peaks[batch, columns] = found

        def floors(first: int, peaks: Floats, columns: list[int], batch: slice, seen: Floats) -> Floats:
            known = peaks[batch].copy()
            known[:, columns] = seen
            return matter(slice(first + batch.start, first + batch.start + len(known)), known)[:, columns]

        size = max(1, _BATCH_NUMBERS // max(1, len(records) * len(responses)))
        for first in range(0, len(acting), size):
            designs = acting[first : first + size]
            peaks = np.zeros((len(designs), len(records), len(responses)))
            for columns in variants.values():
                own = [records[column] for column in columns]
                asked = partial(store, peaks, columns), partial(floors, first, peaks, columns)
                try:
                    self.analysers[own[0]].sweep(designs, responses, own, *asked)
                except NotConverged as error:
                    error.design += first
                    raise
            keep(slice(first, first + len(designs)), peaks)

    def histories(
        self, acting: Floats, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        return self.analysers[record].histories(acting, responses, record, samples)
