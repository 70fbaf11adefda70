"""Choose a size for each place, so that the planes hold at a low price: many short annealings at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.optimize.cuts import Cuts

_CHAINS = 48
_STEPS = 10  # for each place
_HOT, _COLD = 0.04, 0.004  # as shares of the price
_PENALTIES = 1.0, 30.0  # the shares of the price that a unit of excess ratio may be worth to a chain
_SLACK = 0.3  # and what a unit below the limit is worth, since such a choice is more likely to hold
_UNLIKELY = 20.0  # and a unit above it, where the planes are doubted
_FIRST_PLANES, _PROBED, _MORE_PLANES = 30, 4, 15
_MOST_RUNS = 3
_SHORTLIST = 200
_BARRED = 1e6


@dataclass(frozen=True)
class Annealing:
    """A place is a location, or several that get one size. It takes a column, and the first is empty."""

    sizes: Floats  # (places, columns)
    prices: Floats  # (places, columns) as shares of a typical price; infinite where that is not allowed
    doubts: Floats  # (places, columns) added to the ratio, since planes flatter a design far from theirs
    column_prices: Floats  # (columns,) paid once, however many places take it
    most_columns: float
    planes: Cuts  # by the size at each place, seen from zero
    present: Floats  # (places,) the sizes of the best design so far

    def cheaper(self, ceiling: float, limit: float, random: np.random.Generator) -> Iterator[Ints]:
        """The columns of choices under the price `ceiling` and the ratio `limit`, the most promising first.

        Without a ceiling, the ratio counts most. The annealing sees only the planes that stand highest near
        the present design or at its own answers.
        """

        def highest(sizes: Floats, count: int) -> Ints:
            return np.argsort(-self.planes.moved(sizes).values, kind="stable")[:count]

        probes = [highest(sizes, _PROBED) for sizes in self.present * (1 - np.eye(len(self.present)))]
        seen, places = np.unique([*highest(self.present, _FIRST_PLANES), *np.ravel(probes)]), len(probes)
        for _ in range(_MOST_RUNS):
            choices = self._annealed(self.planes.where(seen), ceiling, limit, random)
            sizes = self.sizes[np.arange(places), choices]
            ratios = (self.planes.values + sizes @ self.planes.slopes.T).max(axis=1)
            held = ratios + self.doubts[np.arange(places), choices].sum(axis=1) <= limit
            yield from choices[held | (ceiling == np.inf)]
            if held.all():
                return
            seen = np.union1d(seen, [highest(missed, _MORE_PLANES) for missed in sizes[~held][:2]])

    def _annealed(self, planes: Cuts, ceiling: float, limit: float, random: np.random.Generator) -> Ints:
        """In a step, one place of each chain takes a column, or two do, or all that share one."""
        (places, columns), chain = self.sizes.shape, np.arange(_CHAINS)
        place, prices = np.arange(places), np.minimum(self.prices, _BARRED)
        values, slopes, sizes = (a.astype(np.float32) for a in (planes.values, planes.slopes.T, self.sizes))
        penalties = np.geomspace(*_PENALTIES, _CHAINS)[random.permutation(_CHAINS), None]
        state, found, merits = self._starts(random), [], []
        for step, heat in enumerate(np.geomspace(_HOT, _COLD, _STEPS * (places + 2))):
            first, second = random.integers(places, size=(2, _CHAINS, 1))
            moving: Bools = (place == first) | ((place == second) & (step % 4 == 0))
            if step % 3 == 2:
                moving |= (state == state[chain[:, None], first]) & (state > 0)
            rest = state * ~moving
            used = (rest[:, :, None] == np.arange(columns)).any(axis=1) & (np.arange(columns) > 0)
            opened = ~used & (np.arange(columns) > 0)
            price = (prices[place, state] * ~moving).sum(axis=1, keepdims=True) + moving @ prices
            price += (used @ self.column_prices)[:, None] + opened * self.column_prices
            price += _BARRED * (used.sum(axis=1, keepdims=True) + opened > self.most_columns)
            trials = np.where(moving[:, None], sizes.T, sizes[place, rest][:, None]).reshape(-1, places)
            ratio = (slopes.T @ trials.T + values[:, None]).max(axis=0).reshape(price.shape)
            ratio = ratio + (self.doubts[place, state] * ~moving).sum(axis=1)[:, None] + moving @ self.doubts
            merit, excess = price + _SLACK * np.maximum(ratio, 0.9), np.maximum(ratio - 1, 0)
            wanted = np.where((price < ceiling) & (ratio <= limit), merit + _UNLIKELY * excess, np.inf)
            wanted = wanted if ceiling < np.inf else merit + _PENALTIES[1] * excess
            found.append(np.where(moving, wanted.argmin(axis=1)[:, None], state))
            merits.append(wanted.min(axis=1))
            noisy = merit + penalties * excess - heat * random.gumbel(size=price.shape)
            state = np.where(moving, noisy.argmin(axis=1)[:, None], state)
        merit = np.concatenate(merits)
        order = np.unique(merit.round(7), return_index=True)[1][:_SHORTLIST]
        return np.concatenate(found)[order[merit[order] < _BARRED]]

    def _starts(self, random: np.random.Generator) -> Ints:
        """The present design in half of the chains, and in the others some places with one or two columns."""
        places, columns = self.sizes.shape
        present = np.where(self.prices < np.inf, np.abs(self.sizes - self.present[:, None]), np.inf).argmin(1)
        pairs = random.integers(columns, size=(_CHAINS, 2))
        drawn = np.take_along_axis(pairs, (random.random((_CHAINS, places)) < 0.25).astype(int), axis=1)
        drawn *= random.random(drawn.shape) < random.uniform(0.2, 1, (_CHAINS, 1))
        fresh = (np.arange(_CHAINS) % 2 == 1)[:, None] & (self.prices[np.arange(places), drawn] < np.inf)
        return np.where(fresh, drawn, present)
