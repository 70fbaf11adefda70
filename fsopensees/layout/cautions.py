"""What is allowed in a resolved study but is probably not meant. Each function yields warnings."""

from collections.abc import Iterator, Sequence
from statistics import median

from fsopensees.layout import filling, nodal
from fsopensees.layout.parts import Layout, Story
from fsopensees.layout.plan import Plan
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Drift, Location
from fsopensees.study.units import Units
from fsopensees.wording import listing

SLACK = 0.3  # of a story's height: how far from a floor a drift may end, as at a panel zone's face
USUAL_RATIOS = (0.0005, 0.1)
USUAL_METRES = (1.8, 10.0)


def unchecked_stories(
    drifts: Sequence[Drift], layout: Layout, geometry: Geometry, plan: Plan
) -> Iterator[str]:
    along = [drift for drift in drifts if drift.direction == plan.direction]
    missed = [
        story
        for story in layout.stories
        if plan.moving(story, geometry) and not _is_checked(story, along, layout, geometry)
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


def _is_checked(story: Story, drifts: Sequence[Drift], layout: Layout, geometry: Geometry) -> bool:
    """Drifts may share a story between them, but one over several stories checks none of them."""
    vertical = layout.vertical
    if vertical is None:
        lower, upper = story.columns[0].lower, story.columns[0].upper
        return any(a in lower and b in upper for d in drifts for a, b in (d.nodes, d.nodes[::-1]))
    beside = {
        n
        for other in layout.stories
        if other is not story and other.number == story.number
        for n in other.floor
    }
    reaches = sorted(
        sorted(nodal.point(geometry, node)[vertical] for node in drift.nodes)
        for drift in drifts
        if beside.isdisjoint(drift.nodes)
    )
    for top, height in {(column.top[vertical], column.height) for column in story.columns}:
        slack = SLACK * height
        reached = top - height
        for low, high in reaches:
            if top - height - slack <= low <= reached + slack and high <= top + slack:
                reached = max(reached, high)
        if reached >= top - slack:
            return True
    return False


def stray_masses(drifts: Sequence[Drift], layout: Layout, geometry: Geometry) -> Iterator[str]:
    vertical, tolerance = layout.vertical, nodal.tolerance(geometry)
    if vertical is None:
        return
    watched = {node for drift in drifts for node in drift.nodes}
    # A drift that ends at the height of a mass between the floors shows that the engineer knows of it.
    others = watched.difference(*(column.upper for story in layout.stories for column in story.columns))
    others -= {node for node in others if nodal.is_support(geometry, node)}
    missed = [
        f"{nodal.point(geometry, node)[vertical]:g} (node {node})"
        for node in layout.strays
        if all(filling.height(geometry, (node, other), vertical) > tolerance for other in others)
    ]
    if missed:
        yield (
            f"There is mass at {AXES[vertical]} = {listing(missed, 6)} that is on no floor found. "
            "If it is a floor, add its drifts to drifts.list."
        )


def free_isolators(drifts: Sequence[Drift], layout: Layout, units: Units) -> Iterator[str]:
    tops = {upper for _, upper in layout.isolators}
    if tops and not any(layout.spans_isolators(drift.nodes) for drift in drifts):
        lower, upper = layout.isolators[0]
        yield (
            f"The building stands on isolators, under node {listing(map(str, sorted(tops)), 6)}, whose own "
            f'movement has no limit. To limit it, add {{ name = "isolators", nodes = [{lower}, {upper}], '
            f"limit = ... }} to drifts.list, with the limit in {units.length}, and list dampers between "
            "those nodes with a direction."
        )


def edge_overhangs(layout: Layout, geometry: Geometry, plan: Plan) -> Iterator[str]:
    """Twisting moves a floor's edge more than columns that stand well inside it."""
    across, wide = plan.across, []
    if across is None:
        return
    for story in layout.stories:
        columns = [column.top[across] for column in story.columns]
        floor = [nodal.point(geometry, node)[across] for node in story.floor]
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
    heights = {drift.name: filling.height(geometry, drift.nodes, vertical) for drift in drifts}
    tolerance = nodal.tolerance(geometry)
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
    tolerance = nodal.tolerance(geometry)
    plumb = [
        f'"{place.name}"'
        for place in locations
        if place.direction is None
        and nodal.distance(geometry, *place.nodes) - filling.height(geometry, place.nodes, vertical)
        < tolerance
    ]
    if plumb and vertical is not None:
        yield (
            f"Damper {listing(plumb, 6)} acts along {AXES[vertical]}, the vertical, and hardly feels sway. "
            "Give it a horizontal direction, or nodes on two column lines."
        )


def undamped_axes(locations: Sequence[Location], geometry: Geometry, shaken: Sequence[int]) -> Iterator[str]:
    tolerance = nodal.tolerance(geometry)

    def acts(place: Location, axis: int) -> bool:
        start, end = (nodal.point(geometry, node)[axis] for node in place.nodes)
        return place.direction == AXES[axis] if place.direction else abs(end - start) > tolerance

    for axis in shaken:
        if not any(acts(place, axis) for place in locations):
            yield (
                f"The ground shakes along {AXES[axis]}, but no damper acts that way. Add some to "
                "dampers.list, or remove the list to have locations found."
            )
