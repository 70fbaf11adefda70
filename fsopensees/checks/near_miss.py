"""A design that the search passed over for a hair, and that costs clearly less."""

from dataclasses import replace

from fsopensees.findings.pricing import OtherDesign
from fsopensees.problem.statement import CLEARLY_CHEAPER, NEARLY
from fsopensees.sizing.pricing import price_of
from fsopensees.verification.verifiers import Verdict

_LATEST = 6  # of the designs that were met, since an engine that learns knew less of the earlier ones


def near_miss(verdict: Verdict) -> OtherDesign | None:
    """The search knew each from a few cases. The one that is quoted has run in every case of the engine."""
    surrogate, solution = verdict.proposal.surrogate, verdict.proposal.solution
    criteria, rules = surrogate.criteria, surrogate.criteria.rules
    if not (solution.near_misses and verdict.passed):
        return None
    ceiling = CLEARLY_CHEAPER * price_of(criteria, verdict.damped.demand)
    hopes = [met for met in solution.near_misses if met.price <= ceiling]
    for met in sorted(hopes[-_LATEST:], key=lambda met: met.price):
        demand = surrogate.assess(met.c)
        bounded = replace(surrogate.problem, upper=criteria.bounds.largest(demand.linear_per_unit))
        price = price_of(criteria, demand)
        if demand.worst <= NEARLY and price <= ceiling and rules.allow(bounded, met.c):
            total = criteria.total(demand)
            return OtherDesign(
                name="near miss", c=met.c.tolist(), total=total, max_ratio=demand.worst, price=price
            )
    return None
