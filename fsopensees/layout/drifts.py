"""Choose where drifts and floor accelerations are limited."""

from collections.abc import Sequence

from fsopensees.layout import graph, nodal
from fsopensees.layout.decks import TOKEN
from fsopensees.layout.parts import Layout, Story, StoryColumn
from fsopensees.layout.plan import Plan, by_side, gap
from fsopensees.opensees.model import Geometry
from fsopensees.study.schema import Drift, Floor


def find_drifts(layout: Layout, geometry: Geometry, plans: Sequence[Plan]) -> list[Drift]:
    return [drift for plan in plans for drift in _drifts_along(layout, geometry, plan)]


def _drifts_along(layout: Layout, geometry: Geometry, plan: Plan) -> list[Drift]:
    found = []
    for story in layout.stories:
        columns = plan.moving(story, geometry)
        # In plan, a gravity column marks the floor's edge as well as any; in 2-D it is an artifice.
        columns = [column for column in columns if geometry.ndm == 3 or not column.leaning] or columns
        for side, column in _watched(story, columns, plan).items() if columns else ():
            nodes = (column.lower[0], column.upper[0])
            entry = {"name": plan.name(side, story), "nodes": nodes, "direction": plan.direction}
            found.append((side, Drift.model_validate(entry)))
    return by_side(found)


def _watched(story: Story, columns: Sequence[StoryColumn], plan: Plan) -> dict[str, StoryColumn]:
    """The columns at both edges, and those whose drift ratio may be larger still."""

    def shortest(among: Sequence[StoryColumn]) -> StoryColumn:
        least = min(column.height for column in among)
        return next(column for column in among if column.height <= least + gap(story))

    frames = plan.frames(columns, lambda column: column.top, story)
    if len(frames) == 1:
        watched = {"L": frames[0][0], "R": frames[0][-1]} if len(columns) > 1 else {"": columns[0]}
    else:
        watched = dict(zip(plan.edges, (shortest(frames[0]), shortest(frames[-1])), strict=True))
        if len(frames) > 2 and not story.diaphragm:
            watched["M"] = shortest(frames[len(frames) // 2])
    if shortest(columns).height < min(column.height for column in watched.values()) - gap(story):
        watched["C"] = shortest(columns)
    return watched


def find_floors(layout: Layout, geometry: Geometry, plan: Plan) -> list[Floor]:
    """Only mass, and what is tied to it, has an acceleration that means anything."""
    body = graph.roots(geometry.nodes, geometry.ties)
    mass = {node: nodal.mass(geometry, node, plan.axis) for node in geometry.nodes}
    token = TOKEN * sum(mass.values())
    heavy = {body[node] for node in mass if mass[node] > token}
    found = []
    for story in layout.stories:
        nodes = [n for n in story.floor if body[n] in heavy and not nodal.is_held(geometry, n, plan.axis)]
        for side, node in _at_edges(story, nodes, geometry, plan).items() if nodes else ():
            entry = {"name": plan.name(side, story), "node": node, "direction": plan.direction}
            found.append((side, Floor.model_validate(entry)))
    return by_side(found)


def _at_edges(story: Story, nodes: Sequence[int], geometry: Geometry, plan: Plan) -> dict[str, int]:
    frames = plan.frames(nodes, lambda node: nodal.point(geometry, node), story)
    if len(frames) > 1:
        return dict(zip(plan.edges, (frames[0][0], frames[-1][0]), strict=True))
    row = graph.clusters(nodes, lambda node: nodal.point(geometry, node)[plan.axis], gap(story))
    return {"L": row[0][0], "R": row[-1][0]} if len(row) > 1 else {"": row[0][0]}
