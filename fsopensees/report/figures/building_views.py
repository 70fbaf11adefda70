"""The building as flat drawings: an elevation, or in 3-D an overview and the frames that hold dampers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.results.findings import Findings

_MOST_FRAMES = 8
_TURN, _TILT = np.radians(58), np.radians(16)


@dataclass(frozen=True)
class View:
    title: str
    members: Floats  # (lines, 2 ends, 2)
    dampers: dict[int, Floats]  # the ends of each location that shows
    across: str = ""  # the axes' labels; empty where a direction has no scale
    up: str = ""
    named: bool = True
    heights: tuple[float, ...] = ()  # to keep in sight, so that elevations line up
    compass: tuple[tuple[str, Floats], ...] = ()  # where the model's axes point
    eye: Floats | None = None  # (3, 2): where a point of the model is drawn; None for a schematic

    @cached_property
    def corners(self) -> Floats:
        points = np.vstack([self.members.reshape(-1, 2), *self.dampers.values()])
        (left, right), up = np.sort(points[:, 0])[[0, -1]], [*points[:, 1], *self.heights]
        return np.array([(left, min(up)), (right, max(up))])


def views(findings: Findings) -> list[View]:
    members = _in_space(list(findings.building.members))
    ends = _in_space([damper.ends for damper in findings.dampers])
    points = np.vstack([members, ends]).reshape(-1, 3)
    extent = np.ptp(points, axis=0)
    if not extent.any():
        return [_chain(findings)]
    spread = [axis for axis in range(3) if extent[axis] > 1e-6 * extent.max()]
    up = "xyz".index(findings.building.vertical) if findings.building.vertical else spread[-1]
    level = [(up + 1) % 3, (up + 2) % 3]

    def label(axis: int) -> str:
        return f"{'xyz'[axis]}, {findings.units.length}" if axis in spread else ""

    def flat(title: str, across: int, upward: int, lines: Floats, shown: list[int]) -> View:
        plane = [across, upward]
        dampers, heights = {k: ends[k][:, plane] for k in shown}, np.sort(points[:, upward])[[0, -1]]
        labels, eye = (label(across), label(upward)), np.eye(3)[:, plane]
        return View(title, lines[..., plane], dampers, *labels, heights=tuple(heights), eye=eye)

    if len(spread) < 3:
        upward = up if up in spread or len(spread) == 1 else spread[-1]
        across = next(axis for axis in (*spread, 0, 1) if axis != upward)
        return [flat("", across, upward, members, list(range(len(ends))))]

    frames, tolerance = [], 1e-4 * extent.max()
    planes = _planes(findings, ends, level, tolerance)
    for normal, at in planes:
        lines = members[(np.abs(members[..., normal] - at) <= tolerance).all(axis=1)]
        shown = np.flatnonzero((np.abs(ends[..., normal] - at) <= tolerance).all(axis=1)).tolist()
        title = f"{'xyz'[normal]} = {round(at, 6):z,.7g} {findings.units.length}"
        frames.append(flat(title, sum(level) - normal, up, lines, shown))
    eye = np.zeros((3, 2))
    eye[level] = (
        [np.cos(_TURN), -np.sin(_TURN) * np.sin(_TILT)],
        [np.sin(_TURN), np.cos(_TURN) * np.sin(_TILT)],
    )
    eye[up] = 0, np.cos(_TILT)
    compass = tuple(zip("xyz", eye, strict=True))
    return [
        View("", members @ eye, dict(enumerate(ends @ eye)), named=not frames, compass=compass, eye=eye),
        *frames,
    ]


def _planes(findings: Findings, ends: Floats, level: list[int], tolerance: float) -> list[tuple[int, float]]:
    """The normal and the place of each frame with a damper; none if a damper is skew, or they are many."""
    planes: list[tuple[int, float]] = []
    for damper, (start, end) in zip(findings.dampers, ends, strict=True):
        if not damper.c:
            continue
        normals = [axis for axis in level if abs(start[axis] - end[axis]) <= tolerance]
        if not normals:
            return []
        normal = min(normals, key=lambda axis: abs((*damper.axis, 0, 0)[axis]))
        if not any(axis == normal and abs(at - start[normal]) <= tolerance for axis, at in planes):
            planes.append((normal, float(start[normal])))
    return sorted(planes) if len(planes) <= _MOST_FRAMES else []


def _chain(findings: Findings) -> View:
    """Springs between nodes that all lie at one point, spread out in the order of their tags."""
    springs = [drift["nodes"] for drift in findings.study["drifts"]["list"]]
    tags = sorted({tag for pair in (*springs, *(d.nodes for d in findings.dampers)) for tag in pair})
    places = {tag: (0.0, float(k)) for k, tag in enumerate(tags)}
    return View(
        "Schematic: the nodes coincide, and are stacked by tag",
        np.array([[places[tag] for tag in pair] for pair in springs]),
        {k: np.array([places[tag] for tag in damper.nodes]) for k, damper in enumerate(findings.dampers)},
    )


def _in_space(lines: list[tuple[tuple[float, ...], tuple[float, ...]]]) -> Floats:
    return np.array([[(*point, 0, 0)[:3] for point in line] for line in lines], dtype=float).reshape(-1, 2, 3)
