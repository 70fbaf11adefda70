"""A model as stories of columns: all that the placing of drifts and dampers needs."""

from dataclasses import dataclass

from fsopensees.errors import InputError


class NoLayout(InputError):
    """The model's shape is not understood. The text is the reason alone."""


@dataclass(frozen=True)
class StoryColumn:
    """One story of a column line. An end has two nodes where it is a panel zone: one at each side."""

    lower: tuple[int, ...]
    upper: tuple[int, ...]
    top: tuple[float, ...] = (0.0, 0.0, 0.0)  # coordinates of the upper joint's centre
    height: float = 0.0
    leaning: bool = False
    takes_dampers: bool = True
    beams: frozenset[int] = frozenset()  # shared by two columns where a beam or slab joins their tops
    wall: int | None = None  # shared by the mesh lines of one wall


@dataclass(frozen=True)
class Story:
    """A floor and the columns under it. Towers that stand apart have a story each at the same level."""

    label: str
    level: float | None  # None in a model without height
    columns: tuple[StoryColumn, ...]
    floor: tuple[int, ...]  # nodes
    diaphragm: bool = True  # whether constraints or a slab hold the floor together

    @property
    def number(self) -> int:
        return int(self.label.split(".")[0])

    @property
    def height(self) -> float:
        return max(column.height for column in self.columns)


@dataclass(frozen=True)
class Layout:
    vertical: int | None
    stories: tuple[Story, ...]  # upward
    notes: tuple[str, ...] = ()
    strays: tuple[int, ...] = ()  # a node for each weighty mass that is on no floor
    isolators: tuple[tuple[int, int], ...] = ()  # the lower and upper node of each

    def spans_isolators(self, nodes: tuple[int, int]) -> bool:
        """Whether a drift between these nodes is that of the isolators."""
        return any(nodes[1] == upper or nodes == (upper, lower) for lower, upper in self.isolators)
