"""What each location may get, and what that costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.problem.design import linear_per_unit
from fsopensees.problem.prices import PriceList

EMPTY = 0
_ANOTHER_DEVICE = 1e-7  # of the damping, so that fewer devices win a tie


@dataclass(frozen=True)
class Offers:
    """An offer is so many devices of one model. The first is EMPTY, and the others go from weak to strong.

    A choice is an offer for each location. O: offers, L: locations.
    """

    model: Ints  # (O,) negative for the empty one
    devices: Ints  # (O,)
    size: Floats  # (O,) the coefficient of one device, to which the next four belong too
    alpha: Floats
    force: Floats  # its rating, or infinity
    stroke: Floats
    price: Floats  # on top of that of its force class
    allowed: Bools  # (L, O)
    leader: Ints  # (L,) the first location of each one's group, or itself
    fixed: Bools  # (L,)
    most_models: int  # besides those of fixed dampers
    c_max: Floats  # (L,) on the linear equivalent
    weights: Floats  # (L,) on the damping, which is the cost where there are no prices
    prices: PriceList | None
    extra: Floats | None = None  # (L, O) on the cost, to steer the search

    @cached_property
    def c(self) -> Floats:
        return self.size * self.devices

    @cached_property
    def kind(self) -> Ints:
        """(O,) Offers of one kind have the same exponent and number of devices, and differ in c alone."""
        pairs = np.column_stack([self.alpha, self.devices])
        return np.unique(pairs, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def samples(self) -> Ints:
        """An offer of each kind, which is not the empty one."""
        return 1 + np.unique(self.kind[1:], return_index=True)[1]

    @cached_property
    def place(self) -> Ints:
        """(L,) A place is a group, or a location that is in none."""
        return np.unique(self.leader, return_inverse=True)[1]

    @cached_property
    def open(self) -> Bools:
        """(places, O) the offers that all of a place's locations may have."""
        return self.by_place(~self.allowed) == 0

    @property
    def per_model(self) -> float:
        return self.prices.size if self.prices else 0.0

    def by_place(self, values: Floats | Bools) -> Floats:
        """The sums over each place's locations, which run along the first axis."""
        order = np.argsort(self.place, kind="stable")
        return np.add.reduceat(
            values[order] * np.float32(1), np.unique(self.place[order], return_index=True)[1]
        )

    def models(self, choices: Ints) -> Ints:
        """How many different ones each of a stack of choices has."""
        return (np.diff(np.sort(self.model[choices], axis=-1), prepend=-1, axis=-1) > 0).sum(axis=-1)

    def linear(self, choices: Ints, velocity: Floats) -> Floats:
        """The linear equivalent at each location."""
        return self.c[choices] * linear_per_unit(velocity, self.alpha[choices])

    def costs(self, choices: Ints, force: Floats, linear: Floats) -> Floats:
        """Of each location, given the force of a device there and the linear equivalent of them all."""
        extra = 0.0 if self.extra is None else self.extra[np.arange(len(self.extra)), choices]
        if not (prices := self.prices):
            damping = linear if np.ptp(self.alpha) else self.c[choices]
            return extra + self.weights * damping * (1 + _ANOTHER_DEVICE * self.devices[choices])
        each = self.price[choices] + prices.device[np.minimum(prices.class_of(force), len(prices.device) - 1)]
        return extra + (choices != EMPTY) * (prices.locations + self.devices[choices] * each)

    def cost(self, choices: Ints, force: Floats, linear: Floats) -> Floats:
        return self.costs(choices, force, linear).sum(axis=-1) + self.per_model * self.models(choices)
