"""The dampers to install, and what they cost."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from fsopensees.arrays import Floats

NO_MODEL = -1


@dataclass(frozen=True)
class Equipment:
    """What each location has besides its coefficient, where the study leaves that to the design."""

    models: tuple[int, ...]  # the row of a maker's catalogue, or NO_MODEL
    devices: tuple[int, ...]


@dataclass(frozen=True)
class Design:
    """Each damper's force is c sign(v) |v|^alpha."""

    c: Floats
    alpha: float | Floats = 1.0  # one for each location only where the dampers differ in it
    equipment: Equipment | None = None

    @property
    def exponents(self) -> Floats:
        return np.broadcast_to(self.alpha, self.c.shape)

    @property
    def linear(self) -> bool:
        return bool(np.all(self.alpha == 1))


class Objective(Protocol):
    def cost(self, c: Floats) -> Any:
        """A number for a design (locations,), or an array for a stack of them."""

    def slopes(self, c: Floats) -> Floats:
        """The derivative of the cost by each coefficient."""


@dataclass(frozen=True)
class WeightedDamping:
    """The sum of the coefficients, each times its location's weight."""

    weights: Floats

    def cost(self, c: Floats) -> Any:
        return c @ self.weights

    def slopes(self, c: Floats) -> Floats:
        return self.weights


def energy_factor(alpha: float) -> float:
    """λ: a cycle of peak velocity v at frequency ω dissipates λ C v^(1+α) / ω."""
    return 2 ** (2 + alpha) * math.gamma(1 + alpha / 2) ** 2 / math.gamma(2 + alpha)


def linear_per_unit(velocity: Floats, alpha: float | Floats) -> Floats:
    """c / C, where c is the linear damper that dissipates as much as C in a cycle of this peak velocity."""
    if np.all(alpha == 1):
        return np.ones_like(velocity)
    moving = np.maximum(velocity, 1e-3 * velocity.max() or 1.0)  # a damper across the shaking is at rest
    factors = np.vectorize(energy_factor)(alpha)
    return np.where(alpha == 1, 1.0, factors / (math.pi * moving ** (1 - alpha)))
