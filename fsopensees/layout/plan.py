"""A floor plan as seen by one direction of shaking."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from fsopensees.layout import graph, nodal
from fsopensees.layout.parts import Layout, Story, StoryColumn
from fsopensees.opensees.model import AXES, Geometry

ALIGNED = 0.03  # of a story's height: columns closer than this to one plane form a frame
STILL = 0.1  # of the largest drift ratio: the most that a column of a basement drifts
SIDES = "SWLMCNER"  # the order of the entries: each side upward, then the next

Item = TypeVar("Item")


@dataclass(frozen=True)
class Plan:
    axis: int
    across: int | None  # the other horizontal axis, in 3-D
    alone: bool  # whether this is the study's only direction
    steepest: float  # the largest drift ratio in the sway under inertia forces

    @property
    def direction(self) -> str:
        return AXES[self.axis]

    @property
    def edges(self) -> tuple[str, str]:
        """Compass names of the low and the high edge, with east along the first horizontal axis."""
        return ("W", "E") if self.across is not None and self.across < self.axis else ("S", "N")

    def name(self, side: str, story: Story) -> str:
        """Only the compass names tell the direction by themselves."""
        return ("" if self.alone or side in self.edges else self.direction.upper()) + side + story.label

    def frames(
        self, items: Iterable[Item], place: Callable[[Item], Sequence[float]], story: Story
    ) -> list[list[Item]]:
        """The items in planes along the shaking, each plane in order along it."""
        across = self.across
        planes = graph.clusters(items, lambda item: 0 if across is None else place(item)[across], gap(story))
        return [sorted(plane, key=lambda item: place(item)[self.axis]) for plane in planes]

    def moving(self, story: Story, geometry: Geometry) -> list[StoryColumn]:
        """The columns that can drift. A basement has none.

        Where walls hold only some nodes of its floor, the others move by no more than the beams stretch.
        """
        free = [
            column
            for column in story.columns
            if not nodal.move_as_one(geometry, column.lower[0], column.upper[0], self.axis)
        ]
        walled = len(free) < len(story.columns)
        if walled and all(drift_ratio(c, geometry, self.axis) <= STILL * self.steepest for c in free):
            return []
        return free


def plans(layout: Layout, geometry: Geometry, shaken: Sequence[int]) -> list[Plan]:
    vertical, columns = layout.vertical, [column for story in layout.stories for column in story.columns]
    return [
        Plan(
            axis,
            across=None if geometry.ndm < 3 or vertical is None else 3 - axis - vertical,
            alone=len(shaken) == 1,
            steepest=max([0.0, *(drift_ratio(column, geometry, axis) for column in columns)]),
        )
        for axis in shaken
    ]


def drift_ratio(column: StoryColumn, geometry: Geometry, axis: int) -> float:
    """In the sway under inertia forces. In a model without height, every story counts as 1 high."""
    return nodal.slip(geometry, column.lower[0], column.upper[0], axis) / (column.height or 1.0)


def gap(story: Story) -> float:
    return ALIGNED * story.height


def by_side(found: Iterable[tuple[str, Item]]) -> list[Item]:
    return [entry for _, entry in sorted(found, key=lambda item: SIDES.find(item[0]))]
