"""As much of a first study as the model gives, where it does not give all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from fsopensees.layout import axes, nodal
from fsopensees.layout.drifts import find_drifts
from fsopensees.layout.locations import find_locations
from fsopensees.layout.parts import NoLayout
from fsopensees.layout.plan import plans
from fsopensees.layout.resolution import counted, find_layout
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Study
from fsopensees.wording import listing

MOST_LEVELS = 40  # in the list of nodes that helps to fill in a draft


@dataclass(frozen=True)
class Draft:
    """A study that cannot run until the engineer has filled in its blanks."""

    study: Study
    blanks: dict[str, str]  # key: what to give, and why it is missing
    hints: tuple[str, ...] = ()


def draft(study: Study, geometry: Geometry) -> Draft | None:
    """None if the model gives everything. `study` lists no drifts or dampers."""
    try:
        vertical = axes.vertical_axis(study, geometry)
    except axes.NoVertical as error:
        blanks = {"model.vertical": f"the axis that points up, which is unclear since {error.reason}"}
        if geometry.ndm == 3 and not study.records.direction:
            blanks["records.direction"] = "the axis along which the ground shakes"
        return Draft(study, blanks)
    shaken = axes.shaken_axes(study, geometry, vertical)
    changes: dict[str, dict[str, object]] = {
        "model": {"vertical": None if vertical is None else AXES[vertical]},
        "records": {"direction": tuple(AXES[axis] for axis in shaken)},
        "drifts": {},
        "dampers": {},
    }
    blanks = {}
    if (ratio := study.drifts.limit_ratio) and not axes.has_height(geometry, vertical):
        changes["drifts"]["limit_ratio"] = None
        blanks["drifts.limit"] = (
            f"the largest drift in {study.units.length}, such as {ratio:g} times a story's real height, "
            "since the model has no heights for a ratio to work on"
        )
    try:
        layout = find_layout(geometry, vertical)
        views = plans(layout, geometry, shaken)
        changes["drifts"]["list"] = counted("drifts", find_drifts(layout, geometry, views), layout)
        changes["dampers"]["list"] = counted("dampers", find_locations(layout, geometry, views), layout)
    except NoLayout as error:
        why = f"None could be found, since {error}"
        if "list" not in changes["drifts"]:
            blanks["drifts.list"] = f"for each story, a node of its lower floor and one of its upper. {why}"
        blanks["dampers.list"] = f"the two nodes of each place where a damper may go. {why}"
    if not blanks:
        return None
    tables = {name: getattr(study, name).model_copy(update=change) for name, change in changes.items()}
    hints = (*axes.doubts(study, geometry), *_nodes_by_level(geometry, vertical))
    return Draft(study.model_copy(update=tables), blanks, hints if "dampers.list" in blanks else ())


def _nodes_by_level(geometry: Geometry, vertical: int | None) -> Iterator[str]:
    """The tags that the lists are most likely to need."""
    nodes = sorted(nodal.attached(geometry))
    yield f"Supports: nodes {listing(str(n) for n in nodes if nodal.is_support(geometry, n)) or 'none'}."
    levels = defaultdict(list)
    for node in nodes:
        if any(nodal.mass(geometry, node, axis) for axis in range(geometry.ndm)):
            height = 0.0 if vertical is None else nodal.point(geometry, node)[vertical]
            levels[float(f"{height:g}")].append(str(node))
    for level in sorted(levels)[:MOST_LEVELS]:
        where = "" if vertical is None else f" at {AXES[vertical]} = {level:g}"
        yield f"Mass{where}: nodes {listing(levels[level])}."
