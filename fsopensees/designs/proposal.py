"""A design with its demands in the engine, before OpenSees has the last word."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from fsopensees.building.building import Building
from fsopensees.problem import Demand, Subproblem
from fsopensees.results.findings import Search
from fsopensees.results.pricing import Rival
from fsopensees.validation.calibration import Calibration
from fsopensees.validation.trials import Trials


@dataclass(frozen=True)
class Proposal:
    building: Building  # with the basis that the design was analysed on
    demand: Demand
    search: Search | None = None  # None for a design that was given
    subproblems: tuple[Subproblem, ...] = ()
    seconds: float = 0.0  # of the search
    basic: Demand | None = None  # of the design that ignores failures, under them
    trials: Trials | None = None  # the histories that a frame that yields has had already
    calibration: Calibration | None = None  # and what the engine learnt from them
    warnings: tuple[str, ...] = ()
    least: Demand | None = None  # of the design with the least damping, where the price came from it
    rivals: tuple[Rival, ...] | None = None


def on_fine_basis(building: Building, propose: Callable[[Building], Proposal]) -> Proposal:
    """The proposal is made again for as long as the reduced basis proves too coarse for it."""
    while True:
        proposal = propose(building)
        size_before, building = building.basis_size, building.fitted(proposal.demand)
        if building.basis_size <= size_before:
            return replace(proposal, building=building)
