"""The stories of a model without height: masses in a row, joined by springs."""

from fsopensees.layout import graph, nodal
from fsopensees.layout.decks import TOKEN
from fsopensees.layout.parts import Layout, NoLayout, Story, StoryColumn
from fsopensees.opensees.model import Geometry


def find_chain(geometry: Geometry) -> Layout:
    moving, nodes = nodal.moving_axes(geometry), nodal.attached(geometry)
    mass = {node: max((nodal.mass(geometry, node, axis) for axis in moving), default=0.0) for node in nodes}
    supports = sorted(node for node in nodes if nodal.is_support(geometry, node))
    if not supports:
        raise NoLayout("no node is fixed along every axis")
    # Scripts tie each floor to the one below in every way but the one in which its spring acts.
    ties = [tie for tie in geometry.ties if not any(nodal.slip(geometry, *tie, axis) > 0 for axis in moving)]
    held = [node for node in nodes if moving and all(nodal.is_held(geometry, node, axis) for axis in moving)]
    body = graph.roots(nodes, [*ties, *((supports[0], node) for node in (*supports, *held))])
    parts = graph.members(body)
    ground, token = body[supports[0]], TOKEN * sum(mass.values())
    floors = {tag for tag, part in parts.items() if sum(map(mass.__getitem__, part)) > token} - {ground}
    tolerance = nodal.tolerance(geometry)
    if any(nodal.distance(geometry, tag, node) > tolerance for tag in floors for node in parts[tag]):
        raise NoLayout("the model has no height, and its floors are spread in plan")

    springs = [(body[e.nodes[0]], body[node]) for e in geometry.elements.values() for node in e.nodes[1:]]
    joined = [span & {ground, *floors} for span in graph.spans(springs, {ground, *floors})]
    beside = graph.neighbours((a, b) for span in joined for a in span for b in span if a != b)
    order = [ground]
    while len(following := beside[order[-1]].difference(order)) == 1:
        order += following
    if following or not floors or len(order) <= len(floors):
        raise NoLayout("the model has no height, and its masses do not form one chain from the ground")

    ends = [tuple(sorted(parts[tag], key=lambda n: (n not in supports, -mass[n], n))) for tag in order]
    stories = (
        Story(str(number), None, (StoryColumn(ends[number - 1], ends[number]),), ends[number])
        for number in range(1, len(order))
    )
    return Layout(None, tuple(stories))
