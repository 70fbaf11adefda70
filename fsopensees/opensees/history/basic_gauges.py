"""Reading the basic response of the elements that can yield, after each step."""

from array import array
from typing import Any

import numpy as np

from fsopensees.opensees.extraction.basic import taps
from fsopensees.opensees.history.job import BasicTraces
from fsopensees.opensees.model import Recipe


class BasicGauges:
    """Make it before the dampers are added, which are not the frame's."""

    def __init__(self, ops: Any, recipe: Recipe) -> None:
        tapped = [tap for tap in taps(ops, recipe) if tap.size]
        self._ask, self._width = ops.eleResponse, sum(tap.size for tap in tapped)
        self._questions = [(tap.tag, tap.force) for tap in tapped] + [(t.tag, t.deformation) for t in tapped]
        self._values, self._rows = array("f"), 0  # seven digits, since every history of a proof is kept

    def read(self) -> None:
        for question in self._questions:
            self._values.fromlist(self._ask(*question))
        self._rows += 1

    def traces(self) -> BasicTraces:
        table = np.array(self._values).reshape(self._rows, 2, self._width)
        return BasicTraces(table[:, 0], table[:, 1])
