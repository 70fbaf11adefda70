"""Where a drift is, in an engineer's words, and what share of its story's height it is."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fsopensees.findings.quantities import DRIFT, coordinate
from fsopensees.findings.schema import Findings

_MOST = 0.2  # a limit over this share shows a stick whose heights mean nothing
_DIGITS = 6


def height(findings: Findings, k: int) -> float | None:
    """Of a drift's story, if it has one."""
    response = findings.responses[k]
    if response.kind not in ("drift", "residual") or not (span := _span(findings, k)):
        return None
    return span[1] - span[0] if response.limit <= _MOST * (span[1] - span[0]) else None


def percents(findings: Findings, chosen: Sequence[int], lengths: Sequence[float | None]) -> list[float]:
    """Each length as a percentage of its drift's height. There are none unless every drift has a height."""
    heights = [height(findings, k) for k in chosen]
    pairs = zip(lengths, heights, strict=True)
    return [100 * length / h for length, h in pairs if h and length is not None] * all(heights)


def in_percent(findings: Findings, k: int, length: float) -> str:
    return "".join(map(DRIFT.text, percents(findings, [k], [length])))


def place(findings: Findings, k: int) -> str:
    """Such as "story 2, north edge"."""
    if not (height(findings, k) and (span := _span(findings, k))):
        return ""
    number = _numbers(findings).get(span)
    between = f"{coordinate(span[0])} to {coordinate(span[1])} {findings.units.length} up"
    return ", ".join(filter(None, [f"story {number}" if number else between, _side(findings, k)]))


def named(findings: Findings, k: int) -> str:
    """Any response, with its place if it is a drift."""
    where = place(findings, k)
    return findings.responses[k].subject + f" ({where})" * bool(where)


def _span(findings: Findings, k: int) -> tuple[float, float] | None:
    vertical, points = findings.building.vertical, findings.responses[k].points
    if vertical is None or (up := "xyz".index(vertical)) >= len(points[0]):
        return None
    heights = [round(point[up], _DIGITS) for point in points]
    return (min(heights), max(heights)) if min(heights) < max(heights) else None


def _numbers(findings: Findings) -> dict[tuple[float, float], int]:
    """Counted from the base. Above a basement that has no drifts, only the names can tell."""
    names: dict[tuple[float, float], set[str]] = {}
    for k, response in enumerate(findings.responses):
        if response.kind == "drift" and (span := _span(findings, k)):
            names.setdefault(span, set()).add("".join(re.findall(r"\d+$", response.name)))
    spans, up = sorted(names), "xyz".index(findings.building.vertical or "x")
    if any(below[1] != above[0] for below, above in pairwise(spans)):
        return {}
    levels = {round(end[up], _DIGITS) for member in findings.building.members for end in member}
    for first in range(1 + sum(level < spans[0][0] for level in levels), 0, -1):
        if all(names[span] == {str(n)} for n, span in enumerate(spans, first)):
            return {span: n for n, span in enumerate(spans, first)}
    return {span: n for n, span in enumerate(spans, 1) if min(levels, default=spans[0][0]) >= spans[0][0]}


def _side(findings: Findings, k: int) -> str:
    """East is along the first horizontal axis, as in the names that `init` gives."""
    own, up = findings.responses[k], "xyz".index(findings.building.vertical or "x")
    top, along = max(own.points, key=lambda point: point[up]), "xyz".index(own.direction or "x")
    others = [
        max(r.points, key=lambda point: point[up])
        for j, r in enumerate(findings.responses)
        if (r.kind, r.direction, _span(findings, j)) == (own.kind, own.direction, _span(findings, k))
    ]
    floor = [end for member in findings.building.members for end in member if end[up] == top[up]]
    for axis in [*(a for a in range(len(top)) if a not in (up, along)), along]:
        words = (
            ("left", "right") if axis == along else ("west", "east") if axis < along else ("south", "north")
        )
        spread = [point[axis] for point in others]
        if min(spread) < max(spread):
            for word, extreme in zip(words, (min, max), strict=True):
                if top[axis] == extreme(spread):
                    edge = top[axis] == extreme([top[axis], *(end[axis] for end in floor)])
                    return f"{word} {'edge' if edge else 'side'}"
            return "inside"
    return ""
