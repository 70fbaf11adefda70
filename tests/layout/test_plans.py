"""Layouts in 3-D, and the axes. Expected places are read off each sketch."""

import random
from itertools import accumulate, pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from layout.sketch import Sketch, dampers, drifts, found, frame, grid, study

from fsopensees.errors import InputError
from fsopensees.layout import resolve, unchecked_axes
from fsopensees.opensees.model import Element, Geometry

PLAN = grid((0, 6, 12), (0, 5, 10))


def tied(plan=PLAN, levels=(0, 4, 7), offset=0.0):
    sketch = frame(plan, levels, mass=0.0)
    for level in levels[1:]:
        sketch.diaphragm((5, 4, level + offset), plan, level)
    return sketch


@pytest.mark.parametrize("offset", [0.0, 0.4])
def test_exterior_frames_under_masters_in_mid_air(offset):
    sketch = tied(offset=offset)
    assert list(drifts(sketch, "y").items()) == [
        ("W1", ((0, 0, 0), (0, 0, 4))), ("W2", ((0, 0, 4), (0, 0, 7))),
        ("E1", ((12, 0, 0), (12, 0, 4))), ("E2", ((12, 0, 4), (12, 0, 7))),
    ]  # fmt: skip
    assert list(dampers(sketch, "y")) == ["W1a", "W1b", "W2a", "W2b", "E1a", "E1b", "E2a", "E2b"]
    assert dampers(sketch, "x")["N2b"] == ((12, 10, 4), (6, 10, 7))
    assert found(sketch, "y").warnings == ()


def test_floor_without_a_diaphragm_is_also_checked_in_the_middle():
    assert drifts(frame(PLAN, (0, 4)), "y")["M1"] == ((6, 0, 0), (6, 0, 4))


def test_l_shaped_plan():
    sketch = tied([place for place in PLAN if place != (12, 10)], (0, 4))
    assert dampers(sketch, "y")["E1a"] == ((12, 0, 0), (12, 5, 4))
    assert dampers(sketch, "y")["E1b"] == ((12, 5, 0), (12, 0, 4))


def test_gravity_columns_mark_the_edge_but_take_no_dampers():
    sketch = frame(PLAN, (0, 4))
    for y in (0, 10):
        sketch.member((20, y, 0), (20, y, 4))
        sketch.fix(sketch.at(20, y, 0), pinned=True)
    sketch.diaphragm((9, 4, 4), [*PLAN, (20, 0), (20, 10)], 4)
    assert drifts(sketch, "y")["E1"][1] == (20, 0, 4)
    assert dampers(sketch, "y")["E1a"] == ((12, 0, 0), (12, 5, 4))


def test_flat_slab_of_shells():
    sketch = Sketch()
    for place in PLAN:
        sketch.member((*place, 0), (*place, 4))
        sketch.fix(sketch.at(*place, 0))
    for x, y in grid(range(12), range(10)):
        corners = ((x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1))
        sketch.join(*(sketch.at(*corner, 4) for corner in corners), kind="ShellMITC4")
        sketch.weigh(sketch.at(x, y, 4), 1)
    assert list(drifts(sketch, "x")) == ["S1", "N1"]
    assert dampers(sketch, "x")["S1a"] == ((0, 0, 0), (6, 0, 4))


def test_floor_that_overhangs_its_columns_is_reported():
    sketch = tied(levels=(0, 4))
    sketch.member((12, 0, 4), (20, 0, 4))
    assert "reaches well beyond" in found(sketch, "y").warnings[0]
    assert found(sketch, "x").warnings == ()


def test_plan_at_an_angle_to_the_axes_is_refused():
    sketch = tied()
    sketch.nodes = {tag: (0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, z) for tag, (x, y, z) in sketch.nodes.items()}
    with pytest.raises(InputError, match="stand in a frame along x"):
        found(sketch, "x")


@pytest.mark.parametrize("plan", [PLAN, [(0, 0)], [(0, 0), (6, 0)]])
def test_both_directions_have_distinct_names(plan):
    resolved = found(frame(plan), ("x", "y"), accelerations={"limit_g": 1}).study
    for table in (resolved.drifts, resolved.dampers, resolved.accelerations):
        assert len({entry.name for entry in table.list}) == len(table.list)
    assert {drift.direction for drift in resolved.drifts.list} == {"x", "y"}


def test_accelerations_are_on_mass_or_tied_to_it():
    sketch = tied(levels=(0, 4))
    floors = found(sketch, "y", accelerations={"limit_g": 0.8}).study.accelerations.list
    assert [(f.name, sketch.nodes[f.node], f.direction, f.limit_g) for f in floors] == [
        ("W1", (0, 0, 4), "y", 0.8),
        ("E1", (12, 0, 4), "y", 0.8),
    ]
    sketch = frame(levels=(0, 4), mass=0.0)
    sketch.weigh(sketch.at(6, 4), 10)
    floors = found(sketch, accelerations={"limit_g": 0.8}).study.accelerations.list
    assert [sketch.nodes[floor.node] for floor in floors] == [(6, 4)]


def test_large_building_gets_one_location_a_frame():
    sketch = frame(grid(range(0, 42, 6), range(0, 42, 6)), range(0, 78, 3))
    assert len(sketch.nodes) > 1000
    assert list(dampers(sketch, "y")) == [f"{side}{story}a" for side in "WE" for story in range(1, 26)]


@pytest.mark.parametrize(
    ("plan", "direction", "message"),
    [
        (PLAN, (), 'a 3-D model needs the direction of shaking; give "x" or "y"'),
        (PLAN, "z", "z is the vertical axis"),
        ((0, 6), "y", 'y is the vertical axis; give "x"'),
        ((0, 6), "z", "a 2-D model has no z axis"),
    ],
)
def test_wrong_direction(plan, direction, message):
    with pytest.raises(InputError, match=f"^records.direction: {message}"):
        found(frame(plan), direction)


def test_direction_without_mass():
    sketch = tied()
    sketch.masses = {node: (masses[0], 0.0, 0.0) for node, masses in sketch.masses.items()}
    with pytest.raises(InputError, match="no mass can move along y"):
        found(sketch, "y")


def test_unclear_vertical_must_be_stated():
    sketch = frame((0,), (0, 4))
    sketch.member((0, 4), (4, 4), mass=1)
    with pytest.raises(InputError, match="cannot tell which axis is vertical"):
        found(sketch)
    assert drifts(sketch, vertical="y") == {"1": ((0, 0), (0, 4))}


def test_vertical_that_the_model_contradicts_is_not_taken_in_silence():
    sketch = tied()
    listed = [{"name": "1", "nodes": [sketch.at(0, 0, 0), sketch.at(0, 5, 4)]}]
    tables = {"drifts": {"limit": 0.04, "list": listed}, "dampers": {"c_max": 1, "list": listed}}
    assert "rises from its supports along z" in found(sketch, "z", vertical="y", **tables).warnings[0]
    with pytest.raises(InputError, match="rises from its supports along z"):
        found(sketch, "x", vertical="y")


def test_unchecked_axes():
    assert unchecked_axes(study("y"), tied().geometry) == ("x",)
    assert unchecked_axes(study(("x", "y")), tied().geometry) == ()
    assert unchecked_axes(study(), frame().geometry) == ()


def redrawn(sketch, axes, scale, shift, seed):
    """The same building with other axes, units, origin and tags, and with round-off."""
    chance = random.Random(seed)
    tag = dict(zip(sketch.nodes, chance.sample(range(10**6), len(sketch.nodes)), strict=True))
    elements = [
        Element(e.kind, tuple(map(tag.get, e.nodes))[:: chance.choice((1, -1))])
        for e in sketch.elements.values()
    ]
    chance.shuffle(elements)
    nodes = {
        tag[node]: tuple(scale * (point[axis] + shift + chance.uniform(-1e-4, 1e-4)) for axis in axes)
        for node, point in sketch.nodes.items()
    }
    geometry = Geometry(
        dict(sorted(nodes.items())),
        dict(enumerate(elements)),
        {tag[node]: dofs for node, dofs in sketch.fixed.items()},
        tuple((tag[master], tag[slave]) for master, slave in sketch.ties),
        {tag[node]: masses for node, masses in sketch.masses.items()},
    )
    return geometry, {new: sketch.nodes[old] for old, new in tag.items()}


def spacings(least, most, count):
    steps = st.lists(st.integers(10 * least, 10 * most), min_size=1, max_size=count)
    return steps.map(lambda values: [value / 10 for value in accumulate(values, initial=0)])


@settings(max_examples=30)
@given(
    lines=st.lists(spacings(3, 9, 3), min_size=1, max_size=2),
    levels=spacings(3, 6, 4),
    cuts=st.integers(1, 3),
    units=st.sampled_from([("kN-m", 1), ("N-mm", 1000), ("kip-in", 1 / 0.0254), ("kip-ft", 1 / 0.3048)]),
    shift=st.integers(-100, 100),
    seed=st.integers(0, 1000),
    data=st.data(),
)
def test_any_grid_in_any_axes_units_and_tags(lines, levels, cuts, units, shift, seed, data):
    sketch = frame(list(product(*lines)), levels, cuts=cuts, member_mass=1.0)
    axes = data.draw(st.permutations(range(len(lines) + 1)))
    geometry, original = redrawn(sketch, axes, units[1], shift, seed)
    resolved = resolve(study("xyz"[axes.index(0)], units[0]), geometry)
    result = resolved.study

    assert resolved.warnings == ()
    assert result.model.vertical == "xyz"[axes.index(len(lines))]
    assert resolve(result, geometry).study == result
    edges = (lines[-1][0], lines[-1][-1])
    watched = set()
    for drift in result.drifts.list:
        low, high = (original[node] for node in drift.nodes)
        assert drift.limit == pytest.approx(0.01 * units[1] * (high[-1] - low[-1]), rel=1e-3)
        watched.add((low[-2], round(low[-1], 6), round(high[-1], 6)))
    assert watched >= {(edge, *story) for edge in edges for story in pairwise(levels)}
    stories = []
    for place in result.dampers.list:
        low, high = (original[node] for node in place.nodes)
        assert abs(low[0] - high[0]) > 2.9
        assert len(lines) == 1 or (low[1] == pytest.approx(high[1]) and round(low[1], 6) in edges)
        stories.append((round(low[-1], 6), round(high[-1], 6)))
    assert sorted(stories) == sorted(list(pairwise(levels)) * 2 * len(lines))
