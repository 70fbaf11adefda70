"""Members' end forces, under gravity and as their nodes move. This runs in the child."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees import library
from fsopensees.opensees.extraction.nudges import Freedom, rates
from fsopensees.opensees.model import Recipe

# Many elements answer LOCAL with what they stored when they last formed NODAL, so ask in this order.
NODAL, LOCAL = "forces", "localForce"


@dataclass(frozen=True)
class EndForces:
    """By the name of OpenSees's response, of which an element may lack either."""

    gravity: dict[str, Floats]  # (forces,)
    slopes: dict[str, Floats]  # (forces, freedoms)
    freedoms: tuple[Freedom, ...]


@dataclass(frozen=True)
class AtRest:
    """The model as its script left it under gravity."""

    members: dict[int, EndForces]
    reactions: dict[int, list[float]]  # of every node: what its elements need beyond the load on it


def read_end_forces(recipe: Recipe, tags: Sequence[int]) -> AtRest:
    ops = library.load()
    ops.reactions()
    reactions = {node: ops.nodeReaction(node) for node in ops.getNodeTags()}
    gravity = {tag: _answers(ops, tag) for tag in tags}
    members = {}
    for tag, by_freedom in rates(ops, {tag: list(given) for tag, given in gravity.items() if given}).items():
        ends = np.cumsum([len(forces) for forces in gravity[tag].values()])
        parts = np.split(np.array([*by_freedom.values()]).T, ends[:-1])
        slopes = dict(zip(gravity[tag], parts, strict=True))
        if all(np.isfinite(part).all() for part in (*parts, *gravity[tag].values())):
            members[tag] = EndForces(gravity[tag], slopes, tuple(by_freedom))
    return AtRest(members, reactions)


def _answers(ops: Any, tag: int) -> dict[str, Floats]:
    """Those that have the size of a member's end forces."""
    sizes = {NODAL: [sum(len(ops.nodeDisp(node)) for node in ops.eleNodes(tag))], LOCAL: [2, 4, 6, 12]}
    answers = {name: np.array(ops.eleResponse(tag, name) or ()) for name in sizes}
    return {name: forces for name, forces in answers.items() if len(forces) in sizes[name]}
