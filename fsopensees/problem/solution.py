"""What a search hands back."""

from dataclasses import dataclass, replace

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

    def after(self, earlier: "list[Solution]") -> "Solution":
        """With the work of the searches that led to it, and the last comparison of sizes."""
        every = [*earlier, self]
        return replace(
            self,
            subproblems=tuple(work for found in every for work in found.subproblems),
            path=tuple(point for found in every for point in found.path),
            alternatives=next((found.alternatives for found in every[::-1] if found.alternatives), ()),
        )
