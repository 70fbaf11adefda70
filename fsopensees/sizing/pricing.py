"""A design's price, from the forces that its schedule gives."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.criteria import Criteria
from fsopensees.optimize.prices import Appraisal
from fsopensees.problem import Case, Demand, Problem
from fsopensees.surrogate.surrogate import Surrogate

_NEAR = 0.97


def device_forces(criteria: Criteria, demand: Demand) -> Floats:
    """A device's force is largest where it is the strongest at its location, whatever its neighbours do."""
    forces = demand.lasting_force.max(axis=1)[demand.merged.analysis] * criteria.device_shares
    return forces.max(axis=0, initial=0) * (demand.c > 0)


def ordered_forces(criteria: Criteria, demand: Demand) -> Floats:
    """Those of the schedule, which has the study's margin."""
    study = criteria.study
    return study.dampers.margin * device_forces(criteria, demand)


def price_of(criteria: Criteria, demand: Demand) -> float:
    """Infinite where a force is over the largest class."""
    return criteria.price_list.price(demand.c, ordered_forces(criteria, demand))


def worst_ratio(criteria: Criteria, demand: Demand) -> float:
    """The largest ratio, where a force over the largest class counts as one, and as a clear miss."""
    reach = criteria.price_list.reach(ordered_forces(criteria, demand))
    return max(demand.worst, reach + 1e-3) if reach > 1 else demand.worst


def cases_at_their_limits(demand: Demand) -> list[Case]:
    """The worst case of each response near its limit."""
    return [demand.worst_case(k) for k in np.flatnonzero(demand.by_response.max(axis=0) > _NEAR).tolist()]


def appraisal(surrogate: Surrogate, problem: Problem, c: Floats) -> Appraisal:
    """Where `problem` aims inside the criteria's limits, it aims as far inside the force classes."""
    demand, criteria = surrogate.assess(c), surrogate.criteria
    aim = problem.limits[0] / surrogate.problem.limits[0]
    return Appraisal(
        demand.by_response.max(axis=0) / aim,
        cases_at_their_limits(demand),
        ordered_forces(criteria, demand) / aim.max(),
        [demand.worst_case(), *(demand.hardest_case(k) for k in np.flatnonzero(c).tolist())],
        criteria.bounds.largest(demand.linear_per_unit),
    )
