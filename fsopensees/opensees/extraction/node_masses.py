"""The masses of a 3-D model's nodes and modes. This runs in a process that is thrown away."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fsopensees.opensees import library
from fsopensees.opensees.model import Recipe

_VAST = 2.0**100  # beside which gravity's forces, and the elements' damping, are round-off


@dataclass(frozen=True)
class NodeMass:
    own: tuple[float, ...]  # on each degree of freedom, as the `mass` command gave it
    lumped: tuple[float, ...]  # the same with that of its elements, where they couple it to no other
    factor: float  # Rayleigh's, on its own mass


def read_node_masses(recipe: Recipe) -> dict[int, NodeMass]:
    ops = library.load()
    own = {node: tuple(ops.nodeMass(node)) for node in ops.getNodeTags()}
    first = _per_unit(ops, ops.setNodeAccel, lambda node, dof: 1.5 + math.sin(7.0 * node + dof))
    second = _per_unit(ops, ops.setNodeAccel, lambda node, dof: 1.5 + math.cos(11.0 * node + 3.0 * dof))
    for node, masses in own.items():
        ops.model("basic", "-ndm", 3, "-ndf", len(masses))
        ops.mass(node, *[_VAST] * len(masses))
    damped = _per_unit(ops, ops.setNodeVel, lambda node, dof: 1.0)

    def lumped(mass: float, a: float, b: float) -> float:
        return a if math.isclose(a, b, rel_tol=1e-9) and a > (1 + 1e-9) * mass + 1e-15 else mass

    return {
        node: NodeMass(
            masses, tuple(map(lumped, masses, first[node], second[node])), round(damped[node][0] / _VAST, 12)
        )
        for node, masses in own.items()
    }


def read_modal_masses(recipe: Recipe, modes: int) -> list[float]:
    """Of the shapes that the last `eigen` left. Modal damping takes each for 1, and grows with it."""
    ops, found = library.load(), []
    for mode in range(1, modes + 1):
        shape = {node: ops.nodeEigenvector(node, mode) for node in ops.getNodeTags()}
        forces = _resistance(ops, ops.setNodeAccel, shape)
        found.append(sum(u * f for node in shape for u, f in zip(shape[node], forces[node], strict=True)))
    return found


def _per_unit(ops: Any, setter: Any, pattern: Callable[[int, int], float]) -> dict[int, list[float]]:
    """The force on each degree of freedom, over its own share of the motion."""
    motion = {n: [pattern(n, dof) for dof in range(len(ops.nodeDisp(n)))] for n in ops.getNodeTags()}
    forces = _resistance(ops, setter, motion)
    return {node: [f / u for u, f in zip(motion[node], forces[node], strict=True)] for node in motion}


def _resistance(ops: Any, setter: Any, motion: dict[int, list[float]]) -> dict[int, list[float]]:
    forces = []
    for size in (_VAST, 0.0):
        for node, values in motion.items():
            for dof, value in enumerate(values, start=1):
                setter(node, dof, size * value, "-commit")
        ops.reactions("-dynamic")
        forces.append({node: ops.nodeReaction(node) for node in motion})
    moving, still = forces
    return {n: [(a - b) / _VAST for a, b in zip(moving[n], still[n], strict=True)] for n in motion}
