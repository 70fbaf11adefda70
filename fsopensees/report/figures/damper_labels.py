"""Where the names beside the dampers of a drawing go, over no damper and no other name. All is in inches."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font

from fsopensees.arrays import Floats

POINTS = 7.5
_LINE = 1.2 * POINTS / 72
_CLEAR = 0.055  # around each damper's axis
_NEAR = 0.2  # the farthest that a name stands from its damper without a line to it
_GAPS = np.array([0.0, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.42, 0.58, 0.8])
_WAYS = np.array(
    [(x, y) for x in (1, -1, 0.5, -0.5, 0) for y in (0, 0.5, -0.5, 1, -1) if 1 in np.abs([x, y])]
)


@dataclass(frozen=True)
class DamperLabel:
    text: str
    spot: Floats
    leader: Floats | None  # a line to its damper, where it could be taken for another's


def placed(texts: list[tuple[str, str]], bodies: Floats, members: Floats, room: Floats) -> list[DamperLabel]:
    """Each name and size takes the best free spot within the corners of `room`. Some may find none."""
    points = np.linspace(bodies[:, 0], bodies[:, 1], 9, axis=1)
    lines = np.sort(members, axis=1)
    beams, columns = (lines[np.ptp(lines[..., k], axis=1) < 0.01] for k in (1, 0))
    taken, labels = np.zeros((0, 2, 2)), []
    for k, (name, size) in enumerate(texts):
        forms, middle = (f"{name}\n{size}", f"{name}: {size}"), points[k].mean(axis=0)
        halves = (
            np.array([(max(width(name), width(size)) / 2, _LINE), (width(forms[1]) / 2, _LINE / 2)]) + 0.015
        )
        form, gap, way = np.indices((2, len(_GAPS), len(_WAYS))).reshape(3, -1)
        half = halves[form]
        spots = middle + (half + _GAPS[gap, None]) * _WAYS[way]
        boxes = np.stack([spots - half, spots + half], axis=1)
        offsets = np.abs(points - spots[:, None, None]) - half[:, None, None]
        gaps = np.linalg.norm(np.maximum(offsets, 0), axis=3).min(axis=2)
        own, others = gaps[:, k], np.delete(gaps, k, axis=1).min(axis=1, initial=np.inf)
        free = (boxes[:, 0] >= room[0]).all(axis=1) & (boxes[:, 1] <= room[1]).all(axis=1)
        free &= (gaps.min(axis=1) >= _CLEAR) & ~_touch(boxes, taken)
        if not free.any():
            continue
        unclear = (own > _NEAR) | (others < own + 0.04)
        # A name that lies across a floor, or beyond one, seems to belong to another story.
        start = middle + 0.02 * np.sign(spots - middle)
        reach = np.stack([np.minimum(boxes[:, 0], start), np.maximum(boxes[:, 1], start)], axis=1)
        flaws = 0.4 * unclear + 0.3 * _touch(reach, beams) + 0.08 * _touch(reach, columns) + 0.08 * form
        flaws += 0.06 * _touch(boxes, columns) + _touch(np.sort(np.stack([start, spots], 1), 1), beams)
        outward = 0.01 * np.hypot(*(spots - room.mean(axis=0)).T)
        best = np.where(free, own + 0.3 * np.hypot(*(spots - middle).T) + flaws - outward, np.inf).argmin()
        taken = np.vstack([taken, boxes[[best]]])
        leader = np.array([middle, np.clip(middle, *boxes[best])])
        labels.append(DamperLabel(forms[form[best]], spots[best], leader if unclear[best] else None))
    return labels


def _touch(boxes: Floats, others: Floats) -> np.ndarray:
    """Whether each box overlaps any of the others. Both are (boxes, 2 corners, 2)."""
    overlap = (boxes[:, None, 0] < others[:, 1]) & (boxes[:, None, 1] > others[:, 0])
    return np.asarray(np.any(np.all(overlap, axis=2), axis=1))


def width(text: str, points: float = POINTS) -> float:
    return sum(map(_advance, text)) * points / 72


@cache
def _advance(letter: str) -> float:
    """In ems. A browser's sans-serif letters are no wider than these, and one that they lack is a square."""
    font = get_font(findfont(FontProperties()))
    if not font.get_char_index(ord(letter)):
        return 1.0
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 2**16 / 100
