"""The building with its dampers. Views are placed by hand, in inches, so that they share one scale."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fsopensees.arrays import Floats
from fsopensees.report.compared_designs import coefficient_unit
from fsopensees.report.figures.building_views import View, views
from fsopensees.report.figures.damper_labels import write_names
from fsopensees.report.figures.style import BLUE, GREY, INK, WIDTH, Sheet, plain_ticks
from fsopensees.report.verdict import number
from fsopensees.results.findings import Findings

_SIDES, _GAP, _BELOW, _ABOVE, _PAD, _LEGEND = 1.0, 0.15, 0.45, 0.33, 0.14, 0.45
_AXIS = 0.6  # room for the numbers and the label of the heights
_SMALLEST = (0.85, 0.6)
_IN_A_ROW = 5
_EMPTY: dict[str, Any] = {"color": GREY, "linewidth": 0.7, "linestyle": ":"}

_Spot = tuple[float, ...]


def building(findings: Findings) -> Figure:
    drawings = views(findings)
    columns = len(drawings) if len(drawings) <= _IN_A_ROW else -(-len(drawings) // 2)
    rows = [drawings[k : k + columns] for k in range(0, len(drawings), columns)]
    levels = len(np.unique(np.array(list(drawings[-1].dampers.values()))[..., 1].round(6)))
    scale = _scale(rows, tallest=min(1.4 + 0.24 * levels, 7.4 / len(rows) - 1))
    heights = [_boxes(row, scale)[:, 1].max() + _BELOW + _ABOVE for row in rows]
    figure, unnamed = Sheet(figsize=(WIDTH, _LEGEND + sum(heights))), 0
    for row, bottom in zip(rows, _LEGEND + _BELOW + sum(heights) - np.cumsum(heights), strict=True):
        boxes = _boxes(row, scale)
        first = next((view for view in row if view.up), None)
        left = (WIDTH - _AXIS - boxes[:, 0].sum() - _GAP * len(row)) / 2
        for view, box in zip(row, boxes, strict=True):
            left += _GAP + _AXIS * (view is first)
            place = np.array([(left, bottom), box]) / figure.get_size_inches()
            axes = figure.add_axes(tuple(place.ravel()))
            _frame(axes, view, box, scale, heights=view is first)
            bodies = _dampers(axes, findings, view, scale)
            if view.named:
                unnamed += write_names(axes, bodies, scale, alone=len(drawings) == 1)
            left += box[0]
    _legend(figure, findings, unnamed)
    return figure


def _boxes(row: list[View], scale: float) -> Floats:
    """The width and height of each view, in inches."""
    return np.maximum([scale * np.ptp(view.corners, axis=0) + 2 * _PAD for view in row], _SMALLEST)


def _scale(rows: list[list[View]], tallest: float) -> float:
    """The inches to a unit of length at which every row fits."""
    width, height = np.max([np.ptp(view.corners, axis=0) for row in rows for view in row], axis=0)
    scale = 1 / max(height / tallest, width / WIDTH)
    while any(_boxes(row, scale)[:, 0].sum() + _GAP * len(row) > WIDTH - _SIDES for row in rows):
        scale *= 0.98
    return float(scale)


def _frame(axes: Axes, view: View, box: Floats, scale: float, heights: bool) -> None:
    low, high = view.corners.mean(axis=0) + np.outer([-0.5, 0.5], box / scale)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=view.across, ylabel=view.up)
    axes.set_title(view.title, loc="center")
    axes.grid(False)
    axes.patch.set_visible(False)
    # One path, since a model may have tens of thousands of members.
    gaps = np.full((len(view.members), 1, 2), np.nan)
    axes.plot(*np.hstack([view.members, gaps]).reshape(-1, 2).T, color="#a8a8a8", linewidth=0.6)
    plain_ticks(axes, "x", max(2, int(2 * box[0])))
    plain_ticks(axes, "y", max(2, int(2.5 * box[1])))
    for axis, side, shown in ((axes.xaxis, "bottom", bool(view.across)), (axes.yaxis, "left", heights)):
        axis.set_visible(shown)
        axes.spines[side].set_visible(shown)
    for name, direction in view.compass:
        origin = low + np.array([-0.05, -0.25]) / scale
        axes.plot(*np.array([origin, origin + 0.25 * direction / scale]).T, color=INK, lw=0.7, clip_on=False)
        x, y = origin + (0.25 + 0.08 / np.hypot(*direction)) * direction / scale
        axes.text(x, y, name, ha="center", va="center")


def _dampers(axes: Axes, findings: Findings, view: View, scale: float) -> dict[str, Floats]:
    """Draws each location, and returns the ends of each damper's body, the largest first."""
    bodies, drawn, empty, through = {}, Counter[frozenset[_Spot]](), [], defaultdict(set)
    for k, ends in view.dampers.items():
        if findings.dampers[k].c:
            through[_spot(ends.mean(axis=0), scale)].add(frozenset(_spot(end, scale) for end in ends))
    for k in sorted(view.dampers, key=lambda k: -findings.dampers[k].c):
        damper, (start, end) = findings.dampers[k], view.dampers[k]
        if not damper.c:
            empty.append([start, end])
            continue
        middle, length = (start + end) / 2, float(np.hypot(*(end - start)))
        along = (end - start) / length if length * scale > 0.01 else np.array([1.0, 0.0])
        # Dampers that cross slide down their lines, and those between the same points stand abreast.
        pair = frozenset((_spot(start, scale), _spot(end, scale)))
        crossed = len(through[_spot(middle, scale)]) > 1
        middle = middle - crossed * 0.25 * length * along * np.sign(along[1])
        middle = middle + drawn[pair] * 0.14 / scale * np.array([along[1], -along[0]])
        drawn[pair] += 1
        body = along * max((0.13 if crossed else 0.2) * length, 0.04 / scale)
        bodies[damper.name] = np.array([middle - body, middle + body])
        lines = [np.array([start, *bodies[damper.name], end]), bodies[damper.name]]
        widths = [0.8, _width(findings, damper.c) * (1 if view.named else 0.6)]
        axes.add_collection(LineCollection(lines, colors=BLUE, linewidths=widths, zorder=3), False)
    axes.add_collection(LineCollection(empty, **_EMPTY), False)
    return bodies


def _spot(point: Floats, scale: float) -> _Spot:
    """Points that the eye cannot tell apart are one spot."""
    return tuple((point * scale).round(2).tolist())


def _width(findings: Findings, c: float) -> float:
    return 1.2 + 5 * c / max(damper.c for damper in findings.dampers)


def _legend(figure: Figure, findings: Findings, unnamed: int) -> None:
    used = [damper.c for damper in findings.dampers if damper.c]
    entries = {
        f"{number(c)} {coefficient_unit(findings)}": Line2D(
            [], [], color=BLUE, linewidth=_width(findings, c), solid_capstyle="butt"
        )
        for c in ([min(used), max(used)] if used else [])
    }
    if len(used) < len(findings.dampers):
        entries["Empty location"] = Line2D([], [], **_EMPTY)
    title = f"No room for {unnamed} of the names; the schedule gives their nodes" if unnamed else None
    figure.legend(list(entries.values()), list(entries), loc="lower center", ncols=3, title=title)
