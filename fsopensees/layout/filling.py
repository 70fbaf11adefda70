"""Fill each listed drift, damper and acceleration from its table."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from fsopensees.layout import nodal
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Accelerations, Dampers, Drift, Drifts, Floor, Location, Study

Directed = TypeVar("Directed", Drift, Floor)


def directed(entries: Sequence[Directed], shaken: Sequence[int]) -> list[Directed]:
    """An entry without a direction stands for one in each direction of shaking."""
    taken = {entry.name for entry in entries}
    result = []
    for entry in entries:
        if entry.direction is not None:
            result.append(entry)
            continue
        for axis in shaken:
            name = entry.name
            while len(shaken) > 1 and name in taken:
                name += f"-{AXES[axis]}"
            taken.add(name)
            result.append(entry.model_copy(update={"name": name, "direction": AXES[axis]}))
    return result


def height(geometry: Geometry, nodes: tuple[int, int], vertical: int | None) -> float:
    if vertical is None:
        return 0.0
    return abs(nodal.point(geometry, nodes[1])[vertical] - nodal.point(geometry, nodes[0])[vertical])


def drift_heights(study: Study, geometry: Geometry) -> list[float]:
    vertical = AXES.index(study.model.vertical) if study.model.vertical else None
    return [height(geometry, drift.nodes, vertical) for drift in study.drift_list]


def limit_ratio(drift: Drift, table: Drifts) -> float | None:
    """The ratio that sets this drift's limit, if one does."""
    return None if drift.limit else drift.limit_ratio or table.limit_ratio


def filled_drift(drift: Drift, table: Drifts, geometry: Geometry, vertical: int | None) -> Drift:
    ratio = limit_ratio(drift, table)
    # Twelve digits, so that a limit reads 0.035 and not 0.035000000000000003.
    limit = float(f"{ratio * height(geometry, drift.nodes, vertical):.12g}") if ratio else drift.limit
    return drift.model_copy(update={"limit": limit or table.limit, "limit_ratio": None})


def filled_location(location: Location, table: Dampers) -> Location:
    devices = location.devices or table.devices
    largest = max(table.listed or [0.0]) * int(np.max(devices)) * table.linear  # c_max is for linear dampers
    return location.model_copy(
        update={
            "c_max": location.c_max
            or table.c_max
            or (largest and max(largest, location.fixed or 0.0))
            or None,
            "devices": devices,
            "brace_stiffness": location.brace_stiffness or table.brace_stiffness,
            "force_limit": location.force_limit or table.force_limit,
            "stroke_limit": location.stroke_limit or table.stroke_limit,
        }
    )


def filled_floor(floor: Floor, table: Accelerations) -> Floor:
    return floor.model_copy(update={"limit_g": floor.limit_g or table.limit_g})
