"""The building as flat views: an overview, the frames that hold dampers, and the stories in plan."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.findings.schema import Findings
from fsopensees.report.grid import Grid

_TURN, _TILT = np.radians(58), np.radians(16)
_STORIES = 24  # in one elevation; more would leave no room for the names

Lines = list[tuple[str, float]]  # the name of each grid line, if it has one, and its place


@dataclass(frozen=True)
class View:
    title: str
    members: Floats  # (lines, 2 ends, 2)
    dampers: dict[int, Floats]  # the ends of each location that shows
    across: Lines = field(default_factory=list)
    up: Lines = field(default_factory=list)
    axes: tuple[str, str] = ("", "")
    pad: tuple[float, float] = (0.48, 0.2)  # inches beside and above the building, where names may stand
    compass: tuple[tuple[str, Floats], ...] = ()  # where the model's axes point
    eye: Floats | None = None  # (3, 2): where a point of the model is drawn; None for a schematic

    @cached_property
    def corners(self) -> Floats:
        points = np.vstack([self.members.reshape(-1, 2), *self.dampers.values()])
        spans = [[*points[:, k], *(at for _, at in lines)] for k, lines in enumerate((self.across, self.up))]
        return np.array([(min(span), max(span)) for span in spans]).T


def whole(grid: Grid) -> View:
    """All of the model in one view."""
    if not grid.spread:
        return _chain(grid.findings)
    if len(grid.spread) < 3:
        across = next((axis for axis in grid.spread if axis != grid.up), grid.level[0])
        return _flat(grid, "", across, grid.up, grid.members, list(range(len(grid.dampers))))
    eye = np.zeros((3, 2))
    eye[grid.level] = (
        [np.cos(_TURN), -np.sin(_TURN) * np.sin(_TILT)],
        [np.sin(_TURN), np.cos(_TURN) * np.sin(_TILT)],
    )
    eye[grid.up] = 0, np.cos(_TILT)
    used = {k: grid.dampers[k] @ eye for k in _used(grid)}
    return View(
        "", grid.members @ eye, used, pad=(0.1, 0.1), compass=tuple(zip("xyz", eye, strict=True)), eye=eye
    )


def elevations(grid: Grid) -> list[View]:
    """Every damper is in one of them."""
    frames = list(_frames(grid)) if len(grid.spread) == 3 else [whole(grid)]
    return [band for frame in frames for band in _bands(grid, frame)]


def key_plan(grid: Grid) -> View:
    """Each bay once, by its largest damper."""
    bays = {}
    for k in sorted(_used(grid), key=lambda k: grid.findings.dampers[k].c):
        bays[frozenset(map(tuple, grid.dampers[k][:, grid.level].round(6).tolist()))] = k
    across, upward = grid.level
    view = _flat(grid, "Plan: the bays with dampers", across, upward, grid.members, list(bays.values()))
    return replace(view, pad=(0.2, 0.2))


def plans(grid: Grid) -> list[View]:
    """Each story with a damper. A level damper or beam belongs to the story below it."""

    def story(lines: Floats) -> Floats:
        above = np.searchsorted(grid.floors, lines[..., grid.up].mean(axis=1) - grid.tolerance)
        return np.clip(above, 1, max(1, len(grid.floors) - 1))

    of_members, of_dampers, across, upward = story(grid.members), story(grid.dampers), *grid.level
    return [
        _flat(
            grid,
            f"Story at {grid.measure(grid.up, *grid.floors[k - 1 : k + 1])}",
            across,
            upward,
            grid.members[of_members == k],
            [j for j in _used(grid) if of_dampers[j] == k],
        )
        for k in sorted({int(of_dampers[k]) for k in _used(grid)})
    ]


def _used(grid: Grid) -> list[int]:
    return [k for k, damper in enumerate(grid.findings.dampers) if damper.c]


def _flat(grid: Grid, title: str, across: int, upward: int, members: Floats, shown: list[int]) -> View:
    plane = [across, upward]
    lines = [
        [("", at) for at in grid.floors] if axis == grid.up else list(grid.lines.get(axis, {}).items())
        for axis in plane
    ]
    x, y = (f"{'xyz'[axis]}, {grid.findings.units.length}" * (axis in grid.spread) for axis in plane)
    dampers = {k: grid.dampers[k][:, plane] for k in shown}
    return View(title, members[..., plane], dampers, lines[0], lines[1], (x, y), eye=np.eye(3)[:, plane])


def _frames(grid: Grid) -> Iterator[View]:
    """The vertical plane through each damper, once."""
    drawn: set[int] = set()
    for k in sorted(_used(grid), key=lambda k: _order(grid, k)):
        if k in drawn:
            continue
        along, origin = _along(grid, k), grid.dampers[k, 0]
        normal = np.cross(along, np.eye(3)[grid.up])
        members, dampers = (
            (np.abs((lines - origin) @ normal) <= 10 * grid.tolerance).all(axis=1)
            for lines in (grid.members, grid.dampers)
        )
        # An upright damper at a corner is in two planes, and acts in one.
        shown = [j for j in np.flatnonzero(dampers).tolist() if j == k or abs(_along(grid, j) @ along) > 0.99]
        drawn |= set(shown)
        across = int(np.abs(along).argmax())
        view = _flat(grid, "", across, grid.up, grid.members[members], shown)
        if np.count_nonzero(along) == 1:
            other = sum(grid.level) - across
            line, at = grid.line_at(other, origin[other]), grid.measure(other, origin[other])
            yield replace(view, title=f"Line {line}, at {at}" if line else f"At {at}")
        else:
            eye = np.column_stack([along, np.eye(3)[grid.up]])
            start = origin * (np.arange(3) != grid.up)
            yield replace(
                view,
                title=f"Skew frame, {grid.place(*grid.dampers[k])}",
                members=(grid.members[members] - start) @ eye,
                dampers={j: (grid.dampers[j] - start) @ eye for j in shown},
                across=[],
                axes=("", view.axes[1]),
            )


def _along(grid: Grid, k: int) -> Floats:
    """A damper's direction in plan: that between its nodes, or that in which it acts if they are one spot."""
    acts = np.array((*grid.findings.dampers[k].axis, 0, 0)[:3], dtype=float)
    lines = (grid.dampers[k, 1] - grid.dampers[k, 0], acts * grid.tolerance * 1e4, np.eye(3)[grid.level[0]])
    flat = [line * (np.arange(3) != grid.up) * (np.abs(line) > grid.tolerance) for line in lines[:2]]
    line = next(line for line in (*flat, lines[2]) if line.any())
    return line / np.linalg.norm(line)


def _order(grid: Grid, k: int) -> tuple[int, int, float]:
    along = _along(grid, k)
    across = int(np.abs(along).argmax())
    return int(np.count_nonzero(along)), across, grid.dampers[k, 0, sum(grid.level) - across]


def _bands(grid: Grid, view: View) -> Iterator[View]:
    """A very tall frame in several parts."""
    stories = len(view.up) - 1
    if stories <= _STORIES:
        yield view
        return
    cuts = np.linspace(0, stories, -(-stories // _STORIES) + 1).round().astype(int).tolist()
    edges = [view.up[cut][1] + grid.tolerance for cut in cuts[1:-1]]
    for band, (first, last) in enumerate(pairwise(cuts)):
        dampers = {
            k: ends for k, ends in view.dampers.items() if np.searchsorted(edges, ends[:, 1].mean()) == band
        }
        members = view.members[np.searchsorted(edges, view.members[..., 1].mean(axis=1)) == band]
        title = ", ".join(filter(None, [view.title, f"part {band + 1} of {len(cuts) - 1}"]))
        if any(grid.findings.dampers[k].c for k in dampers):
            yield replace(view, title=title, members=members, dampers=dampers, up=view.up[first : last + 1])


def _chain(findings: Findings) -> View:
    """Springs between nodes that all lie at one point, spread out in the order of their tags."""
    springs = [drift.nodes for drift in findings.study.drift_list]
    tags = sorted({tag for pair in (*springs, *(d.nodes for d in findings.dampers)) for tag in pair})
    places = {tag: (0.0, float(k)) for k, tag in enumerate(tags)}
    return View(
        "Schematic: the nodes coincide, and are stacked by tag",
        np.array([[places[tag] for tag in pair] for pair in springs]),
        {k: np.array([places[tag] for tag in damper.nodes]) for k, damper in enumerate(findings.dampers)},
    )
