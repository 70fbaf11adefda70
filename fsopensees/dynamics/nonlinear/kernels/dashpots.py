"""The dashpots' forces and velocities at the end of a step, (4) in docs/theory-nonlinear.md.

`laws` holds LAW vectors for each dashpot, as `TimeStep.laws` lays them out.
"""

from typing import Any

import numpy as np

from fsopensees.dynamics.compiled import inner
from fsopensees.dynamics.nonlinear.kernels.algebra import factor, solve
from fsopensees.dynamics.nonlinear.kernels.lanes import all_less, beyond, every, if_less, larger, smaller
from fsopensees.dynamics.nonlinear.kernels.packing import LAW, NEWTON
from fsopensees.dynamics.nonlinear.kernels.powers import exp2, log2

_REST = 1e-60  # a velocity at which the tangent of a dashpot at rest is taken
_LEAST_POWER = -500.0
_MOST_ITERATIONS = 200
_UNGUARDED = 5  # iterations, after which each must lower the potential
_PATIENCE, _GOOD_ENOUGH = 50, 1e-6  # round-off can put a finer tolerance out of reach
_MOST_HALVINGS = 40
_LAST_CHANGE = 10.0  # how many tolerances the last solve may move the forces
_ROUND_OFF = 1e-15


@inner
def onto_laws(m: int, laws: Any, f: Any, w: Any, work: Any) -> None:
    """Move each force and velocity to a point on its law nearby, (5). `work` (4 m) begins with how far.

    With x = b f, both are velocities. The one that changes less along the law is kept, within the bounds
    that their sum sets, and the other follows from it. They trade places at the knee. Three short loops
    let the processor work on several dashpots at once.
    """
    moved, kept, side, power = work, beyond(work, m), beyond(work, 2 * m), beyond(work, 3 * m)
    for i in range(m):
        law = beyond(laws, LAW * i)
        x = law[0] * f[i]
        total = x + w[i]
        sign, size = if_less(total, 0.0, -1.0, 1.0), larger(_REST, abs(total))
        side[i] = (size - abs(law[5])) * law[5]  # x is kept where this is negative
        least = size * if_less(side[i], 0.0, law[4], 1.0 - law[4])
        kept[i] = smaller(size, larger(least, sign * if_less(side[i], 0.0, x, w[i])))
        moved[i] = sign
    for i in range(m):
        law, log = beyond(laws, LAW * i), log2(kept[i])
        power[i] = larger(_LEAST_POWER, if_less(side[i], 0.0, (log - law[3]) * law[2], law[3] + law[1] * log))
    for i in range(m):
        b, sign = laws[LAW * i], moved[i]
        own, other = sign * kept[i], sign * exp2(power[i])
        x, velocity = if_less(side[i], 0.0, own, other), if_less(side[i], 0.0, other, own)
        moved[i] = abs(x - b * f[i]) + abs(velocity - w[i])
        f[i], w[i] = x * laws[LAW * i + 6], velocity


@inner
def linearise(mobility: Any, m: int, laws: Any, f: Any, w: Any, work: Any) -> None:
    """Take the tangents dw/df at a point on the laws, and factor the step's equations with them."""
    tangent = beyond(work, 4 * m)
    for i in range(m):
        tangent[i] = laws[LAW * i + 2] * w[i] / f[i]
    factor(mobility, m, tangent, beyond(work, NEWTON * m))


@inner
def settle(
    mobility: Any, m: int, laws: Any, known: Any, f: Any, w: Any, work: Any, scale: Any, tolerance: float
) -> bool:
    """Solve mobility f + w = known by Newton's method, and say whether it converged.

    It starts from the last step's f and w, with the tangents and factors that `work` keeps. The last
    point on the laws is left in `work` too. `scale` is the size of the motion so far.
    """
    tangent, last_f, last_w, x = (
        beyond(work, 4 * m),
        beyond(work, 5 * m),
        beyond(work, 6 * m),
        beyond(work, 7 * m),
    )
    close, potential = False, every(np.inf)
    for count in range(_MOST_ITERATIONS):
        for i in range(m):
            x[i] = known[i] - w[i] + tangent[i] * f[i]
        solve(beyond(work, NEWTON * m), m, x)
        size = change = every(0.0)
        for i in range(m):
            b, step = laws[LAW * i], x[i] - f[i]
            last_f[i], last_w[i] = f[i], w[i]
            f[i], w[i] = x[i], w[i] + tangent[i] * step
            size += abs(b * f[i] + w[i])
            change += abs(b * step)
        size = larger(scale[0], size)
        allowed = (tolerance if count < _PATIENCE else max(tolerance, _GOOD_ENOUGH)) * size + 1e6 * _REST
        if close and all_less(change, _LAST_CHANGE * allowed):
            scale[0] = size
            return True

        # Newton's method can swing for ever across a square root, as at alpha = 2. A half step ends that.
        share = every(0.5 if count > _UNGUARDED and count & 3 == 3 else 1.0)
        for _ in range(_MOST_HALVINGS):
            if count > _UNGUARDED:
                for i in range(m):
                    step = share * (x[i] - last_f[i])
                    f[i], w[i] = last_f[i] + step, last_w[i] + tangent[i] * step
            onto_laws(m, laws, f, w, work)
            if count < _UNGUARDED:
                break
            now, noise = _potential(mobility, m, laws, known, f, w)
            if all_less(now - noise, potential):
                potential = now
                break
            share = if_less(now - noise, potential, share, 0.5 * share)

        # Close to the laws, one more solve with the factors at hand restores the frame's equations,
        # unless an old tangent is so steep that its round-off would spoil that.
        error = every(0.0)
        for i in range(m):
            error += work[i] + _ROUND_OFF * abs(tangent[i] * f[i])
        close = not close and all_less(error, allowed) and all_less(0.9, share)
        if not close:
            linearise(mobility, m, laws, f, w, work)
    return False


@inner
def _potential(mobility: Any, m: int, laws: Any, known: Any, f: Any, w: Any) -> Any:
    """The convex function that the solution minimises, (6), and a bound on its round-off."""
    total = gross = every(0.0)
    for i in range(m):
        moved, law = every(0.0), beyond(laws, LAW * i)
        for j in range(m):
            moved += mobility[i * m + j] * f[j]
        total += f[i] * (0.5 * moved - known[i] + (1.0 - law[4]) * w[i])
        gross += abs(f[i]) * (abs(known[i]) + abs(law[0] * f[i] + w[i]))
    return total, 100 * _ROUND_OFF * gross + _REST**3
