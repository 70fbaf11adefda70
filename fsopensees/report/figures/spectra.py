"""The records' spectra, with the building's periods."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from fsopensees.report.figures.style import BLUE, INK, LINES, PALE, legend, plain_ticks, sheet, short
from fsopensees.report.verdict import number
from fsopensees.results.findings import Findings, Spectrum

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
        label = f"Mode {k + 1}, {number(period, 3)} s"
        axes.axvline(period, color=INK, linewidth=0.8, linestyle=dashes, label=label)
    axes.set(xscale="log", xlabel="Period, s", ylabel="Pseudo-acceleration, g")
    axes.margins(x=0.01)
    axes.set_ylim(0, 1.06 * curves.max() or 1)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda period, _: f"{period:g}"))
    plain_ticks(axes, "y")
    legend(figure)
    return figure


def _governing(findings: Findings) -> list[Spectrum]:
    """The components of the record whose history is drawn."""
    record = findings.trace.record
    whole = [s for s in findings.spectra if record in (s.name, *(f"{s.name} along {d}" for d in "xyz"))]
    return whole[:1] or [
        s for s in findings.spectra if record.startswith(f"{s.name} + ") or record.endswith(f" + {s.name}")
    ]


def _main_modes(findings: Findings) -> list[int]:
    shares = np.array([max(mode.participation.values()) for mode in findings.modes])
    order = np.argsort(-shares)[: len(_DASHES)].tolist()
    return sorted(k for k in order if shares[k] >= 0.05 * shares.max())
