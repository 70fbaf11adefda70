"""Planes gathered at many designs: a cheap, optimistic model of the ratios for the discrete searches."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.cuts import Analysis, Cuts

_MOST_USED = 600


class Planes:
    """The ratio at c is estimated as max(values + slopes c). The first planes are those of `analysis`."""

    def __init__(self, analysis: Analysis, from_each: int = 20) -> None:
        self._from_each = from_each
        self.every = Cuts(np.zeros(0), np.zeros((0, len(analysis.c))))
        self._passed: list[Floats] = []
        self.add(analysis, passed=analysis.worst <= 1)

    def add(self, analysis: Analysis, passed: bool) -> None:
        """The problem is not convex, so a plane may shut out a design that passed. It is then lowered."""
        highest = np.argsort(-analysis.cuts.values, kind="stable")[: self._from_each]
        cuts = Cuts.joined([self.every, analysis.cuts.where(highest).moved(-analysis.c)])
        self._passed += [analysis.c] * passed
        heights = np.max([np.ones(len(cuts.values)), *(cuts.moved(c).values for c in self._passed)], axis=0)
        self.every = Cuts(cuts.values - (heights - 1), cuts.slopes)

    def near(self, c: Floats) -> Cuts:
        """The planes that stand highest at c, and the newest."""
        heights = self.every.moved(c).values
        heights[-_MOST_USED // 2 :] = np.inf
        return self.every.where(np.argsort(-heights, kind="stable")[:_MOST_USED])
