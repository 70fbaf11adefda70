"""The forces in the frame, with the dampers and without."""

import numpy as np
from matplotlib.figure import Figure

from fsopensees.findings.review import Action
from fsopensees.findings.schema import Findings
from fsopensees.report import forces
from fsopensees.report.figures.style import GREY, INK, LINES, MARKS, legend, plain_ticks, sheet

_NAMES = {"bare": "No dampers", "design": "With the dampers"}


def members(findings: Findings) -> Figure:
    shown = forces.leading(findings)
    figure, rows = sheet(1.2 + 0.15 * len(shown)), range(len(shown))
    actions: tuple[Action, ...] = ("compression", "tension")
    for axes, action in zip(figure.subplots(1, 2, sharey=True), actions, strict=True):
        bare = [member.bare[action] if member.bare else np.nan for member in shown]
        ours = [getattr(member, action) for member in shown]
        axes.hlines(rows, bare, ours, color=GREY, linewidth=0.6)
        for role, values in (("bare", bare), ("design", ours)):
            axes.plot(values, rows, " ", label=_NAMES[role], clip_on=False, **MARKS[role])
        if any(action in member.limits for member in shown):
            limits = [member.limits.get(action, np.nan) for member in shown]
            axes.plot(limits, rows, "|", color=INK, markersize=10, label="Limit", clip_on=False)
        axes.set_xlabel(f"{action.capitalize()}, {findings.units.force}")
        axes.set_xlim(0, 1.06 * axes.dataLim.x1 or figure.axes[0].get_xlim()[1])
        plain_ticks(axes, "x")
    names = [f"{member.element}{'' if member.checked else ', not checked'}" for member in shown]
    figure.axes[0].set(yticks=rows, yticklabels=names, ylim=(len(shown) - 0.4, -0.6), ylabel="Element")
    legend(figure)
    return figure


def stories(findings: Findings) -> Figure:
    titles = {"story shear": f"Story shear, {findings.units.force}", "acceleration": "Floor acceleration, g"}
    found = {title: peaks for kind, title in titles.items() if (peaks := forces.envelope(findings, kind))}
    directions = sorted({direction for peaks in found.values() for direction, _ in peaks})
    figure = sheet(0.8 + 2.0 * len(directions))
    grid = figure.subplots(len(directions), len(found), sharex="col", sharey=True, squeeze=False)
    for column, (title, peaks) in zip(grid.T, found.items(), strict=True):
        for axes, direction in zip(column, directions, strict=True):
            numbers = [story for along, story in peaks if along == direction]
            ours, bare = (
                np.array([peaks[direction, story] for story in numbers], dtype=float).reshape(-1, 2).T
            )
            for role, values in (("bare", bare), ("design", ours)):
                axes.plot(values, numbers, label=_NAMES[role], **(LINES[role] | MARKS[role]))
            axes.set_title(f"Along {direction}")
        column[-1].set(xlabel=title, xlim=(0, 1.06 * max(axes.dataLim.x1 for axes in column) or 1))
        plain_ticks(column[-1], "x")
    for axes in grid[:, 0]:
        axes.set(
            ylabel="Story", ylim=(0.5, 0.5 + max(story for peaks in found.values() for _, story in peaks))
        )
    plain_ticks(grid[0, 0], "y", 8, whole=True)
    legend(figure)
    return figure
