"""Story shears and floor accelerations, as sensors, and the story of each drift."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fsopensees.layout import filling, nodal
from fsopensees.layout.drifts import find_floors
from fsopensees.layout.parts import Layout
from fsopensees.layout.plan import plans
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.history import Sensor
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Study

_NEAR = 0.25  # of a story's height: a drift's node this close to a floor is on it
_ROUND_OFF = 1e-12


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


def story_sensors(
    readings: Sequence[StoryReading], model: Extracted, moved: Extracted, layout: Layout | None
) -> Iterator[Sensor]:
    """A story's shear is the inertia force of all the mass above its foot, where `moved` has that mass."""
    axes = {AXES.index(reading.direction) for reading in readings}
    inertia = {axis: list(_inertia(model, moved, axis)) for axis in axes}
    for reading in readings:
        axis = AXES.index(reading.direction)
        if reading.node is None:
            above = _above(reading.story, model.geometry, layout)
            yield Sensor(accelerations=tuple(term for term in inertia[axis] if term[0] in above))
        else:
            yield Sensor(accelerations=((reading.node, axis, 1.0),))


def _inertia(model: Extracted, moved: Extracted, axis: int) -> Iterator[tuple[int, int, float]]:
    """Each freedom whose acceleration takes a force along the axis. A mass that has moved adds its turn."""
    geometry = model.geometry
    yield from ((node, axis, mass) for node in geometry.masses if (mass := nodal.mass(geometry, node, axis)))
    gains, z = (model.load - moved.load)[:, axis], model.freedoms
    gains[np.abs(gains) < _ROUND_OFF * model.total_mass[axis]] = 0
    for node, rows in model.rows.items() if gains.any() else ():
        for dof, row in enumerate(rows):
            first, last = z.indptr[row : row + 2]
            if last - first == 1 and (gain := gains[z.indices[first]]) and np.isclose(z.data[first], 1):
                gains[z.indices[first]] = 0  # this freedom is that coordinate, and no other need be
                yield node, dof, float(gain)


def _above(number: int, geometry: Geometry, layout: Layout | None) -> set[int]:
    if layout is None:
        return set(geometry.nodes)
    if layout.vertical is None:
        return {node for story in layout.stories if story.number >= number for node in story.floor}
    own = (story for story in layout.stories if story.number == number)
    foot = max((story.level or 0.0) - 0.9 * min(c.height for c in story.columns) for story in own)
    return {node for node in geometry.nodes if nodal.point(geometry, node)[layout.vertical] > foot}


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
