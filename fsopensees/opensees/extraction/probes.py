"""Questions that OpenSees has no command for, answered from the forces that a trial motion causes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from fsopensees.opensees.extraction.raw import Mesh, Resistance, Rows

# Trial motions are large, so that the forces they cause stand clear of the round-off of gravity's.
_LARGE = 2.0**20
_ROUND_OFF = 1e-12


def scattered(size: int) -> list[float]:
    """Values with no pattern that a structure could share."""
    return [_LARGE * (1.5 + math.sin(row * row + 1.0)) for row in range(size)]


def rigid(mesh: Mesh, rows: Rows) -> list[float]:
    """A translation of the whole model, oblique to every axis."""
    values = [0.0] * mesh.size
    for node in mesh.nodes:
        for axis in mesh.axes(node):
            values[rows[node][axis]] = _LARGE * math.sqrt(axis + 1.0)
    return values


def resistance(ops: Any, rows: Rows, velocities: list[float], dashpots: bool = False) -> Resistance:
    """The damping forces, told apart by where each kind looks for the velocity.

    Rayleigh damping asks the nodes. Modal damping asks the integrator, which copies the nodes' velocities
    when it is made. A dashpot learns its rate only when the elements are updated, which is for a model
    that will be thrown away.
    """
    at_rest = _unbalance_after_update(ops) if dashpots else ops.printB("-ret")
    try:
        with _added(ops.nodeVel, ops.setNodeVel, rows, velocities):
            from_nodes = ops.printB("-ret")
            ops.integrator("GimmeMCK", 0.0, 0.0, 0.0)
            from_integrator = ops.printB("-ret")
            from_elements = _unbalance_after_update(ops) if dashpots else from_integrator
    finally:
        ops.integrator("GimmeMCK", 0.0, 0.0, 0.0)
    return Resistance(
        velocities,
        rayleigh=_less(at_rest, from_nodes),
        modal=_less(from_nodes, from_integrator),
        dashpots=_less(from_integrator, from_elements),
        noise=_ROUND_OFF * max(map(abs, at_rest)),
    )


def elements_have_mass(ops: Any, mesh: Mesh, rows: Rows) -> bool:
    accelerations = scattered(mesh.size)
    at_rest = ops.printB("-ret")
    with _added(ops.nodeAccel, ops.setNodeAccel, rows, accelerations):
        inertia = _less(at_rest, ops.printB("-ret"))
    return not all(
        abs(inertia[row] - mass * accelerations[row]) <= _ROUND_OFF * (abs(inertia[row]) + abs(at_rest[row]))
        for node in mesh.nodes
        for row, mass in zip(rows[node], mesh.masses[node], strict=True)
    )


def ground_loads(ops: Any, ndm: int) -> tuple[list[float], ...]:
    """What UniformExcitation applies for a unit acceleration along each axis. Not for the live model."""
    tag = max([2_000_000_000, *ops.getPatterns()]) + 1
    ops.timeSeries("Constant", tag, "-factor", _LARGE)
    unloaded = _unbalance_after_update(ops)
    loads = []
    for axis in range(ndm):
        ops.pattern("UniformExcitation", tag, axis + 1, "-accel", tag)
        loads.append([force / _LARGE for force in _less(_unbalance_after_update(ops), unloaded)])
        ops.remove("loadPattern", tag)
    return tuple(loads)


def _unbalance_after_update(ops: Any) -> list[float]:
    # Only a step applies loads and updates elements; `updateElementDomain` sets them up anew instead.
    # This step fails at once on its zero matrix, so nothing is committed.
    ops.analyze(1, 0.0)
    return list(ops.printB("-ret"))


@contextmanager
def _added(getter: Any, setter: Any, rows: Rows, values: Sequence[float]) -> Iterator[None]:
    """Raise the nodes' velocities or accelerations by `values` for a while."""
    before = [(node, dof, value) for node in rows for dof, value in enumerate(getter(node))]
    try:
        for node, dof, value in before:
            # Without -commit, setting one degree of freedom resets the node's others.
            setter(node, dof + 1, value + values[rows[node][dof]], "-commit")
        yield
    finally:
        for node, dof, value in before:
            setter(node, dof + 1, value, "-commit")


def _less(first: Sequence[float], second: Sequence[float]) -> list[float]:
    return [a - b for a, b in zip(first, second, strict=True)]
