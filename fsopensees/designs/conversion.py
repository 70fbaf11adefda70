"""Nonlinear dampers as the linear ones that dissipate the same energy in a cycle."""

import math

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.problem import Design, assess

_MOST_PASSES = 12


def energy_factor(alpha: float) -> float:
    """λ: a cycle of peak velocity v at frequency ω dissipates λ C v^(1+α) / ω."""
    return 2 ** (2 + alpha) * math.gamma(1 + alpha / 2) ** 2 / math.gamma(2 + alpha)


def linear_per_unit(velocity: Floats, alpha: float) -> Floats:
    """c / C, from C = π c v^(1-α) / λ."""
    return energy_factor(alpha) / (math.pi * velocity ** (1 - alpha))


def converted(building: Building, linear_c: Floats) -> Design:
    """The dampers to install for a linear design, each at its peak velocity over all cases."""
    alpha = building.study.dampers.alpha
    if alpha == 1:
        return Design.of(linear_c)
    velocity = assess(building.problem, Design.of(linear_c), np.arange(len(linear_c))).velocity.max(axis=0)
    per_unit = linear_per_unit(np.maximum(velocity, 1e-3 * velocity.max()), alpha)
    return Design(linear_c / per_unit, per_unit, alpha)


def equivalent(building: Building, c: Floats) -> Design:
    """Given dampers with their linear equivalents, which depend on the velocities that they cause."""
    design = converted(building, c if building.study.dampers.alpha == 1 else 0 * c)
    for _ in range(_MOST_PASSES):
        last, design = design, converted(building, c * design.linear)
        if np.allclose(design.linear, last.linear, rtol=0.01):
            break
    return Design(c, design.linear, design.alpha)
