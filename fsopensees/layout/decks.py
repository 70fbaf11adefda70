"""Find the floors. A deck is one connected piece of floor, as the set of its joints."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from fsopensees.layout import graph, nodal
from fsopensees.layout.parts import NoLayout
from fsopensees.layout.skeleton import Skeleton

TOKEN = 1e-5  # of the whole mass: less than this is there only to please a solver
LIGHT = 0.15  # of the floors above and below: a lighter mass on a stick is the column's own


def find_decks(skeleton: Skeleton) -> list[set[int]]:
    """Floors where beams, slabs or ties join column lines, and on sticks and lone walls where mass sits."""
    level = [edge.ends for edge in skeleton.level]
    pieces = graph.members(graph.roots(skeleton.joints.nodes, [*level, *skeleton.rows.items()]))
    piece_of = {joint: tag for tag, piece in pieces.items() for joint in piece}
    framed = {
        piece_of[min(span)]
        for span in graph.spans(level, set(skeleton.line_of))
        if sum(joint in skeleton.line_of or skeleton.is_ground(joint) for joint in span) > 1
    }
    roofs = list(_pitched_roofs(skeleton, {joint: tag for tag in framed for joint in pieces[tag]}))
    framed.update(piece_of[joint] for roof in roofs for joint in roof)
    walled = {piece_of[joint] for joint in _walled(skeleton)}
    chosen = framed | walled | _lumped(skeleton, pieces, piece_of, framed)
    merged = graph.roots(chosen, ((piece_of[min(roof)], piece_of[j]) for roof in roofs for j in roof))
    decks = [{joint for tag in group for joint in pieces[tag]} for group in graph.members(merged).values()]
    for deck in decks:
        lines = [skeleton.line_of[joint] for joint in deck if joint in skeleton.line_of]
        if len(set(lines)) < len(lines):
            raise NoLayout(f"the floor of node {min(deck)} meets one column at two heights, like a ramp")
    return decks


def _walled(skeleton: Skeleton) -> Iterator[int]:
    """The highest joint at which the ground holds each column sideways: the top of its basement."""
    geometry, ports = skeleton.geometry, skeleton.joints.ports
    for line in skeleton.lines:
        free = [axis for axis in skeleton.sideways if not nodal.is_held(geometry, ports[line[-1]][0], axis)]
        yield from [
            joint
            for joint in line[1:]
            if any(nodal.is_held(geometry, ports[joint][0], axis) for axis in free)
            and skeleton.below[joint].kind != "tie"  # which is only the rigid offset of a base
        ][-1:]


def _pitched_roofs(skeleton: Skeleton, floored: dict[int, int]) -> Iterator[set[int]]:
    """The tops of columns that rafters join, with the rafters. `floored` gives the floors so far."""
    tops = {line[-1] for line in skeleton.lines}
    sloping = {joint for edge in skeleton.braces for joint in edge.ends}
    edges = [edge.ends for edge in (*skeleton.braces, *skeleton.level)]
    for span in graph.spans(edges, set(skeleton.line_of)):
        eaves = span & skeleton.line_of.keys()
        apart = len({floored.get(joint, joint) for joint in eaves}) > 1
        if not apart or not eaves <= tops or not span & sloping:
            continue
        heights = [skeleton.height(joint) for joint in eaves]
        # Between the roofs of a setback, a sloping member is a brace.
        if max(heights) - min(heights) <= skeleton.joints.tolerance or eaves.isdisjoint(floored):
            yield {
                joint for joint in span if skeleton.height(joint) >= min(heights) - skeleton.joints.tolerance
            }


def _lumped(
    skeleton: Skeleton, pieces: dict[int, list[int]], piece_of: dict[int, int], framed: set[int]
) -> set[int]:
    """The pieces that are floors by their mass alone: those above the last beam of a line."""
    token = TOKEN * sum(skeleton.mass.values())
    mass = {tag: sum(skeleton.mass[joint] for joint in piece) for tag, piece in pieces.items()}
    # The piece above each, so that a wall's rows are followed round its openings.
    above: dict[int, set[int]] = defaultdict(set)
    for line in skeleton.lines:
        for low, high in pairwise(line):
            above[piece_of[low]].add(piece_of[high])
    upward = sorted({piece_of[joint] for joint in skeleton.line_of}, key=skeleton.height)
    grounded = {tag for tag in upward if any(map(skeleton.is_ground, pieces[tag]))}

    covered, heaviest_above = set(framed), dict.fromkeys(upward, 0.0)
    for tag in reversed(upward):
        if above[tag] & covered:
            covered.add(tag)
        heaviest_above[tag] = max((max(mass[t], heaviest_above[t]) for t in above[tag]), default=0.0)
    floors: set[int] = set()
    floor_below: dict[int, float] = {}
    for tag in upward:
        reference = min(heaviest_above[tag], floor_below.get(tag, heaviest_above[tag]))
        if tag not in covered and tag not in grounded and mass[tag] > max(token, LIGHT * reference):
            floors.add(tag)
        if tag in floors or tag in floor_below:
            floor_below.update(dict.fromkeys(above[tag], mass[tag] if tag in floors else floor_below[tag]))
    return floors
