"""Random frames whose dampers stand on parts without mass, with designs and records for them."""

import numpy as np
from small import noise

from fsopensees.dynamics.structure import Shaking, Structure

FLOORS, LOCATIONS = 3, 5


def braced_frame(random, classical=False):
    """Floors, then a joint and a brace for each damper. A drift and an acceleration are read at a joint."""
    frame, n = FLOORS + LOCATIONS, FLOORS + 2 * LOCATIONS
    unit = np.eye(n)
    springs = np.vstack([unit[:frame], random.uniform(-0.5, 0.5, (4, n)) * (np.arange(n) < frame)])
    stiffness = springs.T * random.uniform(5e3, 5e4, len(springs)) @ springs
    mass = np.diag(random.uniform(10, 40, n) * (np.arange(n) < FLOORS))
    shares = 0.002 if classical else random.choice([0, 0.002, 0.01], n)
    damping = 0.4 * mass + (stiffness * np.sqrt(shares)).T * np.sqrt(shares)
    stiffness += np.diag(random.uniform(1e4, 1e6, n) * (np.arange(n) >= frame))
    ground = random.uniform(-1, 1, (n, 2))
    dampers = unit[random.integers(FLOORS, size=LOCATIONS)] + unit[FLOORS:frame] - unit[frame:]
    read = [0, 2, FLOORS]
    return Structure(mass, damping, stiffness, -mass @ ground, dampers, unit[read], unit[read], ground[read])


def designs(random, count):
    """Some locations are empty in all of them, and others in a few."""
    empty = (random.random(LOCATIONS) < 0.3) | (random.random((count, LOCATIONS)) < 0.2)
    return random.uniform(20, 2000, (count, LOCATIONS)) * ~empty


def record(random, dt):
    samples, seed = int(random.integers(20, 260)), int(random.integers(10**6))
    return Shaking("any", dt, np.column_stack([noise(seed, samples), noise(seed + 1, samples)]))
