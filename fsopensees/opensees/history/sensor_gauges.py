"""Reading members' end forces and the masses' accelerations after each step."""

from array import array
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.history.job import Sensor


class SensorGauges:
    """Holds one row of readings a step, the first being the state after gravity."""

    def __init__(self, ops: Any, sensors: Sequence[Sensor]) -> None:
        self._ops, self._sensors = ops, sensors
        self._elements = sorted({sensor.force[0] for sensor in sensors if sensor.force})
        self._freedoms = sorted({term[:2] for sensor in sensors for term in sensor.accelerations})
        self._values, self._rows = array("d"), 0
        self.read()

    def read(self) -> None:
        ask, acceleration = self._ops.eleResponse, self._ops.nodeAccel
        self._values.extend([acceleration(node, axis + 1) for node, axis in self._freedoms])
        for tag in self._elements:
            self._values.extend(ask(tag, "localForce"))
        self._rows += 1

    def histories(self, damper_forces: Floats, ground: dict[int, Floats]) -> Floats:
        """(samples, sensors), as changes since gravity. `ground` has its acceleration along each axis."""
        table = np.frombuffer(self._values).reshape(self._rows, len(self._values) // self._rows)
        sizes = [len(self._ops.eleResponse(tag, "localForce")) for tag in self._elements]
        first = dict(zip(self._elements, accumulate(sizes, initial=len(self._freedoms)), strict=False))
        absolute = {
            freedom: table[:, k] - table[0, k] + ground.get(freedom[1], 0.0)
            for k, freedom in enumerate(self._freedoms)
        }
        result = np.zeros((len(self._sensors), self._rows))
        for total, sensor in zip(result, self._sensors, strict=True):
            if sensor.force:
                column = table[:, first[sensor.force[0]] + sensor.force[1]]
                total += column - column[0]
            for location, weight in sensor.dampers:
                total += weight * damper_forces[:, location]
            for node, axis, weight in sensor.accelerations:
                total += weight * absolute[node, axis]
        return result.T
