"""The forecast as a sum over the places, which is cheap enough to try many thousands of choices on."""

from dataclasses import dataclass
from math import prod

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.optimize.models.offers import EMPTY, Offers

_CHAINS = 32
_HOT, _COLD = 0.06, 0.004
_SAFE = -0.03  # a ratio with this logarithm is worth no more money to lower
_AT_ONCE = 2_000_000  # numbers


@dataclass(frozen=True)
class Landscape:
    """Here a choice has an offer for each place. To gain, its planes and cost must be under their bars."""

    offers: Offers
    base: Floats  # (planes,) less each one's bar, with those of the study's limits first
    entries: Floats  # (places, offers, planes)
    limits: int  # how many of the planes are the study's limits
    doubt: Floats  # (places, offers) what to add to those for being far from what is known
    costs: Floats  # (places, offers)
    open: Bools  # (places, offers)
    free: Bools  # (places,)
    ceiling: float  # on the cost
    thrifty: bool  # whether the cost is to be least, or else the ratio

    def planes(self, choices: Ints) -> Floats:
        values = np.tile(self.base.astype(np.float32), (len(choices), 1))
        for place, entries in enumerate(self.entries):
            values += entries[choices[:, place]]
        return values

    def excess(self, choices: Ints) -> Floats:
        """Positive for a choice that costs too much, or has too many models."""
        offers, models = self.offers, self.offers.models(choices)
        cost = self.costs[np.arange(len(self.costs)), choices].sum(axis=1) + offers.per_model * models
        chosen = models if self.free.all() else offers.models(choices * self.free)
        excess = cost / max(self.ceiling, 1e-300) - 1
        return np.where(
            chosen > offers.most_models, excess.clip(0) + 0.1 * (chosen - offers.most_models), excess
        )

    def rate(self, choices: Ints, planes: Floats, excess: Floats) -> tuple[Floats, Floats]:
        """How far each one is expected to miss its bars, and a score that is least for the one to try."""
        limits, ratings = planes[:, : self.limits], planes[:, self.limits :].max(axis=1, initial=-1)
        top = limits.max(axis=1, initial=-1) + self.doubt[np.arange(len(self.doubt)), choices].sum(axis=1)
        # The largest alone would not reward the first of two changes that are both needed.
        spread = np.sqrt(np.square(np.maximum(limits, 0)).sum(axis=1))
        score = 0.15 * spread + 2 * np.maximum(ratings, 0) + 2 * np.maximum(excess, 0)
        score += np.maximum(top, _SAFE) + np.maximum(top, 0) + 0.6 * excess if self.thrifty else top
        return np.maximum(top, ratings), score

    def ranked(self, choices: Ints, hope: float) -> Ints:
        """Those that could be bought, and miss by no more than `hope`, the most promising first."""
        choices = choices[self.open[np.arange(len(self.open)), choices].all(axis=1)]
        excess = self.excess(choices)
        choices, excess, size = choices[excess <= 0], excess[excess <= 0], _AT_ONCE // (len(self.base) + 1)
        parts = [slice(k, k + size) for k in range(0, max(len(choices), 1), size)]
        miss, score = np.hstack([self.rate(choices[k], self.planes(choices[k]), excess[k]) for k in parts])
        return choices[miss <= hope][np.argsort(score[miss <= hope], kind="stable")]

    def every(self, most: int) -> Ints | None:
        """All the choices, unless they are more than `most`."""
        lists = [np.flatnonzero(row) for row in self.open]
        if prod(map(len, lists)) > most:
            return None
        choices = np.zeros((1, 0), dtype=int)
        for own in lists:
            choices = np.column_stack([choices.repeat(len(own), axis=0), np.tile(own, len(choices))])
        return choices

    def annealed(self, start: Ints, steps: int, hope: float, random: np.random.Generator) -> Ints:
        """The different choices within `hope` that were met on some random walks from `start`."""
        here, places, met = np.tile(start, (_CHAINS, 1)), np.arange(len(start)), [start[None]]
        planes = self.planes(here)
        score, warmth = self.rate(here, planes, self.excess(here))[1], np.geomspace(0.3, 2, _CHAINS)
        for heat in np.geomspace(_HOT, _COLD, steps):
            there = self._moved(here, random)
            there = self._moved(there, random) if random.random() < 0.4 else there
            there = np.where(self.open[places, there], there, here)
            chain, place = np.nonzero(there != here)
            if not len(chain):
                continue
            moved, first = np.unique(chain, return_index=True)
            change = self.entries[place, there[chain, place]] - self.entries[place, here[chain, place]]
            there, new = there[moved], planes[moved] + np.add.reduceat(change, first)
            excess = self.excess(there)
            miss, scored = self.rate(there, new, excess)
            met.append(there[(miss <= hope) & (excess <= 0)])
            taken = scored - score[moved] < heat * warmth[moved] * random.exponential(size=_CHAINS)[moved]
            kept = moved[taken]
            here[kept], planes[kept], score[kept] = there[taken], new[taken], scored[taken]
        return np.array(list({choice.tobytes(): choice for choice in np.vstack(met)}.values()))

    def _moved(self, choices: Ints, random: np.random.Generator) -> Ints:
        """One sort of change, made at random in each chain."""
        chains, count, new = np.arange(len(choices)), self.open.shape[1], choices.copy()
        used, other = (random.random((2, *choices.shape)) + (choices != EMPTY)).argmax(axis=2)
        anywhere, own = random.integers(choices.shape[1], size=len(chains)), choices[chains, used]
        offer = random.integers(count, size=len(chains))
        if random.random() < 0.4:
            offer = np.clip(own + random.choice([-2, -1, -1, 1, 1, 2], len(chains)), 0, count - 1)
        match random.integers(8):
            case 0:
                new[chains, anywhere] = offer
            case 1:
                new[chains, used] = offer
            case 2:
                new[chains, used] = EMPTY
            case 3:
                new[chains, anywhere] = own
            case 4 | 5:
                new[chains, used], new[chains, anywhere] = choices[chains, anywhere], own
            case sort:  # all alike at once, since a model is paid for until its last device has gone
                offer = offer if sort == 6 else choices[chains, other]
                new = np.where((choices == own[:, None]) & (choices != EMPTY), offer[:, None], choices)
        return new
