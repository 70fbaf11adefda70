"""Taking the hinges that yield out of a step's equations, which leaves the dashpots a softer frame: (11)."""

from typing import Any

from fsopensees.dynamics.compiled import inner
from fsopensees.dynamics.nonlinear.kernels.algebra import factor, solve
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import TRAIT
from fsopensees.dynamics.nonlinear.kernels.lanes import all_less, beyond, every, larger

_STUCK = 1e-30  # the slope of a hinge that is listed, in a lane where it does not yield
_NONE = 1e-300


@inner
def have_changed(count: int, slopes: Any, held: Any) -> bool:
    """Whether any slope differs from the one that is `held`, which it replaces."""
    change = every(0.0)
    for j in range(count):
        change += abs(slopes[j] - held[j])
        held[j] = slopes[j]
    return not all_less(change, _NONE)


@inner
def condense(h: float, frame: Any, m: int, count: int, slopes: Any, listed: Any, work: Any) -> int:
    """List the hinges that have a slope in some lane, and return their number a.

    `frame` is (B, E, W, traits). `work` gets the softer B (m, m), then the factors of H (a, a), and then
    H⁻¹ E as (m, a).
    """
    mobility, pull, mutual, traits = frame
    a = 0
    for j in range(count):
        if not all_less(slopes[j], _NONE):
            listed[a] = j
            a += 1
    factors = beyond(work, m * m)
    follow = beyond(factors, a * a)
    added = beyond(follow, m * a)
    for i in range(a):
        j = listed[i]
        added[i] = 1.0 / (traits[TRAIT * j] * larger(_STUCK, slopes[j]))
        for k in range(i, a):
            factors[i * a + k] = every(-mutual[j * count + listed[k]])
    factor(factors, a, added, factors)
    for i in range(m):
        own = beyond(follow, i * a)
        for k in range(a):
            own[k] = every(pull[listed[k] * m + i])
        solve(factors, a, own)
        for other in range(i + 1):
            total = every(0.0)
            for k in range(a):
                total += pull[listed[k] * m + other] * own[k]
            work[i * m + other] = work[other * m + i] = mobility[i * m + other] + (2 / h) * total
    return a


@inner
def add_rows(matrix: Any, width: int, listed: Any, a: int, x: Any, y: Any) -> None:
    """y += the listed rows of a matrix, each times its x. Four rows share each store of y."""
    whole = a - (a & 3)
    for i in range(0, whole, 4):
        first, second = beyond(matrix, listed[i] * width), beyond(matrix, listed[i + 1] * width)
        third, fourth = beyond(matrix, listed[i + 2] * width), beyond(matrix, listed[i + 3] * width)
        p, q, r, s = x[i], x[i + 1], x[i + 2], x[i + 3]
        for k in range(width):
            y[k] = y[k] + first[k] * p + second[k] * q + third[k] * r + fourth[k] * s
    for i in range(whole, a):
        first, p = beyond(matrix, listed[i] * width), x[i]
        for k in range(width):
            y[k] += first[k] * p
