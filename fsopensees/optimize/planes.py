"""Planes gathered at many designs: a cheap, optimistic model of the ratios for the discrete searches."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.cuts import Analysis, Cuts

_FROM_EACH = 40


class Planes:
    """The ratio at c is estimated as max(values + slopes c)."""

    def __init__(self, locations: int) -> None:
        self.cuts = Cuts(np.zeros(0), np.zeros((0, locations)))
        self._passed: list[Floats] = []

    def add(self, analysis: Analysis) -> None:
        highest = np.argsort(-analysis.cuts.values, kind="stable")[:_FROM_EACH]
        self.cuts = Cuts.joined([self.cuts, self._lowered(analysis.cuts.where(highest).moved(-analysis.c))])

    def passed(self, c: Floats) -> None:
        """The problem is not convex, so a plane may shut out a design that passes. Lower it until it does not."""
        self._passed.append(c)
        self.cuts = self._lowered(self.cuts)

    def _lowered(self, cuts: Cuts) -> Cuts:
        excess = (
            np.max([np.ones(len(cuts.values)), *(cuts.moved(c).values for c in self._passed)], axis=0) - 1
        )
        return Cuts(cuts.values - excess, cuts.slopes)
