"""A floor plan as seen by one direction of shaking."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from fsopensees.layout import graph, nodal
from fsopensees.layout.parts import Layout, Story, StoryColumn
from fsopensees.opensees.model import AXES, Geometry

ALIGNED = 0.03  # of a story's height: columns closer than this to one plane form a frame
SIDES = "SWLMCNER"  # the order of the entries: each side upward, then the next

Item = TypeVar("Item")


@dataclass(frozen=True)
class Plan:
    axis: int
    across: int | None  # the other horizontal axis, in 3-D
    alone: bool  # whether this is the study's only direction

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
        """The columns that supports do not hold at both ends, as they do in a basement."""
        return [
            column
            for column in story.columns
            if not all(nodal.is_fixed(geometry, end[0], self.axis) for end in (column.lower, column.upper))
        ]


def plans(layout: Layout, geometry: Geometry, shaken: Sequence[int]) -> list[Plan]:
    vertical = layout.vertical
    return [
        Plan(axis, None if geometry.ndm < 3 or vertical is None else 3 - axis - vertical, len(shaken) == 1)
        for axis in shaken
    ]


def gap(story: Story) -> float:
    return ALIGNED * story.height


def by_side(found: Iterable[tuple[str, Item]]) -> list[Item]:
    return [entry for _, entry in sorted(found, key=lambda item: SIDES.find(item[0]))]
