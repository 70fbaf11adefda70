"""Which columns take the couple of a horizontal damper's braces, however they are modelled."""

from itertools import pairwise

import pytest

from fsopensees.layout.column_lines import loaded_lines
from fsopensees.opensees.model import Element, Geometry
from fsopensees.study.schema import Location

STORY, BAY = 4.0, 5.0
MODELS = {
    "whole": [(1.0, "beam")],
    "four pieces": [(0.25, "beam"), (0.5, "beam"), (0.75, "beam"), (1.0, "beam")],
    "unequal pieces": [(0.03, "beam"), (0.1, "beam"), (0.97, "beam"), (1.0, "beam")],
    "hinges": [(0.0, "spring"), (0.1, "beam"), (0.1, "spring"), (1.0, "beam"), (1.0, "spring")],
    "rigid offsets": [(0.08, "tie"), (0.2, "beam"), (0.92, "beam"), (1.0, "tie")],
    "links": [(0.1, "link"), (1.0, "link")],
}


def frame(pieces, ndm=2, backward=False, bays=1):
    """Two stories, in which each column's pieces end at these shares of its height. Also their stories."""
    nodes, elements, ties, stories = {}, {}, [], {}
    kinds = {"beam": "ElasticBeam2d", "spring": "ZeroLength", "link": "TwoNodeLink"}
    for line in range(1, bays + 2):
        plan = (BAY * line, 2.0)[: ndm - 1]
        nodes[line] = (*plan, 0.0)
        for story in (1, 2):
            top = 10 * story + line
            chain = [top - 10, *range(100 * top, 100 * top + len(pieces) - 1), top]
            for ends, (share, kind) in zip(pairwise(chain), pieces, strict=True):
                nodes[ends[1]] = (*plan, STORY * (story - 1 + share))
                if kind == "tie":
                    ties.append(ends)
                    continue
                elements[ends[1]] = Element(kinds[kind], ends[::-1] if backward else ends)
                stories |= {} if kind == "spring" else {ends[1]: story}
            if line > 1:
                elements[9000 + top] = Element("ElasticBeam2d", (top - 1, top))
    fixed = {node: tuple(range(3 * ndm - 3)) for node in nodes if node < 10}
    masses = {node: (1.0,) * ndm for node in nodes if 10 < node < 100}
    return Geometry(nodes, elements, fixed, tuple(ties), masses), stories


def horizontal(*nodes):
    return [Location(name="a", nodes=nodes, direction="x")]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(("ndm", "backward"), [(2, False), (2, True), (3, True)])
def test_the_couple_loads_every_piece_under_the_dampers_floor_and_none_above(name, ndm, backward):
    geometry, stories = frame(MODELS[name], ndm, backward)
    lines = loaded_lines(geometry, ndm - 1, horizontal(*(11, 22)[:: -1 if backward else 1]))
    couples = {
        tag: sum(load.couple for load in line.loads if top <= load.below)
        for line in lines
        for tag, top in line.columns
    }
    # A damper's force changes its sign with the order of its nodes.
    pull = (-1 if backward else 1) * STORY / BAY
    left = {tag: geometry.nodes[tag][0] == BAY for tag in stories}
    assert couples == {tag: (story == 1) * (pull if left[tag] else -pull) for tag, story in stories.items()}
    assert [(line.foot, line.standing) for line in lines] == [
        (foot, ((line.columns[0][0], int(backward)),)) for foot, line in zip((1, 2), lines, strict=True)
    ]


def test_a_damper_on_a_rigid_offset_pulls_on_the_footing():
    geometry, _ = frame(MODELS["rigid offsets"])
    geometry.nodes[1100] = (BAY, 0.25)
    left, right = loaded_lines(geometry, 1, [Location(name="a", nodes=(1100, 12))])
    assert (left.loads[0].anchored, right.loads[0].anchored) == (pytest.approx(0.6), 0)


def test_a_column_on_a_wall_has_no_footing_of_its_own():
    geometry, _ = frame(MODELS["whole"])
    del geometry.elements[11], geometry.elements[12]
    geometry.elements[1] = Element("FourNodeQuad", (1, 2, 12, 11))
    lines = loaded_lines(geometry, 1, horizontal(11, 22))
    assert [(line.foot, line.walls) for line in lines] == [(None, True)] * 2


def test_a_couple_that_a_beam_hands_on_is_unknown_below_that_beam():
    geometry, _ = frame(MODELS["whole"], bays=2)
    del geometry.elements[12]
    lines = loaded_lines(geometry, 1, horizontal(11, 22))
    unknown = [
        tag
        for line in lines
        for tag, top in line.columns
        if any(load.couple is None and top <= load.reach for load in line.loads)
    ]
    assert unknown == [11, 13]
