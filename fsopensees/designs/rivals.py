"""Other designs for the same limits and cases, to set beside the result. They are the engine's alone."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.story_shear import shear_layout
from fsopensees.designs.own_peaks import consistent
from fsopensees.designs.pricing import cost, leading_cases
from fsopensees.designs.proposal import Proposal
from fsopensees.designs.sizing import Method, designed, least_damping
from fsopensees.errors import AnalysisError
from fsopensees.optimize.scaled_layout import least_multiple
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Demand, Problem, Solution
from fsopensees.progress import Progress
from fsopensees.results.pricing import Rival


def with_rivals(proposal: Proposal, method: Method, progress: Progress) -> Proposal:
    """A rival that cannot be analysed is left out with a warning, since the design owes it nothing."""
    building, frame = proposal.building, proposal.building.frame
    makers: dict[str, Callable[[str, Progress], Rival]] = {}
    if building.study.prices:
        makers["least damping"] = lambda name, told: _rival(
            name, building, proposal.least or least_damping(building, method, told).demand
        )
    makers["uniform"] = partial(_by_hand, proposal, np.ones(len(building.study.locations)))
    makers["in proportion to story shear"] = partial(_by_hand, proposal, shear_layout(frame))
    if frame.watch.limited:
        free = replace(building, frame=replace(frame, watch=replace(frame.watch, limited={})))
        makers["without the member limits"] = lambda name, told: _rival(
            name, free, designed(free, method, told).demand
        )
    rivals, warnings = [], list(proposal.warnings)
    for name, make in makers.items():
        try:
            rivals.append(make(name, partial(_told, progress, name)))
        except AnalysisError as error:
            warnings.append(f'The design "{name}" is left out of the comparison: {error}.')
    return replace(proposal, rivals=tuple(rivals), warnings=tuple(warnings))


def _told(progress: Progress, name: str, text: str) -> None:
    progress(f"to compare, {name}: {text}")


def _by_hand(proposal: Proposal, layout: Floats, name: str, progress: Progress) -> Rival:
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
