"""Choose the optimiser that a study asks for, and run it."""

import time
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, cast, get_args

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.designs.own_peaks import consistent
from fsopensees.designs.pricing import appraisal, tariff
from fsopensees.errors import InputError
from fsopensees.motions import spectrum
from fsopensees.optimize import exact, paper
from fsopensees.optimize.catalogue import CatalogueSearch
from fsopensees.optimize.descent import Variables
from fsopensees.optimize.least_size import useful
from fsopensees.optimize.prices import PriceSearch
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.sizes import Grouping, SizeSearch
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Case, Demand, Problem, Solution
from fsopensees.progress import Progress
from fsopensees.study.schema import Study

Method = Literal["exact", "paper"]
_SIZES_COMPARED = 4
_DAMPED = 0.2  # records are ranked for a building that has its dampers


def checked_method(study: Study, method: str) -> Method:
    if method not in get_args(Method):
        raise InputError(f'the method is "{method}"; choose {" or ".join(get_args(Method))}')
    beyond = {
        "dampers.sizes": study.dampers.sizes,
        "dampers.catalogue": study.dampers.catalogue,
        "dampers.c_min": study.dampers.c_min,
        "a damper's group": any(place.group for place in study.locations),
        "prices": study.prices,
        "dampers.alpha": study.dampers.alpha != 1,
        "model.yielding": study.model.yielding,
        "levels": study.levels,
        "drifts.over_records": study.drifts.over_records == "mean",
    }
    if method == "paper" and (keys := [key for key, used in beyond.items() if used]):
        raise InputError(f"the paper's method does not cover {', '.join(keys)}; use the default method")
    return cast(Method, method)


class Designed(NamedTuple):
    solution: Solution
    demand: Demand
    seconds: float  # of the searches alone
    least: Demand | None = None  # of the design with the least damping, if the price came from it


def designed(building: Building, method: Method, progress: Progress, compare: bool = False) -> Designed:
    """What the study asks for, in the engine. The search for a price starts from the least damping."""
    least = least_damping(building, method, progress, compare and not building.study.prices)
    if not building.study.prices:
        return least
    started = time.perf_counter()
    cheapest = _cheapest(building, building.problem, least.solution, progress)
    seconds = least.seconds + time.perf_counter() - started
    return Designed(cheapest, building.assess(cheapest.c), seconds, least.demand)


def least_damping(building: Building, method: Method, progress: Progress, compare: bool = False) -> Designed:
    seconds = []

    def search(problem: Problem, start: Floats | None) -> Solution:
        started = time.perf_counter()
        found = _lightest(building, problem, method, progress, start, compare)
        seconds.append(time.perf_counter() - started)
        progress("finding the dampers' forces")
        return found

    solution, demand = consistent(building, search)
    return Designed(solution, demand, sum(seconds))


def size(
    building: Building,
    problem: Problem,
    method: Method,
    progress: Progress,
    start: Floats | None = None,
    compare: bool = False,
) -> Solution:
    """One search on a problem that the caller has adjusted."""
    found = _lightest(building, problem, method, progress, start, compare and not building.study.prices)
    return _cheapest(building, problem, found, progress) if building.study.prices else found


def resize(building: Building, problem: Problem, c: Floats, reach: float, progress: Progress) -> Solution:
    """The best design within the share `reach` of c. Locations that share a size go on sharing one."""
    rules, free = _rules(building), problem.lower < problem.upper
    if building.study.prices and (c > problem.lower).any():
        search = _price_search(building, problem, c, progress)
        return search.working.solution(search.polish())
    if rules.count:
        variables, x = Grouping.of(free * c / rules.devices).variables(problem, rules)
    elif rules.least:
        variables = rules.sized(problem, (free & (c > 0)) * (1 + rules.leader))
        x = variables.nearest(c)
    else:
        variables = rules.variables(problem)
        x = variables.nearest(c)
    room = reach * (x + 0.2 * x.mean())
    near = Variables(
        variables.spread, *(np.clip(x + r, variables.lower, variables.upper) for r in (-room, room))
    )
    working = WorkingSet(problem, survey(problem, near.spread @ x).worst_case, progress)
    return working.solution(working.settle(near, x, reach=min(0.2, 0.5 * reach)))


def _rules(building: Building) -> Rules:
    table, groups = building.study.dampers, [place.group for place in building.study.locations]
    return Rules(
        np.array(building.frame.scenarios.devices, dtype=float),
        np.array([groups.index(group) if group else k for k, group in enumerate(groups)]),
        table.c_min or 0.0,
        table.sizes,
        table.catalogue or (),
    )


def _lightest(
    building: Building,
    problem: Problem,
    method: Method,
    progress: Progress,
    start: Floats | None,
    compare: bool,
) -> Solution:
    """With `compare`, a design of few sizes comes with the cost of one to four."""
    if method == "paper":
        return paper.solve(problem, dominant_record(building), building.study.paper, progress)
    rules = _rules(building)
    working, continuous = exact.search(problem, progress, start, rules.variables(problem))
    continuous = useful(working, rules, continuous)
    if not (rules.count or rules.catalogue) or np.array_equal(continuous.c, problem.lower):
        return working.solution(continuous)

    search = (CatalogueSearch if rules.catalogue else SizeSearch)(working, continuous, rules)
    wanted = rules.count or len(rules.catalogue)
    counts = range(1, max(wanted, _SIZES_COMPARED * compare) + 1) if rules.count else [wanted]
    designs: dict[int | None, Candidate] = {None: continuous}
    for count in counts:
        designs[count] = search.best(count, designs.get(count - 1))
    alternatives = tuple((n, designs[n].c, designs[n].ratio) for n in (*counts, None))
    return replace(working.solution(designs[wanted]), alternatives=alternatives)


def _cheapest(building: Building, problem: Problem, lightest: Solution, progress: Progress) -> Solution:
    """Where no design met the limits, there is no price to lower."""
    if lightest.ratio > 1 or np.array_equal(lightest.c, problem.lower):
        return lightest
    search = _price_search(building, problem, lightest.c, progress)
    cases = sum(work.cases * work.iterations for work in lightest.subproblems)
    found = search.search(cases * len(problem.records) / len(problem.suites))
    return search.working.solution(found).after([lightest])


def _price_search(building: Building, problem: Problem, c: Floats, progress: Progress) -> PriceSearch:
    working = WorkingSet(problem, Case(0, 0), progress)
    return PriceSearch(working, _rules(building), tariff(building), partial(appraisal, building, problem), c)


def dominant_record(building: Building) -> int:
    """The one with the largest spectral displacement at the period of the mode that it excites most."""
    modes = building.frame.mode_table(building.problem.lower)
    periods = {d: max(modes, key=lambda mode: mode.participation[d]).period for d in modes[0].participation}
    peaks = [
        max(float(spectrum(m, periods[d], _DAMPED)) for d, m in parts.items())
        for parts in building.loading.components
    ]
    return int(np.argmax(peaks))
