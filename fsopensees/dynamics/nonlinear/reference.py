"""The engine's steps in plain NumPy, one case at a time: the twin against which the kernels are tested.

It works on the structure as it is given, and finds each step's forces by another method.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.errors import AnalysisError

_MOST_ITERATIONS = 500


Balance = Callable[[Callable[[Floats], Floats]], Floats]
"""Given the displacements at a step's end as a function of a further load on the step, finds that load."""


def plain_history(
    structure: Structure, alpha: Floats, c: Floats, shaking: Shaking, balance: Balance | None = None
) -> dict[str, Floats]:
    """Each kind of response, as (places, samples). `c` may have a row for each step."""
    s, h, ground = structure, shaking.dt, shaking.acceleration
    flexibility = np.linalg.inv(s.stiffness + 2 / h * s.damping + 4 / h**2 * s.mass)
    u, v, f, absolute = np.zeros(s.size), np.zeros(s.size), np.zeros(len(alpha)), np.zeros(len(s.floors))
    steps = [(s.drifts @ u, absolute, f.copy(), s.dampers @ v, s.dampers @ u)]

    def moved(c: Floats, load: Floats, more: Floats) -> Floats:
        free, used = flexibility @ (load + more), np.flatnonzero(c)
        f[...], mobility = 0, 2 / h * s.dampers[used] @ flexibility @ s.dampers[used].T
        f[used] = _forces(mobility, s.dampers[used] @ (2 / h * free - v), alpha[used], c[used])
        return u + free - flexibility @ s.dampers.T @ f

    for both, now in zip(
        ground[:-1] + ground[1:], np.broadcast_to(c, (len(ground) - 1, len(f))), strict=True
    ):
        load = s.load @ both - 2 * s.stiffness @ u + 4 / h * s.mass @ v - s.dampers.T @ f
        ending = partial(moved, now, load)
        du = ending(balance(ending) if balance else 0 * u) - u
        absolute = s.floors @ (4 / h**2 * du - 4 / h * v) + s.floor_ground @ both - absolute
        u, v = u + du, 2 / h * du - v
        steps.append((s.drifts @ u, absolute, f.copy(), s.dampers @ v, s.dampers @ u))
    kinds = "drift", "acceleration", "force", "velocity", "stroke"
    return {kind: np.array(series).T for kind, series in zip(kinds, zip(*steps, strict=True), strict=True)}


def _forces(mobility: Floats, known: Floats, alpha: Floats, c: Floats) -> Floats:
    """Newton's method for mobility f + w = known, halving a step until the residual falls.

    The unknown z is f / C, or w where alpha is over 1, so that f and w both have finite slopes by it.
    """
    of_f, of_w = np.maximum(alpha, 1), np.maximum(1 / alpha, 1)

    def residual(z: Floats) -> Floats:
        return mobility @ (c * np.sign(z) * abs(z) ** of_f) + np.sign(z) * abs(z) ** of_w - known

    z = np.sign(known) * np.minimum(
        abs(known / c / mobility.diagonal()) ** (1 / of_f), abs(known) ** (1 / of_w)
    )
    for _ in range(_MOST_ITERATIONS):
        if (size := np.linalg.norm(now := residual(z))) <= 1e-13 * np.linalg.norm(known):
            return c * np.sign(z) * abs(z) ** of_f
        slopes = mobility * (c * of_f * abs(z) ** (of_f - 1)) + np.diag(of_w * abs(z) ** (of_w - 1))
        step = np.linalg.solve(slopes, now)
        while np.linalg.norm(residual(z - step)) > size:
            step /= 2
        z = z - step
    raise AnalysisError("the dashpots' forces did not converge")
