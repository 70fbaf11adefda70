"""Members' forces against `localForce` in plain OpenSees histories, and limits on them."""

import numpy as np
import pytest
from loaded_frames import COLUMNS, DIAGONALS, HEIGHTS, RECORD, history, local_forces, members, plane, study
from small import evidence_of, prepared
from towers import Tower

import fsopensees
from fsopensees import InputError
from fsopensees.building.building import read_building
from fsopensees.building.members import plastic_shares
from fsopensees.evidence import measured
from fsopensees.problem import Acting, Trial, peaks_of
from fsopensees.progress import Reporter
from fsopensees.study.request import request
from fsopensees.surrogate.hinges import hinged
from fsopensees.surrogate.yielding_parts import read_yielding_parts

GIVEN = {"1": 2500.0, "2": 1500.0, "3": 600.0}
ALONG_X = [place | {"direction": "x"} for place in DIAGONALS]


def assert_alike(ours, true, tolerance):
    for tag, peaks in true.items():
        for action, value in peaks.items():
            allowed = tolerance * (peaks["compression"] if action == "tension" else value)
            assert ours[tag][action] == pytest.approx(value, abs=allowed), (tag, action)


def test_a_plane_frame_with_gravity_and_p_delta(tmp_path):
    tables = study(tmp_path, plane(), members={"list": [{"element": 112}]})
    result = fsopensees.check(tables, GIVEN)
    found = members(result)
    assert set(found) == {*COLUMNS, 112}
    assert_alike(found, local_forces(tables, result, list(found)), 0.003)
    bare = fsopensees.check(tables, dict.fromkeys(GIVEN, 0.0), validate=False)
    without = {tag: member["bare"] for tag, member in found.items()}
    assert_alike(without, local_forces(tables, bare, COLUMNS, lost=()), 0.01)
    assert set(members(bare)) == {112}
    assert max(result.to_dict()["review"]["errors"].values()) < 0.01


@pytest.mark.parametrize("up", ["z", "y"])
def test_a_space_frame_with_gravity_and_p_delta(tmp_path, up):
    dampers = [{"name": "1", "nodes": [1, 13]}, {"name": "2", "nodes": [14, 22]}]
    tables = study(tmp_path, Tower(up=up).commands(), dampers)
    result = fsopensees.check(tables, {"1": 1500.0, "2": 700.0}, validate=False)
    found = members(result)
    assert set(found) == {11, 12, 13, 14, 21, 22, 23, 24}
    assert_alike(found, local_forces(tables, result, list(found)), 0.005)


def test_horizontal_dampers_load_the_columns_as_chevron_braces_do(tmp_path):
    (tmp_path / "real").mkdir()
    on_braces = [{"name": str(s), "nodes": [10 * s + 5, 10 * s + 2], "direction": "x"} for s in (1, 2, 3)]
    real = study(tmp_path / "real", plane(chevrons=True), on_braces)
    braced = fsopensees.check(real, GIVEN, validate=False)
    true = local_forces(real, braced, COLUMNS)
    assert_alike(members(braced), true, 0.005)
    assert not any(member["couple"] for member in members(braced).values())

    tables = study(tmp_path, plane(), ALONG_X)
    result = fsopensees.check(tables, GIVEN)
    assert_alike(members(result), true, 0.05)
    assert [tag for tag, member in members(result).items() if member["couple"]] == [11, 21, 12, 22]
    assert local_forces(tables, result, [11])[11]["compression"] < 0.9 * true[11]["compression"]
    assert result.to_dict()["review"]["errors"]["axial force"] < 0.005


def test_uplift_counts_the_braces_that_stand_on_the_footing(tmp_path):
    on_braces = [{"name": str(s), "nodes": [10 * s + 5, 10 * s + 2], "direction": "x"} for s in (1, 2, 3)]
    tables = study(tmp_path, plane(weight=4.0, chevrons=True), on_braces, failures=[])
    result = fsopensees.check(tables, GIVEN, validate=False)

    def read(ops, _):
        ops.reactions()
        return [-ops.nodeReaction(1, 2), -ops.eleForce(11, 2)]

    support, column = history(tables, result, {}, read).max(axis=0)
    assert result.to_dict()["review"]["footings"][0]["uplift"]["value"] == pytest.approx(support, rel=0.005)
    assert column < 0.8 * support


def test_a_damper_that_shows_no_bay_leaves_its_columns_unchecked(tmp_path):
    tables = study(tmp_path, plane(), [{"name": "1", "nodes": [11, 21], "direction": "x"}, DIAGONALS[2]])
    result = fsopensees.check(tables, {"1": 900.0, "3": 500.0}, validate=False)
    assert [tag for tag, member in members(result).items() if not member["checked"]] == [11, 21, 31]
    assert any("11, 21, 31 are NOT checked" in warning for warning in result.warnings)
    with pytest.raises(InputError, match='element 11: damper "1" acts along an axis.*no bay'):
        fsopensees.design(tables, members={"list": [{"element": 11, "compression": 900}]})


def test_uplift_story_shears_and_the_makers_figures(tmp_path):
    tables = study(tmp_path, plane(weight=4.0), failures=[])
    result = fsopensees.check(tables, GIVEN, validate=False)
    review, axis = result.to_dict()["review"], np.array([6.0, 4.0]) / np.hypot(6, 4)

    def read(ops, elements):
        floors = [[ops.nodeAccel(10 * floor + k, 1) for k in (1, 2, 3)] for floor in (1, 2, 3)]
        pull, column = ops.eleForce(elements["1"], 5), ops.eleForce(11, 2)
        return [*np.sum(floors, axis=1), floors[2][0], pull - column, axis @ ops.nodeVel(12)[:2]]

    rows = history(tables, result, {}, read)
    inertia = 14 * (rows[:, :3] + 3 * RECORD.acceleration[:, None])
    shears = [s["peak"]["value"] for s in review["stories"] if s["kind"] == "story shear"]
    assert shears == pytest.approx([np.abs(inertia[:, k:].sum(axis=1)).max() for k in range(3)], rel=0.003)
    roof = next(s for s in review["stories"] if s["name"] == "L3")
    assert 9.80665 * roof["peak"]["value"] == pytest.approx(
        np.abs(rows[:, 3] + RECORD.acceleration).max(), 0.003
    )
    assert review["footings"][0]["node"] == 1
    assert review["footings"][0]["uplift"]["value"] == pytest.approx(rows[:, 4].max(), rel=0.005)
    assert any(warning.startswith("There is uplift at the supports 1, 2") for warning in result.warnings)
    power, duty = 2500 * rows[:, 5] ** 2, review["duties"][0]
    assert duty["power"]["value"] == pytest.approx(power.max(), rel=0.005)
    assert duty["energy"]["value"] == pytest.approx(RECORD.dt * power.sum(), rel=0.01)

    drifts = history(tables, result, {}, lambda ops, _: [ops.nodeDisp(10 * k + 1, 1) for k in range(4)])
    (table,) = review["demands"]
    demands = dict(zip(map(tuple, table["columns"]), table["rows"]["sine"], strict=True))
    ratios = np.abs(np.diff(drifts - drifts[0])).max(axis=0) / np.diff(HEIGHTS)
    assert [demands["PID", story, 1] for story in (1, 2, 3)] == pytest.approx(ratios, rel=0.01)
    assert demands["PFA", 0, 1] == pytest.approx(RECORD.pga / 9.80665)


def test_new_tension_is_warned_of_and_a_heavy_frame_has_none(tmp_path):
    def warnings(weight):
        return " ".join(fsopensees.check(study(tmp_path, plane(weight)), GIVEN, validate=False).warnings)

    assert "cause or raise tension in the members" in warnings(8.0)
    assert "tension" not in warnings(90.0)
    assert "uplift" not in warnings(90.0)


@pytest.mark.parametrize(("action", "alpha"), [("compression", 1), ("tension", 1), ("compression", 0.5)])
def test_a_limit_on_a_column_moves_the_dampers_to_another_bay(tmp_path, action, alpha):
    other = [{"name": f"{s}b", "nodes": [10 * s - 8, 10 * s + 3], "cost": 1.2} for s in (1, 2, 3)]
    dampers = {"c_max": 1e4, "list": DIAGONALS + other, "alpha": alpha, "brace_stiffness": 1e6}
    tables = study(tmp_path, plane(weight=20.0), drifts={"limit_ratio": 0.005}, failures=[])
    free = fsopensees.design(tables, dampers=dampers, validate=False)
    limit = {"compression": 0.93 * members(free)[11]["compression"], "tension": 0}[action]
    assert members(free)[11][action] > limit
    result = fsopensees.design(tables, dampers=dampers, members={"list": [{"element": 11, action: limit}]})
    assert result.passed
    before, after = (sum(r.coefficients[place["name"]] for place in other) for r in (free, result))
    assert after > before + 0.05 * result.total_damping
    assert members(result)[11][action] == pytest.approx(limit, abs=0.5)
    assert result.validation["max_ratio"] == pytest.approx(1, abs=0.003)
    result.save(tmp_path / "out", report=False)
    assert fsopensees.load(tmp_path / "out").to_dict()["members"] == result.to_dict()["members"]


def test_where_the_frame_yields_the_forces_are_those_of_opensees(tmp_path):
    tables = study(
        tmp_path, plane(hinge=70.0), failures=[], members={"list": [{"element": 12, "moment": 500}]}
    )
    result = fsopensees.check(tables, GIVEN, model={"yielding": True})
    stored = result.to_dict()
    assert stored["review"]["source"] == stored["review"]["bare_source"] == "opensees"
    assert_alike(members(result), local_forces(tables, result, COLUMNS, lost=()), 0.003)
    elastic = members(fsopensees.check(tables, GIVEN, validate=False))
    assert elastic[12]["moment"] > 1.3 * members(result)[12]["moment"]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([{"element": 14}], "element 14 is not in the model; the nearest tags are 12 and 13"),
        ([{"element": 11}, {"element": 11}], "element 11 is listed twice"),
        ([{"element": 11, "compression": 50}], "under gravity alone its compression is 1"),
        ([{"element": 211, "moment": 5}], "element 211: it carries no moment"),
        ([{"element": 11, "tension": -1}], "greater than or equal to 0"),
    ],
)
def test_mistakes(tmp_path, entries, message):
    with pytest.raises(InputError, match=message):
        fsopensees.design(study(tmp_path, plane(chevrons=True), members={"list": entries}))


@pytest.mark.parametrize("floors", ["master", "flexible"])
def test_story_shears_and_columns_follow_a_mass_that_is_moved(tmp_path, floors):
    tower, dampers = Tower(floors), [{"name": "1", "nodes": [1, 13]}, {"name": "2", "nodes": [11, 23]}]
    tables = study(tmp_path, tower.commands(), dampers, failures=[])

    def peaks(**model):
        stored = fsopensees.check(tables, {"1": 900.0, "2": 500.0}, model=model, validate=False).to_dict()
        return [s["peak"]["value"] for s in stored["review"]["stories"]] + [
            m["moment"] for m in stored["members"]
        ]

    by_hand = [peaks(script=tower.script(tmp_path, position)) for position in ("", "+y", "-y")]
    assert peaks(eccentricity=0.05) == pytest.approx(np.max(by_hand, axis=0), rel=1e-6)
    assert np.max(by_hand, axis=0) != pytest.approx(by_hand[0], rel=0.01)


def test_the_engine_relieves_a_column_that_yields(tmp_path):
    surrogate = prepared(study(tmp_path, plane(hinge=70.0), failures=[]), model={"yielding": True})
    building = surrogate.building
    c = np.array([*GIVEN.values()])
    outcome = evidence_of(surrogate, c).outcomes[Trial(0, 0)]
    column = next(member for member in building.frame.instruments.members if member.tag == 12)
    responses = [response for response in column.responses if response.kind != "tension"]
    fitted = hinged(surrogate, read_yielding_parts(building.frame), [outcome.basic])
    elastic, yielding = (
        peaks_of(b.problem.analyser, Acting.of(c), responses, [0])[0, 0] for b in (surrogate, fitted)
    )
    assert yielding == pytest.approx(measured(outcome, responses), rel=0.05)
    assert elastic[2] > 1.3 * yielding[2]


def test_sensors_are_made_of_a_space_members_basic_forces(tmp_path):
    commands = [
        ("element", "forceBeamColumn", *c[2:5], c[-1], 1) if c[:2] == ("element", "elasticBeamColumn") else c
        for c in Tower().commands()
    ]
    commands[1:1] = [
        ("uniaxialMaterial", "Steel01", 3, 1e3, 3e4, 0.05),
        ("uniaxialMaterial", "Elastic", 4, 6e6),
        ("uniaxialMaterial", "Elastic", 5, 2e4),
        ("section", "Aggregator", 1, 4, "P", 3, "Mz", 5, "My", 5, "T"),
        ("beamIntegration", "Lobatto", 1, 1, 4),
    ]
    frame = read_building(
        request(study(tmp_path, commands, [{"name": "1", "nodes": [1, 13]}]), {}), Reporter()
    ).frame
    parts, count = read_yielding_parts(frame), len(frame.instruments.member_sensors)
    basic = [(component.element, k % 6) for k, component in enumerate(parts.components)]
    made = (plastic_shares(frame.instruments, frame.extracted.geometry, basic) * parts.roots) @ parts.rows
    read = frame.full.sensors.motion.toarray()[:count]
    assert (np.abs(made[:count] - read).max(axis=1) < 1e-4 * np.abs(read).max(axis=1)).all()
