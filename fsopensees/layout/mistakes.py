"""What makes a study unusable on its model. Each function yields one line a mistake."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise

from fsopensees.layout import axes, filling, nodal
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Accelerations, Dampers, Drift, Drifts, Failure, Floor, Location, Study
from fsopensees.wording import listing


def in_drifts(
    drifts: Sequence[Drift], table: Drifts, geometry: Geometry, vertical: int | None, shaken: Sequence[int]
) -> Iterator[str]:
    yield from _repeated("drifts", [drift.name for drift in drifts])
    if not (table.limit or table.limit_ratio):
        bare = [drift.name for drift in drifts if not (drift.limit or drift.limit_ratio)]
        if bare or not drifts:
            yield f"drifts: no limit{_for(bare, len(drifts))}; give drifts.limit or drifts.limit_ratio"
    tolerance, attached = nodal.tolerance(geometry), nodal.attached(geometry)
    flat = []
    for drift in drifts:
        problems = _absent(drift.nodes, geometry, attached)
        if not problems and filling.limit_ratio(drift, table):
            flat += [drift.name] * (filling.height(geometry, drift.nodes, vertical) <= tolerance)
        if drift.direction and (problem := axes.not_horizontal(drift.direction, geometry, vertical)):
            problems.append(problem)
        for axis in [] if problems else _along(drift.direction, shaken):
            if all(nodal.is_fixed(geometry, node, axis) for node in drift.nodes):
                problems.append(
                    f"nodes {drift.nodes[0]} and {drift.nodes[1]} are both fixed along {AXES[axis]}, "
                    "so it is always zero; give a node on each of the story's two floors"
                )
        yield from (f'drift "{drift.name}": {problem}' for problem in problems)
    if flat and vertical is None:
        yield "drifts: limit_ratio needs story heights, and this model has none; give limit in its place"
    else:
        for name in flat:
            yield (
                f'drift "{name}": its nodes are at the same height, so limit_ratio has no story height '
                "to work on; give it a limit, or nodes on two floors"
            )


def in_dampers(locations: Sequence[Location], table: Dampers, geometry: Geometry) -> Iterator[str]:
    """The locations come filled from their table."""
    yield from _repeated("dampers", [location.name for location in locations])
    unbounded = [place.name for place in locations if place.c_max is None and place.fixed is None]
    if not table.catalogue and (unbounded or not (locations or table.c_max)):
        yield (
            f"dampers: no c_max{_for(unbounded, len(locations))}; "
            "give dampers.c_max, the largest coefficient at a location, or a catalogue"
        )
    rigid = [place.name for place in locations if place.brace_stiffness is None]
    if not table.linear and rigid:
        yield (
            f"dampers: alpha = {table.exponents[0]:g} needs a brace in series, and there is no "
            f"brace_stiffness{_for(rigid, len(locations))}; give dampers.brace_stiffness"
        )
    tolerance, attached = nodal.tolerance(geometry), nodal.attached(geometry)
    for place in locations:
        problems = _absent(place.nodes, geometry, attached)
        if place.direction and (problem := axes.lacking(place.direction, geometry)):
            problems.append(problem)
        problems = problems or _idle(place, geometry, tolerance)
        if place.fixed and table.maker and not _is_offered(place, table):
            problems.append(
                f"fixed = {place.fixed:g} is not the c of a model in the catalogue times the number of "
                "devices; correct it, or add that damper to the catalogue"
            )
        if place.fixed and place.c_max and place.fixed > place.c_max:
            problems.append(
                f"fixed = {place.fixed:g} is above c_max = {place.c_max:g}; lower it, or give this damper "
                "a c_max of its own"
            )
        yield from (f'damper "{place.name}": {problem}' for problem in problems)


def _is_offered(place: Location, table: Dampers) -> bool:
    return any(place.may_have(n * c) for c in table.coefficients for n in place.device_counts)


def in_sizes(locations: Sequence[Location], table: Dampers) -> Iterator[str]:
    """c_min and the groups, against the bounds. A nonlinear damper's c_max is in other units than its c."""
    least, free = table.c_min or 0.0, [place for place in locations if place.fixed is None]

    def most(place: Location) -> float:
        return (place.c_max if table.linear else None) or math.inf

    def listed(place: Location) -> bool:
        whole = [size * devices for size in table.coefficients for devices in place.device_counts]
        return any(least * (1 - 1e-12) <= c <= most(place) * (1 + 1e-12) for c in whole)

    if table.c_min and table.catalogue and (bare := [place.name for place in free if not listed(place)]):
        yield (
            f"dampers: the catalogue has no size from c_min = {least:g} up to c_max"
            f"{_for(bare, len(locations))}; add one, or lower c_min"
        )
    elif low := [place.name for place in free if most(place) < least]:
        where = _for(low, len(locations))
        yield f"dampers: c_min = {least:g} is above c_max{where}; lower it, or raise c_max"
    for place in locations:
        if place.fixed and place.fixed < least:
            yield f'damper "{place.name}": fixed = {place.fixed:g} is below c_min = {least:g}; lower c_min'
    for group in dict.fromkeys(place.group for place in locations if place.group):
        members = [place for place in locations if place.group == group]
        names = _quoted([place.name for place in members])
        for key in ("fixed", "devices"):
            if len({getattr(place, key) for place in members}) > 1:
                yield (
                    f'dampers: group "{group}" gives one size to {names}, '
                    f"but they differ in `{key}`; give them all the same, or split the group"
                )


def in_prices(study: Study, locations: Sequence[Location]) -> Iterator[str]:
    if (prices := study.prices) is None:
        if priced := [place.name for place in locations if place.price is not None]:
            yield (
                f"dampers: there is a price for {_quoted(priced)}, but no [prices] table; add that table, "
                "or use `cost` to weigh a location's damping"
            )
        return
    fitting = [prices.location if place.price is None else place.price for place in locations]
    if prices.budget is not None and not (
        prices.size or prices.device or any(fitting) or study.models_priced
    ):
        yield "prices.budget: nothing has a price; give the other prices, or a catalogue with a price column"
    for (force, _), (following, _) in pairwise(prices.device):
        if following <= force:
            yield (
                f"prices.device: the class of {following:g} comes after that of {force:g}; list each class "
                "once, as [force, price], from the least force up"
            )


def _idle(place: Location, geometry: Geometry, tolerance: float) -> list[str]:
    """Why the damper could never work."""
    pair = f"nodes {place.nodes[0]} and {place.nodes[1]}"
    start, end = (nodal.point(geometry, node) for node in place.nodes)
    line = [axis for axis in range(3) if abs(end[axis] - start[axis]) > tolerance]
    along = _along(place.direction, line)
    if not along:
        return [f'{pair} are at the same point, so no line joins them; give it a direction, such as "x"']
    if all(nodal.is_fixed(geometry, node, axis) for node in place.nodes for axis in along):
        return [
            f"{pair} are both fixed along {' and '.join(AXES[axis] for axis in along)}, where it acts, so it "
            "never moves; give it other nodes or a horizontal direction"
        ]
    return []


def in_accelerations(
    floors: Sequence[Floor],
    table: Accelerations,
    geometry: Geometry,
    vertical: int | None,
    shaken: Sequence[int],
) -> Iterator[str]:
    yield from _repeated("accelerations", [floor.name for floor in floors])
    bare = [floor.name for floor in floors if floor.limit_g is None]
    if table.limit_g is None and (bare or not floors):
        yield f"accelerations: no limit{_for(bare, len(floors))}; give accelerations.limit_g"
    attached = nodal.attached(geometry)
    for floor in floors:
        problems = _absent([floor.node], geometry, attached)
        if floor.direction and (problem := axes.not_horizontal(floor.direction, geometry, vertical)):
            problems.append(problem)
        for axis in [] if problems else _along(floor.direction, shaken):
            if nodal.is_fixed(geometry, floor.node, axis):
                problems.append(
                    f"node {floor.node} is fixed along {AXES[axis]}, so it moves with the ground whatever "
                    "the dampers; give a node on a floor"
                )
        yield from (f'acceleration "{floor.name}": {problem}' for problem in problems)


def in_exclusions(excluded: Sequence[str], locations: Sequence[Location]) -> Iterator[str]:
    if not (names := [place.name for place in locations]):
        return
    for name in dict.fromkeys(excluded):
        if name not in names:
            yield f'dampers.exclude: there is no location "{name}"; {_nearest(name, names)}'
    if set(names) <= set(excluded):
        yield "dampers.exclude: it names every location; leave at least one"


def in_failures(
    failures: Sequence[Failure], locations: Sequence[Location], excluded: Sequence[str]
) -> Iterator[str]:
    names = [place.name for place in locations]
    total = sum(place.device_counts[-1] for place in locations)
    for number, failure in enumerate(failures, start=1):
        if failure.count and failure.count > total:
            yield (
                f"failure {number}: count = {failure.count}, but the dampers number only {total}; "
                "lower it, or add dampers"
            )
        for name, times in Counter(failure.dampers or ()).items():
            if name in excluded:
                yield (
                    f'failure {number}: "{name}" is under dampers.exclude, so it has no damper to fail; '
                    "take it out of one of the two"
                )
            elif name not in names:
                yield f'failure {number}: there is no damper "{name}"; {_nearest(name, names)}'
            elif times > 1:
                yield (
                    f'failure {number}: damper "{name}" is named {times} times; name it once, '
                    "which fails all of its devices"
                )


def _nearest(name: str, names: Sequence[str]) -> str:
    near = [other for other in names if other.casefold() == name.casefold()] or get_close_matches(name, names)
    return f"the nearest names are {_quoted(near)}" if near else f"choose from {_quoted(names)}"


def _along(direction: str | None, default: Sequence[int]) -> Sequence[int]:
    return [AXES.index(direction)] if direction else default


def _absent(nodes: Sequence[int], geometry: Geometry, attached: set[int]) -> list[str]:
    problems = []
    for node in nodes:
        if node not in geometry.nodes:
            near = sorted(sorted(geometry.nodes, key=lambda tag: abs(tag - node))[:2])
            problems.append(
                f"node {node} is not in the model; the nearest tags are {' and '.join(map(str, near))}"
            )
        elif node not in attached and not nodal.is_support(geometry, node):
            problems.append(f"no element or constraint holds node {node}; give a node of the structure")
    return problems


def _repeated(table: str, names: Sequence[str]) -> Iterator[str]:
    for name, times in Counter(names).items():
        if times > 1:
            yield f'{table}: the name "{name}" is used {times} times; give each entry its own'


def _for(names: Sequence[str], total: int) -> str:
    return f" for {_quoted(names)}" if len(names) < total else ""


def _quoted(names: Sequence[str], most: int = 6) -> str:
    return listing((f'"{name}"' for name in names), most)
