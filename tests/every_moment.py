"""Textbook Newmark with a coefficient that changes between two steps, for many moments side by side."""

import numpy as np


def steps(mass, damping, stiffness, load, dampers, before, after, ground, dt, moments):
    """u, v, a (n, moments) and the coefficients (locations, moments), at each sample."""
    moments, both = np.asarray(moments), (before, after)
    dampings = [damping + dampers.T * c @ dampers for c in both]
    solvers = [np.linalg.inv(stiffness + 2 / dt * total + 4 / dt**2 * mass) for total in dampings]
    u, v = np.zeros((2, len(mass), len(moments)))
    a = np.linalg.pinv(mass, hermitian=True) @ (load @ ground[0])[:, None] + u
    yield u, v, a, before[:, None] + 0 * moments
    for sample in range(1, len(ground)):
        failed = sample > moments
        known = (load @ ground[sample])[:, None] + mass @ (4 / dt**2 * u + 4 / dt * v + a)
        new = np.empty_like(u)
        for these, total, solver in zip((~failed, failed), dampings, solvers, strict=True):
            new[:, these] = solver @ (known[:, these] + total @ (2 / dt * u[:, these] + v[:, these]))
        u, v, a = new, 2 / dt * (new - u) - v, 4 / dt**2 * (new - u) - 4 / dt * v - a
        yield u, v, a, np.where(failed, after[:, None], before[:, None])


def broken(s, before, after, shaking, moments):
    """Each kind of response of a dense structure, as (moments, places, samples)."""
    matrices, ground = (s.mass, s.damping, s.stiffness, s.load, s.dampers), shaking.acceleration
    history = steps(*matrices, before, after, ground, shaking.dt, moments)
    u, v, a, c = (np.array(part).T for part in zip(*history, strict=True))
    return {
        "drift": s.drifts @ u,
        "acceleration": s.floors @ a + s.floor_ground @ ground.T,
        "stroke": s.dampers @ u,
        "velocity": s.dampers @ v,
        "force": c * (s.dampers @ v),
    }
