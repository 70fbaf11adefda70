"""The ground motion, as loads.

`UniformExcitation` counts the mass of some beams twice. So the inertia is measured from OpenSees's own
resisting forces and applied as nodal loads, which is right for every element.
"""

from typing import Any, TypeAlias

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import tags

Inertia: TypeAlias = dict[int, list[float]]
"""node: the force on each degree of freedom that gives the whole model a unit acceleration."""

PROBE = 2.0**60  # an acceleration beside which gravity's forces are round-off


def inertia(ops: Any, axis: int) -> Inertia:
    nodes = ops.getNodeTags()
    moving = [node for node in nodes if 0 <= axis < min(len(ops.nodeCoord(node)), len(ops.nodeDisp(node)))]
    forces = []
    for acceleration in (PROBE, 0.0):
        for node in moving:
            ops.setNodeAccel(node, axis + 1, acceleration)
        ops.reactions("-dynamic")
        forces.append([np.array(ops.nodeReaction(node)) for node in nodes])
    found = {
        node: ((a - b) / PROBE).tolist() for node, a, b in zip(nodes, *forces, strict=True) if any(a != b)
    }
    if not found:
        raise AnalysisError(f"the model has no mass along axis {axis + 1}; shake it along another")
    return found


def from_equilibrium(acceleration: Floats, free_steps: int) -> Floats:
    """The samples to apply, so that OpenSees's start from zero acceleration is a start from equilibrium.

    Average acceleration sees the load only as the sum of neighbouring samples. Taking the first sample
    off with alternating sign keeps those sums, and makes the first load zero. Unlike `setNodeAccel`, that
    holds for any mass matrix and any constraint. The floors' accelerations relative to the ground gain
    the opposite term, so their absolute ones are found with these same samples.
    """
    # A Path series loses its last sample, so one more is added.
    padded = np.vstack([acceleration, np.zeros((free_steps + 2, acceleration.shape[1]))])
    return padded - np.outer((-1.0) ** np.arange(len(padded)), acceleration[0])


def shake(ops: Any, masses: list[Inertia], samples: Floats, dt: float) -> list[int]:
    """Returns the tags of the patterns."""
    ops.setTime(0.0)
    columns = zip(masses, (-samples).T.tolist(), strict=True)
    return [load(ops, mass, "Path", "-dt", dt, "-values", *column) for mass, column in columns]


def load(ops: Any, mass: Inertia, kind: str, *values: object) -> int:
    """A pattern of the inertia forces times a new time series. Returns its tag."""
    pattern = tags.unused(ops.getPatterns())
    ops.pattern("Plain", pattern, tags.define(ops, "timeSeries", kind, *values))
    for node, forces in mass.items():
        ops.load(node, *forces)
    return pattern
