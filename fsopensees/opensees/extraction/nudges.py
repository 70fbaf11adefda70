"""How elements answer to small motions of their nodes. This runs in the child, and spoils the model."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.matrices import prepare_probes
from fsopensees.opensees.process.running import opensees_said

_NUDGE = 1e-9  # a rotation, or a share of the model's size, that leaves every material on its tangent

Freedom = tuple[int, int]
"""A node, and one of its degrees of freedom."""


def rates(ops: Any, asked: Mapping[int, Sequence[str]]) -> dict[int, dict[Freedom, Floats]]:
    """For each element and each freedom of its nodes, the slopes of the responses that are asked of it.

    Nodes that share no element are nudged together, so a few updates serve a model of any size.
    """
    ends = {tag: ops.eleNodes(tag) for tag in asked}
    colours, coordinates = _colours(list(ends.values())), [ops.nodeCoord(n) for n in ops.getNodeTags()]
    length = max(abs(x) for point in coordinates for x in point) or 1.0
    ops.wipeAnalysis()
    for node in ops.getConstrainedNodes():
        ops.remove("mp", node)  # a joint's constraints crash the handler that the probes use
    for node in ops.getNodeTags():
        freedoms = len(ops.nodeDisp(node))
        # `mass` takes as many values as the last `model` names, and nodes may differ in that.
        ops.model("basic", "-ndm", len(ops.nodeCoord(node)), "-ndf", freedoms)
        ops.mass(node, *[1.0] * freedoms)  # so that every equation of a step can be solved
    prepare_probes(ops)
    _move(ops, 0, {})  # the first step numbers the equations afresh
    rest = {node: ops.nodeDisp(node) for node in colours}
    found: dict[int, dict[Freedom, Floats]] = {tag: {} for tag in asked}
    for colour, dof in sorted({(colours[node], dof) for node in rest for dof in range(len(rest[node]))}):
        nudges = {
            node: _NUDGE * (length if dof < len(ops.nodeCoord(node)) else 1.0)
            for node in rest
            if colours[node] == colour and dof < len(rest[node])
        }
        moved = [(tag, node) for tag in asked for node in ends[tag] if node in nudges]
        readings = []
        for side in (1.0, -1.0, 0.0):
            _move(ops, dof, {node: rest[node][dof] + side * nudge for node, nudge in nudges.items()})
            readings.append([_responses(ops, tag, asked[tag]) for tag, _ in moved] if side else [])
        for (tag, node), ahead, behind in zip(moved, *readings[:2], strict=True):
            found[tag][node, dof] = (ahead - behind) / (2 * nudges[node])
    return found


def _responses(ops: Any, tag: int, names: Sequence[str]) -> Floats:
    return np.array([value for name in names for value in ops.eleResponse(tag, name)])


def _move(ops: Any, dof: int, targets: dict[int, float]) -> None:
    """Take some nodes to new displacements in a step of no length, which the elements follow.

    Some elements look only at a step's increments, which `setNodeDisp` alone does not leave. This
    integrator copies the displacements when it is made, and its step then imposes them.
    """
    before = {node: ops.nodeDisp(node, dof + 1) for node in targets}
    for node, target in targets.items():
        ops.setNodeDisp(node, dof + 1, target, "-commit")
    ops.integrator("GimmeMCK", 1.0, 0.0, 0.0)
    for node, start in before.items():
        ops.setNodeDisp(node, dof + 1, start, "-commit")
    if ops.analyze(1, 0.0) != 0:
        raise InputError(
            "OpenSees cannot take a step from the model's state after gravity, so its members cannot be "
            f"read; check that the gravity analysis converges.\n{opensees_said()}".strip()
        )


def _colours(groups: list[list[int]]) -> dict[int, int]:
    """A number for each node, which differs between any two nodes of a group."""
    neighbours: dict[int, set[int]] = {}
    for nodes in groups:
        for node in nodes:
            neighbours.setdefault(node, set()).update(nodes)
    colours: dict[int, int] = {}
    for node, others in neighbours.items():
        taken = {colours.get(other) for other in others}
        colours[node] = next(colour for colour in count() if colour not in taken)
    return colours
