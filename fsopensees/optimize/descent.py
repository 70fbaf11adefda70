"""Sequential linear programming in a trust region, on the true peaks of a few cases."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.optimize.cuts import Analysis, Cuts
from fsopensees.optimize.programme import Solver
from fsopensees.problem import Problem

AIM = 1 - 3e-5  # just inside the limit, so that curvature leaves the last step below 1
_PENALTIES = (20.0, 400.0, 1e4, 1e6)  # the share of the cost that a unit of violation is worth
_MOST_SAVED = 0.6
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
        return cls(np.eye(len(problem.lower)), problem.lower, problem.upper)

    def without(self, locations: Bools) -> "Variables":
        """Those that size these locations are held at their least."""
        return replace(self, upper=np.where(self.spread[locations].any(axis=0), self.lower, self.upper))

    def nearest(self, c: Floats) -> Floats:
        """The x of the design nearest to c. No location has two variables."""
        squares = (self.spread**2).sum(axis=0)
        return np.clip(c @ self.spread / np.where(squares > 0, squares, 1), self.lower, self.upper)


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
    ceiling: float,
) -> tuple[Floats, Analysis]:
    """The cheapest design near x that meets the limits, or else the one that misses them least.

    Each variable has its own radius, a share of its size that starts at `reach`. The descent is given up
    where the planes show that the cost will stay above `ceiling`.
    """
    here = analyse(variables.spread @ x)
    objective = here.problem.objective
    least_cost = 1e-4 * here.cost or 1e-6 * objective.cost(variables.spread @ variables.upper)
    radius: Floats = np.full(len(x), reach)
    last: Floats = np.zeros(len(x))
    penalties = list(_PENALTIES)
    opened = np.inf if accuracy is FINE else 0.0  # the cost when the radii were last opened
    earlier: list[Cuts] = []  # planes from designs close by, which lend the programme some curvature
    passing = (x, here) if here.worst <= 1 else None
    for _ in range(_MOST_ITERATIONS):
        cost, prices = max(here.cost, least_cost), objective.slopes(here.c) @ variables.spread
        unit = x + 0.5 * cost / prices.sum()
        box = (
            np.maximum((variables.lower - x) / unit, -radius),
            np.minimum((variables.upper - x) / unit, radius),
        )
        cuts = Cuts.joined([here.cuts, *earlier])
        step = _step(
            solver,
            Cuts(cuts.values, cuts.slopes @ variables.spread * unit),
            prices * unit / cost,
            box,
            penalties[0],
        )
        if cost * (1 - step.saving) > ceiling and (
            step.slack > 0 or (np.abs(step.move) < 0.99 * radius).all()
        ):
            break
        excess = max(0.0, here.worst - AIM)
        promised = step.saving + step.weight * (excess - step.slack)
        converged, met = promised < accuracy.gain or radius.max() < 1e-9, here.worst <= 1 + accuracy.excess
        stalled = converged and not met and (step.slack > 0.5 * excess or promised <= 0)
        if len(penalties) > 1 and (stalled or step.slack > excess + 1e-7):  # a violation is too cheap
            penalties, earlier, radius = penalties[1:], [], np.maximum(radius, 0.1 * reach)
            continue
        if stalled or (converged and met and opened - cost < 3 * accuracy.gain * cost):
            break
        if converged and met:  # the optimum is flat, and old planes or small radii can halt a descent early
            opened, earlier, radius = cost, [], np.maximum(radius, _REOPENED)
            continue

        trial = np.clip(x + step.move * unit, variables.lower, variables.upper)
        trial = np.where(trial - variables.lower < 1e-7 * unit, variables.lower, trial)
        there = analyse(variables.spread @ trial)
        saved = (here.cost - there.cost) / cost
        share = (saved + step.weight * (excess - max(0.0, there.worst - AIM))) / promised
        if share > 0:
            binding = here.cuts.where(np.flatnonzero(step.binding[: len(here.cuts.values)]))
            earlier = [_below(binding.moved(there.c - here.c), there)]
            x, here = trial, there
            radius, last = _adapted(radius, step.move, last, share), step.move
            passing = (x, here) if here.worst <= 1 else passing
        elif (filled := (here.c == 0) & (there.strokes > max(here.worst, 1))).any():
            variables = variables.without(filled)  # no shorter step would help, since any damper has a stroke
        else:
            missed = there.cuts.where(np.flatnonzero(there.cuts.values > AIM))
            earlier.append(_below(missed.moved(here.c - there.c), here))
            radius = 0.5 * np.minimum(radius, np.abs(step.move).max())
    return passing if passing and here.worst > 1 + accuracy.excess else (x, here)


@dataclass(frozen=True)
class _Step:
    move: Floats
    saving: float  # as a share of the cost
    slack: float  # how far over the limit the planes end
    weight: float  # of a violation, when the step is judged
    binding: Bools


def _step(solver: Solver, cuts: Cuts, gradient: Floats, box: tuple[Floats, Floats], penalty: float) -> _Step:
    """The linear programme, with a slack that keeps it feasible.

    No step saves the whole cost, since that would leave the next one without a scale.
    """
    rows = np.block([[cuts.slopes, -np.ones((len(cuts.values), 1))], [-gradient, 0]])
    bounds = np.append(AIM - cuts.values, _MOST_SAVED)
    vertex = solver.minimise(
        np.append(gradient, penalty), rows, bounds, np.append(box[0], 0), np.append(box[1], np.inf)
    )
    move, prices = vertex.x[:-1], vertex.prices[:-1]
    # A weight just above the limits' own price rejects the fewest good steps.
    return _Step(
        move, float(-gradient @ move), vertex.x[-1], np.clip(1.5 * prices.sum(), 1.0, penalty), prices > 0
    )


def _below(cuts: Cuts, at: Analysis) -> Cuts:
    """The problem is not convex: a plane that overstates the ratio at this design is dropped."""
    return cuts.where(np.flatnonzero(cuts.values <= max(at.worst, AIM)))


def _adapted(radius: Floats, step: Floats, last: Floats, share: float) -> Floats:
    """Halve the radius of a variable that turned back, and widen that of one held back by it."""
    held = (np.abs(step) > 0.99 * radius) & (share > 0.3)
    radius = np.where(step * last < 0, 0.5 * radius, np.where(held, np.minimum(1.5 * radius, 1.0), radius))
    return radius if share > 0.25 else 0.7 * radius
