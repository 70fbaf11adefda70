"""Newmark's steps for a case in each lane. Equation numbers are those of docs/theory-nonlinear.md."""

from typing import Any

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import inner, kernel
from fsopensees.dynamics.nonlinear.kernels.algebra import add_product, factor
from fsopensees.dynamics.nonlinear.kernels.dashpots import onto_law, settle
from fsopensees.dynamics.nonlinear.kernels.lanes import beyond, every, larger, numbers, vectors


@inner
def yield_to(flexibility: Any, n: int, coupled: bool, load: Any, y: Any) -> None:
    """y = K̂⁻¹ load."""
    for i in range(n):
        y[i] = every(0.0) if coupled else flexibility[i * n + i] * load[i]
    if coupled:
        add_product(flexibility, n, n, load, y)


@kernel(
    "i8(f8, f8, b1, f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[::1], f8[::1], "
    "f8[:, :, ::1], f8[:, ::1], i8[::1], f8[:, ::1], f8[:, :, ::1], f8[:, ::1], f8[:, ::1], f8[:, :, ::1])"
)
def forward(
    h: float,
    tolerance: float,
    coupled: bool,
    flexibility: Floats,  # K̂⁻¹ (n, n)
    momentum: Floats,  # 4 M / h (n,)
    load: Floats,  # L (n, D)
    reach: Floats,  # (m, m + n): the known velocities, from f and y
    mobility: Floats,  # B (m, m)
    push: Floats,  # -K̂⁻¹ Tᵀ (n, m)
    own: Floats,  # (P,) B's diagonal, for the m active dashpots and then for empty ones that are taped
    alpha: Floats,  # (P,)
    laws: Floats,  # (P, 2, lanes)
    rows: Floats,  # (R, n + m): the readings, from u and f; the taped empty dashpots' velocities are first
    orders: Ints,  # (R,) how often each is differentiated in time
    shares: Floats,  # (R, D) of the ground's acceleration
    ground: Floats,  # (steps, D, lanes): a[k] + a[k + 1]
    work: Floats,  # zeros (room, lanes)
    peaks: Floats,  # (R, lanes)
    tape: Floats,  # (steps + 1 or 0, 2 m + R, lanes): tangents (m), f / C (P), and the other readings
) -> int:
    """The number of steps that converged."""
    n, m, count, directions = len(momentum), len(mobility), len(rows), load.shape[1]
    newton = vectors(work)
    u = beyond(newton, m * (m + 6))
    f, y = beyond(u, n), beyond(u, n + m)
    v, r, w = beyond(y, n), beyond(y, 2 * n), beyond(y, 3 * n)
    known, both, scale = beyond(w, m), beyond(w, 2 * m), beyond(w, 3 * m)
    read = beyond(scale, 1)
    last, rate, second = beyond(read, count), beyond(read, 2 * count), beyond(read, 3 * count)
    law, top, b, exponent, order = (
        vectors(laws),
        vectors(peaks),
        numbers(own),
        numbers(alpha),
        numbers(orders),
    )
    inertia = numbers(momentum)

    for i in range(m):
        newton[m + i] = onto_law(f[i], w[i], b[i], exponent[i], law[2 * i], law[2 * i + 1])[2]
    factor(numbers(mobility), m, beyond(newton, m), beyond(newton, 6 * m))
    for k in range(len(ground)):
        shaken = beyond(vectors(ground), k * directions)
        for i in range(n):
            r[i] = inertia[i] * v[i] - 2.0 * u[i]
        add_product(numbers(load), n, directions, shaken, r)
        yield_to(numbers(flexibility), n, coupled, r, y)  # (2)
        for i in range(m):
            known[i], both[i] = 0.0 - w[i], f[i]
        add_product(numbers(reach), m, m + n, f, known)
        if not settle(numbers(mobility), m, exponent, law, known, f, w, newton, scale, tolerance):
            return k
        for i in range(m):
            both[i] += f[i]
        add_product(numbers(push), n, m, both, y)
        for i in range(n):
            u[i] += y[i]
            v[i] = (2 / h) * y[i] - v[i]

        for i in range(count):
            read[i] = every(0.0)
        add_product(numbers(rows), count, n + m, u, read)
        for i in range(count):
            if order[i]:
                now = (2 / h) * (read[i] - last[i]) - rate[i]
                last[i], read[i] = read[i], now
                if order[i] == 2:
                    read[i] = (2 / h) * (now - rate[i]) - second[i]
                    for d in range(directions):
                        read[i] += numbers(shares)[i * directions + d] * shaken[d]
                    second[i] = read[i]
                rate[i] = now
            top[i] = larger(top[i], abs(read[i]))

        if len(tape):
            kept = beyond(vectors(tape), (k + 1) * (2 * m + count))
            for i in range(count):
                kept[2 * m + i] = read[i]
            for i in range(len(own)):
                force, velocity = (f[i], w[i]) if i < m else (every(0.0), read[i - m])
                force, _, tangent = onto_law(force, velocity, b[i], exponent[i], law[2 * i], law[2 * i + 1])
                kept[m + i] = force
                if i < m:
                    kept[i] = tangent
    return len(ground)
