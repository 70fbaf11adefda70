"""Telling gravity from lateral load."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from fsopensees.opensees.model import Arguments, Command

NOTIONAL_SHARE = 0.02  # of gravity; codes add up to 0.5% for columns out of plumb, and that is no push
Vector = tuple[float, ...]


class Resultant(NamedTuple):
    vertical: float
    horizontal: float

    @property
    def is_lateral(self) -> bool:
        return self.horizontal > NOTIONAL_SHARE * self.vertical


def vertical_axis(ops: Any, given: int | None, floor_normal: int | None) -> int:
    """The study's, that across the rigid floors, or that at whose low end the supports are."""
    points = {node: ops.nodeCoord(node) for node in ops.getNodeTags()}
    ndm = max(map(len, points.values()), default=1)
    if ndm == 1:
        return 1  # a model with one dimension has none of its own
    if given is not None and given < ndm:
        return given
    if ndm == 3 and floor_normal is not None:
        return floor_normal
    supports = [node for node in ops.getFixedNodes() if set(range(1, ndm + 1)) <= set(ops.getFixedDOFs(node))]
    heights = {}
    for axis in reversed(range(ndm)):  # among equals, the last
        values = [point[axis] for point in points.values() if len(point) == ndm]
        if supports and max(values) > min(values):
            mean = sum(_padded(points[node])[axis] for node in supports) / len(supports)
            heights[axis] = round((mean - min(values)) / (max(values) - min(values)), 6)
    if set(heights) <= {0}:
        return ndm - 1
    return min(heights, key=heights.__getitem__)


def resultant(ops: Any, loads: Iterable[Command], vertical: int) -> Resultant:
    total, size, weight = [0.0, 0.0, 0.0], 0.0, 0.0
    elements = set(ops.getEleTags())
    for name, args in loads:
        for force in _forces(ops, name, args, vertical, elements):
            weight += abs(force[vertical])
            size += math.hypot(*force)
            total = [a + b for a, b in zip(total, force, strict=True)]
    total[vertical] = 0.0
    push = math.hypot(*total)
    return Resultant(weight, push if push > 1e-9 * size else 0.0)


def gravity_part(ops: Any, load: Command, vertical: int) -> Command | None:
    name, args = load
    if name == "load":
        axes = len(ops.nodeCoord(args[0]))
        values = (0.0 if axis < axes and axis != vertical else value for axis, value in enumerate(args[1:]))
        return name, (args[0], *values)
    part = resultant(ops, [load], vertical)
    return load if part.vertical >= part.horizontal else None


def _forces(ops: Any, name: str, args: Arguments, vertical: int, elements: set[int]) -> list[Vector]:
    if name == "load":
        return [_padded(_numbers(args[1:])[: len(ops.nodeCoord(args[0]))])]
    if name == "sp":  # no force is known, and any imposed sway is a push
        moved = len(args) > 2 and args[2] and args[1] <= len(ops.nodeCoord(args[0]))
        return [_along(args[1] - 1, 1e-100 if args[1] - 1 == vertical else 1e100)] if moved else []
    kind = next((word for word in args if word in ("-beamUniform", "beamUniform", "-beamPoint")), None)
    if kind is None:
        return [_along(vertical, 1e-100)]  # self-weight and the like, of a size unknown
    values = _numbers(args[args.index(kind) + 1 :])
    return [_on_member(ops, tag, values, "Uniform" in kind, vertical) for tag in _loaded(args, elements)]


def _loaded(args: Arguments, existing: set[int]) -> list[int]:
    tags = [int(tag) for tag in _numbers(args[args.index("-ele") + 1 :])] if "-ele" in args else []
    if "-range" in args:
        first, last = _numbers(args[args.index("-range") + 1 :])[:2]
        tags += [tag for tag in existing if first <= tag <= last]
    return [tag for tag in tags if tag in existing]


def _on_member(ops: Any, tag: int, values: list[float], uniform: bool, vertical: int) -> Vector:
    start, end = (ops.nodeCoord(node) for node in ops.eleNodes(tag)[:2])
    length, across = math.dist(start, end), len(start) - 1
    if length == 0:
        return _padded([])
    x = _padded([(b - a) / length for a, b in zip(start, end, strict=True)])
    axes: list[Sequence[float]] = [(-x[1], x[0], 0.0)]
    if across == 2:
        axes = [ops.eleResponse(tag, word) for word in ("ylocal", "zlocal")]
        if any(len(axis) != 3 for axis in axes):  # not every element tells: across a column is sideways
            axes = [_along(vertical - 1 if abs(x[vertical]) > 0.9 else vertical, 1.0)] * 2
    values = [*values, 0.0, 0.0, 0.0, 0.0]
    parts = [*zip(values, axes, strict=False), (values[across if uniform else across + 1], x)]
    return tuple(
        sum(value * axis[i] for value, axis in parts) * (length if uniform else 1.0) for i in range(3)
    )


def _numbers(words: Arguments) -> list[float]:
    """The words up to the next flag."""
    end = next((i for i, word in enumerate(words) if not isinstance(word, int | float)), len(words))
    return list(words[:end])


def _along(axis: int, size: float) -> Vector:
    return tuple(size if i == axis % 3 else 0.0 for i in range(3))


def _padded(values: Sequence[float]) -> Vector:
    return (*values, 0.0, 0.0, 0.0)[:3]
