"""Which dampers and which records matter most."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fsopensees.arrays import Floats
from fsopensees.findings.schema import Findings, Performance
from fsopensees.report import failures
from fsopensees.report.compared_designs import compared, damped
from fsopensees.report.figures.style import BLUE, LIMIT, MARKS, RATIO, legend, plain_ticks, sheet, short
from fsopensees.report.typesetting import highest

_ROWS = 20


def losses(findings: Findings) -> Figure:
    ranked = failures.ranking(findings)
    shown = [each.damper for each in ranked[:_ROWS]]
    titles = {0: "It fails alone"} if any(each.alone for each in ranked) else {}
    titles |= {1: "It fails with others"} if any(each.together for each in ranked) else {}
    figure = sheet(1.3 + 0.16 * len(shown))
    panels = figure.subplots(1, len(titles), sharex=True, sharey=True, squeeze=False)[0]
    ratios = [(design, _by_location(findings, design.ratios)) for design in damped(findings)]
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for design, found in ratios:
            axes.plot(found[column, shown], range(len(shown)), " ", label=design.label, **MARKS[design.role])
        if (intact := findings.design.scenarios[0]) is not None:
            axes.axvline(intact, color=BLUE, linewidth=0.7, label="The design, intact")
        axes.set_title(title)
        _finish(axes, ratios[-1][1][column, shown] if findings.design.source == "opensees" else np.zeros(0))
    low, high = panels[0].get_xlim()
    panels[0].set_xlim(min(low, 0.9), max(high, 1.05))
    _name_rows(panels[0], "Damper", [findings.dampers[k].name for k in shown], len(ranked))
    legend(figure)
    return figure


def records(findings: Findings) -> Figure:
    shown = highest(findings.design.records, _ROWS)
    figure = sheet(1.2 + 0.16 * len(shown))
    axes = figure.subplots()
    for design in compared(findings):
        ratios = np.array(design.ratios.records, dtype=float)[shown]
        axes.plot(ratios, range(len(shown)), " ", label=design.label, **MARKS[design.role])
    _finish(axes, np.array(findings.design.records, dtype=float)[shown])
    axes.set_xlim(0, 1.06 * max(1, axes.dataLim.x1))
    _name_rows(axes, "Record", [findings.records[k].name for k in shown], len(findings.records))
    legend(figure)
    return figure


def _by_location(findings: Findings, performance: Performance) -> Floats:
    """The largest ratio where each location fails alone, and where with others, (2, locations)."""
    largest = np.full((2, len(findings.dampers)), np.nan)
    for row, found in zip(largest, failures.worst_failures(findings, performance), strict=True):
        row[list(found)] = np.array([worst.ratio for worst in found.values()], dtype=float)
    return largest


def _finish(axes: Axes, ratios: Floats) -> None:
    axes.axvline(1, label="Limit", **LIMIT)
    axes.set_xlabel(RATIO)
    plain_ticks(axes, "x")
    for row in np.flatnonzero(np.isnan(ratios)).tolist():
        axes.text(0.01, row, "not run", transform=axes.get_yaxis_transform(), va="center", fontsize=7)


def _name_rows(axes: Axes, what: str, names: Sequence[str], count: int) -> None:
    axes.set_yticks(range(len(names)), [short(name, 30 if what == "Damper" else 56) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.set_ylabel(what if len(names) == count else f"{what}s: the {len(names)} highest of {count:,}")
