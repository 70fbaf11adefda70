"""Names beside the dampers of a drawing, over no damper and no other name."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Bbox

from fsopensees.arrays import Floats
from fsopensees.report.figures.style import WIDTH, short

_SIDES = np.array([(1, 0), (-1, 0), (1, -1), (-1, 1), (1, 1), (-1, -1), (0, -1), (0, 1)])
_GAPS = (0.05, 0.09, 0.14)
_CLEAR = 0.04  # inches around each damper
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.85}


def write_names(axes: Axes, bodies: dict[str, Floats], scale: float, alone: bool) -> int:
    """Each name takes the first free spot. Returns how many found none.

    `scale` is the inches to a unit of the axes. Where they stand `alone`, names may run out to their right.
    """
    ruler, font = RendererAgg(1, 1, 72), FontProperties(size=7)
    spare = (1 - axes.get_position().x1) * WIDTH - 0.05 if alone else 0.05
    inside = Bbox(axes.viewLim.get_points() * scale + [[0, 0], [spare, 0]])
    along = [point for start, end in bodies.values() for point in np.linspace(start, end, 7)]
    taken = [Bbox(point * scale + [[-_CLEAR], [_CLEAR]]) for point in along]
    unnamed = 0
    for name, body in bodies.items():
        text = short(name, 20)
        half = np.array([ruler.get_text_width_height_descent(text, font, False)[0] / 144 + 0.015, 0.06])
        spots = [body.mean(axis=0) * scale + (half + gap) * side for gap in _GAPS for side in _SIDES]
        for spot in spots:
            box = Bbox([spot - half, spot + half])
            if not box.count_overlaps(taken) and inside.count_contains(box.corners()) == 4:
                taken.append(box)
                x, y = spot / scale
                axes.text(x, y, text, fontproperties=font, ha="center", va="center", bbox=_BACKING, zorder=4)
                break
        else:
            unnamed += 1
    return unnamed
