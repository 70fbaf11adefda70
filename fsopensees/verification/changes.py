"""A change of plan: a verdict on the design that keeps most of an earlier one."""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Bools
from fsopensees.findings.schema import Near
from fsopensees.sizing.earlier import Earlier
from fsopensees.sizing.keeping import Keeping
from fsopensees.sizing.searches import LeastDamping
from fsopensees.verification.verifiers import Verdict, Verifier

_SAME_SIZE = 1e-3


def nearest(verifier: Verifier, cheapest: Verdict, search: LeastDamping, earlier: Earlier) -> Verdict:
    """The cheapest design stays unless a nearer one passes, and its verdict is within the allowance."""
    surrogate, demand = cheapest.proposal.surrogate, cheapest.damped.demand
    if not cheapest.passed or not demand.c.any() or not earlier.distance(demand.c):
        return cheapest
    criteria = surrogate.criteria
    keeping = Keeping(
        search.progress,
        search=replace(search, compare_sizes=False, starts=()),
        earlier=earlier,
        cheapest=demand.c,
        least=search.cost(criteria, demand),
    )
    other = verifier.settle(surrogate, keeping, known=[demand.c])
    if other.passed and keeping.cost(criteria, other.damped.demand) < keeping.cost(criteria, demand):
        return other.after(cheapest)
    return cheapest.besides(other)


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
