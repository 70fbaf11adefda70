"""The adjoint of hinged_forward.py's steps, for one reading at one sample in each lane."""

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import kernel
from fsopensees.dynamics.nonlinear.kernels.algebra import add_product, factor, solve
from fsopensees.dynamics.nonlinear.kernels.backward import credit, gather, seed
from fsopensees.dynamics.nonlinear.kernels.condensing import add_rows, condense, have_changed
from fsopensees.dynamics.nonlinear.kernels.forward import deflect
from fsopensees.dynamics.nonlinear.kernels.hinge_laws import find_strengths, recall, retrace
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import MEMORY, TRAIT
from fsopensees.dynamics.nonlinear.kernels.lanes import beyond, every, numbers, vectors


@kernel(
    "void(f8, b1, f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], i8[:, ::1], f8[:, ::1], "
    "f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, :, :, ::1], f8[:, :, :, ::1], "
    "i8[::1], i8, f8[:, ::1], f8[:, ::1], f8[:, ::1], i8[::1], f8[:, ::1])"
)
def hinged_backward(
    h: float,  # these and the others without a remark are as for `backward` or `hinged_forward`
    coupled: bool,
    flexibility: Floats,
    momentum: Floats,
    reach: Floats,
    mobility: Floats,
    push: Floats,
    spans: Ints,
    traits: Floats,
    terms: Floats,
    pull: Floats,
    mutual: Floats,
    spread: Floats,
    drive: Floats,  # (P + n, J): forward's, transposed, and with the empty dashpots
    tape: Floats,
    hinge_tape: Floats,  # (groups, samples, MEMORY J, lanes)
    design: Ints,
    steps: int,
    rows: Floats,  # (n + P + J, lanes): each lane's reading, from u, f and p
    when: Floats,
    work: Floats,
    listed: Ints,
    slopes: Floats,
) -> None:
    """Names stand for the reading's derivatives by forward's values, but for what is taped, and `steep`."""
    n, (dashpots, m), count = len(momentum), mobility.shape, len(spans)
    tangent = vectors(work)
    force, u = beyond(tangent, m), beyond(tangent, m + dashpots)
    f, earlier, y = beyond(u, n), beyond(u, n + dashpots), beyond(u, n + 2 * dashpots)
    plastic, v, r, w = beyond(y, n), beyond(y, 2 * n), beyond(y, 3 * n), beyond(y, 4 * n)
    known, pulled, factors = beyond(w, m), beyond(w, 2 * m), beyond(w, 2 * m + dashpots)
    before = beyond(factors, m * m)
    after, x = beyond(before, MEMORY * count), beyond(before, 2 * MEMORY * count)
    strengths, plays = beyond(x, 4 * count), beyond(x, 7 * count)
    p = beyond(plays, 2 * len(terms))
    steep, held, d, more = beyond(p, count), beyond(p, 2 * count), beyond(p, 3 * count), beyond(p, 4 * count)
    softer, adjoint = beyond(more, count), (x, plays, beyond(plays, len(terms)))
    tables, which = (numbers(spans), numbers(traits), numbers(terms)), numbers(listed)
    frame = numbers(mobility), numbers(pull), numbers(mutual), numbers(traits)
    row, total, inertia, gamma = vectors(rows), vectors(slopes), numbers(momentum), numbers(traits)

    rate = second = every(0.0)
    a = -1
    gather(hinge_tape, numbers(design), steps, MEMORY * count, before)
    for k in range(steps, 0, -1):
        before, after = after, before
        gather(hinge_tape, numbers(design), k - 1, MEMORY * count, before)
        gather(tape, numbers(design), k, m + dashpots, tangent)
        weight, rate, second = seed(h, vectors(when), k, rate, second)
        for i in range(n + dashpots):
            u[i] += weight * row[i]
        for j in range(count):
            p[j] += weight * row[n + dashpots + j]
        for i in range(n):
            y[i] = u[i] + (2 / h) * v[i]

        find_strengths(tables, count, before, strengths)
        recall(tables, count, before, after, strengths, adjoint, steep)
        if have_changed(count, steep, held) or a < 0:
            a = condense(h, frame, m, count, steep, which, softer)
        for j in range(count):
            d[j] = p[j] * (1 / gamma[TRAIT * j])
        add_product(numbers(spread), count, 2 * n, y, d)
        add_product(numbers(mutual), count, count, x, d)
        for i in range(a):
            more[i] = d[which[i]]
        solve(beyond(softer, m * m), a, more)

        for i in range(dashpots):
            earlier[i] = every(0.0)
        add_product(numbers(push), dashpots, n, y, earlier)
        for i in range(m):
            known[i] = f[i] + earlier[i] + tangent[i] * w[i]
        add_product(numbers(drive), m, count, x, known)
        add_rows(numbers(pull), m, which, a, more, known)
        factor(softer, m, tangent, factors)
        solve(factors, m, known)
        for i in range(m):
            w[i], pulled[i] = 0.0 - known[i], (-2 / h) * known[i]
            follow = beyond(softer, m * m + a * a + i * a)
            for j in range(a):
                more[j] += follow[j] * pulled[i]
        for i in range(a):
            x[which[i]] += more[i]
        add_rows(numbers(mutual), count, which, a, more, d)
        add_product(numbers(pull), count, m, pulled, d)

        add_product(numbers(drive), dashpots + n, count, x, earlier)
        for i in range(dashpots):
            f[i] += earlier[i]
        add_product(numbers(mobility), dashpots, m, w, f)
        add_product(numbers(reach), dashpots + n, m, known, earlier)
        credit(dashpots, vectors(when)[3], k, force, f, total)
        for i in range(dashpots):
            f[i] = earlier[i]
        deflect(numbers(flexibility), n, coupled, y, r)
        for i in range(n):
            u[i], plastic[i] = u[i] - 2.0 * r[i], plastic[i] + 2.0 * r[i]
            v[i] = inertia[i] * r[i] - v[i]

        for j in range(count):
            d[j] *= gamma[TRAIT * j]
        retrace(tables, count, before, after, strengths, adjoint, d)
        for j in range(count):  # q = x - p
            q = x[count + j]
            x[j], p[j], x[count + j] = x[j] + q, p[j] - d[j] - q, every(0.0)
