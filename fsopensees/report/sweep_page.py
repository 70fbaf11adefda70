"""sweep.html, and its curve."""

from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fsopensees.findings.points import Point
from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings
from fsopensees.report import sweep
from fsopensees.report.figures.style import (
    BLUE,
    GREY,
    INK,
    LIMIT,
    ORANGE,
    PALE,
    RATIO,
    legend,
    plain_ticks,
    sheet,
    short,
    styled,
)
from fsopensees.report.figures.svg import svg
from fsopensees.report.page import render
from fsopensees.study.varying import shown

_COLOURS, _MARKERS = (BLUE, ORANGE, INK, GREY), "os^Dv"
_ABOVE = 1.12  # where the points without a design are marked, over the highest with one


def sweep_page(points: Sequence[Point]) -> str:
    return render("sweep.html", points=points, sweep=sweep, curve=svg(curve(points), "curve"))


def curve(points: Sequence[Point]) -> Figure:
    """A line breaks where a point has no answer, since the cost of an attempt that fails means nothing."""
    found = sweep.results(points)
    with styled():
        figure = sheet(3.2)
        axes = figure.subplots()
        if any(each.study.budget is not None for each in found):
            axes.axhline(1, label="Limit", **LIMIT)
            _draw(axes, points, RATIO, lambda f: f.max_ratio)
        elif found and all(each.bill for each in found):
            _draw(axes, points, "Price", lambda f: f.price)
        elif sweep.one_exponent(points):
            title = f"Total, {quantities(found[0]).coefficient.unit}" if found else "Total"
            _draw(axes, points, title, lambda f: f.total_damping)
        else:
            title = f"Total of the linear equivalents, {found[0].units.coefficient()}"
            _draw(axes, points, title, lambda f: sweep.linear_total(f))
        if axes.get_legend_handles_labels()[0]:
            legend(figure)
    return figure


def _draw(
    axes: Axes, points: Sequence[Point], title: str, height: Callable[[Findings], float | None]
) -> None:
    """Along the key that has the most numbers, with a line for each value of the other."""
    texts = {key: [shown(point.values[key]) for point in points] for key in points[0].values}
    numbers = [key for key in texts if all(type(point.values[key]) in (int, float) for point in points)]
    key = max(numbers or texts, key=lambda key: len(set(texts[key])))
    names = list(dict.fromkeys(texts[key]))
    x = np.array([p.values[key] for p in points] if numbers else list(map(names.index, texts[key])), float)
    y = np.array([height(p.findings) if p.findings and p.answered else None for p in points], float)
    other = next((each for each in texts if each != key), None)
    series = np.array([f"{other} = {short(text)}" for text in texts[other]] if other else [""] * len(x))
    top = float(np.nan_to_num(y).max()) or 1.0
    looks = zip(dict.fromkeys(series), cycle(_COLOURS), cycle(_MARKERS), strict=False)
    for k, (label, colour, marker) in enumerate(looks):
        own = np.flatnonzero(series == label)[np.argsort(x[series == label])]
        line = "-" if numbers else ""
        axes.plot(x[own], y[own], line, color=colour, marker=marker, markersize=5, label=label, clip_on=False)
        missed = x[own][np.isnan(y[own])]
        axes.plot(missed, np.full(len(missed), (_ABOVE + 0.05 * k) * top), "x", color=colour, markersize=7)
    if np.isnan(y).any():
        axes.plot([], [], "x", color=GREY, markersize=7, label="No design that passes")
    axes.set(title=title, xlabel=key, ylim=(0, (_ABOVE + 0.05 * len(set(series))) * top))
    plain_ticks(axes, "y")
    if numbers:
        plain_ticks(axes, "x", most=8, whole=all(type(point.values[key]) is int for point in points))
    else:
        axes.set(xticks=range(len(names)), xticklabels=[*map(short, names)], xlim=(-0.5, len(names) - 0.5))
    if np.isnan(y).any():  # the crosses lie in a band without a scale, since their height means nothing
        band = 0.5 * (1 + _ABOVE) * top
        axes.axhspan(band, axes.get_ylim()[1], color=PALE, alpha=0.4, linewidth=0)
        axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick < band * np.isfinite(y).any()])
