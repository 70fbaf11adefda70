"""Two things that the search takes as given depend on a nonlinear damper's peaks in the design itself.

c_max bounds its linear equivalent, which depends on its velocity. And its force and stroke at a fine step,
which the schedule gives, may be a little above those that the search held to a limit.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Demand, Problem, Solution
from fsopensees.surrogate.surrogate import Surrogate

_MOST_SEARCHES = 14
_SEARCHES_THAT_RAISE = 8
_INSIDE = 0.999  # aimed at, since the peaks move a little with each search


def consistent(
    surrogate: Surrogate, search: Callable[[Problem, Floats | None], Solution], start: Floats | None = None
) -> tuple[Solution, Demand]:
    """Search again until no damper is over its bound or its limit, and none is held back for nothing."""
    problem, bounds, earlier = surrogate.problem, surrogate.criteria.bounds, list[Solution]()
    own = problem.of_kind("force", "stroke")
    gains, last = np.ones(len(problem.upper)), np.zeros(len(problem.upper))
    while True:
        found = search(problem, earlier[-1].c if earlier else start)
        demand = surrogate.assess(found.c)
        allowed = bounds.largest(demand.linear_per_unit)
        room = np.log(np.divide(allowed, found.c, out=np.ones_like(allowed), where=found.c > 0))
        larger, may_raise = bounds.next_size(found.c), len(earlier) < _SEARCHES_THAT_RAISE
        moving = (room < -1e-9) | ((larger > problem.upper) & (larger < _INSIDE * allowed) & may_raise)
        excess = np.maximum(demand.by_response.max(axis=0) * own * (found.ratio <= 1), 1)
        if not (moving.any() or excess.max() > 1 + 1e-6) or len(earlier) == _MOST_SEARCHES:
            return found.after(earlier), demand
        # A larger damper moves more slowly, which lowers its bound: one that turns back moves half as far.
        gains, last = np.where(moving & (room * last < 0), 0.5 * gains, gains), room * moving
        stepped = moving & (found.c > 0) & (bounds.listed is None)
        upper = _INSIDE * np.where(stepped, found.c * np.exp(gains * room), allowed)
        upper = upper if may_raise else np.minimum(upper, problem.upper)
        problem = replace(problem, upper=np.where(bounds.fixed | np.isinf(bounds.c_max), allowed, upper))
        problem = problem.tightened(np.where(excess > 1, _INSIDE / excess, 1))
        earlier.append(found)
