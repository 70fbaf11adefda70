"""Which way is up, and which way the ground shakes."""

from fsopensees.errors import InputError
from fsopensees.layout import nodal
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Study

OUT_OF_PLUMB = 5e-3  # of the model's size: rounding or an imperfection, not an overhang
CLEAR_LEAD = 3  # how many times more nodes must stand beyond the supports upward than sideways


class NoVertical(InputError):
    """The model does not show which axis is vertical."""

    reason = ""


def vertical_axis(study: Study, geometry: Geometry) -> int | None:
    """The stated or found vertical axis; None for a model without height, such as a chain of springs."""
    stated = study.model.vertical
    if stated is None:
        return find_vertical(geometry)
    if geometry.ndm == 1:
        raise InputError("model.vertical: a 1-D model has no vertical axis; remove the key")
    if problem := lacking(stated, geometry):
        raise InputError(f"model.vertical: {problem}")
    return AXES.index(stated)


def find_vertical(geometry: Geometry) -> int | None:
    """A building stands beyond its supports along one axis only, overhangs apart."""
    nodes, tolerance = nodal.attached(geometry), nodal.tolerance(geometry, share=OUT_OF_PLUMB)
    if geometry.ndm == 1 or not nodes:
        return None
    along = [{node: nodal.point(geometry, node)[axis] for node in nodes} for axis in range(geometry.ndm)]
    moving = set(nodal.moving_axes(geometry))
    candidates = [a for a in range(geometry.ndm) if nodal.extent(geometry, a) > tolerance and moving - {a}]
    if not candidates:
        return None
    supports = {node for node in nodes if nodal.is_support(geometry, node)}
    if not supports:
        raise _unclear(geometry, "no node is fixed along every axis")

    beyond, before = {}, {}
    for axis in candidates:
        held = [along[axis][node] for node in supports]
        low, high = min(held) - tolerance, max(held) + tolerance
        beyond[axis] = sum(value > high for value in along[axis].values())
        before[axis] = sum(value < low for value in along[axis].values())
    best = max(candidates, key=beyond.__getitem__)
    rivals = [before[best], *(abs(beyond[axis] - before[axis]) for axis in candidates if axis != best)]
    if beyond[best] > 0 and beyond[best] >= CLEAR_LEAD * max(rivals):
        return best
    if not any(beyond.values()) and not any(before.values()) and _on_springs(geometry, supports, tolerance):
        return None
    raise _unclear(geometry, "the model does not rise from its supports along one axis alone")


def doubts(study: Study, geometry: Geometry) -> list[str]:
    """A complaint if the model plainly rises along another axis than the stated one."""
    try:
        found = find_vertical(geometry) if study.model.vertical else None
    except InputError:
        return []
    if found is None or AXES[found] == study.model.vertical:
        return []
    return [
        f'model.vertical: it is "{study.model.vertical}", but the model rises from its supports along '
        f"{AXES[found]}; check it"
    ]


def _on_springs(geometry: Geometry, supports: set[int], tolerance: float) -> bool:
    """Whether only elements without length touch the ground, as in a model drawn in plan."""
    grounded = [element.nodes for element in geometry.elements.values() if supports & set(element.nodes)]
    return all(nodal.distance(geometry, nodes[0], nodes[-1]) <= tolerance for nodes in grounded)


def _unclear(geometry: Geometry, reason: str) -> NoVertical:
    error = NoVertical(
        f"model.vertical: cannot tell which axis is vertical, since {reason}; "
        f'state it, such as vertical = "{AXES[geometry.ndm - 1]}"'
    )
    error.reason = reason
    return error


def has_height(geometry: Geometry, vertical: int | None) -> bool:
    return vertical is not None and nodal.extent(geometry, vertical) > nodal.tolerance(geometry)


def horizontal_axes(geometry: Geometry, vertical: int | None) -> list[int]:
    if vertical is None:
        return nodal.moving_axes(geometry)
    return [axis for axis in range(geometry.ndm) if axis != vertical]


def shaken_axes(study: Study, geometry: Geometry, vertical: int | None) -> tuple[int, ...]:
    """The stated directions of shaking, or the only one that a 1-D or 2-D model has."""
    horizontal = horizontal_axes(geometry, vertical)
    choice = " or ".join(f'"{AXES[axis]}"' for axis in horizontal)
    if not study.records.direction and (geometry.ndm == 3 or len(horizontal) != 1):
        raise InputError(
            f"records.direction: a {geometry.ndm}-D model needs the direction of shaking; "
            f"give {choice or 'an axis'}"
        )
    names = study.records.direction or (AXES[horizontal[0]],)
    moving = nodal.moving_axes(geometry)
    problems = []
    for name in names:
        if problem := not_horizontal(name, geometry, vertical):
            problems.append(problem)
        elif AXES.index(name) not in moving:
            problems.append(
                f"no mass can move along {name}, so shaking that way does nothing; "
                "check the direction, model.vertical and the model's masses"
            )
    if problems:
        raise InputError("\n".join(f"records.direction: {problem}" for problem in problems))
    return tuple(AXES.index(name) for name in names)


def lacking(name: str, geometry: Geometry) -> str | None:
    """The complaint, if the model has no such axis."""
    if AXES.index(name) < geometry.ndm:
        return None
    return f"a {geometry.ndm}-D model has no {name} axis; it has {' and '.join(AXES[: geometry.ndm])}"


def not_horizontal(name: str, geometry: Geometry, vertical: int | None) -> str | None:
    """The complaint, if the axis is not one of the model's horizontal ones."""
    if AXES.index(name) != vertical:
        return lacking(name, geometry)
    choice = " or ".join(f'"{AXES[axis]}"' for axis in horizontal_axes(geometry, vertical))
    return f"{name} is the vertical axis; give {choice}, or correct model.vertical"


def unchecked_axes(study: Study, geometry: Geometry) -> tuple[str, ...]:
    """The model's horizontal axes that the study does not shake."""
    vertical = vertical_axis(study, geometry)
    shaken = shaken_axes(study, geometry, vertical)
    return tuple(AXES[axis] for axis in horizontal_axes(geometry, vertical) if axis not in shaken)
