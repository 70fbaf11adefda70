"""Sticks of springs, basements and isolated buildings, as OpenSees builds them."""

import re
import tomllib
from itertools import pairwise

import pytest
from layout.sketch import study

from fsopensees import layout
from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.extraction import extract
from fsopensees.study.schema import Study

ops = library.load()


@pytest.fixture(autouse=True)
def _no_model_left_behind():
    yield
    ops.wipe()


def start(ndm, ndf):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", ndf)
    for tag, stiffness in ((1, 2e4), (2, 1e8), (3, 300.0)):
        ops.uniaxialMaterial("Elastic", tag, stiffness)
    if ndm == 2 and ndf == 3:
        ops.geomTransf("Linear", 1)


def element(kind, *arguments):
    ops.element(kind, len(ops.getEleTags()) + 1, *arguments)


def member(i, j):
    element("elasticBeamColumn", i, j, 0.02, 2e8, 3e-4, 1)


def resolved(direction=(), **tables):
    return layout.resolve(study(direction, **tables), extract(None, None).geometry)


def ends(entries):
    return [entry.nodes for entry in entries]


def stick(ndm, height, kind, rest, lines=((0.0, 0.0),)):
    """Three stories of springs along x. `rest` says what holds the other degrees of freedom."""
    ndf = (1, 3, 6)[ndm - 1]
    start(ndm, ndf)
    for line, plan in enumerate(lines):
        for floor in range(4):
            node = 10 * floor + line + 1
            ops.node(node, *plan[: ndm - 1], height * floor)
            if not floor:
                ops.fix(node, 1, *[int(rest != "bare")] * (ndf - 1))
                continue
            ops.mass(node, 20.0, *[20.0 * (rest == "tied")] * (ndf - 1))
            if rest == "fixed":
                ops.fix(node, 0, *[1] * (ndf - 1))
            if rest == "tied" and ndf > 1:
                ops.equalDOF(node - 10, node, *range(2, ndf + 1))
            if line:
                ops.equalDOF(node - line, node, 1)
            axes = ("-orient", 1.0, 0.0, 0.0, 0.0, 1.0, 0.0) if kind == "twoNodeLink" else ()
            element(kind, node - 10, node, "-mat", 1, "-dir", 1, *axes)


@pytest.mark.parametrize("rest", ["fixed", "tied", "free", "bare"])
@pytest.mark.parametrize("kind", ["zeroLength", "twoNodeLink"])
@pytest.mark.parametrize("height", [0.0, 3.0])
@pytest.mark.parametrize("ndm", [1, 2, 3])
def test_stick_of_springs(ndm, height, kind, rest):
    stick(ndm, height, kind, rest)
    limit = {"limit_ratio": 0.01} if height and ndm > 1 else {"limit": 0.03}
    found = resolved("x" if ndm == 3 else (), drifts=limit)
    stories = list(pairwise((1, 11, 21, 31)))
    assert [(drift.nodes, drift.limit) for drift in found.study.drift_list] == [(s, 0.03) for s in stories]
    assert [(place.nodes, place.direction) for place in found.study.locations] == [
        (story, "x") for story in stories for _ in "ab"
    ]
    assert found.warnings == ()


def test_springs_side_by_side_take_no_diagonal_that_nothing_would_hold_down():
    stick(2, 3.0, "zeroLength", "free", lines=((0.0,), (6.0,)))
    assert {place.direction for place in resolved().study.locations} == {"x"}


def frame(levels, columns=3, beams=True):
    """Node 10 k + c is on level k in column c. Level 0 has neither mass nor supports yet."""
    start(2, 3)
    for k, level in enumerate(levels):
        for c in range(1, columns + 1):
            ops.node(10 * k + c, 6.0 * c, float(level), "-mass", 20.0 * bool(k), 0.0, 0.0)
            if k and c > 1 and beams:
                member(10 * k + c - 1, 10 * k + c)


def columns(first, last, count=3):
    for k in range(first, last + 1):
        for c in range(1, count + 1):
            member(10 * k - 10 + c, 10 * k + c)


def walls(how, k):
    if how == "tied to the base":
        for c in (1, 2, 3):
            ops.equalDOF(1, 10 * k + c, 1)
        return
    for c in {"one wall": (1,), "every node": (1, 2, 3)}.get(how, (1, 3)):
        ops.fix(10 * k + c, 1, *[int(how == "pinned")], 0)
    if how == "tied to a wall":
        ops.equalDOF(10 * k + 3, 10 * k + 2, 1)


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize(
    "how", ["every node", "two walls", "one wall", "pinned", "tied to a wall", "tied to the base"]
)
def test_basement_gets_no_entries(how, depth):
    frame([3.5 * k for k in range(depth + 3)])
    columns(1, depth + 2)
    for c in (1, 2, 3):
        ops.fix(c, 1, 1, 0)
    for k in range(1, depth + 1):
        walls(how, k)
    found = resolved(accelerations={"limit_g": 1})
    above = (10 * depth, 10 * depth + 10)
    assert ends(found.study.drift_list) == [(n + c, n + c + 10) for c in (1, 3) for n in above]
    assert ends(found.study.locations) == [(n + c, n + 12) for n in above for c in (1, 3)]
    assert any("basement" in note for note in found.notes)
    assert found.warnings == ()
    assert layout.resolve(found.study, extract(None, None).geometry).warnings == ()


def test_basement_on_soft_soil_is_checked_like_any_story():
    frame([0, 3.5, 7, 10.5])
    columns(1, 3)
    for c in (1, 2, 3):
        ops.fix(c, 1, 1, 0)
    for k in (1, 2):
        ops.node(90 + k, 6.0, 3.5 * k)
        ops.fix(90 + k, 1, 1, 1)
        element("zeroLength", 90 + k, 10 * k + 1, "-mat", 3, "-dir", 1)
    found = resolved()
    assert ends(found.study.drift_list) == [(n, n + 10) for n in (1, 11, 21, 3, 13, 23)]
    assert found.warnings == ()
    assert not any("base springs" in note for note in found.notes)


def space_frame(levels):
    """Two bays each way, with rigid floors. Node 10 k + c is on level k, and 10 k is that floor's master."""
    start(3, 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    section = (0.02, 2e8, 8e7, 1e-4, 3e-4, 3e-4)
    for k, level in enumerate(levels):
        for c in range(9):
            node = 10 * k + c + 1
            ops.node(node, 6.0 * (c % 3), 6.0 * (c // 3), float(level))
            if not k:
                ops.fix(node, *[1] * 6)
                continue
            element("elasticBeamColumn", node - 10, node, *section, 1)
            for other in [node - 1] * bool(c % 3) + [node - 3] * (c > 2):
                element("elasticBeamColumn", other, node, *section, 2)
        if k:
            ops.node(10 * k, 6.0, 6.0, float(level), "-mass", 90.0, 90.0, 0.0, 0.0, 0.0, 2000.0)
            ops.fix(10 * k, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, 10 * k, *range(10 * k + 1, 10 * k + 10))


@pytest.mark.parametrize(
    ("held", "lowest"),
    [
        ({10: (1, 1, 0, 0, 0, 1)}, {"x": "2", "y": "2"}),
        ({11: (1, 0, 0, 0, 0, 0), 19: (1, 0, 0, 0, 0, 0)}, {"x": "2", "y": "1"}),
        ({11: (1, 0, 0, 0, 0, 0)}, {"x": "1", "y": "1"}),
    ],
    ids=["all round", "on two sides", "on one side, about which it twists"],
)
def test_basement_held_through_its_diaphragm(held, lowest):
    space_frame([0, 3, 6])
    for node, flags in held.items():
        ops.fix(node, *flags)
    drifts = resolved(("x", "y")).study.drift_list
    assert {axis: min(d.name[-1] for d in drifts if d.direction == axis) for axis in "xy"} == lowest


@pytest.mark.parametrize("count", [1, 2])
def test_first_story_starts_at_the_ground_floor_even_without_beams_there(count):
    frame([-4, -2, 0, 3, 6], columns=count, beams=False)
    columns(1, 4, count)
    for c in range(1, count + 1):
        ops.fix(c, 1, 1, 1)
        ops.fix(10 + c, 1, 0, 0)
        ops.fix(20 + c, 1, 0, 0)
    for k in (3, 4) if count > 1 else ():
        member(10 * k + 1, 10 * k + 2)
    drifts = resolved().study.drift_list
    assert [(drift.nodes, drift.limit) for drift in drifts[:2]] == [((21, 31), 0.03), ((31, 41), 0.03)]
    assert len(drifts) == 2 * count


def isolate(kind, i, j):
    if kind == "twoNodeLink":
        element(kind, i, j, "-mat", 2, 3, 2, "-dir", 1, 2, 3)
    elif kind == "zeroLength":
        element(kind, i, j, "-mat", 3, 2, 2, "-dir", 1, 2, 3)
    elif kind == "soft beam":
        element("elasticBeamColumn", i, j, 0.5, 2e8, 3.4e-9, 1)
    else:
        element(kind, i, j, 1e6, 20.0, 0.1, 0.0, 2.0, "-P", 2, "-Mz", 2)


@pytest.mark.parametrize(
    ("kind", "gap"),
    [("twoNodeLink", 0.3), ("soft beam", 0.3), ("elastomericBearingPlasticity", 0.5), ("zeroLength", 0.0)],
)
@pytest.mark.parametrize("count", [1, 3])
def test_stories_start_above_the_isolators(kind, gap, count):
    frame([-gap, 0, 3, 6], count)
    columns(2, 3, count)
    for c in range(1, count + 1):
        ops.fix(c, 1, 1, 1)
        isolate(kind, c, 10 + c)
    if count == 1:
        ops.fix(11, 0, 0, 1)
    found = resolved()
    assert [(d.nodes, d.limit) for d in found.study.drift_list[:2]] == [((11, 21), 0.03), ((21, 31), 0.03)]
    assert len(found.study.locations) == 4
    (warning,) = found.warnings
    advised = tomllib.loads("entry = " + re.search(r"\{.*\}", warning)[0].replace("...", "0.25"))["entry"]
    assert advised["nodes"] == [1, 11]
    assert resolved(drifts={"list": [*found.study.drift_list, advised]}).warnings == ()


def test_isolators_between_two_stories():
    frame([0, 3, 3.4, 6.4])
    columns(1, 1)
    columns(3, 3)
    for c in (1, 2, 3):
        ops.fix(c, 1, 1, 1)
        isolate("twoNodeLink", 10 + c, 20 + c)
    found = resolved()
    assert ends(found.study.drift_list) == [(1, 11), (21, 31), (3, 13), (23, 33)]
    assert "nodes = [11, 21]" in found.warnings[0]


def short_story():
    frame([0, 3, 3.4, 6.4])
    columns(1, 3)
    for c in (1, 2, 3):
        ops.fix(c, 1, 1, 1)


def hanging():
    frame([0, -3, -6])
    columns(1, 2)
    for c in (1, 2, 3):
        ops.fix(c, 1, 1, 1)


def filled_in(text):
    """What the engineer does: remove the # signs from each marked key."""
    marked = re.compile(r"(?m)^# \w+ = (\[  # FILL IN.*\n(#.*\n)*?# \]|.*# FILL IN.*)$")
    return marked.sub(lambda found: re.sub(r"(?m)^# ", "", found[0]), text)


@pytest.mark.parametrize(
    ("build", "keys"),
    [
        (short_story, ["drifts.list", "dampers.list"]),
        (lambda: stick(1, 0.0, "zeroLength", "free"), ["drifts.limit"]),
        (hanging, ["model.vertical"]),
    ],
)
def test_a_draft_is_refused_until_it_is_filled_in(build, keys):
    build()
    geometry = extract(None, None).geometry
    draft = layout.draft(study(), geometry)
    assert list(draft.blanks) == keys
    text = layout.draft_text(draft, "frame.py", [])
    with pytest.raises(InputError, match=keys[0]):
        layout.resolve(Study.model_validate(tomllib.loads(text)), geometry)
    complete = Study.model_validate(tomllib.loads(filled_in(text)))
    assert complete.failures[0].count == 1
    if keys == ["model.vertical"]:
        assert complete.model.vertical == "y"
    else:
        assert layout.resolve(complete, geometry).study.locations


def test_a_model_with_a_layout_needs_no_draft():
    stick(2, 3.0, "zeroLength", "fixed")
    assert layout.draft(study(), extract(None, None).geometry) is None
