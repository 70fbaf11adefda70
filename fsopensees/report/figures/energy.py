"""The energy balance in time."""

import numpy as np
from matplotlib.figure import Figure

from fsopensees.findings.schema import Findings
from fsopensees.report.energy import NAMES
from fsopensees.report.figures.style import BLUE, GREY, INK, ORANGE, legend, plain_ticks, sheet

_LEFT = "Kinetic and elastic"
# They differ in lightness too, for a printer without colour.
_COLOURS = {"dampers": BLUE, "own_dampers": "#9cc7e4", "inherent": GREY, "yielding": ORANGE, _LEFT: "#e0e0e0"}


def balance(findings: Findings) -> Figure:
    assert findings.energy
    energy, units, figure = findings.energy, findings.units, sheet(2.6)
    terms = {name: np.array(term) for name, term in energy.terms.items()}
    terms[_LEFT] = terms.pop("kinetic") + terms.pop("elastic")
    axes, below = figure.subplots(), np.zeros(len(energy.times))
    for name, term in terms.items():
        axes.fill_between(
            energy.times, below, below + term, color=_COLOURS[name], linewidth=0, label=NAMES.get(name, name)
        )
        below = below + term
    axes.plot(energy.times, energy.input, color=INK, linewidth=0.9, label="Input")
    axes.set(xlabel="Time, s", ylabel=f"Energy, {units.force}·{units.length}")
    axes.margins(x=0)
    plain_ticks(axes, most=7)
    legend(figure)
    return figure
