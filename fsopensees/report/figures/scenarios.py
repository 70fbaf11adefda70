"""Every scenario's ratio, in the study's order and ranked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fsopensees.arrays import Floats
from fsopensees.findings.schema import Findings
from fsopensees.report.compared_designs import damped
from fsopensees.report.figures.style import LIMIT, LINES, MARKS, RATIO, legend, plain_ticks, sheet

_SINGLY = 500  # beyond this, markers would hide each other
_BARS = 120


def scenarios(findings: Findings) -> Figure:
    figure, count = sheet(3.0), len(findings.scenarios)
    ordered, ranked = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    for design in damped(findings):
        ratios = np.array(design.ratios.scenarios, dtype=float)
        marks = MARKS[design.role] | {"markeredgewidth": 0.7}
        marks["markersize"] *= 1 if count <= 60 else 0.6
        if count <= _SINGLY:
            ordered.plot(np.arange(1, count + 1), ratios, linestyle="none", **marks)
        else:
            _ranges(ordered, ratios, design.role)
        known = np.sort(ratios[~np.isnan(ratios)])[::-1]
        missing = f", {count - len(known):,} scenarios not run" if len(known) < count else ""
        line = LINES[design.role] | marks | {"markevery": [0]}
        ranked.plot(np.arange(1, len(known) + 1), known, label=design.label + missing, **line)
    for axes in (ordered, ranked):
        axes.axhline(1, label="Limit" if axes is ranked else None, **LIMIT)
        axes.set_xlim(0.5 - 0.02 * count, 0.5 + 1.02 * count)
    ordered.set(xlabel="Scenario", ylabel=RATIO)
    ordered.set_title("In order" if count <= _SINGLY else "In order: each bar spans its neighbours' ratios")
    ranked.set(xlabel="Rank", title="Highest first")
    plain_ticks(ordered, "y")
    plain_ticks(ordered, "x", 7, whole=True)
    plain_ticks(ranked, "x", 4, whole=True)
    # A ratio of 0.99998 everywhere must not fill the figure with round-off.
    low, high = ordered.get_ylim()
    ordered.set_ylim(min(low, 0.9), max(high, 1.05))
    legend(figure)
    return figure


def _ranges(axes: Axes, ratios: Floats, role: str) -> None:
    """The lowest to the highest of each run of scenarios, so that no peak is thinned away."""
    starts = np.linspace(0, len(ratios), _BARS, endpoint=False).astype(int)
    low, high = np.fmin.reduceat(ratios, starts), np.fmax.reduceat(ratios, starts)
    middles = (starts + 1 + np.append(starts[1:], len(ratios))) / 2
    axes.vlines(middles, low, high, color=MARKS[role]["color"], linewidth=1.4 if role == "design" else 0.6)
    axes.plot(middles, high, " ", **MARKS[role])[0].set(markersize=2.2, markeredgewidth=0.6)
