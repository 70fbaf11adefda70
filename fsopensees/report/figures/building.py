"""The building with its dampers. Views are placed by hand, in inches, so that they share one scale."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from fsopensees.arrays import Floats
from fsopensees.report.designs import coefficient_unit
from fsopensees.report.figures.style import BLUE, GREY, INK, WIDTH, Sheet, plain_ticks, short
from fsopensees.report.figures.views import View, views
from fsopensees.report.verdict import number
from fsopensees.results.findings import Findings

_LEFT, _BELOW, _ABOVE, _PAD, _LEGEND = 0.55, 0.45, 0.25, 0.14, 0.45
_NARROWEST = 0.9
_NAME_SIZE = 7.0
_THICKEST = 7.0  # points


def building(findings: Findings) -> Figure:
    drawings = views(findings)
    sizes = np.array([np.diff(view.corners, axis=0)[0] for view in drawings])
    tallest = min(
        7.0, 2.0 + 0.17 * max(len(np.unique(end[:, 1].round(6))) for end in _starts(drawings)) + 0.4
    )
    columns, scale = max(((n, _scale(sizes, n, tallest)) for n in range(5, 0, -1)), key=lambda fit: fit[1])
    boxes = np.maximum(scale * sizes + 2 * _PAD, [_NARROWEST, 0.6])
    rows = [range(k, min(k + columns, len(boxes))) for k in range(0, len(boxes), columns)]
    height = _LEGEND + sum(boxes[row, 1].max() + _BELOW + _ABOVE for row in rows)
    figure, top, unnamed = Sheet(figsize=(WIDTH, height)), height, 0
    for row in rows:
        top -= boxes[row, 1].max() + _ABOVE + _BELOW
        left = (WIDTH - (boxes[row, 0] + _LEFT).sum()) / 2 - 0.1
        for k in row:
            corner = np.array([left + _LEFT, top + _BELOW])
            axes = figure.add_axes(tuple((np.array([corner, boxes[k]]) / [WIDTH, height]).ravel()))
            _frame(axes, drawings[k], boxes[k], scale)
            middles = _dampers(axes, findings, drawings[k], scale)
            unnamed += _names(axes, findings, middles, scale) if drawings[k].named else 0
            left += _LEFT + boxes[k, 0]
    _legend(figure, findings, unnamed)
    return figure


def _starts(drawings: Sequence[View]) -> list[Floats]:
    return [np.vstack(list(view.dampers.values())) for view in drawings]


def _scale(sizes: Floats, columns: int, tallest: float) -> float:
    """The inches to a unit of length at which the views fit, `columns` to a row."""
    rows = [sizes[k : k + columns] for k in range(0, len(sizes), columns)]
    scale = min(tallest, 7.8 / len(rows) - 1.0) / max(sizes[:, 1].max(), 1e-3 * sizes.max())
    while (
        any(
            (np.maximum(scale * row[:, 0] + 2 * _PAD, _NARROWEST) + _LEFT).sum()
            > WIDTH + 0.3 * (len(row) > 4) - 0.2
            for row in rows
        )
        and scale * sizes.max() > 0.1
    ):
        scale *= 0.97
    return scale


def _frame(axes: Axes, view: View, box: Floats, scale: float) -> None:
    low, high = view.corners.mean(axis=0) + np.outer([-0.5, 0.5], box / scale)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=view.across, ylabel=view.up)
    axes.set_title(view.title, loc="center")
    axes.grid(False)
    # One path, since a model may have tens of thousands of members.
    gaps = np.full((len(view.members), 1, 2), np.nan)
    axes.plot(*np.hstack([view.members, gaps]).reshape(-1, 2).T, color="#a8a8a8", linewidth=0.6)
    plain_ticks(axes, "x", max(1, int(1.6 * box[0])))
    plain_ticks(axes, "y", max(2, int(2 * box[1])))
    for axis, side, label in ((axes.xaxis, "bottom", view.across), (axes.yaxis, "left", view.up)):
        axis.set_visible(bool(label))
        axes.spines[side].set_visible(bool(label))
    for name, direction in view.compass:
        origin = low + np.array([-0.25, -0.15]) / scale
        axes.plot(*np.array([origin, origin + 0.25 * direction / scale]).T, INK, lw=0.7, clip_on=False)
        x, y = origin + (0.25 + 0.08 / np.hypot(*direction)) * direction / scale
        axes.text(x, y, name, ha="center", va="center")


def _dampers(axes: Axes, findings: Findings, view: View, scale: float) -> dict[int, Floats]:
    """Draws each location, and returns the middle of each damper. Those that share a place stand abreast."""
    middles, taken, empty = {}, Counter[tuple[float, ...]](), []
    for k, (start, end) in view.dampers.items():
        if not findings.dampers[k].c:
            empty.append([start, end])
            continue
        middle, span = (start + end) / 2, end - start
        length, width = float(np.hypot(*span)), _width(findings, findings.dampers[k].c)
        along = span / length if length * scale > 0.01 else np.array([1.0, 0.0])
        place = tuple((middle * scale).round(2).tolist())
        # Crossing diagonals share a middle too, so the later one slides along its own line.
        aside = (
            np.array([0.0, 0.0]) if not taken[place] else _aside(along, length * scale) * taken[place] / scale
        )
        taken[place] += 1
        middles[k] = middle = middle + aside
        body = along * max(0.2 * length, 0.05 / scale)
        lines = [[start, middle - body, middle + body, end], [middle - body, middle + body]]
        axes.add_collection(LineCollection(lines, colors=BLUE, linewidths=[0.8, width], zorder=3), False)
    axes.add_collection(LineCollection(empty, colors=GREY, linewidths=0.7, linestyles=":"), False)
    return middles


def _aside(along: Floats, inches: float) -> Floats:
    return 0.13 * np.array([along[1], -along[0]])


def _names(axes: Axes, findings: Findings, middles: dict[int, Floats], scale: float) -> int:
    """Writes each name at the first free spot beside its damper. Returns how many found none."""
    ruler, font = RendererAgg(1, 1, 72), FontProperties(size=_NAME_SIZE)
    inside = Bbox(axes.viewLim.get_points() * scale)
    if not axes.get_xlabel():
        inside = Bbox(inside.get_points() + [[0, 0], [2, 0]])
    taken = [Bbox(middle * scale + np.array([[-0.05], [0.05]])) for middle in middles.values()]
    unnamed = 0
    for k in sorted(middles, key=lambda k: -findings.dampers[k].c):
        name = short(findings.dampers[k].name, 16)
        half = np.array([ruler.get_text_width_height_descent(name, font, False)[0] / 144 + 0.015, 0.06])
        spots = [middles[k] * scale + (half + 0.06) * side for side in _SIDES]
        boxes = [Bbox([spot - half, spot + half]) for spot in spots]
        free = [b for b in boxes if not b.count_overlaps(taken) and inside.count_contains(b.corners()) == 4]
        if not free:
            unnamed += 1
            continue
        taken.append(free[0])
        x, y = free[0].get_points().mean(axis=0) / scale
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.85}
        axes.text(x, y, name, fontproperties=font, ha="center", va="center", bbox=backing, zorder=2.5)
    return unnamed


_SIDES = np.array([(1, -0.6), (-1, 0.6), (1, 0), (-1, 0), (0, -1), (0, 1)])


def _width(findings: Findings, c: float) -> float:
    return 1.2 + (_THICKEST - 1.2) * c / max(damper.c for damper in findings.dampers)


def _legend(figure: Figure, findings: Findings, unnamed: int) -> None:
    used = [damper.c for damper in findings.dampers if damper.c]
    entries = {
        f"{number(c)} {coefficient_unit(findings)}": Line2D(
            [], [], color=BLUE, linewidth=_width(findings, c), solid_capstyle="butt"
        )
        for c in ([min(used), max(used)] if used else [])
    }
    if len(used) < len(findings.dampers):
        entries["Empty location"] = Line2D([], [], color=GREY, linewidth=0.7, linestyle=":")
    title = f"No room for {unnamed} of the names; the schedule gives their nodes" if unnamed else None
    figure.legend(list(entries.values()), list(entries), loc="lower center", ncols=3, title=title)
