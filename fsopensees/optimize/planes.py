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
        self._known: list[tuple[Floats, float]] = []
        self.add(analysis, 1.0 if analysis.worst <= 1 else None)

    def add(self, analysis: Analysis, ratio: float | None) -> None:
        """The problem is not convex, so a plane may stand above a design's `ratio`. It is then lowered."""
        highest = np.argsort(-analysis.cuts.values, kind="stable")[: self._from_each]
        cuts = Cuts.joined([self.every, analysis.cuts.where(highest).moved(-analysis.c)])
        self._known += [] if ratio is None else [(analysis.c, max(ratio, 1.0))]
        over = np.max([0 * cuts.values, *(cuts.moved(c).values - top for c, top in self._known)], axis=0)
        self.every = Cuts(cuts.values - over, cuts.slopes)

    def near(self, c: Floats) -> Cuts:
        """The planes that stand highest at c, and the newest."""
        heights = self.every.moved(c).values
        heights[-_MOST_USED // 2 :] = np.inf
        return self.every.where(np.argsort(-heights, kind="stable")[:_MOST_USED])
