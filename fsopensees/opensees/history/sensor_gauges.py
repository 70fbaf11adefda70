"""Reading members' end forces and the masses' accelerations after each step."""

from array import array
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.extraction.end_forces import LOCAL, NODAL
from fsopensees.opensees.history.job import ForceTerm, Sensor

# Any other may answer `localForce` with a force that is one step old, until it has formed its nodal forces.
_UP_TO_DATE = {"Truss", *(f"{kind}{ndm}d" for kind in ("ElasticBeam", "ForceBeamColumn") for ndm in (2, 3))}


class SensorGauges:
    """Holds one row of readings a step, the first being the state after gravity."""

    def __init__(self, ops: Any, sensors: Sequence[Sensor]) -> None:
        self._ops, self._sensors = ops, sensors
        asked = {term[:2] for sensor in sensors for term in (*sensor.forces, *sensor.other_end)}
        asked |= {(tag, NODAL) for tag, _ in asked if ops.eleType(tag) not in _UP_TO_DATE}
        self._asked = sorted(asked, key=lambda question: (question[0], question[1] == LOCAL))
        self._freedoms = sorted({term[:2] for sensor in sensors for term in sensor.accelerations})
        self._values, self._rows = array("d"), 0
        sizes = [len(ops.eleResponse(*question)) for question in self._asked]
        self._first = dict(zip(self._asked, accumulate(sizes, initial=len(self._freedoms)), strict=False))
        self.read()
        at_rest = np.array(self._values)
        ends = [[self._sum(at_rest, end) for end in (s.forces, s.other_end or s.forces)] for s in sensors]
        self.gravity: Floats = np.sort(np.reshape(ends, (-1, 2)))[:, ::-1]
        """(sensors, 2): the higher and the lower of each one's two ends, before the shaking."""

    def read(self) -> None:
        ask, acceleration = self._ops.eleResponse, self._ops.nodeAccel
        self._values.extend([acceleration(node, axis + 1) for node, axis in self._freedoms])
        for tag, name in self._asked:
            self._values.extend(ask(tag, name))
        self._rows += 1

    def histories(self, damper_forces: Floats, ground: dict[int, Floats]) -> Floats:
        """(samples, sensors), as changes since gravity. `ground` has its acceleration along each axis."""
        table = np.frombuffer(self._values).reshape(self._rows, len(self._values) // self._rows)
        absolute = {
            freedom: table[:, k] - table[0, k] + ground.get(freedom[1], 0.0)
            for k, freedom in enumerate(self._freedoms)
        }
        result = np.zeros((len(self._sensors), self._rows))
        for total, sensor in zip(result, self._sensors, strict=True):
            total += self._sum(table, sensor.forces) - self._sum(table[0], sensor.forces)
            for location, weight in sensor.dampers:
                total += weight * damper_forces[:, location]
            for node, axis, weight in sensor.accelerations:
                total += weight * absolute[node, axis]
        return result.T

    def _sum(self, rows: Floats, terms: Sequence[ForceTerm]) -> Any:
        return sum(weight * rows[..., self._first[tag, name] + k] for tag, name, k, weight in terms)


def at_extremes(sensors: Sequence[Sensor], histories: Floats) -> Floats:
    """From (samples, sensors), what `Outcome.beside` holds."""
    found = np.zeros((len(sensors), 2, max((len(s.beside) for s in sensors), default=0)), dtype=np.float32)
    instants = np.column_stack([histories.argmax(axis=0), histories.argmin(axis=0)])
    for own, sensor, rows in zip(found, sensors, instants, strict=True):
        own[:, : len(sensor.beside)] = histories[rows][:, list(sensor.beside)]
    return found
