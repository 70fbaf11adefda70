"""Newmark's method, one step at a time: the reference for the blocked engine and for a reduced basis.

Equation numbers are those of docs/theory.md.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Matrix
from fsopensees.dynamics.modes import factorize
from fsopensees.dynamics.structure import Shaking, Structure


@dataclass(frozen=True)
class History:
    drifts: Floats  # (drifts, samples)
    strokes: Floats  # (locations, samples)
    velocities: Floats  # (locations, samples)
    accelerations: Floats  # (floors, samples), absolute


def newmark(
    structure: Structure, c: Floats, shaking: Shaking, broken: tuple[int, Floats] | None = None
) -> History:
    """Average acceleration from rest and equilibrium (2), on a sparse or a dense structure.

    `broken` gives a sample, and the coefficients in the steps after it.
    """
    s, h, ground = structure, shaking.dt, shaking.acceleration
    damping, solve = effective_system(s, c, h)
    u, v = np.zeros(s.size), np.zeros(s.size)
    # M ü and R ü stand in for ü, which a singular mass leaves open.
    inertia, relative = s.load @ ground[0], -s.floor_ground @ ground[0]
    steps = [(s.drifts @ u, s.dampers @ u, s.dampers @ v, np.zeros_like(relative))]
    for sample, now in enumerate(ground[1:]):
        if broken and sample == broken[0]:
            damping, solve = effective_system(s, broken[1], h)
        du = solve(s.load @ now + inertia + 4 / h * (s.mass @ v) + damping @ v - s.stiffness @ u)
        both = 4 / h**2 * du - 4 / h * v  # ü at this step plus ü at the last
        u, v = u + du, 2 / h * du - v
        inertia, relative = s.mass @ both - inertia, s.floors @ both - relative
        steps.append((s.drifts @ u, s.dampers @ u, s.dampers @ v, relative + s.floor_ground @ now))
    return History(*(np.array(series).T for series in zip(*steps, strict=True)))


def effective_system(s: Structure, c: Floats, h: float) -> tuple[Matrix, Callable[[Floats], Floats]]:
    """The total damping, and a solver for K + 2 C / h + 4 M / h²."""
    damping = s.damping + s.dampers.T @ (sparse.diags_array(c) @ s.dampers)
    effective = s.stiffness + 2 / h * damping + 4 / h**2 * s.mass
    return damping, factorize(effective).solve if sparse.issparse(effective) else np.linalg.inv(effective).dot
