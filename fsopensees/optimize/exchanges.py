"""Do with one damper less: move the others, and exchange their sizes, on the true peaks.

Planes show what a small damper would do at an empty location. Those of a cheap design are so large that
their place in the frame counts for more, and so each move is run.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.survey import screen, survey
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Case

_PENALTY = 3.0  # the share of the price that a unit of excess ratio is worth
_WORTH = 2e-3  # the share that a move must gain
_HOPEFUL = 1.03  # such a ratio may pass once the sizes are optimised
_FLOOR = 0.99  # lower ratios are of no interest
_MOST_MOVES = 600  # that are tried for one step


class Exchanges:
    """A place is a location or a group. A layout gives each one of the `sizes`, of which the first is 0.

    `prices` is (locations, sizes), and infinite where a size is not allowed. Each size that a layout uses
    costs `size_price`, and no layout may cost as much as `ceiling`.
    """

    def __init__(
        self,
        working: WorkingSet,
        rules: Rules,
        sizes: Floats,
        prices: Floats,
        size_price: float,
        ceiling: float,
    ) -> None:
        self.working, self.rules, self.problem = working, rules, working.problem
        self.sizes, self.size_price, self.ceiling = sizes, size_price, ceiling
        free = self.problem.lower < self.problem.upper
        self.places = np.unique(rules.leader[free])
        self.member = rules.leader == self.places[:, None]
        self.prices = np.array([prices[own].sum(axis=0) for own in self.member])
        self.suites = sorted({case.suite for case in working.cases})
        self.random = np.random.default_rng(0)
        self._screened: dict[bytes, tuple[Floats, list[Case]]] = {}

    def thinner(self, start: Ints, budget: float) -> Iterator[list[Ints]]:
        """For each place of `start` that is emptied, the layouts that then came near the limits, by location.

        The places that are missed least come first, and so do the best layouts. It stops at a `budget` of
        the working set's histories.
        """
        whole, visited = start[self.places], set[bytes]()
        layouts = (whole * (1 - np.eye(len(whole), dtype=int)))[whole > 0]
        layouts = layouts[(self._price(layouts) < self.ceiling) & layouts.any(axis=1)]
        merits = np.array([self._merit(layout) for layout in layouts])
        # Places that are alike, such as two bays of one story, would lead to the same end.
        for layout in layouts[np.unique((merits / _WORTH).round(), return_index=True)[1]]:
            path = [layout]
            while path[-1].tobytes() not in visited and self.working.histories < budget:
                visited.add(path[-1].tobytes())
                if (better := self._better(path[-1])) is not None:
                    path.append(better)
            yield [step @ self.member for step in path[::-1] if self._screen(step)[0].max() <= _HOPEFUL]

    def _better(self, layout: Ints) -> Ints | None:
        """The best move that gains. The case that rules out one move is run on the rest, to rule out more."""
        moves, to_beat, best = self._moves(layout), self._merit(layout) - _WORTH, None
        prices, ratios = self._price(moves), np.zeros((len(moves), len(self.suites)))
        open_, run = np.full(len(moves), True), set[Case]()
        found, cases = self._screen(layout)
        case = cases[int(found.argmax())]
        while open_.any():
            if case not in run:
                run.add(case)
                rows, column = (
                    np.flatnonzero(open_ & self._affected(moves, case)),
                    self.suites.index(case.suite),
                )
                ratios[rows, column] = np.maximum(ratios[rows, column], self._ratios(moves[rows], case))
            hopes = np.where(open_, self._merits(prices, ratios), np.inf)
            if hopes[k := int(hopes.argmin())] >= to_beat:
                break
            found, cases = self._screen(moves[k])
            if (merit := self._merit(moves[k])) < to_beat:
                to_beat, best = merit - _WORTH, moves[k]
            open_, open_[k] = hopes < to_beat, False
            case = cases[int((found - np.maximum(ratios[k], 1)).argmax())]
        return best

    def _moves(self, layout: Ints) -> Ints:
        """A damper takes another size, or two places exchange theirs, of which one may be empty."""
        places, sizes = np.arange(len(layout)), range(1, len(self.sizes))
        used = np.flatnonzero(layout)
        moves = [np.where(places == k, size, layout) for k in used for size in sizes if size != layout[k]]
        for one, other in combinations(places, 2):
            if layout[one] != layout[other]:
                moves.append(layout.copy())
                moves[-1][[one, other]] = layout[[other, one]]
        stack = np.array(moves, int).reshape(-1, len(layout))
        stack = stack[self._price(stack) < self.ceiling]
        return stack[np.sort(self.random.permutation(len(stack))[:_MOST_MOVES])]

    def _price(self, layouts: Ints) -> Floats:
        count = (layouts[:, :, None] == np.arange(1, len(self.sizes))).any(axis=1).sum(axis=1)
        price = self.prices[np.arange(len(self.places)), layouts].sum(axis=1) + self.size_price * count
        return np.where(count > (self.rules.count or np.inf), np.inf, price)

    def _merits(self, prices: Floats, ratios: Floats) -> Floats:
        """Each suite's excess counts, so that a gain along one direction shows while another misses more."""
        return prices / self.ceiling + _PENALTY * np.maximum(ratios - 1, 0).sum(axis=1)

    def _merit(self, layout: Ints) -> float:
        return float(self._merits(self._price(layout[None]), self._screen(layout)[0][None])[0])

    def _designs(self, layouts: Ints) -> Floats:
        return self.problem.lower + self.sizes[layouts @ self.member] * self.rules.devices

    def _affected(self, layouts: Ints, case: Case) -> Bools:
        """A failure says little of a layout that has no damper there."""
        failing = self.problem.factors[case.scenario] != self.problem.factors[0]
        return self._designs(layouts)[:, failing].any(axis=1) | ~failing.any()

    def _ratios(self, layouts: Ints, case: Case) -> Floats:
        if not len(layouts):
            return np.zeros(0)
        found = survey(self.problem, self._designs(layouts), [case.suite], _FLOOR, [case.scenario])
        self.working.histories += len(layouts) * len(self.problem.records_of([case.suite]))
        return found.ratios[found.merged.analysis, 0]

    def _screen(self, layout: Ints) -> tuple[Floats, list[Case]]:
        """Each suite's largest ratio, and the case that has it."""
        if (key := layout.tobytes()) not in self._screened:
            self.working.tell("moving dampers, to do with one less")
            found = screen(self.problem, self._designs(layout), self.suites, _FLOOR)
            self.working.histories += found.analysed * len(self.problem.records_of(self.suites))
            worst = zip(found.ratios.argmax(axis=0), self.suites, strict=True)
            self._screened[key] = found.ratios.max(axis=0), [found.merged.case(*pair) for pair in worst]
        return self._screened[key]
