"""Small buildings with dashpots on braces, for the nonlinear engine."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag
from small import chain, noise

from fsopensees.dynamics.hinges.law import Hinges, Law
from fsopensees.dynamics.nonlinear.reference import plain_history
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem.responses import Response


def braced(structure, braces):
    """With a massless coordinate for each brace that is not infinitely stiff."""
    s, braces = structure, np.broadcast_to(braces, len(structure.dampers))
    soft = np.isfinite(braces)
    springs = np.diag(braces[soft])

    def widened(rows):
        return np.pad(rows, ((0, 0), (0, len(springs))))

    return Structure(
        block_diag(s.mass, 0 * springs),
        block_diag(s.damping, 0 * springs),
        block_diag(s.stiffness, springs),
        widened(s.load.T).T,
        np.hstack([s.dampers, -np.eye(len(braces))[:, soft]]),
        widened(s.drifts),
        widened(s.floors),
        s.floor_ground,
    )


def awkward(braces):
    """Two dampers on each stroke, a floor without mass, coupled damping and two directions of shaking."""
    s = chain([4e4, 3e4, 2e4], per_story=2, floors=True)
    mass = np.diag([25.0, 0.0, 20.0])
    ground = np.array([[1.0, 0.3], [1.0, 0.0], [1.0, -0.5]])
    damping = 0.4 * mass + np.diag([60.0, 15.0, 0.0])
    return braced(replace(s, mass=mass, damping=damping, load=-mass @ ground, floor_ground=ground), braces)


def both_ways(seed, samples=150, dt=0.02):
    return Shaking(f"r{seed}", dt, np.column_stack([noise(seed, samples), noise(seed + 50, samples)]))


def every_response(structure, locations=None):
    counts = {"drift": len(structure.drifts), "acceleration": len(structure.floors)}
    counts |= dict.fromkeys(["force", "velocity", "stroke"], locations or len(structure.dampers))
    return [Response(kind, place) for kind, count in counts.items() for place in range(count)]


def with_hinges(seed, motion, stiffer=1.0):
    """Two members of two coupled hinges each and a spring, whose laws have every kind of term."""
    random, s = np.random.default_rng(seed), awkward(1e5)
    rows = random.standard_normal((5, s.size)) * s.drifts.any(axis=0) * np.sqrt(stiffer * 3e3)
    k, beta = block_diag(*[[[1, 0.5], [0.5, 1]]] * 2, 1), np.array([0.003, 0.003, 0, 0, 0.001])
    s = replace(s, stiffness=s.stiffness + rows.T @ k @ rows, damping=s.damping + rows.T * beta @ k @ rows)
    read = plain_history(
        replace(s, drifts=k @ rows), np.ones(6), np.array([300.0, 180, 0, 240, 150, 0]), motion
    )["drift"]
    reach, laws = np.abs(read).max(axis=1), []
    for j, size in enumerate(reach):
        plays = np.column_stack([np.full(3, 0.21), size * random.uniform(0.1, 0.7, (3, 2))])
        bends = [(0.12, size * random.uniform(0.1, 0.6), kind, side) for kind in range(3) for side in (1, -1)]
        partners = ((j + 1) % 5, (j + 3) % 5)[: j % 3]
        gains = random.uniform(-0.3, 0.3, (len(partners), 2)) / reach[list(partners), None]
        growth = random.uniform(-0.1, 0.1, (len(partners), 3)) * size / reach[list(partners), None]
        laws.append(Law(plays, np.array(bends), partners, gains, 0.4 * size, 0.3 / size, growth))
    laws[4] = Law(partners=laws[4].partners, growth=laws[4].growth)
    return replace(s, hinges=k @ rows), Hinges(tuple(laws), sparse.csr_array(k), beta)


def random_study(seed):
    """A structure, its exponents, eight designs and a record, over wide ranges and in any units."""
    rng = np.random.default_rng(seed)
    stories, per_story = rng.integers(1, 7), rng.integers(1, 4)
    length, force = 10 ** rng.uniform(-1, 3), 10 ** rng.uniform(-3, 3)
    stiffness, count = 10 ** rng.uniform(3, 6) * force / length, stories * per_story
    s = chain(stiffness * rng.uniform(0.3, 1, stories), 25 * force / length, per_story, floors=True)
    dampers = s.dampers * rng.choice([-1, 0.7, 1], (count, 1))
    dampers += (rng.random() < 0.3) * 0.3 * rng.standard_normal(dampers.shape)
    mass = s.mass * np.append(rng.random(stories - 1) < 0.8, 1)
    damping = rng.choice([0, 0.4]) * mass + rng.choice([0, 0.002]) * s.stiffness
    s = replace(s, mass=mass, damping=damping, load=-mass.sum(axis=1, keepdims=True), dampers=dampers)
    braces = stiffness * 10 ** (rng.uniform(-2, 9) + rng.uniform(-1, 1, count))
    braces[rng.random(count) < rng.choice([0, 0, 0.5, 1])] = np.inf
    alpha = rng.choice([0.1, 0.15, 0.35, 0.7, 0.999, 1, 1.001, 1.5, 2], rng.choice([1, count])) * np.ones(
        count
    )
    decades = rng.uniform(-4, 5, (8, 1)) + rng.choice([0.3, 2, 6], (8, 1)) * rng.uniform(-1, 1, (8, count))
    c = 100 * force / length**alpha * 10**decades * (rng.random((8, count)) < 0.85)
    ground = noise(seed, 150) if rng.random() < 0.7 else rng.choice([-4.0, 0, 0, 4], 150)
    ground = np.append(np.zeros(rng.choice([0, 5])), ground * length * 10 ** rng.uniform(-4, 1))
    return (
        braced(s, braces),
        alpha,
        c,
        Shaking("random", rng.choice([0.001, 0.005, 0.02, 0.1]), ground[:, None]),
    )
