"""The records' spectra, with the building's periods."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from fsopensees.findings.quantities import PERIOD, percent
from fsopensees.findings.schema import Findings, Spectrum
from fsopensees.report.figures.style import BLUE, INK, LIMIT, LINES, PALE, legend, plain_ticks, sheet, short
from fsopensees.report.hazard import COMPONENTS, file_name, scalings

_DASHES = ("-", (0, (6, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)))


def spectra(findings: Findings) -> Figure:
    figure, periods = sheet(3.2), np.array(findings.spectrum_periods)
    axes, curves = figure.subplots(), np.array([spectrum.accelerations for spectrum in findings.spectra])
    if len(curves) > 1:
        lines = [np.column_stack([periods, curve]) for curve in curves]
        axes.add_collection(LineCollection(lines, colors=PALE, linewidths=0.6, label="Each record"))
        axes.plot(periods, curves.mean(axis=0), label=f"Mean of {len(curves)}", zorder=3, **LINES["basic"])
    for spectrum, width in zip(_governing(findings), (1.8, 0.9), strict=False):
        # A label that began with the name would be dropped if the name began with an underscore.
        label = f"Governs the engine: {short(spectrum.name, 24)}"
        axes.plot(periods, spectrum.accelerations, color=BLUE, linewidth=width, label=label, zorder=3)
    for k, dashes in zip(_main_modes(findings), _DASHES, strict=False):
        period = findings.modes[k].period
        label = f"Mode {k + 1}, {PERIOD.text(period)}"
        axes.axvline(period, color=INK, linewidth=0.8, linestyle=dashes, label=label)
    _finish(axes, curves.max())
    legend(figure)
    return figure


def target(findings: Findings) -> Figure:
    found = scalings(findings)
    figure = sheet(0.7 + min(2.6 * len(found), 7.6))
    for axes, (level, fit) in zip(
        figure.subplots(len(found), squeeze=False).flat, found.items(), strict=True
    ):
        periods, wanted = np.array(fit.periods), np.array(fit.target)
        lines = [np.column_stack([periods, curve]) for curve in fit.spectra.values()]
        each = f"Each pair, {COMPONENTS[fit.components]}" if fit.components else "Each record"
        axes.axvspan(*fit.range, color=BLUE, alpha=0.08, linewidth=0, label="Range of periods")
        axes.add_collection(LineCollection(lines, colors=PALE, linewidths=0.6, label=each))
        axes.plot(periods, fit.mean, label="Mean of the suite", zorder=3, **LINES["design"])
        axes.plot(periods, wanted, color=INK, linewidth=1.2, label="Target", zorder=3)
        if fit.share != 1:
            axes.plot(periods, fit.share * wanted, label=f"{percent(fit.share)} of the target", **LIMIT)
        whose = f'Level "{short(level, 20)}": ' * bool(level)
        least = f"least share {percent(fit.least_share)} from {PERIOD.span(fit.range)}"
        axes.set_title(f"{whose}{short(file_name(fit), 24)}, {least}")
        _finish(axes, max(wanted.max() * max(1, fit.share), *map(max, fit.spectra.values())))
    legend(figure)
    return figure


def _finish(axes: Axes, top: float) -> None:
    axes.set(xscale="log", xlabel="Period, s", ylabel="Pseudo-acceleration, g")
    axes.margins(x=0.01)
    axes.set_ylim(0, 1.06 * top or 1)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda period, _: f"{period:g}"))
    plain_ticks(axes, "y")


def _governing(findings: Findings) -> list[Spectrum]:
    """The components of the record whose history is drawn."""
    record = re.sub(r'(, mass at ..)?(, level ".*")?$', "", findings.trace.record)
    whole = [s for s in findings.spectra if record in (s.name, *(f"{s.name} along {d}" for d in "xyz"))]
    return whole[:1] or [
        s for s in findings.spectra if record.startswith(f"{s.name} + ") or record.endswith(f" + {s.name}")
    ]


def _main_modes(findings: Findings) -> list[int]:
    shares = np.array([max(mode.participation.values()) for mode in findings.modes])
    order = np.argsort(-shares)[: len(_DASHES)].tolist()
    return sorted(k for k in order if shares[k] >= 0.05 * shares.max())
