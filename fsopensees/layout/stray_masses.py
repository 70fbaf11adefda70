"""Mass that is on no floor: the trace that a missed story leaves."""

from collections.abc import Iterator, Sequence
from statistics import median

from fsopensees.layout import graph
from fsopensees.layout.parts import NoLayout, Story
from fsopensees.layout.short_stories import SHORT
from fsopensees.layout.skeleton import Skeleton

# Shares of the mean floor's mass. Between a frame's floors, the columns' own mass has to pass.
NOTICEABLE = 0.02
HEAVY = 0.25
HEAVY_ON_COLUMNS = 0.5


def find_strays(skeleton: Skeleton, floored: set[int], stories: Sequence[Story]) -> Iterator[int]:
    """A node for each such mass. One that is plainly a floor is refused."""
    usual = sum(skeleton.mass[joint] for joint in floored) / stories[-1].number
    yield from _between_floors(skeleton, floored, stories, usual)
    yield from _on_springs(skeleton, usual)


def _between_floors(
    skeleton: Skeleton, floored: set[int], stories: Sequence[Story], usual: float
) -> Iterator[int]:
    tolerance = skeleton.joints.tolerance
    levels = [story.level or 0.0 for story in stories]
    base = min(column.top[skeleton.vertical] - column.height for story in stories for column in story.columns)
    near = SHORT * median(story.height for story in stories)
    stick = all(len(story.columns) == 1 for story in stories)
    beamed = {joint for edge in skeleton.level for joint in edge.ends}
    loose = [j for j, mass in skeleton.mass.items() if mass > 0 and j not in floored]
    for group in graph.clusters(loose, skeleton.height, tolerance):
        height, mass = skeleton.height(group[0]), sum(skeleton.mass[joint] for joint in group)
        off = min(abs(height - level) for level in levels)
        if height <= base + tolerance or (off < near and not skeleton.line_of.keys().isdisjoint(group)):
            continue
        aloft = [joint for joint in group if joint in beamed and joint not in skeleton.line_of]
        if aloft and mass > HEAVY * usual and off > 2 * near:
            raise NoLayout(f"node {aloft[0]} seems to be on a floor, at {height:g}, that no column reaches")
        if mass > (NOTICEABLE if stick or height > max(levels) else HEAVY_ON_COLUMNS) * usual:
            yield skeleton.joints.ports[max(group, key=skeleton.mass.__getitem__)][0]


def _on_springs(skeleton: Skeleton, usual: float) -> Iterator[int]:
    """Masses held only by springs without length, which may each be a story drawn at one point."""
    geometry, joints = skeleton.geometry, skeleton.joints
    held = {node for tie in geometry.ties for node in tie}
    for element in geometry.elements.values():
        if len(element.nodes) > 2 or len({joints.of[node] for node in element.nodes}) > 1:
            held.update(element.nodes)
    for node, joint in sorted(joints.of.items()):
        own = node in held or node in joints.ports[joint] or len(joints.ports[joint]) > 1
        if not own and max(geometry.masses.get(node) or [0.0]) > HEAVY * usual:
            yield node
