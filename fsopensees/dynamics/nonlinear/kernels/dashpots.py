"""The dashpots' forces and velocities at the end of a step, (4) in docs/theory-nonlinear.md."""

from typing import Any

import numpy as np

from fsopensees.dynamics.compiled import inner
from fsopensees.dynamics.nonlinear.kernels.algebra import factor, solve
from fsopensees.dynamics.nonlinear.kernels.lanes import all_less, beyond, every, if_less, larger, smaller
from fsopensees.dynamics.nonlinear.kernels.powers import exp2, log2

_REST = 1e-60  # a velocity at which the tangent of a dashpot at rest is taken
_LEAST_POWER = -500.0
_MOST_ITERATIONS = 200
_UNGUARDED = 5  # iterations, after which each must lower the potential
_MOST_HALVINGS = 40
_ROUND_OFF = 1e-13
_STEEP = 1e-15
_LAST_CHANGE = 10.0  # how many tolerances the last solve may move the forces


@inner
def onto_law(f: Any, w: Any, b: float, alpha: float, log_bc: Any, knee: Any) -> Any:
    """A force and a velocity on the dashpot's law, near the given ones, and the tangent dw/df there, (5).

    With x = b f, both are velocities. The larger of x and w changes less along the law, so it is kept,
    within the bounds that their sum sets. The other one follows from it. They trade places at the `knee`.
    """
    total = b * f + w
    sign = if_less(total, 0.0, -1.0, if_less(0.0, total, 1.0, 0.0))
    size = larger(_REST, abs(total))
    # Below the knee x is kept if alpha is under 1, and w if it is over.
    side = (size - knee) * (1.0 if alpha <= 1 else -1.0)
    least = size * if_less(side, 0.0, 1 / (1 + alpha), alpha / (1 + alpha))
    kept = smaller(size, larger(least, sign * if_less(side, 0.0, b * f, w)))
    log = log2(kept)
    other = exp2(larger(_LEAST_POWER, if_less(side, 0.0, (log - log_bc) * (1 / alpha), log_bc + alpha * log)))
    x, speed = if_less(side, 0.0, kept, other), if_less(side, 0.0, other, kept)
    return sign * x * (1 / b), sign * speed, (b / alpha) * speed / x


@inner
def settle(
    mobility: Any,
    m: int,
    alpha: Any,
    laws: Any,
    known: Any,
    f: Any,
    w: Any,
    work: Any,
    scale: Any,
    tolerance: float,
) -> bool:
    """Solve mobility f + w = known by Newton's method, starting from the last step's f, w and factors.

    `work` keeps the tangents and their factors between steps, and its first m vectors get each dashpot's
    distance from its law. `scale` is the size of the motion so far. Returns whether it converged.
    """
    errors, tangent, fresh, x = work, beyond(work, m), beyond(work, 2 * m), beyond(work, 3 * m)
    last_f, last_w, factors = beyond(work, 4 * m), beyond(work, 5 * m), beyond(work, 6 * m)
    close, potential = False, every(np.inf)
    for count in range(_MOST_ITERATIONS):
        for i in range(m):
            x[i] = known[i] - w[i] + tangent[i] * f[i]
        solve(factors, m, x)
        size = change = every(0.0)
        for i in range(m):
            b, step = mobility[i * m + i], x[i] - f[i]
            last_f[i], last_w[i] = f[i], w[i]
            f[i], w[i] = x[i], w[i] + tangent[i] * step
            size += abs(b * f[i] + w[i])
            change += abs(b * step)
        size = larger(scale[0], size)
        allowed = tolerance * size + 1e6 * _REST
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
            error = every(0.0)
            for i in range(m):
                b = mobility[i * m + i]
                force, velocity, fresh[i] = onto_law(f[i], w[i], b, alpha[i], laws[2 * i], laws[2 * i + 1])
                errors[i] = abs(b * (force - f[i])) + abs(velocity - w[i])
                f[i], w[i] = force, velocity
                # An old tangent may be so steep that its round-off alone would spoil the last solve.
                error += errors[i] + _STEEP * abs(tangent[i] * force)
            if count < _UNGUARDED:
                break
            now, noise = _potential(mobility, m, alpha, known, f, w)
            if all_less(now - noise, potential):
                potential = now
                break
            share = if_less(now - noise, potential, share, 0.5 * share)

        # Close to the laws, one more solve with the factors at hand restores the frame's equations.
        close = not close and all_less(error, allowed) and all_less(0.9, share)
        if not close:
            for i in range(m):
                tangent[i] = fresh[i]
            factor(mobility, m, tangent, factors)
    return False


@inner
def _potential(mobility: Any, m: int, alpha: Any, known: Any, f: Any, w: Any) -> Any:
    """The convex function that the solution minimises, and a bound on its round-off."""
    total = gross = every(0.0)
    for i in range(m):
        moved = every(0.0)
        for j in range(m):
            moved += mobility[i * m + j] * f[j]
        total += f[i] * (0.5 * moved - known[i] + alpha[i] / (1 + alpha[i]) * w[i])
        gross += abs(f[i]) * (abs(known[i]) + abs(mobility[i * m + i] * f[i] + w[i]))
    return total, _ROUND_OFF * gross + _REST**3
