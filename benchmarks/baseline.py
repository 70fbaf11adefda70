"""The paper's constraints from plain Newmark and the backward adjoint: what the engine is timed against."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.reference import effective_system, newmark
from fsopensees.dynamics.structure import Structure
from fsopensees.optimize.aggregation import aggregate
from fsopensees.optimize.cuts import Cuts
from fsopensees.problem import Problem


def adjoint(structure: Structure, c: Floats, dt: float, velocities: Floats, weights: Floats) -> Floats:
    """The gradient of sum(weights * drifts) with respect to c, by (5) of docs/theory.md.

    `weights` is (drifts, samples), and `velocities` comes from the forward history.
    """
    s, h = structure, dt
    damping, solve = effective_system(s, c, h)
    for_v, for_a, gradient = np.zeros(s.size), np.zeros(s.size), np.zeros(len(c))
    for k in range(weights.shape[1] - 1, 0, -1):
        # What step k + 1 asks of the displacement, velocity and acceleration of step k.
        on_u = 2 / h * for_v + 4 / h**2 * for_a - s.drifts.T @ weights[:, k]
        on_v, on_a = for_v + 4 / h * for_a, for_a
        for_u = solve(on_u + 2 / h * on_v + 4 / h**2 * on_a)
        for_v, for_a = damping @ for_u - on_v, s.mass @ for_u - on_a
        gradient += velocities[:, k] * (s.dampers @ for_u)
    return gradient


def stepwise(problem: Problem, c: Floats, scenarios: list[int], record: int, p: float) -> Cuts:
    """`paper.aggregated`, for a linear problem that limits drifts alone."""
    values, slopes, limits = [], [], problem.limits[0, :, None]
    structure, shaking = problem.analyser.structure, problem.analyser.shakings[record]
    for factors in problem.factors[scenarios]:
        history = newmark(structure, factors * c, shaking)
        value, weights = aggregate(np.abs(history.drifts) / limits, p, p)
        weights *= np.sign(history.drifts) / limits
        values.append(value)
        slopes.append(factors * adjoint(structure, factors * c, shaking.dt, history.velocities, weights))
    return Cuts(np.array(values), np.array(slopes))
