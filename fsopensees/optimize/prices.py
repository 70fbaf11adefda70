"""The design of least price.

An integer programme chooses the locations, how they share sizes, and their force classes. It knows the
ratios from planes, and the forces from the designs seen so far. The descent then finds that choice's
coefficients on the true peaks, within its classes, and what it finds corrects the planes and the forces.
The last stages try the best design with one damper less, and with one size less.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.optimize.exchanges import Exchanges
from fsopensees.optimize.forces import Forces
from fsopensees.optimize.groups import levels_for, rounded
from fsopensees.optimize.neighbours import FREED, Choice, Neighbours, Outlook
from fsopensees.optimize.one_size import passing_sets
from fsopensees.optimize.planes import Planes
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.tidying import merged, parted
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Case, Solution
from fsopensees.problem.prices import PriceList, different_sizes
from fsopensees.problem.statement import CLEARLY_CHEAPER, NEARLY, NearMiss

_NEAR_MISSES = 3  # that a search hands on
_MOST_CHOICES = 200  # in one walk
_LONGER, _LEAST_BUDGET = 9, 20_000  # histories in the working set: as a multiple of the start's, and at least
_PATIENCE = 20  # choices without a gain before a walk ends, or up to twice that with many places
# Each is taken when the last finds nothing. Here a curvature is a share of what the planes have shown.
_OUTLOOKS = Outlook(1.0, 0.0, 2.5), Outlook(0.4, 0.0, 4.0), Outlook(0.0, 0.01, 8.0), Outlook(0.0, 0.1, 8.0)
_FORCE_ERROR = 0.04  # the largest share by which a force is understated, so as not to miss a cheaper class
_HOPELESS = 1.1  # a choice with such a ratio only lends its planes
_WORTH = 1e-3  # the share of the price that a choice must save
_INSIDE = 0.998  # of a class or a bound, since the peaks move a little with each descent
_MOST_DESCENTS = 5  # for one choice
_FIRST_COUNTS = 3  # the start is first rounded to this many sizes, and to fewer
_EXCHANGING = 0.75  # the histories for moving dampers, as a share of the walk's budget
_GROWN = 2.0  # the size on offer to dampers that all have one, over theirs
_PLANES = 100  # kept from each analysis
_FEW_CASES = 200  # with no more than these, every design is appraised


class Appraisal(NamedTuple):
    """A design in every case, as its result would give it."""

    ratios: Floats  # (responses,)
    leading: list[Case]  # the worst of each response near its limit
    forces: Floats  # (locations,) that the devices are ordered for
    hardest: list[Case]  # that give those
    upper: Floats  # (locations,) the bounds, which for a nonlinear damper depend on its peaks


@dataclass(frozen=True, eq=False)
class PricedDesign:
    design: Candidate
    forces: Floats
    upper: Floats
    price: float  # infinite where a damper is over the largest class or its bound
    appraised: bool  # or else its ratio and its forces come from a few cases

    @property
    def passes(self) -> bool:
        return bool(self.design.ratio <= 1 and self.price < np.inf)

    @property
    def rank(self) -> tuple[bool, float, float, float]:
        """One that can be bought comes first, then the limits, the price and the damping."""
        return self.price == np.inf, max(self.design.ratio, 1), self.price, self.design.cost


class PriceSearch:
    """`start` follows the rules, and has more than the fixed dampers. The result is never dearer."""

    def __init__(
        self,
        working: WorkingSet,
        rules: Rules,
        price_list: PriceList,
        appraise: Callable[[Floats], Appraisal],
        start: Floats,
    ) -> None:
        self.working, self.rules, self.price_list, self.appraise = working, rules, price_list, appraise
        problem = working.problem
        self.fixed, self.free = problem.lower, problem.lower < problem.upper
        self.places = len(np.unique(rules.leader[self.free]))
        self.few_cases = len(problem.scenarios) * len(problem.records) <= _FEW_CASES
        self.forces, self.priced = Forces(problem, price_list), list[PricedDesign]()
        self.random = np.random.default_rng(0)
        self._tried: set[bytes] = set()
        self._missed: list[Candidate] = []
        self._thins = True
        self._budget: float = _LEAST_BUDGET
        self._errors = [0.02]  # of the planes, for a unit of distance from the best design
        self._priced(start, 1.0, appraised=True)
        self.planes = Planes(working.explore(start), _PLANES)

    @property
    def best(self) -> PricedDesign:
        return min(self.priced, key=lambda entry: entry.rank)

    def search(self, histories: float = 0.0, others: Sequence[Floats] = (), effort: float = 1.0) -> Candidate:
        """The cheapest design found, checked in every case. The start took so many `histories` to find.

        The choices of the `others` are tried first. They follow the rules, but need not pass.
        """
        self._budget = max(self._budget, _LONGER * histories)
        self._thins = effort >= 1 or self.places > FREED  # few places are covered by the sets with one size
        for c in others:
            self._try_if_new(c)
        for choice in self._first_choices():
            self._optimise(choice, self.few_cases)
        if self.places <= FREED:
            self._try_one_size()
        self._improve(effort)
        if self.places > FREED:
            budget = self.working.histories + effort * _EXCHANGING * self._budget
            while self.best.passes and self.working.histories < budget and self._exchanged(budget):
                self._confirm()
        return self._tidied()

    def polish(self) -> Candidate:
        """The start's own choice with its coefficients optimised again, and a short search if it passed."""
        start = self.best
        self._optimise(self._choice(start.design.c, start.forces), appraised=True)
        if start.design.ratio <= 1 + _WORTH:
            self._improve(0.3)
        return self._tidied()

    def solution(self, found: Candidate) -> Solution:
        """With the cheapest designs that only just missed."""
        return replace(self.working.solution(found), near_misses=tuple(self._near_misses()[:_NEAR_MISSES]))

    def _near_misses(self) -> list[NearMiss]:
        """Those that cost less than the best design, the cheapest first."""
        price, cases = self.price_list.price, self.working.cases
        ceiling = self.best.price if self.best.passes else np.inf
        met = [
            NearMiss(missed.c, price(missed.c, self.forces.estimate(missed.c, cases)))
            for missed in sorted(self._missed, key=lambda missed: missed.ratio)
            if missed.ratio <= NEARLY and price(missed.c, 0 * missed.c) < CLEARLY_CHEAPER * ceiling
        ]
        met += [
            NearMiss(each.design.c, each.price) for each in self.priced if 1 < each.design.ratio <= NEARLY
        ]
        return sorted((each for each in met if each.price < ceiling), key=lambda each: each.price)

    def _improve(self, effort: float) -> None:
        """A shorter walk follows if the first one's best design proves dearer once all cases are run."""
        for share in (effort, 0.3 * effort):
            self._walk(share)
            hoped = self.best
            if self._confirm().rank[:3] <= (*hoped.rank[:2], (1 + 3 * _WORTH) * hoped.price):
                break

    def _confirm(self) -> PricedDesign:
        """The best design, once all its cases have run."""
        while not (best := self.best).appraised:
            self.priced.remove(best)
            self._optimise(self._choice(best.design.c, best.forces), appraised=True)
        return best

    def _tidied(self) -> Candidate:
        """The best design, after merging its sizes and rescuing a near miss for as long as that gains."""
        while self.price_list.size and any(map(self._gains, self._other_sizes())):
            pass
        return self._confirm().design

    def _other_sizes(self) -> Iterator[Floats]:
        """A near miss may pass with one size more, and still cost less than the best design."""
        best, rules = self.best, self.rules
        if best.passes:
            yield from merged(self.free * best.design.c / rules.devices)
        for met in self._near_misses()[:1]:
            if met.price + self.price_list.size < best.price or not best.passes:
                yield from parted(self.free * met.c / rules.devices, rules.leader)

    def _gains(self, sizes: Floats) -> bool:
        """Whether the choice of these sizes is new, and gives a better design that passes."""
        best, c = self.best, self.fixed + sizes * self.rules.devices
        if self.rules.allow(replace(self.working.problem, upper=best.upper), c):
            self._try_if_new(c)
        return self.best.passes and self.best.rank[:3] < best.rank[:3]

    def _exchanged(self, budget: float) -> bool:
        """Whether one damper less gains, once the others have moved and exchanged their sizes."""
        best, rules, price_list = self.best, self.rules, self.price_list
        present = self.free * best.design.c / rules.devices
        levels = levels_for(present, _FIRST_COUNTS, up=False)
        if len(levels) == 2 and not rules.catalogue:
            levels = np.append(levels, _GROWN * levels[1])
        forces = levels * self.forces.rates(np.maximum(levels, 1e-300), best.design.c, _FORCE_ERROR)
        classes, c = price_list.class_of(forces), levels * rules.devices[:, None]
        each = np.append(price_list.device, np.inf)[classes]
        prices = price_list.locations[:, None] + price_list.devices[:, None] * each
        most = rules.upper(replace(self.working.problem, upper=best.upper))[:, None]
        prices[(c < rules.least * (1 - 1e-9)) | (c > most * (1 + 1e-9))], prices[:, 0] = np.inf, 0
        self.working.explore(best.design.c)
        exchanges = Exchanges(self.working, rules, levels, prices, price_list.size, self._ceiling(best))
        for layouts in exchanges.thinner(rounded(present, levels, up=False), budget):
            for at in ((np.arange(len(present)), layout) for layout in layouts):
                choice = self._choice(c[at], forces[at])
                cheaper = price_list.price(self.fixed + c[at], np.where(self.free, forces[at], best.forces))
                if cheaper < self.best.price and self._tried.isdisjoint(self._keys(choice)):
                    self.working.explore(self.fixed + c[at])
                    self._optimise(choice, self.few_cases)
            if self.best.price < best.price:
                return True
        return False

    def _ceiling(self, best: PricedDesign) -> float:
        """What a choice must cost less than, besides the fixed dampers."""
        fixed = self.price_list.price(self.fixed, best.forces)
        return (1 - _WORTH) * best.price - fixed if best.passes else np.inf

    def _choice(self, c: Floats, forces: Floats) -> Choice:
        sizes = self.free * c / self.rules.devices
        shared = np.searchsorted(different_sizes(sizes), sizes, side="right") - 1
        labels = shared if self.rules.shares_sizes(self.price_list) else (sizes > 0) * (1 + self.rules.leader)
        classes = np.minimum(self.price_list.class_of(forces) + 1, len(self.price_list.classes))
        return Choice(sizes, labels, classes * (sizes > 0))

    def _first_choices(self) -> list[Choice]:
        """One size everywhere, which shows each location's force, and the start with a few sizes."""
        rules, any_class = self.rules, np.full(len(self.free), np.inf)
        sizes = self.free * self.best.design.c / rules.devices
        if rules.catalogue:
            return []
        designs = [self.free * sizes[self.free].mean()]
        for count in range(1, min(_FIRST_COUNTS, rules.count or _FIRST_COUNTS) + 1):
            levels = levels_for(sizes, count, up=False)
            designs += [levels[rounded(sizes, levels, up=False)]] * rules.shares_sizes(self.price_list)
        return [self._choice(design * rules.devices, any_class) for design in designs]

    def _try_one_size(self) -> None:
        """The sets that pass with one size, in the order of their likely prices."""
        best, devices, hopes = self.best, self.rules.devices, []
        ceiling = best.price if best.passes else np.inf
        for used, size, least in passing_sets(
            self.working, self.rules, self.price_list, best.design.c, ceiling
        ):
            forces = used * least * self.forces.rates(np.array([least]), best.design.c, _FORCE_ERROR)[:, 0]
            hopes.append((self.price_list.price(self.fixed + used * least * devices, forces), used * size))
        for price, sizes in sorted(hopes, key=lambda hope: hope[0])[:_PATIENCE]:
            if price < self.best.price or not self.best.passes:
                self._try_if_new(sizes * devices)

    def _try_if_new(self, c: Floats) -> None:
        """Optimise the choice that c makes, in any force class, unless it has been tried."""
        choice = self._choice(c, np.full(len(c), np.inf))
        if self._tried.isdisjoint(self._keys(choice)):
            self._optimise(choice, self.few_cases)

    def _walk(self, effort: float) -> None:
        idle, stage, patience = 0.0, 0, effort * _PATIENCE * np.clip(self.places / FREED, 1, 2)
        for number in range(1, int(effort * _MOST_CHOICES) + 1):
            best = self.best
            if self.working.histories > self._budget and best.passes:
                return
            # Where all places are freed, the last outlook leaves nothing to hope for.
            if idle >= patience or (self.places <= FREED and stage > len(_OUTLOOKS)):
                if not (self._thins and self._thinned()):
                    return
                idle, stage = 0.5 * patience, 0
                continue
            self.working.heading = f"choice {number}" + f", best price {best.price:,.0f}" * best.passes
            self.working.tell("choosing locations and sizes")
            choice, distance = self._proposed(_OUTLOOKS[min(stage, len(_OUTLOOKS) - 1)])
            if choice is None:
                idle, stage = idle + 0.25, stage + 1
                continue
            idle += 1.0 if self._tried_out(choice, distance) else 0.5
            if self.best.rank[:3] < best.rank[:3]:
                idle, stage = 0, 0
            stage *= self.places <= FREED

    def _thinned(self) -> bool:
        """Whether emptying one place gains. Each is tried whatever the planes say, since they may mislead."""
        best, leader = self.best, self.rules.leader
        for place in np.unique(leader[self.free & (best.design.c > 0)]) if best.passes else ():
            self._try_if_new(best.design.c * (leader != place))
            if self.best.price < best.price:
                return True
        return False

    def _proposed(self, outlook: Outlook) -> tuple[Choice | None, float]:
        """The most promising choice that is new, and its distance from the best design."""
        best, c = self.best, self.best.design.c
        problem = replace(self.working.problem, upper=best.upper)
        rates = partial(self.forces.rates, near=c, hope=min(outlook.hope, _FORCE_ERROR))
        neighbours = Neighbours(problem, self.rules, self.price_list, c, rates, self.random)
        curvature = outlook.curvature * best.passes * float(np.median(self._errors[-9:]))
        if (ceiling := self._ceiling(best)) > 0:
            for choice in neighbours.choices(
                self.planes.every, outlook._replace(curvature=curvature), ceiling
            ):
                if self._tried.isdisjoint(self._keys(choice)):
                    return choice, neighbours.distances(choice.sizes).sum()
        return None, 0.0

    def _keys(self, choice: Choice) -> tuple[bytes, bytes]:
        """What makes its descent differ from another's: in any class, and in its own classes."""
        partners = (choice.labels[:, None] == choice.labels).argmax(axis=1)
        key = (
            np.where(choice.labels > 0, partners, -1).tobytes()
            + (choice.sizes * self._held(choice)).tobytes()
        )
        return key, key + choice.classes.tobytes()

    def _held(self, choice: Choice) -> Bools:
        """The locations whose size comes from the catalogue, or from a fixed damper."""
        return np.isin(choice.sizes, [0, *self.fixed / self.rules.devices]) | bool(self.rules.catalogue)

    def _tried_out(self, choice: Choice, distance: float) -> bool:
        """Whether it came near enough to the limits to be optimised. Otherwise it only lends its planes."""
        c = self.fixed + choice.sizes * self.rules.devices
        analysis, expected = self.working.explore(c), self.planes.every.moved(c).values.max()
        self._errors.append(max(analysis.worst - expected, 0) / (distance + 0.1))
        self.planes.add(analysis, analysis.worst)
        if analysis.worst > _HOPELESS * max(self.best.design.ratio, 1):
            return False
        self._optimise(choice, self.few_cases)
        return True

    def _optimise(self, choice: Choice, appraised: bool) -> None:
        """The least damping for a choice, first in any class, and then in the classes that were chosen."""
        rules, working, best = self.rules, self.working, self.best
        c: Floats = self.fixed + choice.sizes * rules.devices
        upper = best.upper
        held, (in_any_class, in_its_own) = self._held(choice), self._keys(choice)
        self._tried.add(in_its_own)
        allowed = np.where(choice.classes > 0, self.price_list.classes[choice.classes - 1], np.inf)
        for descent in range(_MOST_DESCENTS):
            problem = replace(working.problem, lower=held * c, upper=np.maximum(upper, held * c))
            variables = rules.sized(problem, choice.labels * ~held)
            found = working.settle(variables, variables.nearest(c), reach=0.1, prove=False)
            self.planes.add(working.analyse(found.c), found.ratio)
            if (found.ratio > 1 and best.passes) or not found.c[self.free].any():
                self._tried.add(in_its_own if descent else in_any_class)
                self._missed += [found] * (found.ratio > 1)
                return
            entry, c = self._priced(found.c, found.ratio, appraised), found.c
            room = np.divide(allowed, entry.forces, out=np.full(len(c), np.inf), where=entry.forces > 0)
            if entry.design.ratio > max(found.ratio, 1) + 1e-9:  # in a case that the screen missed
                continue
            if held.all() or ((room >= 1) & (c <= entry.upper)).all():
                return
            # A larger damper moves more slowly, so its force falls by less than its size does.
            filling = np.minimum(room, room**1.3) * np.where(c > 0, c, np.inf)
            upper = np.minimum(_INSIDE * filling, np.where(c > entry.upper, _INSIDE, 1) * entry.upper)

    def _priced(self, c: Floats, ratio: float, appraised: bool) -> PricedDesign:
        working = self.working
        working.tell("finding the dampers' forces")
        if appraised:
            found = self.appraise(c)
            ratio, forces, upper = float(found.ratios.max()), found.forces, found.upper
            self.forces.learn(c, forces, found.hardest)
            working.include(found.leading)
            if ratio > 1 and working.analyse(c).worst <= 1:  # a force is higher at the schedule's finer step
                working.problem = working.problem.tightened(
                    np.minimum(_INSIDE / found.ratios.clip(_INSIDE), 1)
                )
        else:
            forces, upper = self.forces.estimate(c, working.cases), self.best.upper
        self.forces.note(c, forces, ratio)
        price = self.price_list.price(c, forces) if (c <= upper * (1 + 1e-9)).all() else np.inf
        self.priced.append(
            PricedDesign(Candidate.at(working.problem, c, ratio), forces, upper, price, appraised)
        )
        return self.priced[-1]
