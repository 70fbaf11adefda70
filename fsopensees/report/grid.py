"""The building's geometry with grid lines and floors, which a model does not name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.findings.quantities import coordinate
from fsopensees.findings.schema import Findings

_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]  # those two read as numbers
_CLOSEST = 1 / (len(_LETTERS) - 1.5)  # of the width, so that a mesh does not give a line for each node


@dataclass(frozen=True)
class Grid:
    findings: Findings

    @cached_property
    def members(self) -> Floats:
        """(lines, 2 ends, 3)"""
        return in_space(self.findings.building.members)

    @cached_property
    def dampers(self) -> Floats:
        return in_space([damper.ends for damper in self.findings.dampers])

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner."""
        points = np.vstack([self.members, self.dampers]).reshape(-1, 3)
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def tolerance(self) -> float:
        return 1e-4 * float(np.ptp(self.bounds, axis=0).max())

    @cached_property
    def spread(self) -> list[int]:
        """The axes along which the model has a size."""
        return np.flatnonzero(np.ptp(self.bounds, axis=0) > self.tolerance).tolist()

    @cached_property
    def up(self) -> int:
        """The vertical axis, or the one that is drawn upward in a model that has no height."""
        vertical = "xyz".find(self.findings.building.vertical or "?")
        return vertical if vertical in self.spread else max(self.spread, default=2)

    @cached_property
    def level(self) -> list[int]:
        """The two other axes, right and up on a plan that is seen from above."""
        return [(self.up + 1) % 3, (self.up + 2) % 3]

    @cached_property
    def lines(self) -> dict[int, dict[str, float]]:
        """For each horizontal axis, the named lines through the columns: letters first, and then numbers."""
        upright = (np.ptp(self.members[..., self.level], axis=1) <= self.tolerance).all(axis=1)
        feet = self.members[upright, 0] if upright.any() else self.dampers.reshape(-1, 3)
        found = {}
        for k, axis in enumerate(a for a in self.level if a in self.spread):
            places, counts = np.unique(feet[:, axis], return_counts=True)
            gap = _CLOSEST * float(np.ptp(self.bounds[:, axis]))
            kept = apart(places[np.argsort(-counts, kind="stable")], gap)
            found[axis] = {str(j + 1) if k else _LETTERS[j]: at for j, at in enumerate(kept)}
        return found

    @cached_property
    def floors(self) -> list[float]:
        """The heights between which drifts are measured, and any far from those where a damper ends."""
        drifts = in_space([r.points for r in self.findings.responses if r.kind == "drift"])
        heights = np.vstack([drifts, self.dampers])[..., self.up]
        spans = [span for span in np.ptp(heights, axis=1).tolist() if span > self.tolerance]
        story = float(np.median(spans or np.ptp(self.bounds[:, self.up])))
        return apart([*heights.ravel(), *self.bounds[:, self.up]], max(0.4 * story, self.tolerance))

    def line_at(self, axis: int, at: float) -> str:
        named = self.lines.get(axis, {})
        return next((name for name, line in named.items() if abs(line - at) <= 10 * self.tolerance), "")

    def measure(self, axis: int, *places: float) -> str:
        span = " to ".join(dict.fromkeys(map(coordinate, sorted(places))))
        return f"{'xyz'[axis]} = {span} {self.findings.units.length}"

    def place(self, *points: Sequence[float]) -> str:
        """Where some points lie in plan: "B/2" on the grid, and else by their coordinates."""
        spots = []
        for point in in_space([(point, point) for point in points])[:, 0]:
            names = [self.line_at(axis, point[axis]) for axis in self.lines]
            numbers = ", ".join(coordinate(point[axis]) for axis in sorted(self.lines))
            spots.append("/".join(names) if all(names) else f"({numbers})")
        return " to ".join(dict.fromkeys(spots))

    def heights(self, *points: Sequence[float]) -> str:
        return " to ".join(dict.fromkeys(map(coordinate, sorted((*p, 0, 0)[self.up] for p in points))))


def apart(places: Iterable[float], gap: float) -> list[float]:
    """In order, those that are more than `gap` from every earlier one that was kept."""
    kept: list[float] = []
    for place in dict.fromkeys(map(float, places)):
        if all(abs(place - other) > gap for other in kept):
            kept.append(place)
    return sorted(kept)


def in_space(lines: Sequence[Sequence[Sequence[float]]]) -> Floats:
    return np.array([[(*point, 0, 0)[:3] for point in line] for line in lines], dtype=float).reshape(-1, 2, 3)
