"""How the design was reached."""

import numpy as np
from matplotlib.figure import Figure

from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings
from fsopensees.report.figures.style import BLUE, LIMIT, LINES, legend, plain_ticks, sheet


def convergence(findings: Findings) -> Figure:
    """The rounds against OpenSees where there were any, and else the optimiser's iterations."""
    search, figure = findings.search, sheet(2.4)
    rounds = [(r.total, r.max_ratio) for r in search.rounds] if search else []
    totals, ratios = np.array(rounds or (search.path if search else ()), dtype=float).T
    steps, (left, right) = np.arange(1, len(totals) + 1), figure.subplots(1, 2)
    for axes, values in ((left, totals), (right, ratios)):
        axes.plot(
            steps, values, color=BLUE, linewidth=1, marker="o" if len(steps) <= 30 else "", markersize=3
        )
        axes.set_xlabel("Round" if rounds else "Iteration")
        axes.set_xlim(0.5 - 0.02 * len(steps), 0.5 + 1.02 * len(steps))
        plain_ticks(axes, "y")
        plain_ticks(axes, "x", whole=True)
    left.axhline(findings.design.total, label="Total of the final design", **LINES["bare"])
    left.set_ylim(0, 1.08 * max(totals.max(), findings.design.total) or 1)
    left.set_title(f"Total, {quantities(findings).total.unit}")
    right.axhline(1, label="Limit", **LIMIT)
    low, high = right.get_ylim()
    right.set_ylim(min(low, 0.95), max(high, 1.05))
    source = "OpenSees" if rounds else findings.estimate or "working set"
    right.set_title(f"Largest peak / limit, {source}")
    legend(figure)
    return figure
