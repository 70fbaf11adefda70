"""Propose cheaper choices near the best design, from the planes and the forces seen so far."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.optimize.annealing import Annealing
from fsopensees.optimize.cuts import Cuts
from fsopensees.optimize.rules import Rules
from fsopensees.problem import Problem
from fsopensees.problem.prices import PriceList, different_sizes

FREED = 8  # groups or locations that may change at a time. Planes mislead about larger changes.
_BINS = 16  # of the sizes on offer
_SMALLEST = 1 / 8  # of those, over the design's largest
_FEW_SIZES = 5
_INSIDE = 0.998  # of a class


class Choice(NamedTuple):
    """By location. An empty or a fixed one has the size, the label and the class 0."""

    sizes: Floats
    labels: Ints  # equal where the size is shared
    classes: Ints  # from 1 up


class Outlook(NamedTuple):
    """How far to trust what has been seen."""

    curvature: float  # the planes' error for a unit of distance from the design
    hope: float  # the share by which the ratios and the forces may be overstated
    growth: float  # the largest size on offer, over the design's largest


class Neighbours:
    """Around the design `c`. `rates` gives the force for a unit of size, (locations, sizes)."""

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        price_list: PriceList,
        c: Floats,
        rates: Callable[[Floats], Floats],
        random: np.random.Generator,
    ) -> None:
        self.rules, self.price_list, self.rates, self.random = rules, price_list, rates, random
        self.fixed, self.free = problem.lower, problem.lower < problem.upper
        self.sizes, self.sharing = self.free * c / rules.devices, rules.shares_sizes(price_list)
        self.least, self.most = rules.least / rules.devices, rules.upper(problem) / rules.devices
        self.largest = self.sizes.max() or self.most[self.free].min()
        self.usual = self.sizes[self.sizes > 0].mean() if self.sizes.any() else self.largest
        self.fixed_sizes = different_sizes(self.fixed / rules.devices)[1:]

    def distances(self, sizes: Floats) -> Floats:
        """The square of each location's change, over that of an average damper, (any, locations)."""
        return ((sizes - self.sizes) / self.usual) ** 2

    def choices(self, planes: Cuts, outlook: Outlook, ceiling: float) -> Iterator[Choice]:
        """Those that cost less than `ceiling` besides the fixed dampers, the most promising first.

        Some locations are freed, or all if there is no ceiling. The others stay empty, or go on sharing.
        """
        rules, price_list = self.rules, self.price_list
        freed = self.free if ceiling == np.inf else self._freed(planes)
        rank = np.searchsorted(different_sizes(self.sizes), self.sizes, side="right")
        key = np.where(freed, -1 - rules.leader, rank if self.sharing else rules.leader)
        taking = freed | (self.sizes > 0)
        keys, firsts = np.unique(key[taking], return_index=True)
        member, firsts = (
            (key == keys[:, None]) & taking,
            np.flatnonzero(taking)[firsts],
        )  # (places, locations)

        sizes = self._sizes(taking, outlook)  # (locations, columns), as are the next three
        classes = price_list.class_of(sizes * self.rates(np.maximum(sizes, 1e-300)))
        prices = (
            price_list.locations[:, None]
            + price_list.devices[:, None] * np.append(price_list.device, 0)[classes]
        )
        allowed = (sizes >= self.least[:, None]) & (sizes <= self.most[:, None]) & (sizes > 0)
        allowed &= classes < len(price_list.classes)
        allowed[:, 0], prices[:, 0] = freed, 0
        scale = ceiling if ceiling < np.inf else prices[taking].max(axis=1).sum() + price_list.size or 1.0
        cuts = planes.moved(self.fixed)
        annealing = Annealing(
            sizes[firsts],
            np.where(member @ ~allowed, np.inf, member @ prices / scale),
            outlook.curvature * (member @ self.distances(sizes.T).T),
            price_list.size / scale * ~np.isin(sizes[0], self.fixed_sizes),
            rules.count or np.inf,
            Cuts(cuts.values, (cuts.slopes * rules.devices) @ member.T),
            self.sizes[firsts],
        )
        for taken in annealing.cheaper(ceiling / scale, 1 + outlook.hope, self.random):
            columns = taken @ member
            at, labels = (np.arange(len(columns)), columns), columns if self.sharing else 1 + rules.leader
            yield Choice(sizes[at], labels * (columns > 0), (classes[at] + 1) * (columns > 0))

    def _freed(self, planes: Cuts) -> Bools:
        """A damper, and mostly those locations that could stand in for it."""
        leader = self.rules.leader
        effects = planes.slopes / (np.linalg.norm(planes.slopes, axis=0) + 1e-300)
        first = self.random.choice(np.flatnonzero(self.sizes if self.sizes.any() else self.free))
        order = np.argsort(-(effects[:, first] @ effects + self.random.uniform(0, 0.5, len(leader))))
        return np.isin(leader, list(dict.fromkeys(leader[order[self.free[order]]]))[:FREED])

    def _sizes(self, taking: Bools, outlook: Outlook) -> Floats:
        """Zero, and the sizes on offer at each location.

        More damping mostly helps, so a size is worth most where it fills a class or meets a bound.
        """
        count, leader = len(self.sizes), self.rules.leader
        if self.rules.catalogue:
            return np.tile(np.union1d(self.rules.catalogue, [0.0]), (count, 1))
        caps = np.full((count, len(self.price_list.classes)), self.largest)
        for _ in range(4):
            filling = _INSIDE * self.price_list.classes / self.rates(caps)
            caps = np.minimum(filling, np.minimum(self.most, outlook.growth * self.largest)[:, None])
            caps = np.maximum(caps, 1e-6 * self.largest)
        top = caps[taking].max()
        edges = np.geomspace(top, min(top, self.largest) * _SMALLEST, _BINS + 1)
        levels = [0.0, *self.fixed_sizes, *self.least[taking]]
        for high, low in pairwise(edges):
            within = caps[taking][(caps[taking] > low) & (caps[taking] <= high)]
            levels.append(self.random.choice(within) if len(within) else self.random.uniform(low, high))
        if not self.sharing:
            own = np.where((leader[:, None] == leader)[:, :, None], caps, np.inf).min(axis=1)
            return np.column_stack([np.tile(np.unique(levels)[::2], (count, 1)), own, self.sizes])
        present = different_sizes(self.sizes)[1:]
        room = np.where(caps >= self.sizes[:, None], caps, caps.max(axis=1, keepdims=True)).min(axis=1)
        filled = [room[np.isclose(self.sizes, size, atol=0)].min() for size in present[-_FEW_SIZES:]]
        return np.tile(np.unique([*levels, *present, *filled]), (count, 1))
