"""The building with its dampers: one picture, and sheets of elevations and plans at a size that prints."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fsopensees.arrays import Floats
from fsopensees.findings.quantities import quantities, ratio
from fsopensees.findings.schema import Findings
from fsopensees.report import failures
from fsopensees.report.figures import building_views, drawing
from fsopensees.report.figures.building_views import View
from fsopensees.report.figures.damper_labels import DamperLabel, placed
from fsopensees.report.figures.drawing import Placed
from fsopensees.report.figures.style import BLUE, WIDTH, Sheet, short
from fsopensees.report.grid import Grid

_GAP, _LEGEND, _NOTE = 0.2, 0.3, 0.2
_PICTURE, _HALF_PAGE, _PAGE = 3.0, 3.75, 7.8  # the heights that a view may take
_STORY = (0.48, 0.85)  # a story's height: where names fit with ease, and where more only wastes paper

Rows = list[list[Placed]]


def building(findings: Findings) -> Figure:
    """A plane model has its dampers named if all the names fit."""
    grid = Grid(findings)
    solid = len(grid.spread) == 3
    views = [building_views.whole(grid), *([building_views.key_plan(grid)] if solid else [])]
    row = [Placed(view, _scale([view], len(views), _PICTURE)) for view in views]
    axes, spots = _sheet([row], _LEGEND)
    for spot in spots:
        drawing.frame(axes, spot)
        bodies = drawing.dampers(axes, findings, spot, 0.7 if solid else 1.0)
        if not solid and len(labels := _labels(findings, bodies, spot, {})) == len(bodies):
            drawing.write(axes, labels)
    _legend(axes, findings, views, 0.7 if solid else 1.0)
    return _figure(axes)


def elevations(findings: Findings) -> Rows:
    """All to one scale. Narrow frames stand side by side."""
    views = building_views.elevations(Grid(findings))
    stories = max((len(view.up) - 1 if view.up else len(view.members) for view in views), default=0)
    least, most = (1.15 + story * stories for story in _STORY)
    height = min(max(least, _HALF_PAGE), most, _PAGE)
    return _rows(views, _scale(views, 1, height)) if views else []


def plans(findings: Findings) -> Rows:
    """Two abreast, unless a few crowded plans need the room to have their names around them."""
    views = building_views.plans(Grid(findings))
    most = max(len(view.dampers) for view in views)
    if len(views) > 8 or most <= 4:
        return _rows(views, _scale(views, 2, 2.7))
    views = [replace(view, pad=(0.62, 0.38)) for view in views]
    return _rows(views, _scale(views, 1, _HALF_PAGE))


def drawn(findings: Findings, rows: Rows, rated: bool = False) -> Figure:
    """If they are `rated`, the dampers show what their failure does."""
    axes, spots = _sheet(rows, _NOTE)
    unnamed, ranked = 0, failures.ranking(findings) if rated else []
    ratios = {each.damper: f" ({ratio(each.ratio)})" for each in ranked if each.ratio is not None}
    for spot in spots:
        drawing.frame(axes, spot)
        bodies = drawing.dampers(axes, findings, spot)
        drawing.mark(axes, findings, {k: bodies[k] for k in sorted(failures.leading(ranked) & set(bodies))})
        labels = _labels(findings, bodies, spot, ratios)
        if ratios and len(labels) < len(bodies):  # the names come first
            labels = max(labels, _labels(findings, bodies, spot, {}), key=len)
        drawing.write(axes, labels)
        unnamed += len(bodies) - len(labels)
    if unnamed:
        note = f"No room for {unnamed} of the names; the schedule gives their nodes"
        axes.text(WIDTH / 2, _NOTE / 2, note, ha="center", va="center")
    return _figure(axes)


def _labels(
    findings: Findings, bodies: dict[int, Floats], spot: Placed, remarks: dict[int, str]
) -> list[DamperLabel]:
    c, dampers = quantities(findings).coefficient, [findings.dampers[k] for k in bodies]
    sizes = [short(d.model, 20) if d.model else c(d.c / d.devices) for d in dampers]
    texts = [
        (short(d.name, 20) + remarks.get(k, ""), f"{d.devices} × " * (d.devices > 1) + size)
        for k, d, size in zip(bodies, dampers, sizes, strict=True)
    ]
    return placed(texts, np.reshape(list(bodies.values()), (-1, 2, 2)), spot.at(spot.view.members), spot.room)


def _scale(views: Sequence[View], abreast: int, height: float) -> float:
    """The inches to a unit of length at which each view fits in its share of the width."""
    box, scales = np.array([(WIDTH - _GAP * abreast) / abreast, height]), []
    for view in views:
        extent = np.ptp(view.corners, axis=0)
        free = box - Placed(view, 0).margins.sum(axis=0) - 2 * np.array(view.pad)
        scales += (free[extent > 0] / extent[extent > 0]).tolist()
    return min(scales, default=1.0)


def _rows(views: Sequence[View], scale: float) -> Rows:
    rows: Rows = []
    for spot in (Placed(view, scale) for view in views):
        if rows and _width([*rows[-1], spot]) <= WIDTH:
            rows[-1].append(spot)
        else:
            rows.append([spot])
    return rows


def _width(row: list[Placed]) -> float:
    return float(sum(spot.size[0] for spot in row) + _GAP * (len(row) - 1))


def _sheet(rows: Rows, below: float) -> tuple[Axes, list[Placed]]:
    """Empty axes in inches, and each view at its place on them."""
    heights = [max(spot.size[1] for spot in row) for row in rows]
    top = below + sum(heights) + _GAP * (len(rows) - 1)
    axes = Sheet(figsize=(WIDTH, top)).add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, top))
    axes.set_axis_off()
    spots = []
    for row, height in zip(rows, heights, strict=True):
        left = (WIDTH - _width(row)) / 2
        for spot in row:
            spots.append(Placed(spot.view, spot.scale, (left, top - (height + spot.size[1]) / 2)))
            left += spot.size[0] + _GAP
        top -= height + _GAP
    return axes, spots


def _figure(axes: Axes) -> Figure:
    assert isinstance(axes.figure, Figure)
    return axes.figure


def _legend(axes: Axes, findings: Findings, views: Sequence[View], bold: float) -> None:
    used, unit = [size for size in drawing.sizes(findings) if size], quantities(findings).damping
    entries = {
        unit.text(c): Line2D(
            [], [], color=BLUE, lw=bold * drawing.thickness(findings, c), solid_capstyle="butt"
        )
        for c in ([min(used), max(used)] if used else [])
    }
    if any(not findings.dampers[k].c for view in views for k in view.dampers):
        entries["Empty location"] = Line2D([], [], **drawing.EMPTY)
    axes.legend(list(entries.values()), list(entries), loc="lower center", ncols=3, borderaxespad=0)
