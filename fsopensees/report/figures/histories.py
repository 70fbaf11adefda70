"""The governing case in time."""

import numpy as np
from matplotlib.figure import Figure

from fsopensees.findings.schema import Findings
from fsopensees.report import stories
from fsopensees.report.figures.style import BLUE, LIMIT, LINES, ORANGE, legend, plain_ticks, sheet, short
from fsopensees.report.limits import level_of, limits_of


def history(findings: Findings) -> Figure:
    trace, figure = findings.trace, sheet(2.6)
    axes, drift = figure.subplots(), findings.responses[trace.response]
    # The wide pale line shows on both sides of the thin dark one where they agree.
    if trace.opensees is not None:
        times = (trace.start or 0) + trace.dt * np.arange(len(trace.opensees))
        axes.plot(times, trace.opensees, color=ORANGE, linewidth=3, alpha=0.45, label="OpenSees")
    estimate = findings.estimate or "linear estimate" * bool(findings.building.yielding)
    times = (trace.start or 0) + trace.dt * np.arange(len(trace.engine))
    label = f"Engine ({estimate})" if estimate else "Engine"
    axes.plot(times, trace.engine, color=BLUE, linewidth=0.8, label=label)
    if trace.intact and trace.moment:
        axes.plot(times, trace.intact, label="Intact, in the engine", **LINES["bare"])
        axes.axvline(trace.moment, color="black", linewidth=0.8, label=f"Failure at {trace.moment:.4g} s")
    level = level_of(findings, trace.record)
    for sign in (1, -1):
        axes.axhline(sign * limits_of(findings, [trace.response], level)[0], label="Limit", **LIMIT)
    axes.set(xlabel="Time, s", ylabel=f"Drift, {findings.units.length}")
    where = stories.place(findings, trace.response)
    axes.set_title(
        f'Drift "{short(drift.name)}"{f" ({where})" * bool(where)} under {short(trace.record, 40)}'
    )
    if height := stories.height(findings, trace.response):
        shares = (lambda length: 100 * length / height), (lambda share: share * height / 100)
        axes.secondary_yaxis("right", functions=shares).set_ylabel("% of the story's height")
    axes.margins(x=0)
    plain_ticks(axes, most=7)
    legend(figure)
    return figure


def hysteresis(findings: Findings) -> Figure:
    loop, units, figure = findings.loop or findings.trace, findings.units, sheet(2.6)
    axes, damper = figure.subplots(), findings.dampers[loop.damper or 0]
    in_engine = findings.loop.source == "engine" if findings.loop else findings.trace.opensees is None
    engine = f"the engine ({findings.estimate})" if findings.estimate else "the engine"
    axes.plot(loop.stroke, loop.force, color=BLUE, linewidth=0.7)
    axes.set(xlabel=f"Stroke, {units.length}", ylabel=f"Force, {units.force}")
    axes.set_title(f'Damper "{short(damper.name)}", from {engine if in_engine else "OpenSees"}')
    axes.set_box_aspect(0.55)
    plain_ticks(axes)
    return figure
