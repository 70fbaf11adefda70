"""Newmark's steps for a case in each lane. Equation numbers are those of docs/theory-nonlinear.md."""

from typing import Any

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import inner, kernel
from fsopensees.dynamics.nonlinear.kernels.algebra import add_product
from fsopensees.dynamics.nonlinear.kernels.dashpots import linearise, onto_laws, settle
from fsopensees.dynamics.nonlinear.kernels.lanes import (
    beyond,
    every,
    if_less,
    larger,
    numbers,
    smaller,
    vectors,
)
from fsopensees.dynamics.nonlinear.kernels.packing import LAW
from fsopensees.dynamics.nonlinear.kernels.powers import exp2, log2


@inner
def deflect(flexibility: Any, n: int, coupled: bool, load: Any, y: Any) -> None:
    """y = K̂⁻¹ load."""
    for i in range(n):
        y[i] = every(0.0) if coupled else flexibility[i * n + i] * load[i]
    if coupled:
        add_product(flexibility, n, n, load, y)


@kernel(
    "i8(f8, b1, f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], i8[::1], "
    "f8[:, ::1], f8, f8[:, :, ::1], f8[:, :, ::1], i8, i8, b1, f8[:, ::1], f8[:, ::1], f8[:, :, ::1], "
    "f8[:, :, ::1], f8[:, :, ::1])"
)
def forward(
    h: float,
    coupled: bool,
    flexibility: Floats,  # K̂⁻¹ (n, n)
    momentum: Floats,  # 4 M / h (n,)
    load: Floats,  # L (n, D)
    reach: Floats,  # (m, m + n): the known velocities, from f and y
    mobility: Floats,  # B (m, m)
    push: Floats,  # -K̂⁻¹ Tᵀ (n, m)
    rows: Floats,  # (R, n + m): the readings, from u and f; the velocities of empty dashpots come first
    orders: Ints,  # (R,) how often each is differentiated in time; -1 - i sums the work of dashpot i on it
    shares: Floats,  # (R, D) of the ground's acceleration
    tolerance: float,
    laws: Floats,  # (P, LAW, lanes): of the m active dashpots, and then of empty ones for the tape
    ground: Floats,  # (steps, D, lanes): a[k] + a[k + 1]
    first: int,
    stop: int,
    fresh: bool,  # whether the laws are new, so that `newton` holds nothing of use
    state: Floats,  # (4 n + 4 m + 1, lanes): u, f, y, v and more, zero at first
    newton: Floats,  # (m (NEWTON + m), lanes): what `settle` keeps
    gauges: Floats,  # (6, R, lanes): the readings' highest values first and their lowest last, zero at first
    tape: Floats,  # (steps + 1 or 0, 2 m + R, lanes): tangents (m), forces (P), and the other readings
    states: Floats,  # (stop - first or 0, size, lanes): what `remember` keeps of each step
) -> int:
    """Take the steps from `first` to `stop`. Returns the step that did not converge, or else `stop`."""
    n, m, count, directions = len(momentum), len(mobility), len(rows), load.shape[1]
    u, work, law = vectors(state), vectors(newton), vectors(laws)
    f, y = beyond(u, n), beyond(u, n + m)
    v, r, w = beyond(y, n), beyond(y, 2 * n), beyond(y, 3 * n)
    known, both, scale = beyond(w, m), beyond(w, 2 * m), beyond(w, 3 * m)
    read, inertia = beyond(vectors(gauges), count), numbers(momentum)

    for k in range(first, stop):
        shaken = beyond(vectors(ground), k * directions)
        for i in range(n):
            r[i] = inertia[i] * v[i] - 2.0 * u[i]
        add_product(numbers(load), n, directions, shaken, r)
        deflect(numbers(flexibility), n, coupled, r, y)  # (2)
        for i in range(m):
            known[i], both[i] = 0.0 - w[i], f[i]
        add_product(numbers(reach), m, m + n, f, known)
        if fresh and k == first:
            onto_laws(m, law, f, w, work)
            linearise(numbers(mobility), m, law, f, w, work)
        if not settle(numbers(mobility), m, law, known, f, w, work, scale, tolerance):
            return k
        for i in range(count):
            read[i] = every(0.0)
        end_step(h, push, rows, orders, shares, shaken, both, u, v, vectors(gauges))
        if len(tape):
            taped = beyond(vectors(tape), (k + 1) * (2 * m + count))
            record(m, len(laws), count, law, work, read, taped)
        if len(states):
            remember(k - first, count, vectors(gauges), u, states)
    return stop


@inner
def remember(k: int, count: int, gauges: Any, state: Any, states: Any) -> None:
    """All that a history needs to go on from here: what its gauges carry, and then its state."""
    size = states.shape[1]
    kept = beyond(vectors(states), k * size)
    for i in range(3 * count):
        kept[i] = gauges[2 * count + i]
    for i in range(size - 3 * count):
        kept[3 * count + i] = state[i]


@inner
def end_step(
    h: float,
    push: Any,
    rows: Any,
    orders: Any,
    shares: Any,
    shaken: Any,
    both: Any,
    u: Any,
    v: Any,
    gauges: Any,
) -> None:
    """Move the frame by (3), and add to its readings. After u lie f and y; `both` has the last step's f."""
    (n, m), (count, directions) = push.shape, shares.shape
    f, y, read = beyond(u, n), beyond(u, n + m), beyond(gauges, count)
    for i in range(m):
        both[i] += f[i]
    add_product(numbers(push), n, m, both, y)
    for i in range(n):
        u[i] += y[i]
        v[i] = (2 / h) * y[i] - v[i]
    add_product(numbers(rows), count, n + m, u, read)
    _gauge(h, count, numbers(orders), numbers(shares), directions, shaken, both, gauges)


@inner
def _gauge(
    h: float, count: int, orders: Any, shares: Any, directions: int, shaken: Any, both: Any, highest: Any
) -> None:
    """Differentiate the readings as Newmark's method does, and keep their extremes."""
    read, last = beyond(highest, count), beyond(highest, 2 * count)
    rate, second, lowest = beyond(last, count), beyond(last, 2 * count), beyond(last, 3 * count)
    for i in range(count):
        value = read[i]
        if orders[i] < 0:
            rate[i] += 0.5 * both[-1 - orders[i]] * (value - last[i])
            last[i], value = value, rate[i]
            read[i] = value
        elif orders[i]:
            now = (2 / h) * (value - last[i]) - rate[i]
            last[i], value = value, now
            if orders[i] == 2:
                value = (2 / h) * (now - rate[i]) - second[i]
                for d in range(directions):
                    value += shares[i * directions + d] * shaken[d]
                second[i] = value
            rate[i], read[i] = now, value
        highest[i], lowest[i] = larger(highest[i], value), smaller(lowest[i], value)


@inner
def record(m: int, p: int, count: int, laws: Any, work: Any, read: Any, tape: Any) -> None:
    """What the adjoint needs of a step, and its readings."""
    f, w = beyond(work, 5 * m), beyond(work, 6 * m)
    for i in range(m):
        tape[i], tape[m + i] = laws[LAW * i + 2] * w[i] / f[i], f[i]
    for i in range(m, p):
        law, velocity = beyond(laws, LAW * i), read[i - m]
        force = law[6] * exp2(law[3] + law[1] * log2(larger(1e-60, abs(velocity))))
        tape[m + i] = if_less(velocity, 0.0, 0.0 - force, if_less(0.0, velocity, force, 0.0))
    for i in range(p - m, count):
        tape[2 * m + i] = read[i]
