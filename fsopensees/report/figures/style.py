"""The look that the figures share. Series differ in line and marker as well as in colour."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

WIDTH = 7.0  # inches: the text of a printed page
BLUE, ORANGE, GREY, PALE, INK = "#005a96", "#e08a00", "#707070", "#c4c4c4", "#1a1a1a"
LINES: dict[str, dict[str, Any]] = {
    "bare": {"color": GREY, "linestyle": ":", "linewidth": 1.3},
    "basic": {"color": ORANGE, "linestyle": (0, (4, 1.5)), "linewidth": 1.5},
    "design": {"color": BLUE, "linestyle": "-", "linewidth": 1.8},
}
MARKS: dict[str, dict[str, Any]] = {
    "bare": {"color": GREY, "marker": "x", "markersize": 4.5},
    "basic": {"color": ORANGE, "marker": "s", "markersize": 5.5, "markerfacecolor": "none"},
    "design": {"color": BLUE, "marker": "o", "markersize": 4},
}
LIMIT: dict[str, Any] = {"color": INK, "linestyle": (0, (8, 2, 1, 2)), "linewidth": 0.9, "zorder": 1.8}
RATIO = "Largest peak / limit"

_STYLING = threading.RLock()  # matplotlib has one set of settings for all threads
_SETTINGS: dict[Any, Any] = {
    "font.size": 8.5,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.4,
    "svg.fonttype": "none",
}


class Sheet(Figure):
    """A notebook shows a plain Figure only once pyplot has been loaded."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


@contextmanager
def styled() -> Iterator[None]:
    """The report's settings in place of the user's, which come back afterwards."""
    with _STYLING, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        yield


def sheet(height: float) -> Figure:
    return Sheet(figsize=(WIDTH, height), layout="constrained")


def legend(figure: Figure) -> None:
    """Every label once, below the axes, where it covers no data."""
    handles: dict[str, Artist] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    in_a_row = sum(len(label) + 9 for label in handles) <= 112
    columns = len(handles) if in_a_row else max(1, 112 // (max(map(len, handles)) + 9))
    figure.legend(list(handles.values()), list(handles), loc="outside lower center", ncols=columns)


def plain_ticks(axes: Axes, which: str = "xy", most: int = 5, whole: bool = False) -> None:
    """Numbers in full, since an offset or a power in the corner is easily missed."""
    for name in which:
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=2 - whole))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 12):z,.10g}"))


def short(name: str, most: int = 30) -> str:
    """Names often differ only at their ends, so the middle goes."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"
