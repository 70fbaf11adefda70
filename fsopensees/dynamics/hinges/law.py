"""A hinge's plastic deformation p, as a function of the history of its trial force x = q + p.

Units are such that the hinge's own elastic stiffness is 1, and all values count from the state after
gravity. p is a weighted sum of terms whose slopes by x lie between 0 and 1. The weights that act on either
side sum to less than 1, so within a step the force q = x - p never falls as x grows.
"""

from dataclasses import dataclass, field

import numpy as np

from fsopensees.arrays import Floats, Matrix
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import RETRACING, SECANT, STRONGEST, WEAKEST


@dataclass(frozen=True, eq=False)
class Law:
    """Every threshold on a side is multiplied by that side's `strength`, as it was after the last step."""

    # Rows of weight, upper threshold and lower threshold. A play is dragged along by x, with that backlash.
    plays: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    # Rows of weight, threshold, kind and side. A bend acts only where x has the sign of its side.
    bends: Floats = field(default_factory=lambda: np.zeros((0, 4)))
    partners: tuple[int, ...] = ()  # the hinges that act on this one, as they were after the last step
    # For each partner, the strength that a unit of its force adds, where that is positive and negative.
    gains: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    onset: float = 0.0  # how far x goes on a side before strength is lost there
    loss: float = 0.0  # the strength that is lost for each unit beyond that
    # A member lengthens as its ends yield. For each partner, what `growing` adds to this hinge's p.
    growth: Floats = field(default_factory=lambda: np.zeros((0, 3)))

    @property
    def weights(self) -> Floats:
        return np.append(self.plays[:, 0], self.bends[:, 0])

    def strength(self, forces: Floats, farthest: Floats) -> Floats:
        """(2, ...), from the partners' forces (partners, ...) and the farthest x on each side (2, ...)."""
        forces = forces[: len(self.gains)]
        gained = self.gains[:, 0] @ np.maximum(forces, 0) + self.gains[:, 1] @ np.minimum(forces, 0)
        return np.clip(1 + gained - self.loss * np.maximum(farthest - self.onset, 0), WEAKEST, STRONGEST)


@dataclass(frozen=True, eq=False)
class Hinges:
    """Those of a structure, in the order of its rows of `hinges`."""

    laws: tuple[Law, ...]
    stiffness: Matrix  # k (hinges, hinges), with a unit diagonal, in q = rows u - k p
    tangent_damping: Floats  # (hinges,) κ, for the damping force κ q̇


def growing(p: Floats, farthest: Floats) -> Floats:
    """(3, ...): a partner's p where that is positive and negative, and the span (2, ...) of its x so far."""
    return np.array([np.maximum(p, 0), np.minimum(p, 0), farthest.sum(axis=0)])


def bent(bends: Floats, x: Floats, farthest: Floats, strength: Floats) -> Floats:
    """The value of each bend, (bends, samples), for x (samples,), and the others as (2, samples)."""
    threshold, kind, side = (bends[:, [column]] for column in (1, 2, 3))
    own = (bends[:, 3] < 0).astype(int)
    along, threshold = np.maximum(side * x, 0), threshold * strength[own]
    peak = np.maximum(np.maximum(farthest[own], along), 1e-300)
    gap = np.maximum(peak - threshold, 0)
    inside = np.where(kind == SECANT, along * gap / peak, np.minimum(along, gap))
    return side * np.where(kind == RETRACING, np.maximum(along - threshold, 0), inside)
