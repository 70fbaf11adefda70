"""Other designs for the same limits and cases, to set beside the result. They are the engine's alone."""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.story_shear import shear_layout
from fsopensees.designs.own_peaks import consistent
from fsopensees.designs.pricing import cost, leading_cases
from fsopensees.designs.proposal import Proposal
from fsopensees.designs.sizing import Method, designed, least_damping
from fsopensees.optimize.scaled_layout import least_multiple
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Demand, Problem, Solution
from fsopensees.progress import Progress
from fsopensees.results.pricing import Rival


def with_rivals(proposal: Proposal, method: Method, progress: Progress) -> Proposal:
    building, rivals = proposal.building, []

    def told(name: str) -> Progress:
        return lambda text: progress(f"to compare, {name}: {text}")

    if building.study.prices:
        name = "least damping"
        least = proposal.least or least_damping(building, method, told(name)).demand
        rivals.append(_rival(name, building, least))
    layouts = {
        "uniform": np.ones(len(building.study.locations)),
        "in proportion to story shear": shear_layout(building.frame),
    }
    rivals += [_by_hand(name, proposal, layout, told(name)) for name, layout in layouts.items()]
    if (watch := building.frame.watch).limited:
        name = "without the member limits"
        free = replace(building, frame=replace(building.frame, watch=replace(watch, limited={})))
        rivals.append(_rival(name, free, designed(free, method, told(name)).demand))
    return replace(proposal, rivals=tuple(rivals))


def _by_hand(name: str, proposal: Proposal, layout: Floats, progress: Progress) -> Rival:
    building = proposal.building

    def search(problem: Problem, start: Floats | None) -> Solution:
        working = WorkingSet(problem, proposal.demand.worst_case(), progress)
        working.include(leading_cases(proposal.demand))
        return working.solution(least_multiple(working, layout))

    if building.study.prices or building.study.dampers.alpha != 1:
        return _rival(name, building, consistent(building, search)[1])
    found = search(building.problem, None)  # nothing depends on the dampers' own peaks
    return Rival(name=name, c=found.c.tolist(), total=found.c.sum(), max_ratio=found.ratio, price=None)


def _rival(name: str, building: Building, demand: Demand) -> Rival:
    c, price = demand.design.c, cost(building, demand) if building.study.prices else np.inf
    return Rival(
        name=name,
        c=c.tolist(),
        total=c.sum(),
        max_ratio=demand.worst,
        price=price if price < np.inf else None,
    )
