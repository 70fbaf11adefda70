"""A design's price, from the forces that its schedule gives."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.optimize.prices import Appraisal
from fsopensees.problem import Case, Demand, Problem
from fsopensees.problem.tariff import Tariff
from fsopensees.study.schema import Prices

_LEADS = 0.97


def tariff(building: Building) -> Tariff:
    """Without prices, everything is free."""
    study = building.study
    prices = study.prices or Prices()
    classes, device = np.transpose(prices.device or [(np.inf, 0.0)])
    locations = [prices.location if place.price is None else place.price for place in study.locations]
    devices = np.array(building.frame.scenarios.devices, dtype=float)
    shares = study.dampers.margin * building.frame.scenarios.device_shares()
    return Tariff(np.array(locations), prices.size, classes, device, devices, shares)


def device_forces(building: Building, demand: Demand) -> Floats:
    """A device's force is largest where it is the strongest at its location, whatever its neighbours do."""
    shares = building.frame.scenarios.device_shares()
    return (demand.force[demand.merged.analysis] * shares).max(axis=0, initial=0) * (demand.design.c > 0)


def leading_cases(demand: Demand) -> list[Case]:
    """The worst case of each response near its limit."""
    return [demand.worst_case(k) for k in np.flatnonzero(demand.by_response.max(axis=0) > _LEADS).tolist()]


def appraisal(building: Building, problem: Problem, c: Floats) -> Appraisal:
    """Where `problem` aims inside the building's limits, it aims as far inside the force classes."""
    demand, aim = building.assess(c), problem.limits[0] / building.problem.limits[0]
    hardest = [demand.hardest_case(k) for k in np.flatnonzero(c).tolist()]
    return Appraisal(
        demand.by_response.max(axis=0) / aim,
        leading_cases(demand),
        ordered_forces(building, demand) / aim.max(),
        [demand.worst_case(), *hardest],
        building.bounds.largest(demand.linear_per_unit),
    )


def ordered_forces(building: Building, demand: Demand) -> Floats:
    """Those of the schedule, which has the study's margin."""
    return building.study.dampers.margin * device_forces(building, demand)


def cost(building: Building, demand: Demand) -> float:
    """What the study makes least: the price, or without prices the weighted damping."""
    if building.study.prices:
        return tariff(building).price(demand.design.c, ordered_forces(building, demand))
    return float(building.problem.objective.cost(demand.design.c))


def worst_ratio(building: Building, demand: Demand) -> float:
    """The largest ratio, where a force over the largest class counts as one, and as a clear miss."""
    reach = tariff(building).reach(ordered_forces(building, demand))
    return max(demand.worst, reach + 1e-3) if reach > 1 else demand.worst
