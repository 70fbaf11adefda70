"""A design's price, from the forces that its schedule gives."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.criteria import Criteria
from fsopensees.optimize.prices import Appraisal
from fsopensees.problem import Case, Demand, Problem
from fsopensees.surrogate.surrogate import Surrogate

_NEAR, _NEAR_A_RATING = 0.97, 0.9
_CLEARLY = 1e-3


def device_forces(criteria: Criteria, demand: Demand) -> Floats:
    """A device's force is largest where it is the strongest at its location, whatever its neighbours do."""
    shares = criteria.equipped(demand.design.equipment).device_shares
    forces = demand.lasting_force.max(axis=1)[demand.merged.analysis] * shares
    return forces.max(axis=0, initial=0) * (demand.c > 0)


def ordered_forces(criteria: Criteria, demand: Demand) -> Floats:
    """Those of the schedule, which has the study's margin."""
    study = criteria.study
    return study.dampers.margin * device_forces(criteria, demand)


def ordered_strokes(criteria: Criteria, demand: Demand) -> Floats:
    study = criteria.study
    return study.dampers.margin * demand.stroke.max(axis=0, initial=0) * (demand.c > 0)


def of_ratings(criteria: Criteria, demand: Demand) -> Floats:
    """(2, locations): the schedule's force and stroke, over those that each model is rated for."""
    ratings = criteria.equipped(demand.design.equipment).ratings
    return np.array([ordered_forces(criteria, demand), ordered_strokes(criteria, demand)]) / ratings


def cases_at_their_ratings(criteria: Criteria, demand: Demand, most: int) -> list[Case]:
    """Those of the forces and strokes that are near their ratings, the nearest first."""
    shares = of_ratings(criteria, demand)
    order = np.argsort(-shares, axis=None, kind="stable")[: (shares > _NEAR_A_RATING).sum()]
    peaks = (divmod(k, len(demand.c)) for k in order.tolist())
    return list(dict.fromkeys(demand.hardest_case(place, bool(stroke)) for stroke, place in peaks))[:most]


def price_of(criteria: Criteria, demand: Demand) -> float:
    """Infinite where a force is over the largest class."""
    prices = criteria.equipped(demand.design.equipment).price_list
    return prices.price(demand.c, ordered_forces(criteria, demand))


def worst_ratio(criteria: Criteria, demand: Demand) -> float:
    """The largest ratio, where a peak over the largest class or over a rating counts as one."""
    return max(demand.worst, _overload(criteria, demand))


def beyond_means(criteria: Criteria, demand: Demand) -> float:
    """Over 1 where the devices could not be bought for the budget, and otherwise 0."""
    budget = criteria.study.budget or 0.0
    if overload := _overload(criteria, demand):
        return overload
    return 1 + _CLEARLY + (price - budget) / price if (price := price_of(criteria, demand)) > budget else 0.0


def _overload(criteria: Criteria, demand: Demand) -> float:
    """0 where the classes and the ratings cover every device, and otherwise a clear miss."""
    reach = max(
        criteria.price_list.reach(ordered_forces(criteria, demand)), of_ratings(criteria, demand).max()
    )
    return reach + _CLEARLY if reach > 1 else 0.0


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
