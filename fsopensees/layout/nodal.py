"""Small questions about a model's nodes."""

import math

from fsopensees.opensees.model import Geometry

ROUND_OFF = 1e-6  # of the model's size
ALIKE = 1e-12  # of a node's sway


def point(geometry: Geometry, node: int) -> tuple[float, ...]:
    """Three coordinates, whatever the model's dimension."""
    return (*geometry.nodes[node], 0.0, 0.0)[:3]


def distance(geometry: Geometry, first: int, second: int) -> float:
    return math.dist(point(geometry, first), point(geometry, second))


def mass(geometry: Geometry, node: int, axis: int) -> float:
    """The node's mass along an axis, or 0 where it cannot move that way."""
    masses = geometry.masses.get(node, ())
    return masses[axis] if axis < len(masses) and not is_fixed(geometry, node, axis) else 0.0


def is_fixed(geometry: Geometry, node: int, axis: int) -> bool:
    return axis in geometry.fixed.get(node, ())


def sway(geometry: Geometry, node: int, axis: int) -> float:
    """How far the node moves under the inertia forces along the axis. NaN where that is not known."""
    if is_fixed(geometry, node, axis):
        return 0.0
    return geometry.sway[node][axis] if node in geometry.sway else math.nan


def slip(geometry: Geometry, first: int, second: int, axis: int) -> float:
    """How far two nodes move apart in that sway."""
    return abs(sway(geometry, second, axis) - sway(geometry, first, axis))


def is_held(geometry: Geometry, node: int, axis: int) -> bool:
    """Whether the node moves with the ground, being fixed or tied to what is."""
    return sway(geometry, node, axis) == 0


def move_as_one(geometry: Geometry, first: int, second: int, axis: int) -> bool:
    """Whether supports or ties leave the two nodes no motion between them."""
    return slip(geometry, first, second, axis) <= ALIKE * abs(sway(geometry, first, axis))


def is_support(geometry: Geometry, node: int) -> bool:
    axes = [axis for axis in range(len(geometry.nodes[node])) if axis not in geometry.adrift(node)]
    return bool(axes) and all(is_fixed(geometry, node, axis) for axis in axes)


def attached(geometry: Geometry) -> set[int]:
    """The nodes that an element or a tie holds. Scripts leave spare ones lying about."""
    held = {node for element in geometry.elements.values() for node in element.nodes}
    return held.union(*geometry.ties) & geometry.nodes.keys()


def tolerance(geometry: Geometry, share: float = ROUND_OFF) -> float:
    """Coordinates that differ by no more than this are the same."""
    return max(share * max(extent(geometry, axis) for axis in range(3)), 1e-9)


def extent(geometry: Geometry, axis: int) -> float:
    values = [point(geometry, node)[axis] for node in attached(geometry)]
    return max(values) - min(values) if values else 0.0


def moving_axes(geometry: Geometry) -> list[int]:
    """The axes along which mass can move. A token mass, put there to please a solver, does not count."""
    totals = [
        sum(mass(geometry, node, axis) for node in geometry.masses if not is_held(geometry, node, axis))
        for axis in range(geometry.ndm)
    ]
    if max(totals) > 0:
        return [axis for axis, total in enumerate(totals) if total > 1e-6 * max(totals)]
    return [a for a in range(geometry.ndm) if not all(is_fixed(geometry, n, a) for n in geometry.nodes)]
