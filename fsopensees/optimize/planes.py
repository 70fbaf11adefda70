"""Planes gathered at many designs: a cheap, optimistic model of the ratios for the discrete searches."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.cuts import Analysis, Cuts
from fsopensees.optimize.working_set import WorkingSet

_FROM_EACH = 20
_MOST_USED = 600


class Planes:
    """The ratio at c is estimated as max(values + slopes c). The first planes are those at `c`."""

    def __init__(self, working: WorkingSet, c: Floats) -> None:
        self._cuts = Cuts(np.zeros(0), np.zeros((0, len(c))))
        self._passed: list[Floats] = []
        analysis = working.analyse(c)
        self.add(analysis, passed=analysis.worst <= 1)

    def add(self, analysis: Analysis, passed: bool) -> None:
        """The problem is not convex, so a plane may shut out a design that passed. It is then lowered."""
        highest = np.argsort(-analysis.cuts.values, kind="stable")[:_FROM_EACH]
        cuts = Cuts.joined([self._cuts, analysis.cuts.where(highest).moved(-analysis.c)])
        self._passed += [analysis.c] * passed
        heights = np.max([np.ones(len(cuts.values)), *(cuts.moved(c).values for c in self._passed)], axis=0)
        self._cuts = Cuts(cuts.values - (heights - 1), cuts.slopes)

    def near(self, c: Floats) -> Cuts:
        """The planes that stand highest at c, and the newest."""
        heights = self._cuts.moved(c).values
        heights[-_MOST_USED // 2 :] = np.inf
        return self._cuts.where(np.argsort(-heights, kind="stable")[:_MOST_USED])
