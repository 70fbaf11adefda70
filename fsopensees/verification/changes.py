"""Verdicts on designs that owe something to earlier ones: after a change of plan, and in a sweep."""

from dataclasses import replace
from functools import partial

import numpy as np

from fsopensees.arrays import Bools
from fsopensees.findings.schema import Near
from fsopensees.sizing.earlier import Earlier
from fsopensees.sizing.keeping import Keeping
from fsopensees.sizing.keeping_models import KeepingModels
from fsopensees.sizing.proposal import Proposal
from fsopensees.sizing.searches import LeastDamping
from fsopensees.verification.verifiers import Verdict, Verifier

_SAME_SIZE = 1e-3


def nearest(verifier: Verifier, cheapest: Verdict, search: LeastDamping, earlier: Earlier) -> Verdict:
    """The cheapest design stays unless a nearer one passes, and its verdict is within the allowance."""
    surrogate, demand = cheapest.proposal.surrogate, cheapest.damped.demand
    if not cheapest.passed or not demand.c.any() or not earlier.distance(demand.c):
        return cheapest
    criteria = surrogate.criteria
    solution = replace(cheapest.proposal.solution, subproblems=(), path=())
    kind = partial(KeepingModels, start=solution) if search.among_offers else Keeping
    keeping = kind(
        search.progress,
        search=replace(search, compare_sizes=False, starts=()),
        earlier=earlier,
        cheapest=demand.c,
        least=search.cost(criteria, demand),
    )
    other = verifier.settle(surrogate, keeping, known=[demand.design])
    if other.passed and keeping.cost(criteria, other.damped.demand) < keeping.cost(criteria, demand):
        return other.after(cheapest)
    return cheapest.besides(other)


def no_dearer(
    verifier: Verifier, verdict: Verdict, search: LeastDamping, tighter: Proposal, price: float | None
) -> Verdict:
    """The design for a tighter limit, which had this `price`, takes the place of one that costs more."""
    surrogate = verdict.proposal.surrogate
    criteria, budget = surrogate.criteria, surrogate.study.budget

    def rank(found: Verdict) -> tuple[bool, float]:
        """Under a budget the cost is the largest ratio, and a design that misses the limits counts too."""
        demand = found.damped.demand
        bought = budget is not None and found.whole and search.miss(criteria, demand) <= 1
        return not found.passed, search.cost(criteria, demand) if found.passed or bought else np.inf

    hoped = min(search.cost(criteria, tighter.demand), np.inf if price is None else price)
    if hoped >= rank(verdict)[1]:
        return verdict
    other = verifier.verify(tighter)
    return other.after(verdict) if rank(other) < rank(verdict) else verdict.besides(other)


def kept(verdict: Verdict, cheapest: Verdict, search: LeastDamping, earlier: Earlier) -> Near:
    surrogate, ours, other = verdict.proposal.surrogate, verdict.damped.demand, cheapest.damped.demand
    criteria, used = surrogate.criteria, ours.c > 0

    def named(places: Bools) -> tuple[str, ...]:
        return tuple(criteria.scenarios.names[k] for k in np.flatnonzero(places))

    cost = search.cost(criteria, ours) if verdict.passed else None
    return Near(
        kept=named(used & earlier.used),
        resized=named(used & earlier.used & ~np.isclose(ours.c, earlier.c, _SAME_SIZE, 0)),
        opened=named(used & ~earlier.used),
        emptied=named(~used & earlier.used),
        gone=earlier.gone,
        cost=cost,
        least_cost=cost and min(cost, search.cost(criteria, other)),
        least_changes=earlier.changes(other.c),
    )
