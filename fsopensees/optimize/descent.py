"""Sequential linear programming in a trust region, on the true peaks of a few cases."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.cuts import Analysis, Cuts
from fsopensees.optimize.linear import Solver
from fsopensees.optimize.problem import Problem

AIM = 1 - 3e-5  # just inside the limit, so that curvature leaves the last step below 1
_PENALTIES = (20.0, 1e3, 1e5)  # the share of the cost that a unit of violation is worth
_REOPENED = 0.04
_MOST_ITERATIONS = 150


@dataclass(frozen=True)
class Variables:
    """The coefficients as `spread @ x`, so that one variable can size several locations."""

    spread: Floats  # (locations, variables)
    lower: Floats
    upper: Floats

    @classmethod
    def free(cls, problem: Problem) -> "Variables":
        return cls(np.eye(len(problem.cost)), problem.lower, problem.upper)


@dataclass(frozen=True)
class Accuracy:
    gain: float  # stop when a step promises less than this share of the cost
    excess: float  # and the ratio is at most this far over 1
    near: float  # the share of the limit from which a peak is linearised


ROUGH = Accuracy(gain=2e-2, excess=1e-2, near=0.92)
FINE = Accuracy(gain=3e-4, excess=0.0, near=0.97)


def descend(
    analyse: Callable[[Floats], Analysis],
    solver: Solver,
    variables: Variables,
    x: Floats,
    accuracy: Accuracy,
    reach: float,
) -> tuple[Floats, Analysis]:
    """The cheapest design near x that meets the limits, or else the one that misses them least.

    Each variable has its own radius, a share of its size that starts at `reach`.
    """
    here = analyse(variables.spread @ x)
    prices = here.problem.cost @ variables.spread
    least_cost = 1e-3 * float(prices @ x) or 1e-6 * float(prices @ variables.upper)
    radius: Floats = np.full(len(x), reach)
    last: Floats = np.zeros(len(x))
    penalties = list(_PENALTIES)
    opened = np.inf if accuracy is FINE else 0.0  # the cost when the radii were last opened
    earlier: list[Cuts] = []  # planes from designs close by, which lend the programme some curvature
    for _ in range(_MOST_ITERATIONS):
        cost = max(float(prices @ x), least_cost)
        unit = x + 0.5 * cost / prices.sum()
        cuts, gradient = Cuts.joined([here.cuts, *earlier]), prices * unit / cost
        vertex = solver.minimise(
            np.append(gradient, penalties[0]),
            np.column_stack([cuts.slopes @ variables.spread * unit, -np.ones(len(cuts.values))]),
            AIM - cuts.values,
            np.append(np.maximum((variables.lower - x) / unit, -radius), 0),
            np.append(np.minimum((variables.upper - x) / unit, radius), np.inf),
        )
        step, slack = vertex.x[:-1], vertex.x[-1]
        # A weight just above the limits' own price rejects the fewest good steps.
        weight = np.clip(1.5 * vertex.prices.sum(), 1.0, penalties[0])
        saving, excess = -gradient @ step, max(0.0, here.worst - AIM)
        promised = saving + weight * (excess - slack)
        if promised < accuracy.gain or radius.max() < 1e-9:
            if here.worst <= 1 + accuracy.excess:
                if opened - cost < 3 * accuracy.gain * cost:
                    break
                # The optimum is flat, and old planes or small radii can halt a descent long before its end.
                opened, earlier, radius = cost, [], np.maximum(radius, _REOPENED)
                continue
            if slack > 0.5 * excess or promised <= 0:  # stalled outside the limits
                if len(penalties) == 1:
                    break
                penalties, earlier, radius = penalties[1:], [], np.maximum(radius, 0.1 * reach)
                continue

        trial = np.clip(x + step * unit, variables.lower, variables.upper)
        trial = np.where(trial - variables.lower < 1e-7 * unit, variables.lower, trial)
        there = analyse(variables.spread @ trial)
        share = (saving + weight * (excess - max(0.0, there.worst - AIM))) / promised
        if share > 0:
            binding = here.cuts.where(np.flatnonzero(vertex.prices[: len(here.cuts.values)] > 0))
            earlier = [_below(binding.moved(there.c - here.c), there)]
            x, here = trial, there
            radius, last = _adapted(radius, step, last, share), step
        else:
            missed = there.cuts.where(np.flatnonzero(there.cuts.values > AIM))
            earlier.append(_below(missed.moved(here.c - there.c), here))
            radius = 0.5 * np.minimum(radius, np.abs(step).max())
    return x, here


def _below(cuts: Cuts, at: Analysis) -> Cuts:
    """The problem is not convex: a plane that overstates the ratio at this design is dropped."""
    return cuts.where(np.flatnonzero(cuts.values <= max(at.worst, AIM)))


def _adapted(radius: Floats, step: Floats, last: Floats, share: float) -> Floats:
    """Halve the radius of a variable that turned back, and widen that of one held back by it."""
    held = (np.abs(step) > 0.99 * radius) & (share > 0.3)
    radius = np.where(step * last < 0, 0.5 * radius, np.where(held, np.minimum(1.5 * radius, 1.0), radius))
    return radius if share > 0.25 else 0.7 * radius
