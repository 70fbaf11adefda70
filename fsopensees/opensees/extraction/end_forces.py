"""Members' `localForce`, under gravity and as their nodes move. This runs in the child."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees import library
from fsopensees.opensees.extraction.nudges import Freedom, rates
from fsopensees.opensees.model import Loaded


@dataclass(frozen=True)
class EndForces:
    """Those on the first end and then on the second, each beginning with the force along the member."""

    gravity: Floats  # (forces,)
    freedoms: tuple[Freedom, ...]
    slopes: Floats  # (forces, freedoms)


def read_end_forces(loaded: Loaded, tags: Sequence[int]) -> dict[int, EndForces]:
    """An element is left out if it gives none, or if they are not a member's, whose two ends balance."""
    ops = library.load()
    gravity = {tag: np.array(ops.eleResponse(tag, "localForce") or ()) for tag in tags}
    slopes = rates(ops, {tag: ["localForce"] for tag in tags if len(gravity[tag]) in (2, 4, 6, 12)})
    found = {
        tag: EndForces(gravity[tag], tuple(by), np.array([*by.values()]).T) for tag, by in slopes.items()
    }
    return {tag: forces for tag, forces in found.items() if _balanced(forces)}


def _balanced(forces: EndForces) -> bool:
    first, second = forces.slopes[0], forces.slopes[len(forces.gravity) // 2]
    sound = np.isfinite(forces.gravity).all() and np.isfinite(forces.slopes).all() and forces.slopes.any()
    return bool(sound and np.abs(first + second).max() <= 1e-3 * np.abs(first).max())
