"""The search for a design from a catalogue: a model and a number of devices for each location."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.criteria import Criteria
from fsopensees.optimize.models.glance import Judged
from fsopensees.optimize.models.offers import EMPTY, Offers
from fsopensees.optimize.models.search import ModelSearch
from fsopensees.problem import Demand, Equipment, Problem, Solution
from fsopensees.problem.design import NO_MODEL, linear_per_unit
from fsopensees.problem.prices import different_sizes
from fsopensees.progress import Progress
from fsopensees.sizing.pricing import ordered_forces, ordered_strokes
from fsopensees.study.catalogue import Product
from fsopensees.surrogate.surrogate import Surrogate

_IF_BREAKING, _FROM_A_START = 0.4, 0.4  # shares of the usual effort
_RUNGS, _FINER = 14, (0.1, 0.03, 0.008)
_KEPT = 64  # engines


@dataclass(frozen=True)
class Shopping:
    """`aims` are the shares of the limits to design for. The largest is that of the ratings too."""

    surrogate: Surrogate
    progress: Progress
    aims: Floats | float = 1.0
    narrowed: Callable[[Offers], Offers] | None = None

    def chosen(
        self, sizes: Sequence[float], starts: Sequence[Solution] = (), effort: float = 1.0
    ) -> tuple[Solution, Demand]:
        """From the maker's models, or else from these `sizes`."""
        surrogate, criteria, budget = self.surrogate, self.surrogate.criteria, self.surrogate.study.budget
        offers = _offers(criteria, sizes, surrogate.speed)
        offers = self.narrowed(offers) if self.narrowed else offers
        rig = _Rig(surrogate, offers, self.aims if budget is None else 1.0, float(np.max(self.aims)))
        effort *= _IF_BREAKING if any(each.any_moment for each in criteria.scenarios.list) else 1
        search = ModelSearch(rig, offers, budget, self.progress, effort)
        choice = search.search(map(rig.choice_of, starts))
        found = Solution(offers.c[choice], search.ratio, (search.work,), tuple(search.path))
        return replace(found, equipment=rig.equipment(choice)), rig.demand(choice)

    def of_any_size(self, starts: Sequence[Solution], widely: bool) -> tuple[Solution, Demand]:
        """From a ladder of sizes, and then from ever finer ones around those that it took."""
        earlier = list[Solution]()
        for step in (None, *_FINER)[not widely :]:
            own = np.concatenate([_device_sizes(start) for start in starts])
            ladder = self._ladder() if step is None else np.outer(own, (1 + step) ** np.arange(-2, 3)).ravel()
            sizes = [*own.tolist(), *(float(f"{size:.4g}") for size in ladder if size not in own)]
            if not sizes:
                sizes = self._ladder().tolist()
            found, demand = self.chosen(sizes, starts, _FROM_A_START if step else 1.0)
            starts = [found]
            earlier.append(found)
        return found.after(earlier[:-1]), demand

    def _ladder(self) -> Floats:
        """From a size that hardly helps anywhere, to one that would damp the building from few locations."""
        surrogate = self.surrogate
        even, bounds = surrogate.building.frame.uniform_damping(0.2), surrogate.criteria.bounds
        most = min(bounds.c_max.max(), 10 * even * max(len(bounds.c_max), 4))
        linear = np.geomspace(min(even / 4, most / 20), most, _RUNGS)
        return linear / linear_per_unit(np.array([surrogate.speed]), surrogate.criteria.alpha)


def all_alike(offers: Offers) -> Offers:
    """The same at every location that is not fixed."""
    return replace(offers, leader=np.where(offers.fixed, offers.leader, offers.fixed.argmin()))


def fewer_devices(
    surrogate: Surrogate, aims: Floats, solution: Solution, demand: Demand
) -> tuple[Solution, Demand]:
    """The same coefficients, shared between more devices only where the limits need that."""
    places, rules, bounds = surrogate.study.locations, surrogate.criteria.rules, surrogate.criteria.bounds
    leader, most = rules.leader, rules.count or len(places)
    allowed = max(1, (demand.by_response / aims).max())
    for k in np.unique(leader).tolist():
        for count in places[k].device_counts:
            if not (own := solution.equipment) or count >= own.devices[k]:
                break
            equipment = replace(own, devices=tuple(np.where(leader == k, count, own.devices).tolist()))
            fewer = surrogate.equipped(equipment).assess(solution.c)
            sizes = len(different_sizes(solution.c * ~bounds.fixed / equipment.devices)) - 1
            if (fewer.by_response / aims).max() <= allowed and sizes <= most:
                solution, demand = replace(solution, equipment=equipment), fewer
    return solution, demand


def _device_sizes(solution: Solution) -> Floats:
    devices = solution.equipment.devices if solution.equipment else 1
    return different_sizes(solution.c / devices)[1:]


def _offers(criteria: Criteria, sizes: Sequence[float], speed: float) -> Offers:
    """`speed` is a damper's typical velocity, at which models of different exponents are put in order."""
    study, prices = criteria.study, criteria.price_list
    table, places = study.dampers, study.locations
    fixed = {place.fixed / n for place in places if place.fixed for n in place.device_counts}
    products = table.products or [Product(model="", c=c, alpha=table.alpha) for c in sorted({*sizes, *fixed})]
    rows = [
        (k, n, p.c, p.alpha, min(p.force or np.inf, prices.classes[-1]), p.stroke or np.inf, p.price or 0)
        for k, p in enumerate(products)
        for n in sorted({n for place in places for n in place.device_counts})
    ]
    rows.sort(key=lambda row: row[1] * row[2] * linear_per_unit(np.array([speed]), row[3])[0])
    empty = (NO_MODEL, rows[0][1], 0, rows[0][3], np.inf, np.inf, 0)
    model, devices, size, alpha, force, stroke, price = np.array([empty, *rows]).T
    c, sold = (
        size * devices,
        np.isin(size, table.coefficients or sizes) & (size * devices >= (1 - 1e-12) * (table.c_min or 0)),
    )
    bounds, allowed = criteria.bounds, np.zeros((len(places), len(size)), dtype=bool)
    for row, place, most in zip(allowed, places, bounds.c_max, strict=True):
        row[:] = sold & ((alpha != 1) | (c <= most * (1 + 1e-12)))
        if place.fixed is not None:
            row[:] = list(map(place.may_have, c)) if table.products else np.isclose(c, place.fixed, 1e-12, 0)
        row &= np.isin(devices, place.device_counts)
        row[EMPTY] = not place.fixed
    return Offers(
        model.astype(int), devices.astype(int), size, alpha, force, stroke, price,
        allowed=allowed,
        leader=criteria.rules.leader,
        fixed=bounds.fixed,
        most_models=table.sizes or len(places),
        c_max=np.where(bounds.fixed, np.inf, bounds.c_max),
        weights=criteria.weights,
        prices=prices if criteria.priced else None,
    )  # fmt: skip


class _Rig:
    """The engines for the choices. They aim at these shares of the limits, and of the ratings."""

    def __init__(self, surrogate: Surrogate, offers: Offers, aims: Floats | float, of_ratings: float) -> None:
        self._surrogate, self._offers, self._aims, self._of_ratings = surrogate, offers, aims, of_ratings
        table = surrogate.study.dampers
        self.margin, self._named = table.margin / of_ratings, bool(table.products)
        self._of_kinds = lru_cache(_KEPT)(self._made)
        self._demands = lru_cache(4)(self._assessed)

    def equipment(self, choice: Ints) -> Equipment:
        offers, fewest = self._offers, [place.device_counts[0] for place in self._surrogate.study.locations]
        models = offers.model[choice] if self._named else np.full(len(choice), NO_MODEL)
        return Equipment(
            tuple(models.tolist()), tuple(np.where(choice, offers.devices[choice], fewest).tolist())
        )

    def choice_of(self, solution: Solution) -> Ints:
        offers, equipment = self._offers, solution.equipment
        same = np.isclose(offers.c, solution.c[:, None], 1e-11, 0)
        if equipment:
            same &= offers.devices == np.array(equipment.devices)[:, None]
            same &= (offers.model == np.array(equipment.models)[:, None]) | (not self._named)
        return (same & offers.allowed).argmax(axis=1)

    def problem(self, kinds: Ints) -> Problem:
        return self._of_kinds(tuple(kinds.tolist()))[0]

    def strongest(self, kinds: Ints) -> Floats:
        return self._of_kinds(tuple(kinds.tolist()))[1]

    def widened(self, kinds: Ints) -> Problem:
        if len(kinds) == 1:
            return self.problem(kinds[0])
        offers = self._offers
        alpha, devices = offers.alpha[offers.samples[kinds]], offers.devices[offers.samples[kinds]]
        return self._surrogate.widened(alpha, devices).tightened(self._aims)

    def demand(self, choice: Ints) -> Demand:
        return self._demands(tuple(choice.tolist()))

    def judge(self, choice: Ints) -> Judged:
        demand, criteria = self.demand(choice), self._surrogate.criteria
        force, stroke = (of(criteria, demand) / self._of_ratings for of in (ordered_forces, ordered_strokes))
        return Judged(float((demand.by_response / self._aims).max()), force, stroke, demand.linear_c)

    def _assessed(self, choice: tuple[int, ...]) -> Demand:
        offers = np.array(choice)
        return self._surrogate.equipped(self.equipment(offers)).assess(self._offers.c[offers])

    def _made(self, kinds: tuple[int, ...]) -> tuple[Problem, Floats]:
        own = self._surrogate.equipped(self.equipment(self._offers.samples[list(kinds)]))
        scenarios = own.criteria.scenarios
        return own.problem.tightened(self._aims), scenarios.strongest()
