"""Story shears and floor accelerations, as sensors, and the story of each drift."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from fsopensees.layout import filling, nodal
from fsopensees.layout.drifts import find_floors
from fsopensees.layout.parts import Layout
from fsopensees.layout.plan import plans
from fsopensees.opensees.history import Sensor
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Study

_NEAR = 0.25  # of a story's height: a drift's node this close to a floor is on it


@dataclass(frozen=True)
class StoryReading:
    kind: Literal["story shear", "floor acceleration"]
    name: str
    direction: str
    story: int
    node: int | None = None  # of an acceleration


def story_readings(study: Study, geometry: Geometry, layout: Layout | None) -> Iterator[StoryReading]:
    """Without a layout, there is only the base shear."""
    numbers = sorted({story.number for story in layout.stories}) if layout else [1]
    for direction in study.records.direction:
        yield from (StoryReading("story shear", str(number), direction, number) for number in numbers)
    if layout:
        story_of = {node: story.number for story in layout.stories for node in story.floor}
        for plan in plans(layout, geometry, [AXES.index(name) for name in study.records.direction]):
            for floor in find_floors(layout, geometry, plan):
                yield StoryReading(
                    "floor acceleration", floor.name, plan.direction, story_of[floor.node], floor.node
                )


def story_sensor(reading: StoryReading, geometry: Geometry, layout: Layout | None) -> Sensor:
    """A story's shear is the inertia force of all the mass above its foot."""
    axis = AXES.index(reading.direction)
    if reading.node is not None:
        return Sensor(accelerations=((reading.node, axis, 1.0),))
    nodes = list(geometry.masses)
    if layout and layout.vertical is None:
        nodes = [node for story in layout.stories if story.number >= reading.story for node in story.floor]
    elif layout and layout.vertical is not None:
        own = (story for story in layout.stories if story.number == reading.story)
        foot = max((story.level or 0.0) - 0.9 * min(c.height for c in story.columns) for story in own)
        nodes = [node for node in nodes if nodal.point(geometry, node)[layout.vertical] > foot]
    masses = ((node, axis, nodal.mass(geometry, node, axis)) for node in nodes)
    return Sensor(accelerations=tuple(term for term in masses if term[2]))


def drift_stories(study: Study, geometry: Geometry, layout: Layout | None) -> dict[int, tuple[int, float]]:
    """The story and the height of each drift that spans one story."""
    if layout is None or (up := layout.vertical) is None:
        return {}
    found = {}
    for k, drift in enumerate(study.drift_list):
        top = max(nodal.point(geometry, node)[up] for node in drift.nodes)
        height = filling.height(geometry, drift.nodes, up)
        story = min(layout.stories, key=lambda story: abs((story.level or 0.0) - top))
        near = _NEAR * story.height
        spans = any(abs(column.height - height) <= near for column in story.columns)
        if height and spans and abs((story.level or 0.0) - top) <= near:
            found[k] = story.number, height
    return found
