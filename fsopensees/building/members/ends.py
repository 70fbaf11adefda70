"""Which of OpenSees's answers make the forces at a member's two ends."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.extraction.end_forces import LOCAL, NODAL, EndForces
from fsopensees.opensees.history.job import ForceTerm
from fsopensees.opensees.model import Geometry

Terms = tuple[ForceTerm, ...]

_ALONG = 0.7  # the least cosine between a member's own x and its nodes, which rigid offsets can turn
_ALIKE = 0.01  # of a member's end force


def end_terms(tag: int, forces: EndForces, geometry: Geometry, least: float) -> list[Terms]:
    """In the order of `localForce`; none if they cannot be read. Forces under `least` are round-off.

    That response is taken only if it is what the member puts on its nodes, which make the reactions.
    Otherwise those nodal forces are turned to the member's axis.
    """
    axis = member_axis(tag, geometry)
    if LOCAL in forces.gravity and _is_sound(tag, forces, geometry, least):
        return [((tag, LOCAL, k, 1.0),) for k in range(len(forces.gravity[LOCAL]))]
    if NODAL not in forces.gravity or not forces.slopes[NODAL].any():
        return []
    starts = first_places(tag, forces, geometry)
    if "truss" in geometry.elements[tag].kind.lower():
        turn = axis[None]
    elif len(axis) == 2 and len(forces.gravity[NODAL]) == 6:
        turn = np.array([[*axis, 0], [-axis[1], axis[0], 0], [0, 0, 1]])
    else:
        return []  # in space, nothing tells which way its section is turned
    return [
        tuple((tag, NODAL, start + k, weight) for k, weight in enumerate(row) if weight)
        for start in starts
        for row in turn.tolist()
    ]


def member_axis(tag: int, geometry: Geometry) -> Floats:
    first, second = geometry.elements[tag].nodes
    span = np.subtract(geometry.nodes[second], geometry.nodes[first])
    return np.asarray(span / np.linalg.norm(span))


def first_places(tag: int, forces: EndForces, geometry: Geometry) -> tuple[int, int]:
    """Where each end begins among the nodal forces."""
    return 0, sum(node == geometry.elements[tag].nodes[0] for node, _ in forces.freedoms)


def under_gravity(terms: Terms, found: Mapping[int, EndForces]) -> float:
    return float(sum(weight * found[tag].gravity[name][k] for tag, name, k, weight in terms))


def slopes(terms: Terms, found: Mapping[int, EndForces]) -> Iterator[tuple[int, int, float]]:
    """(node, freedom, slope), to be summed."""
    for tag, name, k, weight in terms:
        row = (weight * found[tag].slopes[name][k]).tolist()
        yield from ((*freedom, slope) for freedom, slope in zip(found[tag].freedoms, row, strict=True))


def opposite(terms: Sequence[ForceTerm]) -> Terms:
    return tuple((tag, name, k, -weight) for tag, name, k, weight in terms)


def _is_sound(tag: int, forces: EndForces, geometry: Geometry, least: float) -> bool:
    axis, local, rows = member_axis(tag, geometry), forces.gravity[LOCAL], forces.slopes[LOCAL]
    half, far = len(local) // 2, geometry.elements[tag].nodes[1]
    if not rows.any() or np.abs(rows[0] + rows[half]).max() > 1e-3 * np.abs(rows[0]).max():
        return False
    # A link's x is whatever its script said, which may be across it or backward.
    stretch = rows[half, [forces.freedoms.index((far, k)) for k in range(len(axis))]]
    if stretch @ axis < _ALONG * np.linalg.norm(stretch):
        return False
    if NODAL not in forces.gravity:
        return True
    nodal = forces.gravity[NODAL]
    own = [np.linalg.norm(local[k : k + min(half, len(axis))]) for k in (0, half)]
    true = [np.linalg.norm(nodal[k : k + len(axis)]) for k in first_places(tag, forces, geometry)]
    return bool(np.abs(np.subtract(own, true)).max() <= _ALIKE * max(true) + least)
