"""Where the names beside the dampers of a drawing go, over no damper and no other name. All is in inches."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font

from fsopensees.arrays import Floats

POINTS = 7.5
_LINE = 1.25 * POINTS / 72
_CLEAR = 0.05  # around each damper's axis


@dataclass(frozen=True)
class Label:
    text: str
    spot: Floats
    leader: Floats | None  # a line to its damper, where it stands nearer to another or far from all


def placed(texts: list[tuple[str, str]], bodies: Floats, room: Floats) -> list[Label]:
    """Each name and size takes the first free spot within the corners of `room`. Some may find none."""
    points = np.linspace(bodies[:, 0], bodies[:, 1], 15, axis=1)
    taken, labels = np.zeros((0, 2, 2)), []
    for k, lines in enumerate(texts):
        middle = points[k].mean(axis=0)
        outward = np.where(middle < room.mean(axis=0) - 0.15, -1, 1)
        for text, half, spot, far in _spots(lines, middle, outward):
            if (spot - half < room[0]).any() or (spot + half > room[1]).any():
                continue
            if ((spot - half < taken[:, 1]) & (spot + half > taken[:, 0])).all(axis=1).any():
                continue
            gaps = np.linalg.norm(np.maximum(np.abs(points - spot) - half, 0), axis=2).min(axis=1)
            if gaps.min() >= _CLEAR and (far or gaps[k] <= gaps.min()):
                taken = np.vstack([taken, [[spot - half, spot + half]]])
                leader = np.array([middle, np.clip(middle, spot - half, spot + half)])
                labels.append(Label(text, spot, leader if far else None))
                break
    return labels


def width(text: str, points: float = POINTS) -> float:
    return sum(map(_advance, text)) * points / 72


@cache
def _advance(letter: str) -> float:
    """In ems. A browser's sans-serif letters are no wider than these, and one that they lack is a square."""
    font = get_font(findfont(FontProperties()))
    font.set_size(100, 72)
    return (
        font.load_char(ord(letter)).linearHoriAdvance / 65536e2 if font.get_char_index(ord(letter)) else 1.0
    )


def _spots(
    lines: tuple[str, str], middle: Floats, outward: Floats
) -> Iterator[tuple[str, Floats, Floats, bool]]:
    """Level with the damper first, so that a name stays in its own story."""
    forms = {
        "\n".join(lines): np.array([max(map(width, lines)) / 2 + 0.02, _LINE]),
        ": ".join(lines): np.array([width(": ".join(lines)) / 2 + 0.02, _LINE / 2 + 0.01]),
    }
    ways = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (1, 1), (-1, -1), (-1, 1))
    for far, gaps in ((False, (0.04, 0.08, 0.13, 0.19)), (True, (0.25, 0.4, 0.55, 0.7, 0.9))):
        for text, half in forms.items():
            for gap in gaps:
                for way in ways:
                    yield text, half, middle + (half + gap) * outward * way, far
