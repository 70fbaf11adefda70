"""Layouts of plane frames. Expected places are read off each sketch."""

from itertools import pairwise

import pytest
from layout.sketch import Sketch, dampers, drifts, found, frame

from fsopensees.errors import InputError
from fsopensees.layout import resolve

LEVELS = (0, 4, 7, 10)
PLAIN_DRIFTS = {
    f"{side}{number}": ((x, low), (x, high))
    for side, x in (("L", 0), ("R", 12))
    for number, (low, high) in enumerate(pairwise(LEVELS), start=1)
}
PLAIN_DAMPERS = {
    f"{number}{letter}": ((x, low), (6, high))
    for number, (low, high) in enumerate(pairwise(LEVELS), start=1)
    for letter, x in (("a", 0), ("b", 12))
}


def assert_plain(sketch):
    assert list(drifts(sketch).items()) == list(PLAIN_DRIFTS.items())
    assert list(dampers(sketch).items()) == list(PLAIN_DAMPERS.items())
    assert found(sketch).warnings == ()


def test_plain_frame():
    assert_plain(frame())
    resolved = found(frame())
    assert [drift.limit for drift in resolved.study.drifts.list] == [0.04, 0.03, 0.03] * 2
    assert "Floors were found at y = 4, 7, 10 m." in resolved.notes


@pytest.mark.parametrize("cuts", [2, 5, 20])
@pytest.mark.parametrize("mass", [0.0, 10.0])
def test_cut_members_with_mass_along_them(cuts, mass):
    assert_plain(frame(cuts=cuts, mass=mass, member_mass=1.0))


def test_single_bay_gets_both_diagonals():
    assert dampers(frame((0, 6), (0, 4))) == {"1a": ((0, 0), (6, 4)), "1b": ((6, 0), (0, 4))}


def test_setback():
    sketch = frame(levels=(0, 4)).story((6, 12), 4, 7)
    assert drifts(sketch)["L2"] == ((6, 4), (6, 7))
    assert dampers(sketch)["2b"] == ((12, 4), (6, 7))


def test_column_that_stands_on_a_beam():
    sketch = frame(levels=(0, 4), cuts=2).story((3, 12), 4, 7)
    assert drifts(sketch)["L2"] == ((3, 4), (3, 7))


def test_twin_towers_are_checked_apart():
    sketch = frame((0, 6, 12, 18), (0, 4)).story((0, 6), 4, 7).story((12, 18), 4, 7)
    assert {name: ends[1][0] for name, ends in drifts(sketch).items() if "2" in name} == {
        "L2.1": 0, "R2.1": 6, "L2.2": 12, "R2.2": 18,
    }  # fmt: skip
    assert len(dampers(sketch)) == 6


def test_mezzanine():
    sketch = frame(levels=(0, 6), cuts=2)
    sketch.member((0, 3), (6, 3), mass=5)
    assert drifts(sketch) == {
        "L1": ((0, 0), (0, 3)), "L2": ((0, 3), (0, 6)), "R1": ((6, 0), (6, 3)), "R2": ((12, 0), (12, 6)),
    }  # fmt: skip


@pytest.mark.parametrize("column", ["ElasticBeam2d", "CorotTruss"])
@pytest.mark.parametrize("link", ["Truss", "ElasticBeam2d", "tie"])
def test_leaning_column(column, link):
    sketch = frame()
    for low, high in pairwise(LEVELS):
        sketch.member((18, low), (18, high), kind=column)
        sketch.weigh(sketch.at(18, high), 50)
        if link == "tie":
            sketch.ties.append((sketch.at(12, high), sketch.at(18, high)))
        else:
            sketch.member((12, high), (18, high), kind=link)
    sketch.fix(sketch.at(18, 0), pinned=True)
    assert_plain(sketch)
    assert any("leaning" in note for note in found(sketch).notes)


def test_leaning_column_drawn_on_top_of_the_frame():
    sketch = frame()
    leaning = [sketch.new(0, level) for level in LEVELS]
    sketch.fix(leaning[0], pinned=True)
    for (low, high), level in zip(pairwise(leaning), LEVELS[1:], strict=True):
        sketch.join(low, high)
        sketch.weigh(high, 50)
        sketch.ties.append((high, sketch.at(0, level)))
    assert_plain(sketch)
    assert not set(leaning) & {node for place in found(sketch).study.dampers.list for node in place.nodes}


def test_leaning_column_beside_a_cantilever():
    sketch = frame((0,))
    for low, high in pairwise(LEVELS):
        sketch.member((5, low), (5, high))
        sketch.member((0, high), (5, high), kind="Truss")
    sketch.fix(sketch.at(5, 0), pinned=True)
    assert {point[0] for ends in dampers(sketch).values() for point in ends} == {0}


@pytest.mark.parametrize("cuts", [1, 4])
@pytest.mark.parametrize("style", ["chevron", "x", "k", "knee"])
def test_braces_make_no_floors(style, cuts):
    sketch = frame(cuts=2)
    for low, high in pairwise(LEVELS):
        middle = (low + high) / 2
        braces = {
            "chevron": [((0, low), (3, high)), ((6, low), (3, high))],
            "x": [((x, y), (3, middle)) for x in (0, 6) for y in (low, high)],
            "k": [((0, low), (6, middle)), ((0, high), (6, middle))],
            "knee": [((0, middle), (3, high)), ((6, middle), (3, high))],
        }
        for start, end in braces[style]:
            sketch.member(start, end, cuts, mass=0.1)
    assert_plain(sketch)


def test_splices_with_springs():
    sketch = Sketch()
    for x in (0, 6):
        sketch.fix(sketch.at(x, 0))
        sketch.member((x, 0), (x, 1.2))
        sketch.join(sketch.hinge(sketch.at(x, 1.2)), sketch.at(x, 4))
    sketch.member((0, 4), (6, 4), mass=10)
    assert drifts(sketch) == {"L1": ((0, 0), (0, 4)), "R1": ((6, 0), (6, 4))}


def test_stepped_base_and_its_short_column():
    sketch = Sketch()
    for x, base in ((0, 0), (6, 3), (12, 1.5)):
        sketch.member((x, base), (x, 5))
        sketch.fix(sketch.at(x, base))
    sketch.member((0, 5), (12, 5), cuts=2, mass=10)
    limits = {drift.name: drift.limit for drift in found(sketch).study.drifts.list}
    assert limits == {"L1": 0.05, "C1": 0.02, "R1": 0.035}


def test_hillside_where_a_floor_meets_the_ground():
    sketch = frame((0, 6), (0, 4)).story((0, 6, 12), 4, 7)
    sketch.fix(sketch.at(12, 4))
    assert drifts(sketch) == {
        "L1": ((0, 0), (0, 4)), "L2": ((0, 4), (0, 7)), "R1": ((6, 0), (6, 4)), "R2": ((12, 4), (12, 7)),
    }  # fmt: skip


@pytest.mark.parametrize("foundation", [False, True])
def test_base_springs_count_as_drift_unless_they_carry_a_foundation(foundation):
    sketch = frame()
    sketch.fixed.clear()
    for x in (0, 6, 12):
        sketch.fix(sketch.hinge(sketch.at(x, 0), tied=False))
    if foundation:
        sketch.member((0, 0), (12, 0), cuts=2, mass=30)
    assert_plain(sketch)
    resolved = found(sketch)
    assert (resolved.study.drifts.list[0].nodes[0] in sketch.fixed) != foundation
    assert any("base springs" in note for note in resolved.notes) == foundation


def test_basement_held_sideways_needs_no_drift():
    sketch = frame()
    sketch.fixed |= {sketch.at(x, 4): (0,) for x in (0, 6, 12)}
    assert list(drifts(sketch)) == ["L2", "L3", "R2", "R3"]


@pytest.mark.parametrize("right", [5, 6.5])
def test_pitched_roof(right):
    sketch = Sketch()
    for x, eave in ((0, 5), (12, right)):
        sketch.member((x, 0), (x, eave))
        sketch.member((x, eave), (6, 8), cuts=3, mass=2)
        sketch.fix(sketch.at(x, 0))
    assert drifts(sketch) == {"L1": ((0, 0), (0, 5)), "R1": ((12, 0), (12, right))}
    assert any("pitched roof" in note for note in found(sketch).notes) == (right == 5)
    assert found(sketch).warnings == ()


def test_parapet_and_spare_nodes_are_no_stories():
    sketch = frame()
    sketch.member((0, 10), (0, 10.5), mass=0.1)
    sketch.fix(sketch.new(50, 99))
    assert_plain(sketch)


def test_stick_gets_two_dampers_along_the_axis():
    sketch = frame((0,), cuts=4, member_mass=1.0)
    assert list(drifts(sketch).values()) == list(PLAIN_DRIFTS.values())[:3]
    locations = found(sketch).study.dampers.list
    assert [(place.name, place.direction) for place in locations[:3]] == [
        ("1a", "x"),
        ("1b", "x"),
        ("2a", "x"),
    ]


def test_light_tower_on_a_heavy_podium_keeps_its_stories():
    sketch = frame((0,))
    sketch.weigh(sketch.at(0, 4), 1000)
    assert list(drifts(sketch)) == ["1", "2", "3"]


def test_light_floor_of_a_stick_is_not_dropped_in_silence():
    sketch = frame((0,))
    sketch.masses[sketch.at(0, 7)] = (1.0, 1.0)
    assert "mass at y = 7 " in found(sketch).warnings[0]


def test_stick_whose_stories_are_springs_under_rigid_posts():
    sketch = Sketch()
    floors = [sketch.at(0, level) for level in LEVELS]
    sketch.fix(floors[0])
    for low, high in pairwise(floors):
        sketch.join(sketch.hinge(low, tied=False), high)
        sketch.weigh(high, 10)
    assert [drift.nodes for drift in found(sketch).study.drifts.list] == list(pairwise(floors))


def wall(sketch, xs, levels):
    for left, right in pairwise(xs):
        for low, high in pairwise(levels):
            corners = ((left, low), (right, low), (right, high), (left, high))
            sketch.join(*(sketch.at(*corner) for corner in corners), kind="FourNodeQuad")
    for x in xs:
        sketch.fix(sketch.at(x, 0), pinned=True)
    return sketch


def test_meshed_wall_beside_a_frame():
    sketch = wall(frame(), (16, 17, 18, 19), range(11))
    for level in LEVELS[1:]:
        sketch.member((12, level), (16, level))
    assert [ends[1] for ends in drifts(sketch).values()] == [(x, y) for x in (0, 19) for y in LEVELS[1:]]
    assert dampers(sketch)["2b"] == ((16, 4), (12, 7))


def test_wall_alone_has_floors_where_its_mass_is():
    sketch = wall(Sketch(), (0, 1, 2, 3), range(11))
    for level in LEVELS[1:]:
        sketch.weigh(sketch.at(1, level), 10)
    assert [ends[1] for ends in drifts(sketch).values()] == [(x, y) for x in (0, 3) for y in LEVELS[1:]]
    assert dampers(sketch)["1a"] == ((0, 0), (3, 4))


def test_heavy_level_without_beams_is_reported():
    sketch = frame(levels=(0, 8), cuts=2)
    sketch.weigh(sketch.at(0, 4), 30)
    assert "mass at y = 4 " in found(sketch).warnings[0]
    assert resolve(found(sketch).study, sketch.geometry).warnings == found(sketch).warnings
    halves = [{"name": str(y), "nodes": [sketch.at(0, y), sketch.at(0, y + 4)]} for y in (0, 4)]
    assert found(sketch, drifts={"limit_ratio": 0.01, "list": halves}).warnings == ()


def test_story_drawn_at_one_point_is_reported():
    sketch = frame((0,))
    upper = sketch.hinge(sketch.at(0, 10), tied=False)
    sketch.weigh(upper, 10)
    assert f"mass at y = 10 (node {upper})" in found(sketch).warnings[0]


def test_rigid_offsets():
    sketch = Sketch()
    for x in (0, 6, 12):
        sketch.fix(sketch.at(x, 0))
        for low, high in pairwise(LEVELS):
            start = low + 0.3 * (low > 0)
            sketch.member((x, start), (x, high - 0.3))
            sketch.weigh(sketch.at(x, high), 10)
            sketch.ties += [(sketch.at(x, low), sketch.at(x, start))] * (low > 0)
            sketch.ties.append((sketch.at(x, high), sketch.at(x, high - 0.3)))
            if x:
                sketch.member((x - 5.8, high), (x - 0.2, high))
                sketch.ties += [
                    (sketch.at(a, high), sketch.at(b, high)) for a, b in ((x - 6, x - 5.8), (x, x - 0.2))
                ]
    assert_plain(sketch)


def trussed_roof(sketch):
    sketch.story((0, 6, 12), 10, 10.5)


def floor_on_struts(sketch):
    sketch.member((0, 10), (4, 13))
    sketch.member((12, 10), (8, 13))
    sketch.member((4, 13), (8, 13), mass=30)


def storied_floor_on_struts(sketch):
    floor_on_struts(sketch)
    sketch.story((4, 8), 13, 16)


def solid(sketch):
    sketch.join(*list(sketch.nodes)[:8], kind="Brick")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (trussed_roof, "only 0.5 apart"),
        (floor_on_struts, "no column reaches"),
        (storied_floor_on_struts, "no column was found under"),
        (solid, "solid"),
    ],
)
def test_unsound_layouts_are_refused_until_listed(change, reason):
    sketch = frame()
    change(sketch)
    with pytest.raises(InputError, match=f"{reason}.*give drifts.list and dampers.list"):
        found(sketch)
    listed = [{"name": "1", "nodes": [sketch.at(0, 0), sketch.at(6, 4)]}]
    resolved = found(sketch, drifts={"limit": 0.04, "list": listed}, dampers={"c_max": 1, "list": listed})
    assert "was not checked" in resolved.notes[-1]


def chain(ndm, step):
    sketch = Sketch()
    nodes = [sketch.new(*(step * floor, 0, 0)[:ndm]) for floor in range(4)]
    sketch.fixed = dict.fromkeys(nodes, tuple(range(1, ndm)))
    sketch.fix(nodes[2])
    order = [nodes[2], nodes[0], nodes[3], nodes[1]]
    for low, high in pairwise(order):
        sketch.join(low, high, kind="ZeroLength")
        sketch.weigh(high, 5)
    return sketch, order


@pytest.mark.parametrize("ndm", [1, 2, 3])
@pytest.mark.parametrize("step", [0, 1])
def test_chain_of_springs(ndm, step):
    sketch, order = chain(ndm, step)
    resolved = found(sketch, "x" if ndm == 3 else (), drifts={"limit": 0.01}).study
    assert (resolved.model.vertical, resolved.records.direction) == (None, ("x",))
    assert [drift.nodes for drift in resolved.drifts.list] == list(pairwise(order))
    assert [(place.nodes, place.direction) for place in resolved.dampers.list[::2]] == [
        (pair, "x") for pair in pairwise(order)
    ]


def test_chain_has_no_story_height():
    with pytest.raises(InputError, match="^drifts: limit_ratio needs story heights.*$"):
        found(chain(1, 0)[0])


def test_chain_with_a_stated_vertical():
    resolved = found(chain(2, 0)[0], vertical="y", drifts={"limit": 0.01})
    assert [drift.name for drift in resolved.study.drifts.list] == ["1", "2", "3"]


def test_branching_chain_is_refused():
    sketch, order = chain(1, 0)
    sketch.weigh(sketch.hinge(order[1], tied=False), 5)
    with pytest.raises(InputError, match="one chain"):
        found(sketch, drifts={"limit": 0.01})
