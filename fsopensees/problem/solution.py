"""What a search hands back."""

from dataclasses import dataclass

from fsopensees.arrays import Floats


@dataclass(frozen=True)
class Subproblem:
    """The work done on one working set, as results store it. An analysis is one history or one adjoint."""

    cases: int
    iterations: int
    analyses: int


@dataclass(frozen=True)
class Solution:
    c: Floats
    ratio: float  # the true one, over every case
    subproblems: tuple[Subproblem, ...]
    path: tuple[tuple[float, float], ...]  # the total and the working set's ratio at each iteration
    alternatives: tuple[tuple[int | None, Floats, float], ...] = ()  # a number of sizes, its c and its ratio
