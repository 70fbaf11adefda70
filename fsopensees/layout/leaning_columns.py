"""Tell the column lines that resist sway from those that only lean on them."""

from enum import IntEnum

from fsopensees.layout import graph, nodal
from fsopensees.layout.graph import Pair
from fsopensees.layout.skeleton import Edge, Skeleton

# An end is a pin if its moment is below this share of the largest in a beam, or in any member.
PIN_AMONG_BEAMS, PIN_AMONG_ALL = 1e-3, 1e-6


class Role(IntEnum):
    """From the best line to hang a damper on to the worst."""

    FRAMED = 0  # has beams or braces, or is part of a wall
    CANTILEVER = 1
    HINGED = 2  # stands on a spring, which may be a plastic hinge or a pin
    PINNED = 3
    STRUT = 4


def roles(skeleton: Skeleton) -> list[Role]:
    """The role of each column line."""
    pins = _pins(skeleton)
    braced = {joint for edge in skeleton.braces if edge.kind != "tie" for joint in edge.ends}
    braced.update(skeleton.rows)
    alone = [_alone(skeleton, line, pins) for line in skeleton.lines]

    def with_beams(beamed: set[int]) -> list[Role]:
        # A beam on a line of trusses makes no frame, and a grade beam makes none either.
        return [
            Role.FRAMED
            if (role != Role.STRUT and not beamed.isdisjoint(line[1:])) or not braced.isdisjoint(line)
            else role
            for line, role in zip(skeleton.lines, alone, strict=True)
        ]

    result = with_beams(_beamed(skeleton, pins, braced))
    if result.count(Role.FRAMED) == 1:  # one line is no frame without the column at its beam's far end
        result = with_beams(_beamed(skeleton, set(), braced))
    if skeleton.geometry.ndm == 2:
        # A leaning column's links may bend a little. Its pin, beside a fixed frame, gives it away.
        place = [skeleton.joints.centre[line[0]][1 - skeleton.vertical] for line in skeleton.lines]
        held = [
            place[index]
            for index, line in enumerate(skeleton.lines)
            if result[index] == Role.FRAMED and alone[index] < Role.PINNED and skeleton.is_ground(line[0])
        ]
        for index, line in enumerate(skeleton.lines):
            outside = len(held) > 1 and not min(held) <= place[index] <= max(held)
            if outside and alone[index] == Role.PINNED and braced.isdisjoint(line):
                result[index] = Role.PINNED
    return result


def _beamed(skeleton: Skeleton, pins: set[Pair], braced: set[int]) -> set[int]:
    """The joints that a beam or slab frames into. A beam that carries a brace counts even if it is pinned."""
    edges = [edge for edge in skeleton.level if edge.kind in ("beam", "slab")]
    rigid = {
        joint
        for edge in edges
        for joint, end in zip(edge.ends, _ends(edge), strict=True)
        if edge.kind == "slab" or end not in pins
    }
    posts = set(skeleton.line_of)
    spans = graph.spans((edge.ends for edge in edges), posts)
    return rigid.union(*(span for span in spans if (span - posts) & braced))


def _ends(edge: Edge) -> tuple[Pair, Pair]:
    first, second = edge.nodes
    return (first, second), (second, first)


def _pins(skeleton: Skeleton) -> set[Pair]:
    """The members' ends that take next to no moment when the building sways."""
    moments = {
        end: max(moment for axis, moment in enumerate(along) if axis != skeleton.vertical)
        for end, along in skeleton.geometry.moments.items()
    }
    beams = [moments.get(end, 0.0) for edge in skeleton.level if edge.kind == "beam" for end in _ends(edge)]
    least = max(PIN_AMONG_BEAMS * max(beams, default=0), PIN_AMONG_ALL * max(moments.values(), default=0))
    return {end for end, moment in moments.items() if moment < least}


def _alone(skeleton: Skeleton, line: tuple[int, ...], pins: set[Pair]) -> Role:
    """The line's role if nothing framed into it."""
    pieces = [skeleton.below[joint] for joint in line[1:]]
    if all(edge.kind == "truss" or (edge.kind == "beam" and pins.issuperset(_ends(edge))) for edge in pieces):
        return Role.STRUT
    geometry, foot = skeleton.geometry, skeleton.joints.nodes[line[0]]
    if not any(nodal.is_fixed(geometry, node, skeleton.vertical) for node in foot):
        return Role.CANTILEVER
    rocking = [2] if geometry.ndm == 2 else [3 + axis for axis in range(3) if axis != skeleton.vertical]
    if skeleton.below[line[1]].kind == "beam" and not any(
        nodal.is_fixed(geometry, node, dof) for node in foot for dof in rocking
    ):
        return Role.PINNED
    return Role.HINGED if len(foot) > 1 else Role.CANTILEVER
