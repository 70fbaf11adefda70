"""Drifts and floor accelerations over the height."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fsopensees.arrays import Floats
from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings
from fsopensees.report.compared_designs import compared
from fsopensees.report.figures.style import LIMIT, LINES, MARKS, legend, plain_ticks, sheet, short
from fsopensees.report.limits import averaged, limits_in_percent, limits_of, of_kind

_NAMED = 20

Spans = dict[tuple[float, float], list[int]]  # the responses between each bottom and top


def drifts(findings: Findings) -> Figure:
    return _profiles(findings, "drift", "Mean peak drift" if averaged(findings) else "Peak drift")


def accelerations(findings: Findings) -> Figure:
    return _profiles(findings, "acceleration", "Peak acceleration")


def levels(findings: Findings) -> Figure:
    """The drifts of all directions together, as ratios, so that each level's limit is one line."""
    found, chosen = findings.levels or (), of_kind(findings, "drift")
    columns = min(len(found), 3)
    rows = -(-len(found) // columns)
    figure, (bare, *_, design) = sheet(0.7 + min(2.3 * rows, 7.5)), compared(findings)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    for first in grid[:, 0]:
        spans = _by_height(findings, chosen, first) or _by_name(findings, chosen, first)
    for axes, level in zip(grid.flat, found, strict=False):
        for series, stored in ((bare, level.bare), (design, level.worst)):
            ratios = np.array(stored, dtype=float)
            _profile(axes, spans, np.where(ratios < 0, np.nan, ratios), series.role, series.label)
        axes.axvline(1, label="Limit", **LIMIT)
        axes.set_title(f'Level "{short(level.name, 20)}"')
    for axes in grid[-1]:
        axes.set_xlabel("Drift / limit")
    for axes in grid.flat[len(found) :]:
        axes.set_axis_off()
    grid[0, 0].set_xlim(0, 1.06 * max(1, *(axes.dataLim.x1 for axes in grid.flat)))
    plain_ticks(grid[0, 0], "x")
    legend(figure)
    return figure


def _profiles(findings: Findings, kind: str, quantity: str) -> Figure:
    """A row for each direction. Ratios are drawn where the limits differ, so that the limit is one line."""
    every, responses = of_kind(findings, kind), findings.responses
    directions = sorted({responses[k].direction or "" for k in every})
    shares = limits_in_percent(findings, every)
    scale, measure = 1.0, " / limit"
    for limits, unit in (
        (limits_of(findings, every), quantities(findings).limited(responses[every[0]]).unit),
        (shares, "% of the story's height"),
    ):
        if limits and np.allclose(limits, limits[0], rtol=1e-6, atol=0):
            scale, measure = limits[0], f", {unit}"
    states = ["Intact", "Worst scenario"][: len(findings.scenarios)]
    figure = sheet(0.9 + 2.4 * len(directions))
    grid = figure.subplots(len(directions), len(states), sharex=True, sharey="row", squeeze=False)
    for row, direction in zip(grid, directions, strict=True):
        chosen = [k for k in every if (responses[k].direction or "") == direction]
        spans = _by_height(findings, chosen, row[0]) or _by_name(findings, chosen, row[0])
        for axes, state in zip(row, states, strict=True):
            for design in compared(findings):
                ratios = design.ratios.intact if state == "Intact" else design.ratios.worst
                _profile(axes, spans, scale * np.array(ratios, dtype=float), design.role, design.label)
            axes.axvline(scale, label="Limit", **LIMIT)
            axes.set_title(f"{state}, along {direction}")
    for axes in grid[-1]:
        axes.set_xlabel(quantity + measure)
    grid[0, 0].set_xlim(0, 1.06 * max(scale, *(axes.dataLim.x1 for axes in grid.flat)))
    plain_ticks(grid[0, 0], "x")
    legend(figure)
    return figure


def _by_height(findings: Findings, chosen: Sequence[int], axes: Axes) -> Spans:
    """Empty where the model has no heights to tell the responses apart."""
    vertical, spans = findings.building.vertical, Spans()
    for k in chosen:
        points = findings.responses[k].points
        if vertical is None or "xyz".index(vertical) >= len(points[0]):
            return {}
        heights = [round(point["xyz".index(vertical)], 6) for point in points]
        spans.setdefault((min(heights), max(heights)), []).append(k)
    if np.ptp(list(spans)) == 0:
        return {}
    axes.set_ylabel(f"Height {vertical}, {findings.units.length}")
    plain_ticks(axes, "y", 7)
    return dict(sorted(spans.items()))


def _by_name(findings: Findings, chosen: Sequence[int], axes: Axes) -> Spans:
    rows = range(0, len(chosen), -(-len(chosen) * 3 // (2 * _NAMED)))
    axes.set_yticks(rows, [short(findings.responses[chosen[row]].name, 20) for row in rows])
    axes.set_ylabel("In the study's order")
    axes.set_ylim(-0.5, len(chosen) - 0.5)
    return {(row, row): [k] for row, k in enumerate(chosen)}


def _profile(axes: Axes, spans: Spans, values: Floats, role: str, label: str) -> None:
    """A step for each story, with a marker at its middle. Spans that overlap are not joined."""
    points: list[tuple[float, float]] = []
    middles = []
    for (bottom, top), members in spans.items():
        if points and bottom < points[-1][1]:
            points.append((np.nan, np.nan))
        value = float(values[members].max())
        middles.append(len(points) + 1)
        points += [(value, bottom), (value, (bottom + top) / 2), (value, top)]
    marks: dict[str, Any] = MARKS[role] | {"markevery": middles}
    if len(spans) > _NAMED:
        marks["markersize"] /= 2
    axes.plot(*np.array(points).T, label=label, **(LINES[role] | marks))
