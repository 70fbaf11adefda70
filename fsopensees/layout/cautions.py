"""What is allowed in a resolved study but is probably not meant. Each function yields warnings."""

from collections.abc import Iterator, Sequence
from statistics import median

from fsopensees.layout import entries, shape
from fsopensees.layout.building import Building, Column, Story, listing
from fsopensees.layout.plan import Plan
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Drift, Location
from fsopensees.study.units import Units

USUAL_RATIOS = (0.0005, 0.1)
USUAL_METRES = (1.8, 10.0)


def unchecked_stories(
    drifts: Sequence[Drift], building: Building, geometry: Geometry, plan: Plan
) -> Iterator[str]:
    along = [drift for drift in drifts if drift.direction == plan.direction]
    missed = [
        story
        for story in building.stories
        if plan.moving(story, geometry) and not any(_checks(d, story, building, geometry) for d in along)
    ]
    if missed:
        names = (
            story.label if story.level is None else f"{story.label} (under {story.level:g})"
            for story in missed
        )
        yield (
            f"No drift along {plan.direction} checks story {listing(names)}, which may exceed the limit "
            "unseen. Add one to drifts.list, or remove the list to have every story checked."
        )


def _checks(drift: Drift, story: Story, building: Building, geometry: Geometry) -> bool:
    """A drift over several stories checks none of them."""
    vertical = building.vertical
    if vertical is None:
        column = story.columns[0]
        return any(a in column.lower and b in column.upper for a, b in (drift.nodes, drift.nodes[::-1]))
    foot, head = sorted(drift.nodes, key=lambda node: shape.point(geometry, node)[vertical])
    low, high = (shape.point(geometry, node)[vertical] for node in (foot, head))

    def fits(column: Column) -> bool:
        top = column.top[vertical]
        return max(abs(high - top), abs(low - top + column.height)) <= 0.3 * column.height

    if not any(map(fits, story.columns)):
        return False
    return head in story.floor or not any(head in other.floor for other in building.stories)


def edge_overhangs(building: Building, geometry: Geometry, plan: Plan) -> Iterator[str]:
    """Twisting moves a floor's edge more than columns that stand well inside it."""
    across, wide = plan.across, []
    if across is None:
        return
    for story in building.stories:
        columns = [column.top[across] for column in story.columns]
        floor = [shape.point(geometry, node)[across] for node in story.floor]
        if max(min(columns) - min(floor), max(floor) - max(columns)) > story.height:
            wide.append(story.label)
    if wide:
        yield (
            f"Floor {listing(wide)} reaches well beyond its columns, where the drifts along {plan.direction} "
            "are measured. If the floor's edge matters, list drifts there."
        )


def odd_limits(
    drifts: Sequence[Drift], geometry: Geometry, vertical: int | None, units: Units
) -> Iterator[str]:
    heights = {drift.name: entries.height(geometry, drift.nodes, vertical) for drift in drifts}
    tolerance = shape.tolerance(geometry)
    odd = [
        (drift.name, drift.limit)
        for drift in drifts
        if drift.limit
        and heights[drift.name] > tolerance
        and not USUAL_RATIOS[0] <= round(drift.limit / heights[drift.name], 9) <= USUAL_RATIOS[1]
    ]
    if odd:
        name, limit = odd[0]
        share = 100 * limit / heights[name]
        others = f", and {len(odd) - 1} more drifts are like it" if len(odd) > 1 else ""
        yield (
            f'The limit of drift "{name}", {limit:g} {units.length}, is {share:.3g}% of '
            f"its story's height{others}. Check the units: limit is a length, and limit_ratio a share."
        )


def odd_heights(heights: Sequence[float], units: Units) -> Iterator[str]:
    if heights and not USUAL_METRES[0] <= median(heights) * units.metres <= USUAL_METRES[1]:
        metres = f" ({median(heights) * units.metres:.3g} m)" * (units.length != "m")
        yield (
            f"Stories are about {median(heights):g} {units.length}{metres} high, which is unusual. "
            f'Check model.units = "{units}": the records are scaled by it.'
        )


def idle_dampers(locations: Sequence[Location], geometry: Geometry, vertical: int | None) -> Iterator[str]:
    tolerance = shape.tolerance(geometry)
    plumb = [
        f'"{place.name}"'
        for place in locations
        if place.direction is None
        and shape.distance(geometry, *place.nodes) - entries.height(geometry, place.nodes, vertical)
        < tolerance
    ]
    if plumb and vertical is not None:
        yield (
            f"Damper {listing(plumb, 6)} acts along {AXES[vertical]}, the vertical, and hardly feels sway. "
            "Give it a horizontal direction, or nodes on two column lines."
        )


def undamped_axes(locations: Sequence[Location], geometry: Geometry, shaken: Sequence[int]) -> Iterator[str]:
    tolerance = shape.tolerance(geometry)

    def acts(place: Location, axis: int) -> bool:
        start, end = (shape.point(geometry, node)[axis] for node in place.nodes)
        return place.direction == AXES[axis] if place.direction else abs(end - start) > tolerance

    for axis in shaken:
        if not any(acts(place, axis) for place in locations):
            yield (
                f"The ground shakes along {AXES[axis]}, but no damper acts that way. Add some to "
                "dampers.list, or remove the list to have locations found."
            )
