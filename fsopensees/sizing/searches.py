"""The searches: for the least damping, for that by the paper's method, for the least price, and among offers.

`choose_search` picks one, and no later code asks which.
"""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, get_args

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.criteria import Criteria
from fsopensees.errors import InputError
from fsopensees.findings.schema import Method
from fsopensees.motions import spectrum
from fsopensees.optimize import exact, paper
from fsopensees.optimize.catalogue import CatalogueSearch
from fsopensees.optimize.descent import Variables
from fsopensees.optimize.least_size import useful
from fsopensees.optimize.prices import PriceSearch
from fsopensees.optimize.sizes import Grouping, SizeSearch
from fsopensees.optimize.strokes import least_stroke
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Case, Demand, Equipment, Problem, Solution
from fsopensees.problem.design import NO_MODEL
from fsopensees.progress import Progress
from fsopensees.sizing.catalogues import Shopping, fewer_devices
from fsopensees.sizing.own_peaks import consistent
from fsopensees.sizing.pricing import appraisal, beyond_means, price_of, worst_ratio
from fsopensees.sizing.proposal import Proposal
from fsopensees.study.schema import Study
from fsopensees.surrogate.surrogate import Surrogate

_SIZES_COMPARED = 4
_DAMPED = 0.2  # records are ranked for a building that has its dampers


@dataclass(frozen=True)
class LeastDamping:
    """The default search. The others change only what they must of it."""

    method: ClassVar[Method] = "exact"
    needs_forces: ClassVar[bool] = False  # to tell what a design costs
    among_offers: ClassVar[bool] = False  # its designs come with their `Equipment`

    progress: Progress
    compare_sizes: bool = False  # a design of few sizes then comes with the cost of one to four
    starts: tuple[Floats, ...] = ()  # designs for studies that are like this one
    effort: float = 1.0  # of a search for the least price, as a share of the usual

    def design(self, surrogate: Surrogate) -> Proposal:
        """From nothing to a design that holds in every case of the engine, if there is one."""
        seconds = []

        def timed(problem: Problem, start: Floats | None) -> Solution:
            started = time.perf_counter()
            found = self.solve(surrogate, problem, start)
            seconds.append(time.perf_counter() - started)
            self.progress("finding the dampers' forces")
            return found

        solution, demand = consistent(surrogate, timed)
        return Proposal(surrogate, demand, solution, sum(seconds))

    def solve(self, surrogate: Surrogate, problem: Problem, start: Floats | None = None) -> Solution:
        """One search, on a problem that the caller may have adjusted."""
        again = partial(replace(self, compare_sizes=False)._lightest, surrogate)
        return least_stroke(again, problem, self._lightest(surrogate, problem, start))

    def _lightest(self, surrogate: Surrogate, problem: Problem, start: Floats | None) -> Solution:
        rules = surrogate.criteria.rules
        working, continuous = exact.search(
            problem, self.progress, start, rules.variables(problem), self.starts
        )
        continuous = useful(working, rules, continuous)
        if not (rules.count or rules.catalogue) or np.array_equal(continuous.c, problem.lower):
            return working.solution(continuous)

        search = (CatalogueSearch if rules.catalogue else SizeSearch)(working, continuous, rules)
        wanted = rules.count or len(rules.catalogue)
        counts = range(1, max(wanted, _SIZES_COMPARED * self.compare_sizes) + 1) if rules.count else [wanted]
        designs: dict[int | None, Candidate] = {None: continuous}
        for count in counts:
            designs[count] = search.best(count, designs.get(count - 1))
        alternatives = tuple((n, designs[n].c, designs[n].ratio) for n in (*counts, None))
        return replace(working.solution(designs[wanted]), alternatives=alternatives)

    def solve_near(self, surrogate: Surrogate, problem: Problem, c: Floats, reach: float) -> Solution:
        """The best design within the share `reach` of c. Locations that share a size go on sharing one."""
        rules, free = surrogate.criteria.rules, problem.lower < problem.upper
        if rules.count:
            variables, x = Grouping.of(free * c / rules.devices).variables(problem, rules)
        else:
            used = (free & (c > 0)) * (1 + rules.leader)
            variables = rules.sized(problem, used) if rules.least else rules.variables(problem)
            x = variables.nearest(c)
        room = reach * (x + 0.2 * x.mean())
        near = Variables(
            variables.spread, *(np.clip(x + r, variables.lower, variables.upper) for r in (-room, room))
        )
        working = WorkingSet(problem, survey(problem, near.spread @ x).worst_case, self.progress)
        return working.solution(working.settle(near, x, reach=min(0.2, 0.5 * reach)))

    def corrected(
        self, surrogate: Surrogate, aims: Floats, last: Solution, reach: float | None
    ) -> tuple[Solution, Demand]:
        """The design for these shares of the limits. With a `reach`, it stays near the `last` if it can."""
        rules = surrogate.criteria.rules

        def solve(problem: Problem, start: Floats | None) -> Solution:
            problem = problem.tightened(aims)
            if reach and not rules.catalogue:
                near = self.solve_near(surrogate, problem, last.c, reach)
                if near.ratio <= 1:
                    return near
            return self.solve(surrogate, problem, start)

        # A search that failed ends at large dampers everywhere, which is a poor start.
        return consistent(surrogate, solve, last.c if last.ratio <= 1 else None)

    def miss(self, criteria: Criteria, demand: Demand) -> float:
        """The ratio that this search must bring to 1, before it looks at the cost."""
        return worst_ratio(criteria, demand)

    def cost(self, criteria: Criteria, demand: Demand) -> float:
        """What this search makes least."""
        return float(demand.c @ criteria.weights)

    def price(self, criteria: Criteria, demand: Demand) -> float | None:
        return None

    def lighter(self) -> "LeastDamping | None":
        """The search for the least damping, if this is another."""
        return None


class PaperMethod(LeastDamping):
    method = "paper"

    def solve(self, surrogate: Surrogate, problem: Problem, start: Floats | None = None) -> Solution:
        return paper.solve(problem, dominant_record(surrogate.building), surrogate.study.paper, self.progress)


class LeastPrice(LeastDamping):
    """It starts from the design with the least damping."""

    needs_forces = True

    def design(self, surrogate: Surrogate) -> Proposal:
        least, started = self.lighter().design(surrogate), time.perf_counter()
        cheapest = self._cheapened(surrogate, surrogate.problem, least.solution)
        seconds = least.seconds + time.perf_counter() - started
        return Proposal(surrogate, surrogate.assess(cheapest.c), cheapest, seconds, least.demand)

    def solve(self, surrogate: Surrogate, problem: Problem, start: Floats | None = None) -> Solution:
        return self._cheapened(surrogate, problem, self.lighter().solve(surrogate, problem, start))

    def solve_near(self, surrogate: Surrogate, problem: Problem, c: Floats, reach: float) -> Solution:
        if not (c > problem.lower).any():
            return super().solve_near(surrogate, problem, c, reach)
        search = self._from(surrogate, problem, c)
        return search.solution(search.polish())

    def corrected(
        self, surrogate: Surrogate, aims: Floats, last: Solution, reach: float | None
    ) -> tuple[Solution, Demand]:
        """A design that misses the aims has had no price lowered. If it meets the limits, the aims yield."""
        found, demand = super().corrected(surrogate, aims, last, reach)
        if found.ratio <= 1 or demand.worst >= 1:
            return found, demand
        eased = np.maximum(aims, (1 + demand.by_response.max(axis=0)) / 2)
        cheaper, its_demand = super().corrected(surrogate, eased, last, reach)
        return (cheaper.after([found]), its_demand) if cheaper.ratio <= 1 else (found, demand)

    def cost(self, criteria: Criteria, demand: Demand) -> float:
        return price_of(criteria, demand)

    def price(self, criteria: Criteria, demand: Demand) -> float | None:
        return price if (price := price_of(criteria, demand)) < np.inf else None

    def lighter(self) -> LeastDamping:
        return LeastDamping(self.progress)

    def _cheapened(self, surrogate: Surrogate, problem: Problem, lightest: Solution) -> Solution:
        """Where no design met the limits, there is no price to lower."""
        if lightest.ratio > 1 or np.array_equal(lightest.c, problem.lower):
            return lightest
        search = self._from(surrogate, problem, lightest.c)
        cases = sum(work.cases * work.iterations for work in lightest.subproblems)
        rules = surrogate.criteria.rules
        starts = [np.clip(c, problem.lower, rules.upper(problem)) for c in self.starts]
        starts = [c for c in starts if rules.allow(problem, c)]
        found = search.search(cases * len(problem.records) / len(problem.suites), starts, self.effort)
        return search.solution(found).after([lightest])

    def _from(self, surrogate: Surrogate, problem: Problem, c: Floats) -> PriceSearch:
        working, criteria = WorkingSet(problem, Case(0, 0), self.progress), surrogate.criteria
        return PriceSearch(
            working, criteria.rules, criteria.price_list, partial(appraisal, surrogate, problem), c
        )


class FromCatalogue(LeastDamping):
    """A model and a number of devices for each location, at the least price or damping.

    With a budget, it is the ratio that is least.
    """

    needs_forces = among_offers = True

    def design(self, surrogate: Surrogate) -> Proposal:
        started, (solution, demand) = time.perf_counter(), self._first(surrogate)
        return Proposal(
            surrogate.equipped(solution.equipment), demand, solution, time.perf_counter() - started
        )

    def corrected(
        self, surrogate: Surrogate, aims: Floats, last: Solution, reach: float | None
    ) -> tuple[Solution, Demand]:
        table = surrogate.study.dampers
        return Shopping(surrogate, self.progress, aims).chosen(table.listed, [last], 0.5 if reach else 1.0)

    def miss(self, criteria: Criteria, demand: Demand) -> float:
        return (worst_ratio if criteria.study.budget is None else beyond_means)(criteria, demand)

    def cost(self, criteria: Criteria, demand: Demand) -> float:
        if criteria.study.budget is not None:
            return demand.worst
        if criteria.priced:
            return price_of(criteria, demand)
        return float((demand.linear_c if criteria.mixed else demand.c) @ criteria.weights)

    def price(self, criteria: Criteria, demand: Demand) -> float | None:
        return price if criteria.priced and (price := price_of(criteria, demand)) < np.inf else None

    def _first(self, surrogate: Surrogate) -> tuple[Solution, Demand]:
        table = surrogate.study.dampers
        return Shopping(surrogate, self.progress).chosen(
            table.listed, [Solution(c, 1, (), ()) for c in self.starts]
        )


class OfAnySize(FromCatalogue):
    """The same without a catalogue. It starts from the usual design for each number of devices."""

    def corrected(
        self, surrogate: Surrogate, aims: Floats, last: Solution, reach: float | None
    ) -> tuple[Solution, Demand]:
        if surrogate.study.budget is not None:
            return Shopping(surrogate, self.progress, aims).of_any_size([last], widely=not reach)
        found = self._resized(surrogate, aims, last, reach)
        return found if reach else self._improved(surrogate, aims, [found])

    def _first(self, surrogate: Surrogate) -> tuple[Solution, Demand]:
        counts, starts = [place.device_counts for place in surrogate.study.locations], []
        levels = sorted({n for own in counts for n in own})
        for devices in dict.fromkeys(
            tuple(min(own, key=lambda n: abs(n - level)) for own in counts) for level in levels
        ):
            equipment = Equipment((NO_MODEL,) * len(devices), devices)
            found = self._usual(surrogate).design(surrogate.equipped(equipment))
            starts.append((replace(found.solution, equipment=equipment), found.demand))
        if surrogate.study.budget is None:
            return self._improved(surrogate, np.ones(len(surrogate.problem.responses)), starts)
        return Shopping(surrogate, self.progress).of_any_size([start for start, _ in starts], widely=True)

    def _improved(
        self, surrogate: Surrogate, aims: Floats, starts: list[tuple[Solution, Demand]]
    ) -> tuple[Solution, Demand]:
        """With the number of devices chosen at each location."""
        criteria, shopping = surrogate.criteria, Shopping(surrogate, self.progress, aims)

        def rank(found: tuple[Solution, Demand]) -> tuple[float, float]:
            return max(self.miss(criteria, found[1]), found[0].ratio, 1), self.cost(criteria, found[1])

        if not criteria.priced:
            return fewer_devices(surrogate, aims, *min(starts, key=rank))
        mixed = shopping.of_any_size([start for start, _ in starts], widely=True)
        return min([*starts, mixed, self._resized(surrogate, aims, mixed[0], 0.3)], key=rank)

    def _resized(
        self, surrogate: Surrogate, aims: Floats, last: Solution, reach: float | None
    ) -> tuple[Solution, Demand]:
        found, demand = self._usual(surrogate).corrected(
            surrogate.equipped(last.equipment), aims, last, reach
        )
        return replace(found, equipment=last.equipment), demand

    def _usual(self, surrogate: Surrogate) -> LeastDamping:
        return (LeastPrice if surrogate.criteria.priced else LeastDamping)(
            self.progress, starts=self.starts, effort=self.effort
        )


def choose_search(study: Study, method: str, progress: Progress) -> LeastDamping:
    if method not in get_args(Method):
        raise InputError(f'the method is "{method}"; choose {" or ".join(get_args(Method))}')
    if method == "exact" and (study.dampers.maker or study.chooses_devices or study.budget is not None):
        return (FromCatalogue if study.dampers.catalogue else OfAnySize)(progress)
    if method == "exact":
        return (LeastPrice if study.prices else LeastDamping)(progress, compare_sizes=True)
    beyond = {
        "dampers.sizes": study.dampers.sizes,
        "dampers.catalogue": study.dampers.catalogue,
        "a list of devices": study.chooses_devices,
        "dampers.c_min": study.dampers.c_min,
        "a damper's group": any(place.group for place in study.locations),
        "stroke_limit": study.dampers.stroke_limit or any(place.stroke_limit for place in study.locations),
        "prices": study.prices,
        "dampers.alpha": study.dampers.alpha != 1,
        "model.yielding": study.model.yielding,
        "levels": study.levels,
        'failures with when = "any"': any(failure.when == "any" for failure in study.failures),
        "drifts.over_records": study.drifts.over_records == "mean",
    }
    if keys := [key for key, used in beyond.items() if used]:
        raise InputError(f"the paper's method does not cover {', '.join(keys)}; use the default method")
    return PaperMethod(progress)


def dominant_record(building: Building) -> int:
    """The one with the largest spectral displacement at the period of the mode that it excites most."""
    modes = building.frame.mode_table
    periods = {d: max(modes, key=lambda mode: mode.participation[d]).period for d in modes[0].participation}
    peaks = [
        max(float(spectrum(m, periods[d], _DAMPED)) for d, m in parts.items())
        for parts in building.loading.components
    ]
    return int(np.argmax(peaks))
