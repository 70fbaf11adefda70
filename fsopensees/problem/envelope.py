"""The largest value of some responses at each hazard level, over all its cases."""

from collections.abc import Sequence

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem.demand import NOT_RUN
from fsopensees.problem.responses import Response


class Envelope:
    """`values` (levels, responses), with the scenario and the record that give each."""

    def __init__(self, levels: int, responses: Sequence[Response]) -> None:
        self.columns = {response: k for k, response in enumerate(responses)}
        self.values = np.full((levels, len(responses)), NOT_RUN)
        self.scenarios, self.records = np.zeros((2, *self.values.shape), dtype=int)
        self.screened = False  # some cases were judged to be lower, and were not run

    def put(self, level: int, scenarios: Ints, records: Sequence[int], columns: Ints, peaks: Floats) -> None:
        """Take peaks (scenarios, records, columns) of some of the responses."""
        flat = peaks.reshape(-1, peaks.shape[2])
        (scenario, record), values = np.divmod(flat.argmax(axis=0), len(records)), flat.max(axis=0)
        higher = values > self.values[level, columns]
        self.values[level, columns[higher]] = values[higher]
        self.scenarios[level, columns[higher]] = scenarios[scenario[higher]]
        self.records[level, columns[higher]] = np.take(records, record[higher])

    def largest(self, responses: Sequence[Response], level: int | None = None) -> tuple[float, int, int]:
        """The value, its scenario and its record, at one level or at all."""
        levels = range(len(self.values)) if level is None else [level]
        places = [(k, self.columns[response]) for k in levels for response in responses]
        top = max(places, key=self.values.__getitem__)
        return float(self.values[top]), int(self.scenarios[top]), int(self.records[top])
