"""Elements of zero length. In 2-D, Tcl uses the local y that is given, and OpenSeesPy uses z cross x."""

import math
from collections.abc import Sequence
from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms import sections
from fsopensees.opensees.scripts.tcl.forms.state import TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, leading

Vector = tuple[float, ...]

ROUND_OFF = 1e-9
IDLE = 4  # in 2-D, a material that turns about the local x does nothing
IN_PLANE = "Give -orient an x in the plane of the model, and a y a quarter turn anticlockwise from it"


def zero_length(args: list[Any], tcl: TclState) -> list[Command]:
    count = len(leading(args[5:], int))
    if args[4:5] != ["-mat"] or args[5 + count : 6 + count] not in (["-dir"], ["-dof"]):
        return [("element", tuple(args))]
    nodes, directions, rest = args[2:4], args[6 + count : 6 + 2 * count], args[6 + 2 * count :]
    orient, options = _options(args[0], rest, tcl, {"-dampMats": count, "-damp": 1}, skip_after_orient=True)
    if len(orient) == 6 and tcl.ndm < 3 and not _is_usual(orient):
        sign, x, directions = _turned(orient, directions, tcl.ndm)
        nodes, orient = nodes[::sign], [*x, 0.0]
    start = (*args[:2], *nodes, *args[4 : 6 + count], *directions)
    return [("element", (*start, *_orient(orient, tcl), *options))]


def zero_length_section(args: list[Any], tcl: TclState) -> list[Command]:
    nodes = args[2:4]
    orient, options = _options(args[0], args[5:], tcl, {}, skip_after_orient=False)
    if len(orient) == 6 and tcl.ndm == 2 and not _is_usual(orient):
        x, _, z = _axes(orient)
        if not _same(z, (0, 0, -1)):
            raise Untranslatable("its local axes leave the plane of the model", IN_PLANE)
        if sections.may_have_one_sided_shear(args[4], tcl):
            raise Untranslatable(
                "OpenSeesPy would reverse the shear of its section", f"{IN_PLANE}, and turn the section over"
            )
        nodes, orient = nodes[::-1], [-x[0], -x[1], 0.0]  # which keeps the stretch, and reverses the rotation
    return [("element", (*args[:2], *nodes, *args[4:5], *_orient(orient, tcl), *options))]


def _options(
    kind: str, rest: list[Any], tcl: TclState, lengths: dict[str, int], skip_after_orient: bool
) -> tuple[list[Any], list[Any]]:
    """The numbers of -orient, and the other options that Tcl reads."""
    orient: list[Any] = []
    options: list[Any] = []
    while rest:
        flag, rest = rest[0], rest[1:]
        if flag == "-orient":
            orient = leading(rest[:6])
            rest = rest[len(orient) :]
            if len(orient) not in (3, 6):
                raise Untranslatable("-orient is not followed by six numbers")
            if skip_after_orient and len(orient) == 6 and rest:
                tcl.note(
                    "OpenSees's Tcl passes over the word after the six numbers of -orient, so "
                    f'"{rest[0]}" has no effect on this {kind}. Put it before -orient if it should.'
                )
                rest = rest[1:]
        elif flag == "-doRayleigh":
            options += [flag, *(leading(rest[:1], int) or [1])]
        elif flag in lengths:
            options, rest = [*options, flag, *rest[: lengths[flag]]], rest[lengths[flag] :]
        elif isinstance(flag, str):
            tcl.skipped(kind, [flag])
    return orient, options


def _orient(orient: list[Any], tcl: TclState) -> list[Any]:
    return ["-orient", *(orient if tcl.ndm == 3 else orient[:3])] if orient else []


def _turned(orient: list[Any], directions: list[Any], ndm: int) -> tuple[int, Vector, list[int]]:
    """The nodes' order (1 or -1), local x and directions with which each material deforms as in Tcl."""
    axes = _axes(orient)
    if not set(directions) <= {1, 2, 3, 4, 5, 6}:
        raise Untranslatable("a direction is not between 1 and 6")
    # How each material's deformation follows the motion in x, y and rotation. In 2-D, direction 3 means 6.
    rows = [
        (*axes[d - 1][:ndm], 0.0, 0.0)[:3] if d < 3 else (0.0, 0.0, axes[2 if d == 3 else d - 4][2])
        for d in directions
    ]
    sign = -1 if any(row[2] < -0.5 for row in rows) else 1
    rows = [tuple(sign * part for part in row) for row in rows]
    for x in [*(row[:2] for row in rows if math.hypot(*row[:2]) > 0.5), (1.0, 0.0)]:
        x = _unit(x)
        offered = {1: (*x, 0), 2: (-x[1], x[0], 0), 6: (0, 0, 1), IDLE: (0, 0, 0)}
        found = [next((d for d, other in offered.items() if _same(row, other)), 0) for row in rows]
        if all(found):
            return sign, x, found
    raise Untranslatable("its local axes are parallel, or inclined to the plane of the model", IN_PLANE)


def _is_usual(orient: list[Any]) -> bool:
    return _same(_axes(orient)[1], _unit((-orient[1], orient[0], 0.0)))


def _axes(orient: list[Any]) -> tuple[Vector, Vector, Vector]:
    x, z = orient[:3], _cross(orient[:3], orient[3:])
    return _unit(x), _unit(_cross(z, x)), _unit(z)


def _cross(a: Sequence[float], b: Sequence[float]) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _unit(vector: Sequence[float]) -> Vector:
    length = math.hypot(*vector) or math.nan
    return tuple(part / length for part in vector)


def _same(a: Sequence[float], b: Sequence[float]) -> bool:
    return math.dist(a, b) < ROUND_OFF
