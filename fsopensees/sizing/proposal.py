"""A design with its demands in the engine, before OpenSees has the last word."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from fsopensees.arrays import Floats
from fsopensees.findings.schema import Round
from fsopensees.problem import Demand, Solution
from fsopensees.surrogate.surrogate import Surrogate


@dataclass(frozen=True)
class Proposal:
    surrogate: Surrogate  # that analysed it
    demand: Demand
    solution: Solution
    seconds: float = 0.0  # of the searches alone
    least: Demand | None = None  # of the design with the least damping, where the price came from it
    rounds: tuple[Round, ...] = ()  # in which OpenSees corrected it
    settled: bool = True  # False where more rounds might have found a better one

    @classmethod
    def given(cls, surrogate: Surrogate, c: Floats) -> "Proposal":
        demand = surrogate.assess(c)
        return cls(
            surrogate, demand, Solution(c, demand.worst, (), (), equipment=surrogate.criteria.equipment)
        )

    def without_guesses(self) -> "Proposal":
        """For all that is reported from the engine, which can only guess at a residual drift."""
        if not self.surrogate.criteria.residual_limits:
            return self
        surrogate = self.surrogate.without_guesses()
        return replace(self, surrogate=surrogate, demand=surrogate.assess(self.demand.c))


def on_fine_basis(surrogate: Surrogate, propose: Callable[[Surrogate], Proposal]) -> Proposal:
    """The proposal is made again for as long as the reduced basis proves too coarse for it."""
    seconds = 0.0
    while True:
        proposal, size_before = propose(surrogate), surrogate.basis_size
        surrogate, seconds = proposal.surrogate.refined(proposal.demand), seconds + proposal.seconds
        if surrogate.basis_size <= size_before:
            return replace(proposal, surrogate=surrogate, seconds=seconds)
