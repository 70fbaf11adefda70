"""Where the frame yielded in OpenSees's histories, and how far."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.hinges.law import Law
from fsopensees.dynamics.hinges.loops import unbroken
from fsopensees.opensees.history import BasicTraces
from fsopensees.problem import Trial
from fsopensees.surrogate.hinges import fit_laws
from fsopensees.surrogate.yielding_parts import YieldingParts

_SECANT, _ROUNDS = 0.75, 8  # the first of the two lines crosses the curve at this share of their knee
_WELL_PAST, _MOST_CORRECTION = 1.3, 4.0
_SOFT = 0.25  # the share of its stiffness that a place has left once it has yielded, and not merely cracked
_OPEN = 1e-3  # the height of a loop, as a share of the range of its force


@dataclass(frozen=True)
class YieldedPlace:
    element: int
    point: tuple[float, ...]  # the end at which a moment acts, or else the element's middle
    action: str  # "moment", "axial force", "torque" or "spring"
    ductility: float  # the peak deformation over that at first yield, gravity's share included in both
    trial: Trial  # that gives it


def yielded(parts: YieldingParts, histories: Mapping[Trial, BasicTraces]) -> list[YieldedPlace]:
    """The most ductile first, each in the history that deforms it most.

    An end that bends about two axes is given once, with the larger ductility.
    """
    farthest = deforming_most(parts, histories)
    places: dict[object, YieldedPlace] = {}
    for trial in dict.fromkeys(farthest):
        basic, own = histories[trial], np.array([each == trial for each in farthest])
        forces, plastic = parts.loops(basic)
        for k, law in fit_laws(parts, [basic], own).items():
            c, ductility = parts.components[k], ductility_of(law, forces[k], plastic[k])
            key = c.element, c.point, c.action
            if ductility > (places[key].ductility if key in places else 1):
                places[key] = YieldedPlace(c.element, c.point, c.action, ductility, trial)
    return sorted(places.values(), key=lambda place: -place.ductility)


def deforming_most(parts: YieldingParts, histories: Mapping[Trial, BasicTraces]) -> list[Trial]:
    """For each component, the history that takes it farthest."""
    if not (histories and parts.components):
        return []
    reaches = [np.abs(np.add(*parts.loops(basic))).max(axis=1, initial=0) for basic in histories.values()]
    trials = list(histories)
    return [trials[k] for k in np.argmax(reaches, axis=0).tolist()]


def ductility_of(law: Law, q: Floats, p: Floats) -> float:
    """From a hinge's force, gravity's included, and its plastic deformation. It is 0 if it did not yield.

    The law is fitted mostly to the large loops, which are rounder and stronger than the first loading.
    So where the history goes well past the law's knee, its own way there gives the first yield.
    """
    x = (q - q[0] + p)[: unbroken(q)]
    if _retraced(x, q[: len(x)]):
        return 0.0
    peaks, ductilities, first, seen = [], [0.0], len(x), 0.0
    for side in (1, -1):
        if not (lines := _two_lines(law, side, float((side * x).max()), side * q[0])):
            continue
        origin, knee, tangent = lines
        along = side * x - origin
        peaks.append(along.max())
        ductilities.append(along.max() / knee)
        if len(past := np.flatnonzero(along[:first] > _WELL_PAST * knee)):
            first = int(past[0])
            seen = _first_yield(along[: first + 1], side * q[: first + 1], tangent)
            seen = float(np.clip(seen, knee / _MOST_CORRECTION, _WELL_PAST * knee))
    return float(max(peaks) / seen if seen else max(ductilities))


def _retraced(x: Floats, q: Floats) -> bool:
    """It came back along the same curve, as a brace that goes slack or a gap does, and so is elastic."""
    farthest, rising = int(np.abs(x).argmax()), q[np.argsort(x)]
    came_back = np.abs(x[farthest:]).min() < np.abs(x[farthest]) / 2
    return bool(came_back and (np.maximum.accumulate(rising) - rising).max() < _OPEN * np.ptp(q))


def _first_yield(x: Floats, force: Floats, tangent: float) -> float:
    """Where the secant to a part of the largest force meets the last tangent, drawn through that force."""
    top = int(force.argmax())
    rising = (force == np.maximum.accumulate(force)) & (force > 0) & (x > 0)
    early = np.flatnonzero(rising & (force <= _SECANT * force[top]))
    stiffness = min(1.0, force[early[-1]] / x[early[-1]]) if len(early) else 1.0
    return float((force[top] - tangent * x[top]) / max(stiffness - tangent, 1e-9))


def _two_lines(law: Law, side: int, peak: float, gravity: float) -> tuple[float, float, float] | None:
    """The law's first loading up to `peak`, as two straight lines with its end and its area.

    Returns the x at which the force is zero, the knee's distance from there, and the last tangent.
    """
    own = law.bends[law.bends[:, 3] == side]
    weights = np.append(law.plays[:, 0], own[:, 0])
    corners = np.append(law.plays[:, 1 if side > 0 else 2], own[:, 1])
    x = np.sort([min(-gravity, 0), *corners[corners < peak], peak])
    force = x - np.maximum(x[:, None] - corners, 0) @ weights + gravity
    if force[-1] <= 0:
        return None
    origin = float(np.interp(0, force, x))
    x, force = np.append(0, x[force > 0] - origin), np.append(0, force[force > 0])
    tangent = 1 - weights[corners < peak].sum()
    above_chord = np.diff(x) @ (force[1:] + force[:-1]) - force[-1] * x[-1]  # twice that area
    if above_chord <= 0:
        return None
    strength = min(force[-1], above_chord / x[-1])  # as if rigid at first, from which it can only rise
    for _ in range(_ROUNDS):
        stiffness = _SECANT * strength / np.interp(_SECANT * strength, force, x)
        if x[-1] <= force[-1] / stiffness:
            return None
        strength = min(force[-1], above_chord / (x[-1] - force[-1] / stiffness))
    return (origin, strength / stiffness, tangent) if tangent < _SOFT * stiffness else None
