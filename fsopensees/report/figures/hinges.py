"""Where the frame yields, without the dampers and with them."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fsopensees.findings.schema import Findings
from fsopensees.report.figures.building_views import whole
from fsopensees.report.figures.style import BLUE, WIDTH, sheet
from fsopensees.report.grid import Grid

_LARGEST_SHOWN = 20.0  # a history that collapses would leave no colours for the rest


def hinges(findings: Findings) -> Figure:
    view, found = whole(Grid(findings)), findings.yielding
    assert found is not None and view.eye is not None
    width, height = np.ptp(view.corners, axis=0)
    figure = sheet(float(np.clip(0.4 * WIDTH * height / (width or height), 1.4, 4.0)) + 0.5)
    largest = max(hinge.ductility for history in (found.bare, found.design) for hinge in history.hinges)
    colours = {"cmap": "YlOrRd", "vmin": 1.0, "vmax": float(np.clip(largest, 2, _LARGEST_SHOWN))}
    histories = {"No dampers": found.bare, "With the dampers": found.design}
    for axes, (title, history) in zip(figure.subplots(1, 2), histories.items(), strict=True):
        axes.add_collection(LineCollection(list(view.members), colors="#a8a8a8", linewidths=0.6))
        if history is found.design:
            used = [ends for k, ends in view.dampers.items() if findings.dampers[k].c]
            axes.add_collection(LineCollection(used, colors=BLUE, linewidths=1.0))
        marked = history.hinges[::-1]  # the most ductile on top
        points = np.array([(*hinge.point, 0, 0)[:3] for hinge in marked]).reshape(-1, 3) @ view.eye
        ductility = np.array([hinge.ductility for hinge in marked])
        sizes = 12 + 50 * np.minimum(ductility / colours["vmax"], 1)
        dots = axes.scatter(
            *points.T, sizes, ductility, edgecolors="black", linewidths=0.4, zorder=3, **colours
        )
        axes.set_title(f"{title}: {len(marked)} place{'s' * (len(marked) != 1)}", loc="center")
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.08)
        axes.set_axis_off()
    figure.colorbar(
        dots, ax=figure.axes, label="Ductility", extend="max" if largest > _LARGEST_SHOWN else "neither"
    )
    return figure
