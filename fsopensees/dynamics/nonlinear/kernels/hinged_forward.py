"""Newmark's steps for a frame with hinges, for a case in each lane: (10) in docs/theory-nonlinear.md."""

from typing import Any

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import inner, kernel
from fsopensees.dynamics.nonlinear.kernels.algebra import add_product, factor, solve
from fsopensees.dynamics.nonlinear.kernels.condensing import add_rows, condense, have_changed
from fsopensees.dynamics.nonlinear.kernels.dashpots import linearise, onto_laws, settle
from fsopensees.dynamics.nonlinear.kernels.forward import deflect, end_step, record, remember
from fsopensees.dynamics.nonlinear.kernels.hinge_laws import commit, evaluate, find_strengths
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import MEMORY, TRAIT
from fsopensees.dynamics.nonlinear.kernels.lanes import all_less, beyond, every, if_less, numbers, vectors
from fsopensees.dynamics.nonlinear.kernels.packing import NEWTON

_BOLD = 10  # iterations, after which each goes only as far as the next corner of a law
_HALVINGS = 30  # to find that corner
_TOLERANCE = 1e-11  # of the plastic deformations, as a share of the trial forces
_ROUND_OFF = 1e-14


@kernel(
    "i8(f8, b1, f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], i8[::1], "
    "f8[:, ::1], i8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], "
    "f8[:, ::1], f8, f8[:, :, ::1], f8[:, :, ::1], i8, i8, b1, f8[:, ::1], f8[:, ::1], f8[:, :, ::1], "
    "f8[:, :, ::1], f8[:, :, ::1], f8[:, :, ::1], i8[::1])"
)
def hinged_forward(
    h: float,  # from here to `shares`, as for `forward`
    coupled: bool,
    flexibility: Floats,
    momentum: Floats,
    load: Floats,
    reach: Floats,
    mobility: Floats,
    push: Floats,
    rows: Floats,
    orders: Ints,
    shares: Floats,
    spans: Ints,  # the tables of the J hinges' laws
    traits: Floats,
    terms: Floats,
    pull: Floats,  # E (J, m): x from f
    mutual: Floats,  # W (J, J): x from d
    spread: Floats,  # (J, 2 n): y and the plastic load, from d
    drive: Floats,  # (J, m + n): x from f and y
    on_hinges: Floats,  # (R, J) or (0, J): the readings, from p
    tolerance: float,  # from here to `states`, as for `forward`
    laws: Floats,
    ground: Floats,
    first: int,
    stop: int,
    fresh: bool,
    state: Floats,  # (room, lanes); its first vector gets the error of a step that does not converge
    work: Floats,
    gauges: Floats,
    tape: Floats,
    states: Floats,
    hinge_tape: Floats,  # (steps + 1 or 0, MEMORY J, lanes)
    listed: Ints,  # (J,) room for the hinges that yield
) -> int:
    """Returns the step that did not converge, or else `stop`."""
    n, m, readings, directions, count = len(momentum), len(mobility), len(rows), load.shape[1], len(spans)
    u, newton = vectors(state), vectors(work)
    f, y, plastic = beyond(u, n), beyond(u, n + m), beyond(u, 2 * n + m)
    v, r, w = beyond(plastic, n), beyond(plastic, 2 * n), beyond(plastic, 3 * n)
    known, softened, both, scale = beyond(w, m), beyond(w, 2 * m), beyond(w, 3 * m), beyond(w, 4 * m)
    memory = beyond(scale, 1)
    strengths, plays = beyond(memory, MEMORY * count), beyond(memory, (MEMORY + 3) * count)
    p = beyond(plays, len(terms))
    free, at, x, value = beyond(p, count), beyond(p, 2 * count), beyond(p, 3 * count), beyond(p, 4 * count)
    slopes, held, reached = beyond(value, count), beyond(value, 2 * count), beyond(value, 3 * count)
    steep, d, more = beyond(reached, count), beyond(reached, 2 * count), beyond(reached, 3 * count)
    softer = beyond(more, count)
    tables, law, which = (numbers(spans), numbers(traits), numbers(terms)), vectors(laws), numbers(listed)
    frame = numbers(mobility), numbers(pull), numbers(mutual), numbers(traits)
    read, inertia = beyond(vectors(gauges), readings), numbers(momentum)

    a, moving, most = -1, 0, _BOLD + 100 + 4 * len(terms)
    for k in range(first, stop):
        shaken = beyond(vectors(ground), k * directions)
        for i in range(n):
            r[i] = inertia[i] * v[i] - 2.0 * (u[i] - plastic[i])
        add_product(numbers(load), n, directions, shaken, r)
        deflect(numbers(flexibility), n, coupled, r, y)
        for i in range(m):
            known[i], both[i] = 0.0 - w[i], f[i]
        add_product(numbers(reach), m, m + n, f, known)
        find_strengths(tables, count, memory, strengths)
        _copy(count, memory, free)
        add_product(numbers(drive), count, m + n, f, free)
        _copy(count, free, at)
        add_product(numbers(pull), count, m, f, at)
        if fresh and k == first:
            onto_laws(m, law, f, w, newton)
            linearise(numbers(mobility), m, law, f, w, newton)

        # Each pass takes the laws as straight about `at`. It is exact once that lies on the right pieces.
        for passes in range(most):
            for j in range(count):
                if passes and all_less(abs(at[j] - x[j]), 1e-300):
                    value[j], slopes[j] = reached[j], steep[j]
                else:
                    value[j], slopes[j] = evaluate(tables, count, j, memory, strengths, plays, at[j])
            if have_changed(count, slopes, held) or a < 0:
                a = condense(h, frame, m, count, slopes, which, softer)
                factor(softer, m, beyond(newton, 4 * m), beyond(newton, NEWTON * m))
            moving = _list_moving(count, slopes, value, p, which, a)
            for i in range(moving):
                d[i] = frame[3][TRAIT * which[i]] * (value[which[i]] - p[which[i]])
            _flow(frame[2], count, which, a, moving, beyond(softer, m * m), free, at, d, more)
            for i in range(m):
                softened[i] = every(0.0)
            add_rows(numbers(pull), m, which, moving, d, softened)
            for i in range(m):
                softened[i] = known[i] - (2 / h) * softened[i]
            if not settle(softer, m, law, softened, f, w, newton, scale, tolerance):
                u[0] = every(0.0)
                for i in range(m):
                    u[0] += newton[i] / (scale[0] + 1e-300)
                return k
            for i in range(m):
                follow = beyond(softer, m * m + a * a + i * a)
                for j in range(a):
                    d[j] += follow[j] * f[i]
            _copy(count, free, x)
            add_product(numbers(pull), count, m, f, x)
            add_rows(numbers(mutual), count, which, moving, d, x)

            error = size = every(0.0)
            for j in range(count):
                reached[j], steep[j] = evaluate(tables, count, j, memory, strengths, plays, x[j])
                error += abs(reached[j] - value[j] - slopes[j] * (x[j] - at[j]))
                size += abs(x[j]) + abs(at[j]) + abs(p[j])
            allowed = _TOLERANCE * size + 1e-300
            if all_less(error, allowed):
                break
            if passes == most - 1:
                u[0] = error / allowed
                return k
            if passes < _BOLD:
                _turn_back(count, memory, slopes, at, x)
            else:
                _to_next_corner(tables, count, memory, strengths, plays, value, slopes, at, x, allowed)

        _copy(count, reached, p)
        commit(tables, count, memory, strengths, plays, x, p)
        add_rows(numbers(spread), 2 * n, which, moving, d, y)
        for i in range(readings):
            read[i] = every(0.0)
        add_product(numbers(on_hinges), len(on_hinges), count, p, read)
        end_step(h, push, rows, orders, shares, shaken, both, u, v, vectors(gauges))
        if len(tape):
            record(m, len(laws), readings, law, newton, read, beyond(vectors(tape), (k + 1) * tape.shape[1]))
        if len(hinge_tape):
            _copy(MEMORY * count, memory, beyond(vectors(hinge_tape), (k + 1) * MEMORY * count))
        if len(states):
            remember(k - first, readings, vectors(gauges), u, states)
    return stop


@inner
def _copy(count: int, source: Any, target: Any) -> None:
    for i in range(count):
        target[i] = source[i]


@inner
def _list_moving(count: int, slopes: Any, value: Any, p: Any, which: Any, a: int) -> int:
    """After the a hinges that have a slope, list those whose p changes without one. Returns the total."""
    for j in range(count):
        if all_less(slopes[j], 1e-300) and not all_less(
            abs(value[j] - p[j]), _ROUND_OFF * abs(p[j]) + 1e-300
        ):
            which[a] = j
            a += 1
    return a


@inner
def _flow(
    mutual: Any,
    count: int,
    which: Any,
    a: int,
    moving: int,
    factors: Any,
    free: Any,
    at: Any,
    d: Any,
    more: Any,
) -> None:
    """From d at the point `at`, to d where the laws' tangents lead if the dashpots have no force."""
    for i in range(a):
        row, total = beyond(mutual, which[i] * count), free[which[i]] - at[which[i]]
        for k in range(moving):
            total += row[which[k]] * d[k]
        more[i] = total
    solve(factors, a, more)
    for i in range(a):
        d[i] += more[i]


@inner
def _turn_back(count: int, last: Any, slopes: Any, at: Any, x: Any) -> None:
    """Move on to x. A hinge that was to yield, and turns back instead, would overshoot: it stops short."""
    for j in range(count):
        step = x[j] - last[j]
        short = if_less(slopes[j], 0.5, x[j], last[j] + 1e-6 * step)
        at[j] = if_less(step * (at[j] - last[j]), 0.0, short, x[j])


@inner
def _to_next_corner(
    tables: Any,
    count: int,
    memory: Any,
    strengths: Any,
    plays: Any,
    value: Any,
    slopes: Any,
    at: Any,
    x: Any,
    allowed: Any,
) -> None:
    """Move towards x until just past the first corner of any law. Such steps cannot go round in circles."""
    short, long = every(0.0), every(1.0)
    for _ in range(_HALVINGS):
        share, error = 0.5 * (short + long), every(0.0)
        for j in range(count):
            step = share * (x[j] - at[j])
            reached = evaluate(tables, count, j, memory, strengths, plays, at[j] + step)[0]
            error += abs(reached - value[j] - slopes[j] * step)
        short, long = if_less(error, allowed, share, short), if_less(error, allowed, long, share)
    for j in range(count):
        at[j] += long * (x[j] - at[j])
