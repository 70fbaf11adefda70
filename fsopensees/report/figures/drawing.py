"""One view on a sheet, with its grid lines and dampers. A sheet is one pair of axes, in inches."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from fsopensees.arrays import Floats
from fsopensees.findings.quantities import coordinate
from fsopensees.findings.schema import Findings
from fsopensees.report.figures.building_views import View
from fsopensees.report.figures.damper_labels import POINTS, DamperLabel, width
from fsopensees.report.figures.style import BLUE, GREY, INK, ORANGE
from fsopensees.report.grid import apart

EMPTY: dict[str, Any] = {"color": GREY, "linewidth": 0.7, "linestyle": ":"}
_GRID: dict[str, Any] = {"color": "#b4b4b4", "linewidth": 0.4, "linestyle": (0, (14, 3, 2, 3))}
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.85}
_BUBBLE = 0.19
_NARROWEST = 1.7  # so that a stick has room for its names

_Spot = tuple[float, ...]


@dataclass(frozen=True)
class Placed:
    """A view at some inches to a unit of length, with the lower left corner of its box at `corner`."""

    view: View
    scale: float
    corner: tuple[float, float] = (0.0, 0.0)

    @property
    def margins(self) -> Floats:
        """Left and below, and right and above, for the grid's numbers and names and for the title."""
        view = self.view
        numbers = max((width(coordinate(at)) + 0.2 for _, at in view.up), default=0)
        right, above = (_BUBBLE * any(name for name, _ in lines) for lines in (view.up, view.across))
        below = 0.3 * bool(view.across) + 0.15 * bool(view.compass)
        return np.array(
            [(numbers + 0.3 * bool(view.compass), below), (right, above + 0.24 * bool(view.title))]
        )

    @property
    def inner(self) -> Floats:
        extent = self.scale * np.ptp(self.view.corners, axis=0)
        return np.maximum(extent + 2 * np.array(self.view.pad), (_NARROWEST, 0))

    @property
    def size(self) -> Floats:
        return np.maximum(self.inner + self.margins.sum(axis=0), (width(self.view.title, 9.5), 0))

    @property
    def room(self) -> Floats:
        """The corners within which dampers and their names lie."""
        spare = self.size - self.inner - self.margins.sum(axis=0)
        low = self.corner + self.margins[0] + spare / 2
        return np.array([low, low + self.inner])

    def at(self, points: Floats) -> Floats:
        return self.room.mean(axis=0) + self.scale * (points - self.view.corners.mean(axis=0))


def frame(axes: Axes, placed: Placed) -> None:
    view, (low, high) = placed.view, placed.room
    members = np.unique(placed.at(view.members).round(3), axis=0)
    # One path, since a model may have tens of thousands of members.
    gaps = np.full((len(members), 1, 2), np.nan)
    axes.plot(*np.hstack([members, gaps]).reshape(-1, 2).T, color="#8c8c8c", linewidth=0.7)
    if any(name for name, _ in view.up):  # a plan, in which a column is a point
        columns = members[(members[:, 0] == members[:, 1]).all(axis=1), 0]
        axes.plot(*columns.T, "s", color=GREY, markersize=2.2, markeredgewidth=0)
    _grid(axes, placed)
    top = placed.corner[1] + placed.size[1]
    axes.text((low[0] + high[0]) / 2, top - 0.13, view.title, ha="center", va="center", size=9.5)
    for name, direction in view.compass:
        origin = np.add(placed.corner, (0.05, 0.15))
        axes.plot(*np.array([origin, origin + 0.25 * direction]).T, color=INK, linewidth=0.7)
        x, y = origin + (0.25 + 0.08 / np.hypot(*direction)) * direction
        axes.text(x, y, name, ha="center", va="center")


def _grid(axes: Axes, placed: Placed) -> None:
    """A line's coordinate stands at its lower or left end, and its name at the other."""
    view, room = placed.view, placed.room
    small: dict[str, Any] = {"size": POINTS, "ha": "center", "va": "center"}
    for k, lines in enumerate((view.across, view.up)):
        if not lines:
            continue
        places = placed.at(np.array([(at, at) for _, at in lines]))[:, k].tolist()
        ends = np.array([room] * len(lines))
        ends[..., k] = np.array(places)[:, None]
        axes.add_collection(LineCollection(list(ends), zorder=1, **_GRID), False)
        widest = 0.13 if k else max(width(coordinate(at)) for _, at in lines) + 0.05
        numbered, named, step = apart(places, widest), apart(places, _BUBBLE), np.eye(2)[1 - k]
        bubbles = []
        for (name, at), place, (start, end) in zip(lines, places, ends, strict=True):
            if place in numbered:
                x, y = start - step * (0.02 if k else 0.08)
                axes.text(x, y, coordinate(at), small | {"ha": "right" if k else "center"}, color=GREY)
            if name and place in named:
                bubbles.append(end + step * _BUBBLE / 2)
                axes.text(bubbles[-1][0], bubbles[-1][1] - 0.005, name, small)
        circles = np.reshape(bubbles, (-1, 2)).T
        axes.plot(*circles, "o", color=INK, markersize=66 * _BUBBLE, fillstyle="none", markeredgewidth=0.5)
        x, y = room.mean(axis=0) * (1 - step) + (room[0] - placed.margins[0] + 0.07) * step
        axes.text(x, y, view.axes[k], small, color=GREY, rotation=90 * k)


def dampers(axes: Axes, findings: Findings, placed: Placed, bold: float = 1.0) -> dict[int, Floats]:
    """Draws each location, and returns the ends of each damper's body, the largest first."""
    lines = {k: placed.at(ends) for k, ends in placed.view.dampers.items()}
    used = sorted((k for k in lines if findings.dampers[k].c), key=lambda k: -findings.dampers[k].c)
    pairs = {k: frozenset(map(_spot, lines[k])) for k in used}
    bodies, drawn, through = {}, Counter[frozenset[_Spot]](), defaultdict(set)
    abreast = Counter(pairs.values())
    for k in used:
        through[_spot(lines[k].mean(axis=0))].add(pairs[k])
    for k in used:
        start, end = sorted(lines[k], key=_spot)
        middle, length = (start + end) / 2, float(np.hypot(*(end - start)))
        acts = np.array((*findings.dampers[k].axis, 0, 0)[:3]) @ _eye(placed.view)
        line = next(v for v in ((end - start) * (length > 0.01), acts, np.array([1.0, 0.0])) if v.any())
        along = line / np.hypot(*line)
        # Dampers that cross slide down their lines, and those between the same points stand abreast.
        crossed = len(through[_spot(middle)]) > 1
        middle = middle - crossed * 0.25 * length * along * np.sign(along[1])
        middle = middle + (drawn[pairs[k]] - (abreast[pairs[k]] - 1) / 2) * 0.13 * np.array(
            [along[1], -along[0]]
        )
        drawn[pairs[k]] += 1
        body = along * float(np.clip((0.13 if crossed else 0.2) * length, 0.04, 0.22))
        bodies[k] = np.array([middle - body, middle + body])
        lines[k] = np.array([start, *bodies[k], end])
    widths = [0.9] * len(used) + [bold * thickness(findings, sizes(findings)[k]) for k in used]
    braces = [*(lines[k] for k in used), *bodies.values()]
    axes.add_collection(LineCollection(braces, colors=BLUE, linewidths=widths, zorder=3), False)
    axes.add_collection(LineCollection([lines[k] for k in lines if k not in bodies], **EMPTY), False)
    return bodies


def mark(axes: Axes, findings: Findings, bodies: dict[int, Floats]) -> None:
    """Sets some dampers apart, on a printer without colour too."""
    widths = np.array([thickness(findings, findings.dampers[k].c) for k in bodies])
    for colour, share in ((ORANGE, 1.0), ("white", 0.3)) if bodies else ():
        lines = LineCollection(list(bodies.values()), colors=colour, linewidths=share * widths, zorder=3.5)
        axes.add_collection(lines, False)


def write(axes: Axes, labels: list[DamperLabel]) -> None:
    for label in labels:
        x, y = label.spot
        axes.text(
            x, y, label.text, size=POINTS, ha="center", va="center", linespacing=1.25, bbox=_BACKING, zorder=4
        )
    leaders = [label.leader for label in labels if label.leader is not None]
    axes.add_collection(LineCollection(leaders, colors=INK, linewidths=0.4, zorder=2.5), False)


def sizes(findings: Findings) -> list[float]:
    """Coefficients of different exponents compare only as their linear equivalents."""
    return [damper.c if findings.exponent else damper.linear_c for damper in findings.dampers]


def thickness(findings: Findings, c: float) -> float:
    return 1.8 + 4.4 * c / max(sizes(findings))


def _eye(view: View) -> Floats:
    return np.zeros((3, 2)) if view.eye is None else view.eye


def _spot(point: Floats) -> _Spot:
    """Points that the eye cannot tell apart are one spot."""
    return tuple(point.round(2).tolist())
