"""Questions that OpenSees has no command for, answered from the forces that a trial motion causes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from fsopensees.opensees.extraction.raw import Mesh, Resistance, Rows

# Trial motions are large, so that the forces they cause stand clear of the round-off of gravity's.
LARGE = 2.0**20
_ROUND_OFF = 1e-12


def scattered(size: int) -> list[float]:
    """Values with no pattern that a structure could share."""
    return [LARGE * (1.5 + math.sin(row * row + 1.0)) for row in range(size)]


def rigid(mesh: Mesh, rows: Rows) -> list[float]:
    """A translation of the whole model, oblique to every axis."""
    values = [0.0] * mesh.size
    for node in mesh.nodes:
        for axis in mesh.axes(node):
            values[rows[node][axis]] = LARGE * math.sqrt(axis + 1.0)
    return values


def resistance(ops: Any, rows: Rows, velocities: Sequence[float], dashpots: bool = False) -> Resistance:
    """The damping forces, told apart by where each kind looks for the velocity.

    Rayleigh damping asks the nodes. Modal damping asks the integrator, which copies the nodes' velocities
    when it is made. A dashpot learns its rate only when the elements are updated.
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
        if dashpots:
            _unbalance_after_update(ops)
    return Resistance(
        velocities,
        rayleigh=_less(at_rest, from_nodes),
        modal=_less(from_nodes, from_integrator),
        dashpots=_less(from_integrator, from_elements),
    )


def noise(ops: Any) -> float:
    """The round-off that gravity leaves in any force."""
    return float(_ROUND_OFF * max(map(abs, ops.printB("-ret"))))


def inertia(ops: Any, rows: Rows, accelerations: Sequence[float]) -> list[float]:
    at_rest = ops.printB("-ret")
    with _added(ops.nodeAccel, ops.setNodeAccel, rows, accelerations):
        return _less(at_rest, ops.printB("-ret"))


def elements_have_mass(ops: Any, mesh: Mesh, rows: Rows) -> bool:
    accelerations = scattered(mesh.size)
    at_rest, forces = ops.printB("-ret"), inertia(ops, rows, accelerations)
    return not all(
        abs(forces[row] - mass * accelerations[row]) <= _ROUND_OFF * (abs(forces[row]) + abs(at_rest[row]))
        for node in mesh.nodes
        for row, mass in zip(rows[node], mesh.masses[node], strict=True)
    )


def ground_loads(ops: Any, ndm: int) -> tuple[list[float], ...]:
    """What UniformExcitation applies for a unit acceleration along each axis. Not for the live model."""
    tag = max([2_000_000_000, *ops.getPatterns()]) + 1
    ops.timeSeries("Constant", tag, "-factor", LARGE)
    unloaded = _unbalance_after_update(ops)
    loads = []
    for axis in range(ndm):
        ops.pattern("UniformExcitation", tag, axis + 1, "-accel", tag)
        loads.append([force / LARGE for force in _less(_unbalance_after_update(ops), unloaded)])
        ops.remove("loadPattern", tag)
    return tuple(loads)


def untie(ops: Any) -> None:
    """Remove the ties, since a joint's crash the handler that the probes use. Not for the live model."""
    ops.wipeAnalysis()
    for node in ops.getConstrainedNodes():
        ops.remove("mp", node)


def give_mass(ops: Any, mass: float) -> None:
    """To every degree of freedom, so that each equation of a step can be solved. Not for the live model."""
    for node in ops.getNodeTags():
        freedoms = len(ops.nodeDisp(node))
        # `mass` takes as many values as the last `model` names, and nodes may differ in that.
        ops.model("basic", "-ndm", len(ops.nodeCoord(node)), "-ndf", freedoms)
        ops.mass(node, *[mass] * freedoms)


def move(ops: Any, targets: Mapping[tuple[int, int], float]) -> bool:
    """Take each (node, degree of freedom) to a new displacement, in a step of no length. Whether that worked.

    Some elements look only at a step's increments, which `setNodeDisp` alone does not leave. This
    integrator copies the displacements when it is made, and its step then imposes them.
    """
    before = {(node, dof): ops.nodeDisp(node, dof + 1) for node, dof in targets}
    if any(ops.eleType(tag).startswith("ComponentElement") for tag in ops.getEleTags()):
        # Its bending adds up the increment at each of the step's two updates, so the step starts halfway.
        before = {freedom: (start + targets[freedom]) / 2 for freedom, start in before.items()}
    for (node, dof), target in targets.items():
        ops.setNodeDisp(node, dof + 1, target, "-commit")
    ops.integrator("GimmeMCK", 1.0, 0.0, 0.0)
    for (node, dof), start in before.items():
        ops.setNodeDisp(node, dof + 1, start, "-commit")
    return bool(ops.analyze(1, 0.0) == 0)


def colours(groups: list[list[int]]) -> dict[int, int]:
    """A number for each node, which differs between any two nodes of a group."""
    neighbours: dict[int, set[int]] = {}
    for nodes in groups:
        for node in nodes:
            neighbours.setdefault(node, set()).update(nodes)
    found: dict[int, int] = {}
    for node, others in neighbours.items():
        taken = {found.get(other) for other in others}
        found[node] = next(colour for colour in count() if colour not in taken)
    return found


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
