"""Where the frame yielded in one of OpenSees's histories, and how far."""

from dataclasses import dataclass

import numpy as np

from fsopensees.building.hinges.fitted import fit_laws
from fsopensees.building.hinges.members import Members
from fsopensees.dynamics.hinges.law import Law
from fsopensees.dynamics.hinges.loops import unbroken
from fsopensees.opensees.history import BasicTraces

# What tells yielding from cracking: the last tangent over the secant to the knee, and the knee's force
# over the last one.
_SOFT, _STRONG = 0.25, 0.3


@dataclass(frozen=True)
class YieldedPlace:
    element: int
    kind: str  # OpenSees's name for the element's class
    nodes: tuple[int, ...]
    point: tuple[float, ...]  # the end at which a moment acts, or else the element's middle
    action: str  # "moment", "axial force", "torque" or "spring"
    ductility: float  # the peak deformation over that at yield, gravity's share included in both


def yielded(members: Members, basic: BasicTraces | None) -> list[YieldedPlace]:
    """The most ductile first. An end that bends about two axes is given once, with the larger ductility."""
    if basic is None:
        return []
    forces, plastic = members.loops(basic)
    places: dict[object, YieldedPlace] = {}
    for k, law in fit_laws(members, [basic]).items():
        gravity, c = forces[k, 0], members.components[k]
        x = (forces[k] - gravity + plastic[k])[: unbroken(forces[k])]
        ductility = max(_ductility(law, side, float((side * x).max()), side * gravity) for side in (1, -1))
        key = c.element, c.point, c.action
        if ductility > (places[key].ductility if key in places else 1):
            places[key] = YieldedPlace(c.element, c.kind, c.nodes, c.point, c.action, ductility)
    return sorted(places.values(), key=lambda place: -place.ductility)


def _ductility(law: Law, side: int, peak: float, gravity: float) -> float:
    """Yield is the knee of the law's first loading: the point highest above the chord to the peak."""
    own = law.bends[law.bends[:, 3] == side]
    weights = np.append(law.plays[:, 0], own[:, 0])
    corners = np.append(law.plays[:, 1 if side > 0 else 2], own[:, 1])
    weights, corners = weights[corners < peak], corners[corners < peak]
    points = np.append(corners, peak)
    forces = points - np.maximum(points[:, None] - corners, 0) @ weights + gravity
    points += gravity
    strong = np.flatnonzero(forces[:-1] > _STRONG * abs(forces[-1]))
    if not len(strong):
        return 0.0
    knee = strong[(forces - points * forces[-1] / points[-1])[strong].argmax()]
    has_yielded = 1 - weights.sum() < _SOFT * forces[knee] / points[knee]
    return float(points[-1] / points[knee]) if has_yielded else 0.0
