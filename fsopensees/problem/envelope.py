"""The largest value of some responses at each hazard level, over all its cases."""

from collections.abc import Sequence
from functools import partial
from threading import Lock

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem.analyser import among
from fsopensees.problem.demand import NOT_RUN
from fsopensees.problem.responses import Response
from fsopensees.problem.statement import Problem


class Envelope:
    """`values` (levels, responses), with the scenario and the record that give each."""

    def __init__(self, levels: int, responses: Sequence[Response]) -> None:
        self.columns = {response: k for k, response in enumerate(responses)}
        self.values = np.full((levels, len(responses)), NOT_RUN)
        self.scenarios, self.records = np.zeros((2, *self.values.shape), dtype=int)
        self._lock = Lock()

    def put(self, level: int, scenarios: Ints, records: Sequence[int], peaks: Floats) -> None:
        """Take peaks (scenarios, records, responses). Of equal ones, the first scenario's counts."""
        flat = peaks.reshape(-1, peaks.shape[2])
        (scenario, record), values = np.divmod(flat.argmax(axis=0), len(records)), flat.max(axis=0)
        with self._lock:
            old, earlier = self.values[level], scenarios[scenario] < self.scenarios[level]
            higher = (values > old) | ((values == old) & earlier)
            self.values[level, higher] = values[higher]
            self.scenarios[level, higher] = scenarios[scenario[higher]]
            self.records[level, higher] = np.take(records, record[higher])

    def largest(self, responses: Sequence[Response], level: int | None = None) -> tuple[float, int, int]:
        """The value, its scenario and its record, at one level or at all."""
        levels = range(len(self.values)) if level is None else [level]
        places = [(k, self.columns[response]) for k in levels for response in responses]
        top = max(places, key=self.values.__getitem__)
        return float(self.values[top]), int(self.scenarios[top]), int(self.records[top])


def envelope(problem: Problem, c: Floats, responses: Sequence[Response], weights: Floats) -> Envelope:
    """Every case in the engine, with each peak times its weight (analyses, responses)."""
    found, merged = Envelope(len(problem.levels), responses), problem.merged(c)

    def keep(level: int, analyses: Ints, records: list[int], batch: slice, peaks: Floats) -> None:
        found.put(level, merged.first[analyses[batch]], records, peaks * weights[analyses[batch], None])

    def matter(level: int, analyses: Ints, batch: slice, seen: Floats) -> Floats:
        own = weights[analyses[batch], None]
        # Just under the largest, so that an equal peak is found too, whichever batch comes first.
        reached = np.maximum((seen * own).max(axis=(0, 1)), (1 - 1e-9) * found.values[level])
        return np.maximum(seen, reached / np.maximum(own, 1e-100))

    for level, analyses, suites in problem.by_level(merged.first, range(len(problem.suites))):
        records = problem.records_of(suites)
        asked = partial(keep, level, analyses, records), partial(matter, level, analyses)
        with among(problem.factors[merged.first[analyses]]):
            problem.analyser.sweep(merged.acting[analyses], responses, records, *asked)
    return found
