"""Sort what connects the joints into column lines, floor members and braces."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from fsopensees.layout import graph, nodal
from fsopensees.layout.graph import Pair
from fsopensees.layout.joints import Joints, find_joints, is_panel
from fsopensees.layout.parts import NoLayout
from fsopensees.opensees.model import Geometry

PLUMB = math.cos(math.radians(15))  # a column leans by no more than this
LEVEL = 0.1  # the steepest slope of a floor member
# In the lower-case class names of springs, links and bearings.
SPRINGS = re.compile("zerolength|link|spring|bearing|elastomeric|rubber|^hdr|slider|pendulum|singlefp|watson")


@dataclass(frozen=True)
class Edge:
    ends: Pair  # joints, the lower first
    kind: str  # "beam" (it bends), "truss", "spring", "tie", "slab" or "wall"
    slope: float  # rise over length
    nodes: Pair  # the member's own, in the order of its ends


@dataclass(frozen=True)
class Skeleton:
    geometry: Geometry
    vertical: int
    sideways: tuple[int, ...]  # the horizontal axes along which mass can move
    joints: Joints
    lines: tuple[tuple[int, ...], ...]  # the joints of each column line, upward
    line_of: dict[int, int]  # joint: the index of its line
    below: dict[int, Edge]  # joint: the piece of column under it
    level: tuple[Edge, ...]  # beams, slabs, links and diaphragms
    braces: tuple[Edge, ...]
    rows: dict[int, int]  # joint of a wall: its row of the mesh
    mass: dict[int, float]  # joint: its mass that can move sideways

    def height(self, joint: int) -> float:
        return self.joints.centre[joint][self.vertical]

    def support(self, joint: int) -> int | None:
        """The joint's node that is fixed along every axis, if it has one."""
        return next(
            (node for node in self.joints.nodes[joint] if nodal.is_support(self.geometry, node)), None
        )

    def is_ground(self, joint: int) -> bool:
        return self.support(joint) is not None

    def is_base(self, joint: int) -> bool:
        """Whether the joint is a support, or the foot of a column on a roller."""
        nodes, foot = self.joints.nodes[joint], joint in self.line_of and joint not in self.below
        return self.is_ground(joint) or (
            foot and any(nodal.is_fixed(self.geometry, node, self.vertical) for node in nodes)
        )


def find_skeleton(geometry: Geometry, vertical: int) -> Skeleton:
    joints = find_joints(geometry, vertical)
    edges = list(_edges(geometry, joints, vertical))
    below = _columns(edges, joints)
    above = {edge.ends[0]: joint for joint, edge in below.items()}
    lines = []
    for foot in sorted(above.keys() - below.keys()):
        line = [foot]
        while line[-1] in above:
            line.append(above[line[-1]])
        lines.append(tuple(line))
    walls = [edge for edge in edges if edge.kind == "wall"]
    others = [edge for edge in edges if edge.kind != "wall"]
    horizontal = [axis for axis in range(geometry.ndm) if axis != vertical]
    return Skeleton(
        geometry=geometry,
        vertical=vertical,
        sideways=tuple(axis for axis in nodal.moving_axes(geometry) if axis != vertical),
        joints=joints,
        lines=tuple(lines),
        line_of={joint: index for index, line in enumerate(lines) for joint in line},
        below=below,
        level=tuple(edge for edge in others if edge.slope <= LEVEL),
        braces=tuple(edge for edge in others if LEVEL < edge.slope < 0.999 and not _is_in(edge, below)),
        rows=graph.roots(
            {joint for edge in walls for joint in edge.ends}, (e.ends for e in walls if e.slope == 0)
        ),
        mass={
            joint: max(sum(nodal.mass(geometry, node, axis) for node in nodes) for axis in horizontal)
            for joint, nodes in joints.nodes.items()
        },
    )


def _is_in(edge: Edge, below: dict[int, Edge]) -> bool:
    return below.get(edge.ends[1]) is edge


def _edges(geometry: Geometry, joints: Joints, vertical: int) -> Iterator[Edge]:
    remote = _remote_masters(geometry, vertical, joints.tolerance)
    for first, second, kind in _connections(geometry, joints, vertical):
        foot, head = sorted((first, second), key=lambda node: joints.centre[joints.of[node]][vertical])
        low, high = joints.of[foot], joints.of[head]
        if low == high:
            continue
        rise = joints.centre[high][vertical] - joints.centre[low][vertical]
        flat = rise <= joints.tolerance or (kind == "tie" and first in remote)
        slope = 0.0 if flat else rise / math.dist(joints.centre[low], joints.centre[high])
        yield Edge((low, high), kind, slope, (foot, head))


def _remote_masters(geometry: Geometry, vertical: int, tolerance: float) -> set[int]:
    """Masters that hover above or below the floor that they belong to, unlike those of rigid offsets."""
    built = {node for element in geometry.elements.values() for node in element.nodes}
    level, oblique = set(), set()
    for master, slave in geometry.ties:
        rise = abs(nodal.point(geometry, master)[vertical] - nodal.point(geometry, slave)[vertical])
        if rise <= tolerance:
            level.add(master)
        elif rise < PLUMB * nodal.distance(geometry, master, slave):
            oblique.add(master)
    return oblique - level - built


def _connections(geometry: Geometry, joints: Joints, vertical: int) -> Iterator[tuple[int, int, str]]:
    yield from ((master, slave, "tie") for master, slave in geometry.ties)
    for tag, element in geometry.elements.items():
        name = element.kind.lower()
        if "brick" in name or "tetrahedron" in name:
            raise NoLayout(f"element {tag} is a solid ({element.kind}), which may be soil or structure")
        if len(element.nodes) == 2:
            spring = SPRINGS.search(name)
            kind = "truss" if "truss" in name else "spring" if spring else "beam"
        elif len(element.nodes) > 2 and not is_panel(element):
            heights = [nodal.point(geometry, node)[vertical] for node in element.nodes]
            size = max(nodal.distance(geometry, element.nodes[0], node) for node in element.nodes)
            kind = "slab" if max(heights) - min(heights) <= max(joints.tolerance, LEVEL * size) else "wall"
        else:
            continue
        yield from ((first, second, kind) for first, second in combinations(element.nodes, 2))


def _columns(edges: list[Edge], joints: Joints) -> dict[int, Edge]:
    """At most one piece of column above and below each joint: the plumbest, and then the shortest."""

    def rank(edge: Edge) -> tuple[float, ...]:
        length = math.dist(*(joints.centre[joint] for joint in edge.ends))
        return (edge.kind == "tie", -round(edge.slope, 3), length, edge.kind != "beam", *edge.ends)

    below: dict[int, Edge] = {}
    topped = set()
    for edge in sorted((e for e in edges if e.slope >= (0.999 if e.kind == "wall" else PLUMB)), key=rank):
        low, high = edge.ends
        if low not in topped and high not in below:
            below[high] = edge
            topped.add(low)
    return below
