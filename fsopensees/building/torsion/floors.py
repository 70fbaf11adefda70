"""The floors whose mass moves: how wide each is, and which parts of it are rigid in plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Matrix
from fsopensees.layout import graph, nodal
from fsopensees.layout.decks import TOKEN, find_decks
from fsopensees.layout.skeleton import Skeleton, find_skeleton
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.model import AXES, Geometry


@dataclass(frozen=True)
class RigidPart:
    master: int
    nodes: tuple[int, ...]  # with the master


@dataclass(frozen=True)
class Deck:
    """One connected piece of floor. Towers that stand apart have one each."""

    name: str
    nodes: tuple[int, ...]
    widths: Floats  # (3,) along each axis; zero for none
    rigid: tuple[RigidPart, ...]


def plan_axes(up: int) -> tuple[int, int]:
    """The horizontal axes, in the order that makes a turn about `up` positive."""
    return (up + 1) % 3, (up + 2) % 3


def free_mass(geometry: Geometry, nodes: Sequence[int], axis: int) -> Floats:
    """Each node's mass along an axis, with that of its elements, unless it moves with the ground."""
    return np.array(
        [0.0 if nodal.is_held(geometry, n, axis) else nodal.mass(geometry, n, axis) for n in nodes]
    )


def plan_mass(geometry: Geometry, nodes: Sequence[int], up: int) -> float:
    return float(sum(free_mass(geometry, nodes, axis).sum() for axis in plan_axes(up)))


def decks(extracted: Extracted, up: int) -> list[Deck]:
    """Those that have mass to move, upward."""
    geometry = extracted.geometry
    skeleton = find_skeleton(geometry, up)
    framed = {node for element in geometry.elements.values() for node in element.nodes}
    tied, least = (
        graph.roots(geometry.nodes, geometry.ties),
        TOKEN * plan_mass(geometry, [*geometry.nodes], up),
    )
    found = []
    for joints in sorted(find_decks(skeleton), key=lambda joints: min(map(skeleton.height, joints))):
        nodes = sorted(node for joint in joints for node in skeleton.joints.nodes[joint])
        if plan_mass(geometry, nodes, up) <= least:
            continue
        # A master may stand anywhere, so it counts only on a stick, whose outline is all such nodes.
        widths = _widths(skeleton, [node for node in nodes if node in framed])
        widths = widths if widths.any() else _widths(skeleton, nodes)
        groups = graph.members({node: tied[node] for node in nodes}).values()
        rigid = tuple(_rigid_parts(extracted, skeleton, [g for g in groups if g[1:]], len(nodes)))
        name = f"the floor of node {nodes[0]}, at {AXES[up]} = {min(map(skeleton.height, joints)):g},"
        found.append(Deck(name, tuple(nodes), widths, rigid))
    return found


def in_plan(extracted: Extracted, master: int, points: Floats, up: int) -> Matrix:
    """Rows for points that move rigidly with a node: all along each of `plan_axes`, then the turn."""
    a, b = plan_axes(up)
    arms, rows = points - extracted.geometry.nodes[master], extracted.rows[master]
    one, none = np.ones(len(points)), np.zeros(len(points))
    terms = np.block([[one, none, 0.0], [none, one, 0.0], [-arms[:, b], arms[:, a], 1.0]]).T
    return sparse.csr_array(terms) @ extracted.freedoms[[rows[a], rows[b], rows[3 + up]]]


def _widths(skeleton: Skeleton, nodes: Sequence[int]) -> Floats:
    widths = np.ptp([nodal.point(skeleton.geometry, node) for node in nodes] or [(0.0, 0.0, 0.0)], axis=0)
    widths[skeleton.vertical] = 0.0
    return np.where(widths > skeleton.joints.tolerance, widths, 0.0)


def _rigid_parts(
    extracted: Extracted, skeleton: Skeleton, groups: Sequence[Sequence[int]], size: int
) -> Iterator[RigidPart]:
    """The ties of a hinge or of a joint's offsets make no floor rigid, since they join no two columns."""
    geometry, up = extracted.geometry, skeleton.vertical
    slaves = {slave for _, slave in geometry.ties}
    for group in groups:
        lines = {skeleton.line_of.get(skeleton.joints.of[node]) for node in group} - {None}
        turning = [node for node in group if len(extracted.rows[node]) == 6]
        if not turning or (len(lines) < 2 and len(group) < size):
            continue
        master = min(turning, key=lambda node: node in slaves)
        rigid = in_plan(extracted, master, np.array([geometry.nodes[node] for node in group]), up)[:-1]
        actual = extracted.freedoms[[extracted.rows[node][axis] for axis in plan_axes(up) for node in group]]
        off = abs(actual - rigid).sum(axis=1).reshape(2, -1).max(axis=0) > 1e-9 * abs(rigid).max()
        nodes = tuple(node for node, loose in zip(group, off, strict=True) if not loose)
        if _widths(skeleton, nodes).any():
            yield RigidPart(master, nodes)
