"""Plans and elevations, of a stored result that is given other shapes."""

import re
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small import ROOT

from fsopensees.report.figures import building_views, figure, sheets
from fsopensees.report.grid import Grid
from fsopensees.storage.folder import load

STORED = load(ROOT / "tests/storage/format-1-sizes.json")


def built(xs, ys, zs, dampers, turn=0.0):
    """Columns and beams on a grid, turned about z, and dampers between the nodes with these indices."""
    cos, sin = np.cos(turn), np.sin(turn)

    def at(i, j, k):
        return float(cos * xs[i] - sin * ys[j]), float(sin * xs[i] + cos * ys[j]), float(zs[k])

    nodes = set(product(*(range(len(lines)) for lines in (xs, ys, zs))))
    steps = [
        (node, tuple(np.add(node, step).tolist())) for node in sorted(nodes) for step in np.eye(3, dtype=int)
    ]
    members = [(at(*a), at(*b)) for a, b in steps if b in nodes and b[2]]
    rows = [
        STORED.dampers[0].model_copy(
            update={
                "name": f"V{k}",
                "c": 1000.0 + k,
                "devices": 1,
                "ends": (at(*a), at(*b)),
                "axis": (1, 0, 0),
            }
        )
        for k, (a, b) in enumerate(dampers)
    ]
    drifts = [
        STORED.responses[0].model_copy(update={"points": (at(0, 0, a), at(0, 0, b))})
        for a, b in pairwise(range(len(zs)))
    ]
    building = STORED.building.model_copy(update={"members": members, "vertical": "z"})
    design = STORED.design.model_copy(update={"c": (1.0,) * max(len(rows), len(STORED.dampers))})
    return STORED.model_copy(
        update={"building": building, "dampers": rows, "responses": drifts, "design": design}
    )


def texts(drawn):
    return [text.get_text() for sheet in drawn for text in sheet.axes[0].texts]


def labels(drawn):
    """Without the ratios of their failures."""
    return sorted(
        re.sub(r" \(.*\)", "", text).replace("\n", ": ") for text in texts(drawn) if text.startswith("V")
    )


def around(bays_x, bays_y, stories):
    """A diagonal at each end of each face, in every story."""
    along_x = [((i, j), (i + d, j)) for j in (0, bays_y) for i, d in ((0, 1), (bays_x, -1))]
    along_y = [((i, j), (i, j + d)) for i in (0, bays_x) for j, d in ((0, 1), (bays_y, -1))]
    return [((*a, k), (*b, k + 1)) for k in range(stories) for a, b in along_x + along_y]


OFFICE = 8.0 * np.arange(5), 8.0 * np.arange(4), [0, 4.8, 8.8, 12.8], around(4, 3, 3)
SHAPES = {
    "office": built(*OFFICE),
    "turned": built(*OFFICE, turn=0.5),
    "fifty stories": built(
        [0, 6, 12], [0], 3.5 * np.arange(51), [((0, 0, k), (1, 0, k + 1)) for k in range(50)]
    ),
    "crossed": built([0, 6], [0], [0, 3], [((0, 0, 0), (1, 0, 1)), ((1, 0, 0), (0, 0, 1))] * 2),
    "stick": built([0], [0], 3.0 * np.arange(7), [((0, 0, k), (0, 0, k + 1)) for k in range(6)] * 2),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_damper_has_its_name_and_size_once_on_sheets_that_fit_a_page(shape):
    found = SHAPES[shape]
    for name in ["elevations", *["plans"] * (shape in ("office", "turned"))]:
        drawn = sheets(found, name)
        assert labels(drawn) == sorted(f"{d.name}: {d.c:,.0f}" for d in found.dampers)
        assert max(sheet.get_figheight() for sheet in drawn) < 8.2


def test_an_office_has_its_grid_and_bays_of_over_an_inch():
    found = SHAPES["office"]
    drawn = sheets(found, "elevations")
    titles = ["Line 1, at y = 0 m", "Line 4, at y = 24 m", "Line A, at x = 0 m", "Line E, at x = 32 m"]
    assert [text for text in texts(drawn) if text.startswith("Line")] == titles
    places = {text.get_text(): text.get_position() for text in drawn[0].axes[0].texts}
    assert [places[name][0] for name in "BCDE"] == [places[x][0] for x in ("8", "16", "24", "32")]
    assert places["B"][0] - places["A"][0] > 1
    assert labels([figure(found, "elevations")]) == labels(drawn)
    assert "Story at z = 4.8 to 8.8 m" in texts(sheets(found, "plans"))
    assert Grid(found).place((8, 24, 0), (8, 24, 4.8)) == "B/4"
    assert Grid(found).place((7, 24, 0)) == "(7, 24)"


@pytest.mark.parametrize("stories", [4, 10, 20])
def test_a_name_stands_in_its_dampers_own_story(stories):
    dampers = [((side, 0, k), (1, 0, k + 1)) for k in range(1, stories - 1) for side in (0, 2)]
    found = built([0, 7, 14], [0], 3.5 * np.arange(stories + 1), dampers)
    spans = {damper.name: sorted(end[2] for end in damper.ends) for damper in found.dampers}
    for sheet in sheets(found, "elevations"):
        written = [(text.get_text(), *text.get_position(), text.get_ha()) for text in sheet.axes[0].texts]
        floors = {float(text): y for text, _, y, align in written if align == "right"}
        for text, _, y, _ in written:
            if (name := re.split("[\n: ]", text)[0]) in spans:
                assert floors[spans[name][0]] < y < floors[spans[name][1]]


NODES = st.tuples(st.integers(0, 2), st.integers(0, 2), st.integers(0, 2))


@settings(max_examples=25)
@given(
    st.lists(st.tuples(NODES, NODES), min_size=1, max_size=6),
    st.sampled_from([0.0, 0.3]),
    st.sampled_from([1, 1e3]),
)
def test_any_damper_is_in_one_plan_and_in_an_elevation_at_its_true_length(dampers, turn, unit):
    grid = Grid(
        built(
            unit * np.array([0, 5, 12]), unit * np.array([0, 4, 9]), unit * np.array([0, 4, 7]), dampers, turn
        )
    )
    assert sorted(k for view in building_views.plans(grid) for k in view.dampers) == list(range(len(dampers)))
    drawn = {k: ends for view in building_views.elevations(grid) for k, ends in view.dampers.items()}
    for k, ends in enumerate(grid.dampers):
        assert np.linalg.norm(np.diff(drawn[k], axis=0)) == pytest.approx(
            np.linalg.norm(np.diff(ends, axis=0))
        )


def test_a_mesh_does_not_give_a_grid_line_for_each_node():
    lines = Grid(built(np.linspace(0, 20, 101), [0], [0, 3], [((0, 0, 0), (100, 0, 1))])).lines[0]
    assert 10 < len(lines) <= 24
    assert not {"I", "O"} & set(lines)
