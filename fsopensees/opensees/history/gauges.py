"""Reading the response after each step. The arithmetic waits until the end, when NumPy can do it."""

from array import array
from collections.abc import Callable
from itertools import product, starmap
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.export import Damper
from fsopensees.opensees.history.job import Job, LoadCase

Terms = list[tuple[int, float]]  # (column, weight)


class Sway:
    """The drifts. It holds one row of readings a step, the first being the state after gravity."""

    def __init__(self, ops: Any, job: Job) -> None:
        ends = [(int(node), int(axis) + 1) for *nodes, axis in job.drifts for node in nodes]
        self._ask, self._places = ops.nodeDisp, list(dict.fromkeys(ends))
        self._columns = np.array([self._places.index(end) for end in ends], dtype=int).reshape(-1, 2).T
        self._values, self._rows = array("d"), 0
        self.read()

    def read(self) -> None:
        self._values.extend(starmap(self._ask, self._places))
        self._rows += 1

    def since(self, row: int) -> Floats:
        table = np.frombuffer(self._values).reshape(self._rows, len(self._places))
        moved = table[row:] - table[0]
        return moved[:, self._columns[1]] - moved[:, self._columns[0]]


class Gauges:
    """The floors and the dampers, with rows as those of `Sway`."""

    def __init__(self, ops: Any, job: Job, case: LoadCase, elements: dict[str, int]) -> None:
        self._ops, self._job, self._elements = ops, job, elements
        self._stretches = [(rows, dict(factors)) for rows, factors in case.stretches()]
        self._columns: dict[tuple[Callable[..., float], int, int], int] = {}
        self._floors = [[(self._column(ops.nodeAccel, node, axis), 1.0)] for node, axis in job.floors]
        self._dampers = [self._damper(damper) for damper in job.dampers]
        self._values, self._rows = array("d"), 0
        self.read()

    def read(self) -> None:
        self._values.extend([command(tag, dof) for command, tag, dof in self._columns])
        self._rows += 1

    def histories(self) -> list[Floats]:
        """The floors' accelerations relative to the ground, and force, velocity and stroke."""
        force, velocity, stroke = (self._combined([terms[k] for terms in self._dampers]) for k in range(3))
        for (rows, factors), (k, damper) in product(self._stretches, enumerate(self._job.dampers)):
            c, f = damper.c * factors.get(damper.name, 1.0), force[rows, k]
            if not c and rows.start:  # once it has broken, how fast its ends spring back is no demand on it
                velocity[rows, k] = 0
            elif c and damper.alpha != 1 and damper.brace_stiffness and damper.name in self._elements:
                # ViscousDamper keeps its dashpot to itself, but the force tells what that does.
                stroke[rows, k] -= f / damper.brace_stiffness
                velocity[rows, k] = np.sign(f) * (abs(f) / c) ** (1 / damper.alpha)
        return [self._combined(self._floors), force, velocity, stroke]

    def _damper(self, damper: Damper) -> tuple[Terms, Terms, Terms]:
        ops, element = self._ops, self._elements.get(damper.name)
        if element is None and not damper.c:
            return [], [], []
        axis = {k: float(part) for k, part in enumerate(damper.axis) if part}
        force: Terms = []
        ends = damper.nodes
        if element is not None:
            ends = tuple(ops.eleNodes(element))  # on a brace, the dashpot begins at a node of its own
            far_end = len(ops.nodeDisp(ends[0]))
            force = [(self._column(ops.eleForce, element, far_end + k), part) for k, part in axis.items()]
        return force, self._relative(ops.nodeVel, ends, axis), self._relative(ops.nodeDisp, ends, axis)

    def _relative(self, command: Any, ends: tuple[int, int], axis: dict[int, float]) -> Terms:
        signed = zip(ends, (-1, 1), strict=True)
        return [(self._column(command, node, k), sign * axis[k]) for node, sign in signed for k in axis]

    def _column(self, command: Any, tag: int, dof: int) -> int:
        return self._columns.setdefault((command, int(tag), int(dof) + 1), len(self._columns))

    def _combined(self, gauges: list[Terms]) -> Floats:
        table = np.frombuffer(self._values).reshape(self._rows, len(self._columns))
        result = np.zeros((self._rows, len(gauges)))
        for k, terms in enumerate(gauges):
            for column, weight in terms:
                result[:, k] += weight * (table[:, column] - table[0, column])
        return result
