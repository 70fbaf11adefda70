"""Other designs for the same building, to set beside the result. They are the engine's alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.story_shear import shear_layout
from fsopensees.errors import AnalysisError
from fsopensees.findings.pricing import OtherDesign
from fsopensees.optimize.scaled_layout import least_multiple
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Demand, Problem, Solution
from fsopensees.progress import Progress
from fsopensees.sizing.catalogues import Shopping, all_alike
from fsopensees.sizing.own_peaks import consistent
from fsopensees.sizing.pricing import cases_at_their_limits
from fsopensees.sizing.proposal import Proposal
from fsopensees.sizing.searches import LeastDamping
from fsopensees.surrogate.surrogate import Surrogate


@dataclass(frozen=True)
class Comparisons:
    basic: Demand | None = None  # of the design that ignores failures, under them
    basic_price: float | None = None  # for the forces that it would be ordered for, with nothing failed
    others: tuple[OtherDesign, ...] = ()
    warnings: tuple[str, ...] = ()


def basic_design(proposal: Proposal, search: LeastDamping) -> Comparisons:
    """By the same search, so that the two differ in the failures alone. A budget would buy it no cheaper."""
    surrogate, criteria = proposal.surrogate, proposal.surrogate.criteria
    if not criteria.scenarios.has_failures or criteria.study.budget is not None:
        return Comparisons()
    search.progress("designing without failures, to compare")
    intact = criteria.without_failures()
    basic = replace(search, compare_sizes=False).design(surrogate.under(intact)).demand
    failing = surrogate.equipped(basic.design.equipment).assess(basic.c, dampers=criteria.mixed)
    return Comparisons(failing, search.price(intact, basic))


def with_other_designs(found: Comparisons, proposal: Proposal, search: LeastDamping) -> Comparisons:
    """One that cannot be analysed is left out with a warning, since the design owes it nothing."""
    surrogate, criteria, building = (
        proposal.surrogate,
        proposal.surrogate.criteria,
        proposal.surrogate.building,
    )
    makers: dict[str, Callable[[str, LeastDamping], OtherDesign]] = {}
    if search.lighter():
        makers["least damping"] = partial(_lightest, proposal)
    unbounded, table = surrogate.under(criteria.without_budget()), surrogate.study.dampers
    if criteria.study.budget is not None:
        makers["without the budget"] = partial(_designed, unbounded)
    if table.maker:
        makers["uniform"] = partial(_one_model, unbounded)
    else:
        makers["uniform"] = partial(_by_hand, proposal, np.ones(len(proposal.demand.c)))
        makers["in proportion to story shear"] = partial(_by_hand, proposal, shear_layout(building.frame))
    if criteria.members and criteria.study.budget is None:
        makers["without the member limits"] = partial(
            _designed, surrogate.under(criteria.without_member_limits())
        )
    others, warnings = [], []
    for name, make in makers.items():
        try:
            others.append(make(name, type(search)(partial(_told, search.progress, name))))
        except AnalysisError as error:
            warnings.append(f'The design "{name}" is left out of the comparison: {error}.')
    return replace(found, others=tuple(others), warnings=tuple(warnings))


def _told(progress: Progress, name: str, text: str) -> None:
    progress(f"to compare, {name}: {text}")


def _lightest(proposal: Proposal, name: str, search: LeastDamping) -> OtherDesign:
    demand = proposal.least or (search.lighter() or search).design(proposal.surrogate).demand
    return _stored(name, proposal.surrogate, demand, search)


def _designed(surrogate: Surrogate, name: str, search: LeastDamping) -> OtherDesign:
    return _stored(name, surrogate, search.design(surrogate).demand, search)


def _one_model(surrogate: Surrogate, name: str, search: LeastDamping) -> OtherDesign:
    return _stored(
        name, surrogate, Shopping(surrogate, search.progress, narrowed=all_alike).chosen(())[1], search
    )


def _by_hand(proposal: Proposal, layout: Floats, name: str, search: LeastDamping) -> OtherDesign:
    surrogate = proposal.surrogate

    def solve(problem: Problem, start: Floats | None) -> Solution:
        working = WorkingSet(problem, proposal.demand.worst_case(), search.progress)
        working.include(cases_at_their_limits(proposal.demand))
        return working.solution(least_multiple(working, layout))

    if search.needs_forces or not surrogate.criteria.linear:
        return _stored(name, surrogate, consistent(surrogate, solve)[1], search)
    found = solve(surrogate.problem, None)  # nothing depends on the dampers' own peaks
    return OtherDesign(name=name, c=found.c.tolist(), total=found.c.sum(), max_ratio=found.ratio, price=None)


def _stored(name: str, surrogate: Surrogate, demand: Demand, search: LeastDamping) -> OtherDesign:
    price = search.price(surrogate.criteria, demand)
    return OtherDesign(
        name=name,
        c=demand.c.tolist(),
        total=surrogate.criteria.total(demand),
        max_ratio=demand.worst,
        price=price,
    )
