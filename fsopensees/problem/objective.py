"""What a design costs."""

from dataclasses import dataclass
from typing import Any, Protocol

from fsopensees.arrays import Floats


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
