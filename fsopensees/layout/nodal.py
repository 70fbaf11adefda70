"""Small questions about a model's nodes."""

import math

from fsopensees.opensees.model import Geometry

ROUND_OFF = 1e-6  # of the model's size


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


def is_support(geometry: Geometry, node: int) -> bool:
    return all(is_fixed(geometry, node, axis) for axis in range(len(geometry.nodes[node])))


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
    totals = [sum(mass(geometry, node, axis) for node in geometry.masses) for axis in range(geometry.ndm)]
    if max(totals) > 0:
        return [axis for axis, total in enumerate(totals) if total > 1e-6 * max(totals)]
    return [a for a in range(geometry.ndm) if not all(is_fixed(geometry, n, a) for n in geometry.nodes)]
