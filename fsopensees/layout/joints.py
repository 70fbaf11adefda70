"""Merge the nodes that an engineer sees as one joint: hinge duplicates and panel zones."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from statistics import median

from fsopensees.layout import graph, nodal
from fsopensees.layout.graph import Pair
from fsopensees.opensees.model import Element, Geometry


@dataclass(frozen=True)
class Joints:
    """A joint goes by the lowest tag among its nodes."""

    of: dict[int, int]  # node: its joint
    nodes: dict[int, list[int]]
    centre: dict[int, tuple[float, ...]]
    ports: dict[int, tuple[int, ...]]  # the nodes to measure from and to attach dampers to
    tolerance: float


def is_panel(element: Element) -> bool:
    return "joint" in element.kind.lower() and len(element.nodes) > 2


def find_joints(geometry: Geometry, vertical: int) -> Joints:
    points = {node: nodal.point(geometry, node) for node in nodal.attached(geometry)}
    bars = [(e.nodes[0], e.nodes[1]) for e in geometry.elements.values() if len(e.nodes) == 2]
    tolerance = _tolerance(geometry, points, bars, vertical)
    # Nodes that merely overlap, as in two frames drawn on top of each other, stay apart.
    hinges = [(a, b) for a, b in (*bars, *geometry.ties) if math.dist(points[a], points[b]) <= tolerance]
    spot = graph.roots(points, hinges)
    panels = [element.nodes for element in geometry.elements.values() if is_panel(element)]
    outlines = _outlines(points, {(spot[a], spot[b]) for a, b in bars}, vertical, tolerance)
    inside = [(nodes[0], node) for nodes in (*panels, *outlines) for node in nodes]
    joint = graph.roots(points, [*hinges, *inside])

    # Joint2D and Joint3D make a centre node with extra degrees of freedom, which no damper can join.
    internal = {nodes[-1] for nodes in panels if len(nodes) % 2}
    slaves = {slave for master, slave in geometry.ties if spot[master] == spot[slave]}
    links = Counter(node for pair in {frozenset(hinge) for hinge in hinges} for node in pair)
    long = [(a, b) for a, b in bars if spot[a] != spot[b]]
    flat = {(a, b) for a, b in long if abs(points[a][vertical] - points[b][vertical]) <= tolerance}
    upright = {node for bar in long if bar not in flat for node in bar}
    corners = upright.intersection(node for bar in flat for node in bar)

    def rank(node: int) -> tuple[float, ...]:
        """The joint proper, before the ends of its hinges or a leaning column drawn on top of it."""
        mass = sum(geometry.masses.get(node, ()))
        return (node not in corners, node in slaves, -links[node], node not in upright, -mass, node)

    nodes, centre, ports = graph.members(joint), {}, {}
    for tag, group in nodes.items():
        centre[tag] = tuple((min(v) + max(v)) / 2 for v in zip(*map(points.__getitem__, group), strict=True))
        off = {n: abs(points[n][vertical] - centre[tag][vertical]) for n in group if n not in internal}
        level = graph.clusters(off, off.__getitem__, tolerance)[0]
        sides = graph.members({node: spot[node] for node in level}).values()
        ports[tag] = tuple(sorted((min(side, key=rank) for side in sides), key=points.__getitem__))
    return Joints(joint, nodes, centre, ports, tolerance)


def _tolerance(
    geometry: Geometry, points: dict[int, tuple[float, ...]], bars: list[Pair], vertical: int
) -> float:
    """Wide enough for coordinates typed to four digits, and far below any member's length."""
    exact = nodal.tolerance(geometry)
    heights = [point[vertical] for point in points.values()]
    coarse = 1e-3 * (max(heights) - min(heights))
    lengths = [length for a, b in bars if (length := math.dist(points[a], points[b])) > coarse]
    return max(exact, min(coarse, 0.02 * median(lengths or [math.inf])))


def _outlines(
    points: dict[int, tuple[float, ...]], bars: set[Pair], vertical: int, tolerance: float
) -> Iterator[tuple[int, ...]]:
    """Panel zones drawn as a rectangle of eight elements, standing on a column by its bottom's middle."""
    up, down, level = {}, {}, []
    for pair in bars:
        low, high = sorted(pair, key=lambda node: points[node][vertical])
        rise = points[high][vertical] - points[low][vertical]
        if rise <= tolerance:
            level += [pair] * (low != high)
        elif rise > 0.999 * math.dist(points[low], points[high]):
            up[low], down[high] = high, low
    beside = graph.neighbours(level)
    for bottom in down.keys() - up.keys():
        corners = [node for node in beside[bottom] if node not in down and up.get(node) in up]
        foot = bottom
        while foot in down:
            foot = down[foot]
        for left, right in combinations(corners, 2):
            sides = (left, up[left], up[up[left]], right, up[right], up[up[right]])
            if math.dist(points[left], points[sides[2]]) < math.dist(points[foot], points[bottom]):
                yield from ((bottom, top, *sides) for top in beside[sides[2]] & beside[sides[5]])
