"""Filling, refusing and questioning the studies that list their own entries."""

import pytest
from layout.sketch import Sketch, found, frame, grid

from fsopensees.errors import InputError
from fsopensees.layout import resolve

# Tags of frame((0, 6), (0, 4, 7)): 1 and 4 on the ground, 2 and 3 on the first floor, 5 and 6 on the roof.
DRIFTS = [{"name": "1", "nodes": [1, 2]}, {"name": "2", "nodes": [2, 5]}]
DAMPERS = [{"name": "A", "nodes": [1, 3]}, {"name": "B", "nodes": [2, 6]}]


def resolved(drifts=(), dampers=(), sketch=None, **options):
    drifts = {"limit": 0.03, "list": DRIFTS} | dict(drifts)
    dampers = {"c_max": 1000, "list": DAMPERS} | dict(dampers)
    return found(sketch or frame((0, 6), (0, 4, 7)), drifts=drifts, dampers=dampers, **options)


def first(entries, **changes):
    return {"list": [entries[0] | changes, *entries[1:]]}


@pytest.mark.parametrize(
    ("table", "own", "limits"),
    [
        ({}, {}, [0.03, 0.03]),
        ({}, {"limit_ratio": 0.02}, [0.08, 0.03]),
        ({"limit": None, "limit_ratio": 0.01}, {}, [0.04, 0.03]),
        ({"limit": None, "limit_ratio": 0.01}, {"limit": 0.05}, [0.05, 0.03]),
    ],
)
def test_own_limit_comes_before_the_tables(table, own, limits):
    result = resolved(table | first(DRIFTS, **own))
    assert [(d.limit, d.limit_ratio, d.direction) for d in result.study.drifts.list] == [
        (limit, None, "x") for limit in limits
    ]
    assert result.warnings == ()
    assert resolve(result.study, frame((0, 6), (0, 4, 7)).geometry).study == result.study


def test_locations_are_filled_from_their_table():
    table = {"brace_stiffness": 5e5, "devices": 2, "force_limit": 900}
    locations = resolved(
        dampers=table | first(DAMPERS, c_max=70, devices=3, force_limit=80)
    ).study.dampers.list
    assert [(p.c_max, p.devices, p.brace_stiffness, p.force_limit) for p in locations] == [
        (70, 3, 5e5, 80),
        (1000, 2, 5e5, 900),
    ]


def test_catalogue_or_fixed_size_stands_in_for_c_max():
    table = {"c_max": None, "catalogue": [300, 100], "devices": 2}
    assert [place.c_max for place in resolved(dampers=table).study.dampers.list] == [600, 600]
    table = {"c_max": None, "list": [DAMPERS[0] | {"fixed": 250}]}
    place = resolved(dampers=table).study.dampers.list[0]
    assert (place.fixed, place.c_max) == (250, None)


def test_drift_without_a_direction_stands_for_both():
    sketch = frame(grid((0, 6), (0, 6)), (0, 4))
    listed = [{"name": "A", "nodes": [1, 2]}, {"name": "A-x", "nodes": [1, 2], "direction": "x"}]
    result = found(sketch, ("x", "y"), drifts={"limit": 0.04, "list": listed}).study
    assert [(drift.name, drift.direction) for drift in result.drifts.list] == [
        ("A-x-x", "x"), ("A-y", "y"), ("A-x", "x"),
    ]  # fmt: skip
    assert resolve(result, sketch.geometry).study == result


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"drifts": first(DRIFTS, nodes=[1, 9])}, 'drift "1": node 9 is not in .* nearest tags are 5 and 6'),
        ({"drifts": first(DRIFTS, nodes=[1, 4])}, 'drift "1": nodes 1 and 4 are both fixed along x'),
        ({"drifts": first(DRIFTS, nodes=[2, 3], limit_ratio=0.01)}, 'drift "1": .* same height'),
        ({"drifts": first(DRIFTS, direction="y")}, 'drift "1": y is the vertical axis'),
        ({"drifts": first(DRIFTS, name="2")}, 'drifts: the name "2" is used 2 times'),
        ({"drifts": {"limit": None} | first(DRIFTS, limit=0.1)}, 'drifts: no limit for "2"'),
        ({"drifts": {"limit": None, "list": None}}, "drifts: no limit; give"),
        ({"dampers": {"c_max": None}}, "dampers: no c_max; give"),
        ({"dampers": {"alpha": 0.5} | first(DAMPERS, brace_stiffness=1)}, 'dampers: alpha .* for "B"'),
        ({"dampers": first(DAMPERS, fixed=2000)}, 'damper "A": fixed = 2000 is above c_max = 1000'),
        ({"dampers": first(DAMPERS, nodes=[1, 4])}, 'damper "A": nodes 1 and 4 are both fixed'),
        ({"dampers": first(DAMPERS, direction="z")}, 'damper "A": a 2-D model has no z axis'),
        ({"failures": [{"dampers": ["A", "C"]}]}, 'failure 1: there is no damper "C"; choose from "A", "B"'),
        ({"failures": [{"dampers": ["A", "A"]}]}, 'failure 1: damper "A" is named 2 times'),
        ({"failures": [{"count": 4}, {"count": 5}], "dampers": {"devices": 2}}, "failure 2: count = 5.* 4"),
        ({"accelerations": {}}, "accelerations: no limit"),
        ({"accelerations": {"limit_g": 1, "list": [{"name": "G", "node": 1}]}}, 'acceleration "G": .* fixed'),
        ({"vertical": "z"}, "model.vertical: a 2-D model has no z axis"),
    ],
)
def test_mistake_gets_one_line(tables, message):
    with pytest.raises(InputError, match=f"^{message}.*$"):
        resolved(**tables)


def test_all_mistakes_come_at_once():
    sketch = frame((0, 6), (0, 4, 7))
    twin, spare = sketch.hinge(2), sketch.new(3, 3)
    with pytest.raises(InputError) as caught:
        resolved(first(DRIFTS, nodes=[1, spare]), first(DAMPERS, nodes=[2, twin]), sketch, direction="y")
    lines = str(caught.value).splitlines()
    assert [line.split(":")[0] for line in lines] == ["records.direction", 'drift "1"', 'damper "A"']
    assert "no element or constraint holds node 8" in lines[1]
    assert "at the same point" in lines[2]


def test_model_without_elements():
    with pytest.raises(InputError, match="no elements"):
        found(Sketch())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"drifts": {"list": DRIFTS[:1]}}, "No drift along x checks story 2 (under 7)"),
        ({"drifts": {"list": [{"name": "roof", "nodes": [1, 5]}]}}, "checks story 1 (under 4), 2 (under 7)"),
        ({"drifts": {"limit": 35}}, 'drift "1", 35 m, is 875% of'),
        ({"drifts": {"limit": 3e-5}}, "Check the units"),
        ({"units": "N-mm"}, "Stories are about 3.5 mm"),
        ({"dampers": first(DAMPERS, nodes=[1, 2])}, 'Damper "A" acts along y, the vertical'),
        ({"dampers": {"list": [DAMPERS[0] | {"direction": "y"}]}}, "no damper acts that way"),
    ],
)
def test_likely_slips_are_warned_of(options, message):
    (warning,) = resolved(**options).warnings
    assert message in warning


def test_drift_on_one_tower_does_not_check_the_other():
    sketch = frame((0, 6, 12, 18), (0, 4)).story((0, 6), 4, 7).story((12, 18), 4, 7)
    listed = [
        {"name": str(top), "nodes": [sketch.at(0, low), sketch.at(0, top)]} for low, top in ((0, 4), (4, 7))
    ]
    (warning,) = found(sketch, drifts={"limit": 0.03, "list": listed}).warnings
    assert "checks story 2.2 (under 7)," in warning
