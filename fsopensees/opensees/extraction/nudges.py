"""How elements answer to small motions of their nodes. This runs in the child, and spoils the model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.opensees.extraction import probes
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
    colours, coordinates = probes.colours(list(ends.values())), [ops.nodeCoord(n) for n in ops.getNodeTags()]
    length = max(abs(x) for point in coordinates for x in point) or 1.0
    probes.untie(ops)
    probes.give_mass(ops, 1.0)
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
    if not probes.move(ops, {(node, dof): target for node, target in targets.items()}):
        raise InputError(
            "OpenSees cannot take a step from the model's state after gravity, so its members cannot be "
            f"read; check that the gravity analysis converges.\n{opensees_said()}".strip()
        )
