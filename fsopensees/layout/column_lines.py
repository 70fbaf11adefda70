"""The lines of columns that the dampers load, and the forces on them that the model lacks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from fsopensees.layout import nodal
from fsopensees.layout.locations import NARROW
from fsopensees.layout.skeleton import Skeleton, find_skeleton
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Location

_IN_PLANE = 0.05  # how far a line may stand off a damper's plane, over its distance along that plane
_NEAR = 0.25  # of a story's height: a joint this close to a floor can be that floor's


@dataclass(frozen=True)
class LineLoad:
    """What one damper does to one line. Forces are upward, for a unit force of the damper."""

    location: int
    couple: float | None = 0.0  # from braces that the model lacks; None where no bay shows where they stand
    below: float = -math.inf  # the height from which that acts downward
    anchored: float = 0.0  # on the line's foot, where the damper is fixed to it
    reach: float = math.inf  # the height above which the line feels nothing of it


@dataclass(frozen=True)
class ColumnLine:
    columns: tuple[tuple[int, float], ...]  # each element, with the height of its top, upward
    foot: int | None  # its node on the ground, if it reaches the ground
    standing: tuple[tuple[int, int], ...]  # each member on that foot, with which of its ends is there
    loads: tuple[LineLoad, ...]
    walls: bool  # part of it is a wall, which has no member forces


def loaded_lines(geometry: Geometry, vertical: int, locations: Sequence[Location]) -> list[ColumnLine]:
    skeleton, loads, elements = find_skeleton(geometry, vertical), defaultdict(list), defaultdict(list)
    for k, place in enumerate(locations):
        for line, load in _loads(skeleton, k, place) if place.fixed != 0 else ():
            loads[line].append(load)
    for tag, element in geometry.elements.items():
        elements[frozenset(element.nodes)].append(tag)
    # The links of a stick stand for whole stories, and are no columns.
    kinds, lines = ("beam", "truss", *["spring"] * (len(skeleton.lines) > 1)), []
    for line in sorted(loads):
        foot, *joints = skeleton.lines[line]
        edges = [skeleton.below[joint] for joint in joints]
        columns = [
            (tag, skeleton.height(edge.ends[1]))
            for edge in edges
            if edge.kind in kinds
            for tag in elements[frozenset(edge.nodes)]
        ]
        lowest = next((edge.kind for edge in edges if edge.kind != "tie"), None)
        stands = skeleton.is_base(foot) and lowest in kinds
        node = (skeleton.support(foot) or edges[0].nodes[0]) if stands else None
        standing, walls = _standing(skeleton, line) if stands else (), any(e.kind == "wall" for e in edges)
        lines.append(ColumnLine(tuple(columns), node, tuple(standing), tuple(loads[line]), walls))
    return lines


def _foot(skeleton: Skeleton, line: int) -> list[int]:
    """Its lowest joint, and those that rigid offsets hold to that."""
    foot, *joints = skeleton.lines[line]
    return [foot, *takewhile(lambda joint: skeleton.below[joint].kind == "tie", joints)]


def _standing(skeleton: Skeleton, line: int) -> Iterator[tuple[int, int]]:
    nodes = {node for joint in _foot(skeleton, line) for node in skeleton.joints.nodes[joint]}
    for tag, element in skeleton.geometry.elements.items():
        if len(element.nodes) == 2 and len(there := nodes.intersection(element.nodes)) == 1:
            yield tag, element.nodes.index(there.pop())


def _floor(skeleton: Skeleton, line: int, level: float, story: float) -> float:
    """The height of the line's joint at a floor, which a panel zone or a slope can put off its level.

    A column that passes the floor without a joint takes the load on its way down, so its top counts.
    """
    heights = [skeleton.height(joint) for joint in skeleton.lines[line]]
    nearest = min(heights, key=lambda height: abs(height - level))
    if abs(nearest - level) <= _NEAR * story:
        return nearest
    return next((height for height in heights if height > level), level)


def _loads(skeleton: Skeleton, location: int, place: Location) -> Iterator[tuple[int, LineLoad]]:
    """A horizontal damper between two floors stands on braces. Their feet push and pull on the lower one."""
    up, tolerance = skeleton.vertical, skeleton.joints.tolerance
    joints = [skeleton.joints.of.get(node) for node in place.nodes]
    lines = [skeleton.line_of.get(joint) if joint is not None else None for joint in joints]
    first, second = (nodal.point(skeleton.geometry, node) for node in place.nodes)
    span = [b - a for a, b in zip(first, second, strict=True)]
    axis = [float(name == place.direction) for name in AXES] if place.direction else span
    axis = [part / math.hypot(*axis) for part in axis]
    couple: float | None = 0.0
    if place.direction and not axis[up] and abs(span[up]) > tolerance:
        centres = [skeleton.joints.centre[joint] for joint in joints if joint is not None]
        bay = [b - a for a, b in zip(centres[0], centres[-1], strict=True)] if centres else span
        along = AXES.index(place.direction)
        wide, straight = abs(bay[along]) > NARROW * abs(span[up]), _is_along(bay, axis, up)
        couple = span[up] / bay[along] if None not in lines and wide and straight else None
    low = 0 if span[up] > 0 else 1
    level = (first, second)[low][up] if (lower := joints[low]) is None else skeleton.height(lower)
    for sign, joint, line, point in zip((1, -1), joints, lines, (first, second), strict=True):
        if line is None:
            beside = _beside(skeleton, point, axis)
            yield from ((other, LineLoad(location, None if couple is None else 0.0)) for other in beside)
        else:
            anchored = sign * axis[up] * (joint in _foot(skeleton, line))
            below, foot = _floor(skeleton, line, level, abs(span[up])), skeleton.lines[line][0]
            yield line, LineLoad(location, couple and sign * couple, below, anchored)
            if couple and not skeleton.is_base(foot):  # a beam hands it on, in shares that are not known
                handed = LineLoad(location, None, reach=skeleton.height(foot) + tolerance)
                for way in (axis, [float(k != up and not part) for k, part in enumerate(axis)]):
                    yield from (
                        (other, handed) for other in _beside(skeleton, skeleton.joints.centre[foot], way)
                    )


def _is_along(offset: Sequence[float], axis: Sequence[float], up: int) -> bool:
    """In plan."""
    (a, b), (c, d) = ([part for k, part in enumerate(vector) if k != up] for vector in (offset, axis))
    return abs(a * d - b * c) <= _IN_PLANE * abs(a * c + b * d)


def _beside(skeleton: Skeleton, point: Sequence[float], axis: Sequence[float]) -> list[int]:
    """The nearest line to either side of a point on a beam, in the damper's plane."""
    up, nearest = skeleton.vertical, dict[bool, tuple[float, int]]()
    for index, line in enumerate(skeleton.lines):
        centre = min((skeleton.joints.centre[joint] for joint in line), key=lambda c: abs(c[up] - point[up]))
        offset = [(b - a) * (k != up) for k, (a, b) in enumerate(zip(point, centre, strict=True))]
        under = skeleton.height(line[0]) < point[up] - skeleton.joints.tolerance
        if under and _is_along(offset, axis, up):
            side = sum(a * b for a, b in zip(offset, axis, strict=True)) > 0
            nearest[side] = min(nearest.get(side, (math.inf, 0)), (math.hypot(*offset), index))
    return [index for _, index in nearest.values()]
