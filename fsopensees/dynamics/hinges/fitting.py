"""A hinge's law from its loops, by least squares on its force."""

from dataclasses import replace
from itertools import product

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.hinges.law import Law
from fsopensees.dynamics.hinges.loops import Loops
from fsopensees.dynamics.hinges.merging import simplified
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import RETRACING, SECANT, SLACK

MOST_TERMS = 14
_SHARES = (0.1, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.87, 0.94, 1.0, 1.1, 1.25, 1.5)  # of the largest force
_WIDENING = 1.5  # from one threshold to the next, beyond those
_LEAST_HARDENING = 0.005  # the force that the last slope adds over all the loops, as a share of the largest
_PLAYS_FIRST = 1e-4  # a price on bends, which say nothing of a side that has yet to yield
_WORTH = 0.9  # a change of strength must bring the misfit down to this share
_GOOD = 0.02  # a misfit, as a share of the force, that needs nothing more
_POOR = 0.2  # and one that is put down to something else than a change of strength
_MOST_GAIN = 0.6  # of strength, over the range of a partner's force
_ROUNDS = 3


def fit_law(loops: Loops, partners: tuple[int, ...], steady: bool = False) -> Law:
    """The law names the loops' `partners` only if they matter. A `steady` one never changes its strength."""
    plain = _weighed(_candidates(loops), loops)
    best, misfit = plain, float(np.linalg.norm(loops.misfit(plain)))
    needed = min(_WORTH * misfit, _POOR * loops.size)
    for _ in range(_ROUNDS if misfit > _GOOD * loops.size and not steady else 0):
        if (changed := _with_strength(best, loops)) is None:
            break
        trial = _weighed(changed, loops)
        if (now := float(np.linalg.norm(loops.misfit(trial)))) > 0.98 * misfit:
            break
        best, misfit = trial, now
    law = _weighed(simplified(best if misfit < needed else plain, loops), loops)
    used = np.flatnonzero(law.gains.any(axis=1))
    return replace(law, partners=tuple(partners[k] for k in used), gains=law.gains[used])


def _candidates(loops: Loops) -> Law:
    """Every term that the law may have."""
    g, reach = loops.gravity, np.abs(loops.x).max()
    sides = np.maximum([loops.q.max(), -loops.q.min()], 0.1 * np.abs(loops.q).max())
    beyond = np.log(max(reach / sides.min() / _SHARES[-1], 1)) / np.log(_WIDENING)
    shares = np.append(_SHARES, _SHARES[-1] * np.geomspace(_WIDENING, _WIDENING ** max(beyond, 1), 6))
    # A hinge may be as strong both ways, which gravity's force then hides, or as strong as it was seen to be.
    even = shares * np.abs(loops.q + g).max()
    backlash = np.vstack([np.column_stack([even - g, even + g])[even > abs(g)], np.outer(shares, sides)])
    bends = [
        (0.0, share * sides[k], kind, side)
        for (k, side), kind, share in product(enumerate((1, -1)), (RETRACING, SECANT, SLACK), shares[1::2])
    ]
    peak = np.abs(loops.q + g).argmax()
    return Law(
        plays=np.column_stack([np.zeros(len(backlash)), backlash]),
        bends=np.array(bends),
        gains=np.zeros((len(loops.partners), 2)),
        onset=float(abs(loops.x[peak])),
    )


def _weighed(law: Law, loops: Loops) -> Law:
    """The few terms that fit best, with their weights.

    x less a term is the force of a spring that yields. The hinge is such springs side by side, and one
    that stays elastic on each side. Their stiffnesses are not negative, and on each side they sum to 1.
    """
    from scipy.optimize import nnls  # slow to import, and of no use to a frame that stays elastic

    x, q, count = loops.x[loops.points], loops.q[loops.points], len(law.plays)
    halves = np.column_stack([np.maximum(x, 0), np.minimum(x, 0)])
    acts = np.hstack([np.ones((2, count)), [law.bends[:, 3] > 0, law.bends[:, 3] < 0], np.eye(2)])
    terms = np.hstack([loops.terms(law), np.zeros((len(x), 2))])
    least = _LEAST_HARDENING * min(1.0, np.abs(q).max() / np.abs(x).max())
    springs = loops.weights[:, None] * (halves @ acts - terms) / loops.size
    wanted = loops.weights * (q - least * x) / loops.size
    sizes = np.linalg.norm(springs, axis=0) + 1e-3
    price = _PLAYS_FIRST * np.r_[np.zeros(count), np.ones(len(law.bends)), 0, 0]
    gram, known = springs.T @ springs, springs.T @ wanted - price
    gram = gram / np.outer(sizes, sizes) + 1e-10 * np.eye(len(sizes))
    effect = np.append(np.abs(terms[:, :-2]).max(axis=0), [np.inf, np.inf])
    kept, held = np.flatnonzero(effect > 0), 1e2 / least**0.5  # a stiff spring needs its sums very exact
    while True:
        root = np.linalg.cholesky(gram[np.ix_(kept, kept)])
        rows = np.vstack([root.T, held * acts[:, kept] / sizes[kept]])
        goal = np.append(np.linalg.solve(root, (known / sizes)[kept]), np.full(2, held * (1 - least)))
        weights = np.zeros(len(sizes))
        weights[kept] = nnls(rows, goal, maxiter=100 * len(kept))[0] / sizes[kept]
        used = np.flatnonzero(weights[:-2])
        if len(used) <= MOST_TERMS:
            break
        kept = np.append(np.delete(used, weights[used].argmin()), kept[-2:])
    weights = weights[:-2] * min(1.0, (1 - least) / max((acts[:, :-2] @ weights[:-2]).max(), 1e-300))
    plays = np.column_stack([weights[:count], law.plays[:, 1:]])
    bends = np.column_stack([weights[count:], law.bends[:, 1:]])
    return replace(law, plays=plays[plays[:, 0] > 0], bends=bends[bends[:, 0] > 0])


def _with_strength(law: Law, loops: Loops) -> Law | None:
    """Every candidate term, with the gains and the loss after one step of Gauss and Newton's method."""
    spans = np.abs(loops.partners).max(axis=1, initial=1e-300)
    beyond = loops.farthest.max() - law.onset
    units = np.append(np.repeat(1 / spans, 2), 1 / beyond if beyond > 0.3 * law.onset else 0.0)
    free = np.flatnonzero(units * np.append(np.repeat(spans > 1e-6 * loops.size, 2), True))
    if not len(free):
        return None

    def changed(law: Law, values: Floats) -> Law:
        return replace(law, gains=values[:-1].reshape(-1, 2), loss=float(values[-1]))

    values, misfit = np.append(law.gains, law.loss), loops.misfit(law)
    nudges = 1e-2 * np.diag(units)[free]
    slopes = np.column_stack([(loops.misfit(changed(law, values + n)) - misfit) / 1e-2 for n in nudges])
    # The weights may change too, as long as their sums do not.
    terms = loops.weights[:, None] * loops.terms(law)
    others = np.linalg.qr(terms - terms.mean(axis=1, keepdims=True))[0][:, :-1] if terms.size else terms
    slopes -= others @ (others.T @ slopes)
    damped = slopes.T @ slopes + 0.05 * (misfit @ misfit) * np.eye(len(free))
    values[free] -= units[free] * np.linalg.solve(damped, slopes.T @ misfit)
    bounds = np.append(np.full(len(units) - 1, _MOST_GAIN), 1.0) * units
    values = np.clip(values, np.append(-bounds[:-1], 0), bounds)
    return changed(_candidates(loops), values)
