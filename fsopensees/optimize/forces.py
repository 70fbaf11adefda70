"""The forces that a design's devices would be ordered for, without running every case."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Case, Problem, each, peaks_of
from fsopensees.problem.acting import START
from fsopensees.problem.prices import PriceList

_SIZEABLE = 0.01  # a smaller share of the largest damper says little of a real one
_SLOWING = 0.15  # a damper's force grows as its size to the power of 1 less this


class Forces:
    """A working set for the forces, and what the designs so far suggest for a design that is not yet run."""

    def __init__(self, problem: Problem, price_list: PriceList) -> None:
        self.problem, self.price_list = problem, price_list
        self._cases: set[Case] = set()
        self._gains = np.ones(len(problem.lower))  # a schedule's forces may come from a finer step
        self._seen: list[tuple[Floats, Floats, float]] = []

    def learn(self, c: Floats, forces: Floats, hardest: list[Case]) -> None:
        """From the true forces of a design, and the cases that gave them."""
        self._cases |= set(hardest)
        ours = self._peaks(c, set(hardest))
        self._gains = np.divide(forces, ours, out=self._gains, where=ours > 0)

    def estimate(self, c: Floats, cases: list[Case]) -> Floats:
        """Under these cases, and those that have governed a force before."""
        return self._gains * self._peaks(c, self._cases | set(cases))

    def note(self, c: Floats, forces: Floats, ratio: float) -> None:
        self._seen.append((c, forces, ratio))

    def rates(self, sizes: Floats, near: Floats, hope: float) -> Floats:
        """The force for a unit of size, (locations, sizes), understated by about the share `hope`.

        A damper moves nearly as fast in all designs that just meet the limits, though a larger one is
        slower. Those count most in which it had much the same size, and which are most like `near`.
        """
        c, forces, ratios = (np.array(column) for column in zip(*self._seen, strict=True))
        seen = c / self.price_list.devices
        used = seen > _SIZEABLE * seen.max(axis=1, keepdims=True)
        seen = np.where(used, seen, 1)
        growth = np.log(sizes / seen[:, :, None]).clip(-5, 5)  # (designs, locations, sizes)
        rates = (forces / seen)[:, :, None] * np.exp(-_SLOWING * growth - hope * (1 + 6 * np.abs(growth)))
        away = 0.3 * np.abs(c - near).sum(axis=1) / near.sum() + 2 * np.abs(ratios - 1) + 0.01
        weights = used[:, :, None] / (np.abs(growth) + away[:, None, None]) ** 4
        usual = np.quantile((forces / seen)[used], 0.25)  # for a location that was never used
        return ((weights * rates).sum(axis=0) + 1e-9 * usual) / (weights.sum(axis=0) + 1e-9)

    def _peaks(self, c: Floats, cases: set[Case]) -> Floats:
        problem, used, forces = self.problem, np.flatnonzero(c), np.zeros(len(c))
        scenarios, suites = (np.unique(column) for column in zip(*cases, strict=True))
        for _, rows, columns in problem.by_level(scenarios, suites.tolist()) if len(used) else ():
            # The devices' shares are those after a failure. The gains hold what a later one adds.
            acting = problem.acting(c, scenarios[rows]).at(START)
            records = problem.records_of(suites[columns].tolist())
            peaks = peaks_of(problem.analyser, acting, each("force", used), records).max(axis=1)
            ordered = peaks * self.price_list.shares[np.ix_(scenarios[rows], used)]
            forces[used] = np.maximum(forces[used], ordered.max(axis=0))
        return forces
