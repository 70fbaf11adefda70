"""Names beside the dampers of a drawing, over no damper and no other name."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Bbox

from fsopensees.arrays import Floats
from fsopensees.report.figures.style import WIDTH, short

_CLEAR = 0.035  # inches around each damper
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.85}


def write_names(axes: Axes, bodies: dict[str, Floats], scale: float, alone: bool) -> int:
    """Each name takes the first free spot that is nearer to its damper than to another.

    Returns how many found none. `scale` is the inches to a unit of the axes. Where the axes stand `alone`,
    names may run out to their right.
    """
    ruler, font = RendererAgg(1, 1, 72), FontProperties(size=7)
    spare = (1 - axes.get_position().x1) * WIDTH - 0.05 if alone else 0.07
    inside = Bbox(axes.viewLim.get_points() * scale + [[0, 0], [spare, 0]])
    points = scale * np.array([np.linspace(start, end, 25) for start, end in bodies.values()])
    names: list[Bbox] = []
    for k, name in enumerate(bodies):
        text, middle = short(name, 20), points[k].mean(axis=0)
        half = np.array([ruler.get_text_width_height_descent(text, font, False)[0] / 144 + 0.015, 0.06])
        outward = -1 if middle[0] < scale * axes.viewLim.intervalx.mean() - 0.1 else 1
        for spot in _spots(middle, half, outward):
            box = Bbox([spot - half, spot + half])
            gaps = np.linalg.norm(np.maximum(np.abs(points - spot) - half, 0), axis=2).min(axis=1)
            clear = gaps.min() >= _CLEAR and not box.count_overlaps(names)
            if clear and gaps.argmin() == k and inside.count_contains(box.corners()) == 4:
                names.append(box)
                x, y = spot / scale
                axes.text(x, y, text, fontproperties=font, ha="center", va="center", bbox=_BACKING, zorder=4)
                break
    return len(bodies) - len(names)


def _spots(middle: Floats, half: Floats, outward: int) -> Iterator[Floats]:
    """Level with the damper first, so that a name stays in its own story."""
    for across, up in ((1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1)):
        for gap in (0.06, 0.09, 0.13, 0.18, 0.24) if not up else (0.03, 0.06):
            yield middle + (half + gap) * (outward * across, up)
