"""The adjoint of forward.py's steps, for one reading at one sample in each lane: (7)."""

from typing import Any

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import inner, kernel
from fsopensees.dynamics.nonlinear.kernels.algebra import add_product, factor, solve
from fsopensees.dynamics.nonlinear.kernels.forward import deflect
from fsopensees.dynamics.nonlinear.kernels.lanes import beyond, every, if_less, lane_by_lane, numbers, vectors
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH


@kernel(
    "void(f8, b1, f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, :, :, ::1], i8[::1], i8, "
    "f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1])"
)
def backward(
    h: float,
    coupled: bool,
    flexibility: Floats,  # K̂⁻¹ (n, n)
    momentum: Floats,  # 4 M / h (n,)
    reach: Floats,  # (P + n, m): forward's, transposed, and with the empty dashpots
    mobility: Floats,  # B (P, m)
    push: Floats,  # -T K̂⁻¹ (P, n)
    tape: Floats,  # (groups, samples, tangents (m) and forces (P) and more, lanes)
    design: Ints,  # (lanes,) whose tape each lane follows
    steps: int,
    rows: Floats,  # (n + P, lanes): each lane's reading, from u and f
    when: Floats,  # (4, lanes): its sample in the row for its order in time, or else -1; then its moment
    work: Floats,  # zeros (room, lanes)
    slopes: Floats,  # zeros (2 P, lanes), to get the derivatives by log C after the moment, and up to it
) -> None:
    """Each name here stands for the derivative of the reading by forward.py's value of that name."""
    n, (p, m) = len(momentum), mobility.shape
    tangent = vectors(work)
    force, u = beyond(tangent, m), beyond(tangent, m + p)
    f, earlier, y = beyond(u, n), beyond(u, n + p), beyond(u, n + 2 * p)
    v, r, w = beyond(y, n), beyond(y, 2 * n), beyond(y, 3 * n)
    known, factors = beyond(w, m), beyond(w, 2 * m)
    row, sample, total, inertia = vectors(rows), vectors(when), vectors(slopes), numbers(momentum)
    rate = second = every(0.0)
    for k in range(steps, 0, -1):
        gather(tape, numbers(design), k, m + p, tangent)
        weight, rate, second = seed(h, sample, k, rate, second)
        for i in range(n + p):
            u[i] += weight * row[i]

        for i in range(n):
            y[i] = u[i] + (2 / h) * v[i]
        for i in range(p):
            earlier[i] = every(0.0)
        add_product(numbers(push), p, n, y, earlier)
        for i in range(p):
            f[i] += earlier[i]
        for i in range(m):
            known[i] = f[i] + tangent[i] * w[i]
        factor(numbers(mobility), m, tangent, factors)
        solve(factors, m, known)
        for i in range(m):
            w[i] = 0.0 - known[i]
        add_product(numbers(mobility), p, m, w, f)
        add_product(numbers(reach), p + n, m, known, earlier)
        credit(p, sample[3], k, force, f, total)
        for i in range(p):
            f[i] = earlier[i]
        deflect(numbers(flexibility), n, coupled, y, r)
        for i in range(n):
            u[i] -= 2.0 * r[i]
            v[i] = inertia[i] * r[i] - v[i]


@inner
def credit(p: int, moment: Any, k: int, force: Any, f: Any, total: Any) -> None:
    """Add the step that ends at sample k to the slopes by the coefficients that acted in it."""
    for i in range(p):
        total[i] += if_less(moment, float(k), force[i], 0.0) * f[i]
        total[p + i] += if_less(moment, float(k), 0.0, force[i]) * f[i]


@inner
def gather(tape: Any, design: Any, k: int, count: int, target: Any) -> None:
    """The first `count` values at sample k of each lane's own design."""
    width, gathered = tape.shape[2] * WIDTH, lane_by_lane(target)
    for lane in range(WIDTH):
        case = design[lane]
        taped = beyond(numbers(tape), (case // WIDTH * tape.shape[1] + k) * width + case % WIDTH)
        for i in range(count):
            gathered[i * WIDTH + lane] = taped[i * WIDTH]


@inner
def seed(h: float, sample: Any, k: int, rate: Any, second: Any) -> Any:
    """The weight of the reading's row at sample k, and what its derivatives in time carry further back."""
    now = float(k)
    new_second = if_less(abs(sample[2] - now), 0.5, 1.0, 0.0) - second
    new_rate = if_less(abs(sample[1] - now), 0.5, 1.0, 0.0) - rate + (2 / h) * (new_second - second)
    return if_less(abs(sample[0] - now), 0.5, 1.0, 0.0) + (2 / h) * (new_rate - rate), new_rate, new_second
