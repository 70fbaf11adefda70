"""Results, schedules and the engine, through the public names."""

import json
from itertools import product

import numpy as np
import pytest
from small import ROOT, frame, motion, noise

import fsopensees
from fsopensees import InputError
from fsopensees.storage.given import Schedule
from fsopensees.storage.schedule import read_schedule
from fsopensees.study.request import request

C = {"1a": 1500.5, "1b": 900.0, "2a": 0.0, "2b": 250.0}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return frame(tmp_path_factory.mktemp("frame"))


@pytest.fixture(scope="module")
def checked(study):
    return fsopensees.check(study, C, validate=False)


def test_the_public_names_are_these():
    assert [name for name in dir(fsopensees) if getattr(fsopensees, name)] == [
        *("AnalysisError", "Engine", "FsopenseesError", "InputError", "Motion", "Result"),
        *("check", "design", "inspect", "load", "read_records", "sweep", "validate"),
    ]


def test_the_library_prints_nothing_unless_asked(study, capfd):
    said = []
    fsopensees.design(study, progress=said.append)
    assert capfd.readouterr() == ("", "")
    assert any(text.startswith("OpenSees: ") for text in said)


def test_a_saved_result_loads_whole_and_saves_again(checked, tmp_path):
    checked.save(tmp_path, report=False)
    loaded = fsopensees.load(tmp_path)
    assert loaded.to_dict() | {"outputs": {}, "saved_in": None} == checked.to_dict()
    loaded.save(tmp_path, report=False)
    assert str(loaded).startswith(("Not validated", "Limits NOT met"))


def test_a_result_of_format_1_opens_whole():
    path = ROOT / "tests/storage/format-1.json"
    stored, loaded = json.loads(path.read_text(encoding="ascii")), fsopensees.load(path)
    assert stored.items() <= loaded.to_dict().items()
    assert list(loaded.dampers.index) == [damper["name"] for damper in stored["dampers"]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "not a whole result"),
        ("[]", "not a whole"),
        ('{"format_version": 1}', "feasible"),
        ('{"format_version": 9}', "upgrade"),
    ],
)
def test_a_foreign_result_is_neither_loaded_nor_replaced(checked, tmp_path, text, words):
    (tmp_path / "result.json").write_text(text, encoding="ascii")
    with pytest.raises(InputError, match=words):
        fsopensees.load(tmp_path)
    with pytest.raises(InputError, match="would be replaced"):
        checked.save(tmp_path, report=False)
    assert [path.name for path in tmp_path.iterdir()] == ["result.json"]


def test_a_report_of_an_earlier_design_does_not_outlive_it(checked, tmp_path):
    checked.save(tmp_path)
    checked.save(tmp_path, report=False)
    assert not (tmp_path / "report.html").exists()


def test_the_schedule_covers_every_scenario_and_record(study, checked):
    engine, c = fsopensees.inspect(study), np.array(list(C.values()))
    strokes, forces = [], []
    for scenario, record in product(range(len(engine.scenarios)), engine.records):
        stroke = engine.history(c, record, scenario)["S1"].to_numpy() * 6 / np.hypot(6, 3)
        velocity = [0.0]
        for step in np.diff(stroke):  # the trapezoidal rule, backwards
            velocity.append(2 * step / 0.02 - velocity[-1])
        strokes.append(np.abs(stroke).max())
        forces.append(engine.scenarios[scenario, 1] * c[1] * np.abs(velocity).max())
    damper = checked.to_dict()["dampers"][1]
    assert (damper["stroke"], damper["force"]) == pytest.approx((max(strokes), max(forces)), rel=1e-8)
    assert damper["force"] > 1.2 * max(forces[:2])  # more than when intact


def test_the_engines_gradients_match_finite_differences(study):
    engine, c = fsopensees.inspect(study), np.array([300.0, 200.0, 100.0, 50.0])
    ratios, gradients = engine.peaks(c, "r2", scenario=1)
    differences = [
        (engine.peaks(c + e, 1, 1)[0] - engine.peaks(c - e, 1, 1)[0]) / 0.02 for e in 0.01 * np.eye(4)
    ]
    assert gradients == pytest.approx(np.transpose(differences), abs=1e-6 * np.abs(gradients).max())
    assert ratios * 0.015 == pytest.approx(engine.history(c, 1, 1).abs().max().to_numpy())
    m = engine.matrices
    assert m["M"].sum() == pytest.approx(50)
    with pytest.raises(InputError, match="4 coefficients"):
        engine.peaks([1, 2])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Dampers, rev. B\r\n\r\nName;C (kN·s/m)\r\n1A;1500,5\r\n1b;900\r\n;\r\n2b;250\r\n", "cp1252"),
        ('c [kNs/m]\tname\n1.5005D3\t"1a"\n900\t1b\n250\t2b\n', "utf-16"),
    ],
)
def test_a_schedule_as_a_spreadsheet_saves_it(study, tmp_path, text, encoding):
    (tmp_path / "d.csv").write_bytes(text.encode(encoding))
    c, warnings = Schedule(read_schedule(tmp_path / "d.csv")).coefficients(request(study, {}).study)
    assert c.tolist() == list(C.values())
    assert warnings == ['The design does not list "2a", taken as empty.']


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,c\n1c,5\n", "line 2.*no such location"),
        ("name,c\n1a,5\n1a,6\n", "line 3.*twice"),
        ("name,c\n1a,-5\n", "zero or a positive"),
        ("name,c (kip s/in)\n1a,5\n", "convert it"),
        ("name,c (mN s/m)\n1a,5\n", "convert it"),
        ("name,c,units\n1a,5,N-mm\n", "convert it"),
        ("name,c,Unit\n1a,5,kip s/in\n", "convert it"),
        ("name,c,Exponent,unit\n1a,5,0.5,pcs\n", "alpha is 0.5"),
        ("name,c,alpha\n1a,5,0.5\n", "alpha is 0.5"),
        ("name,c,node_i,node_j\n1a,5,2,11\n", "its nodes are"),
        ("name,c\n", "lists no damper"),
    ],
)
def test_a_schedule_that_does_not_fit_the_study_is_refused(study, tmp_path, text, words):
    (tmp_path / "d.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        Schedule(read_schedule(tmp_path / "d.csv")).coefficients(request(study, {}).study)


def test_a_coarse_step_is_warned_of_and_substeps_cure_it(study):
    coarse = motion(1, dt=0.05)
    assert "set substeps = 3" in "".join(fsopensees.check(study, C, records=coarse, validate=False).warnings)
    cured = fsopensees.check(study, C, records={"files": coarse, "substeps": 3})
    assert "substeps" not in "".join(cured.warnings)
    assert cured.validation["max_relative_error"] < 1e-6


def test_a_record_that_ends_before_the_peak_is_warned_of(study):
    pulse = fsopensees.Motion.from_array(
        [*0.01 * noise(0, 100), 9, 9, 9, 9], dt=0.02, units="m/s2", name="cut"
    )
    assert "after the end of cut" in "".join(
        fsopensees.check(study, {}, records=pulse, validate=False).warnings
    )


def test_damping_that_no_building_has_is_refused(tmp_path):
    study = frame(tmp_path)
    with open(study["model"]["script"], "a", encoding="utf-8") as script:
        script.write("ops.rayleigh(60.0, 0.0, 0.0, 0.0)\n")
    with pytest.raises(InputError, match="which no building has"):
        fsopensees.design(study)


def test_arguments_of_the_wrong_kind_raise_the_packages_own_error(study, checked):
    calls = [
        lambda: fsopensees.design(study, jobs="2"),
        lambda: fsopensees.design(5),
        lambda: fsopensees.design(study, records=np.ones(100)),
        lambda: fsopensees.check(study, [1, 2, 3, 4]),
        lambda: fsopensees.validate(checked),
        lambda: checked.save(None),
    ]
    for call in calls:
        with pytest.raises(InputError):
            call()


def test_scale_applies_to_arrays(study, checked):
    doubled = fsopensees.check(study, C, records={"scale": 2}, validate=False)
    assert doubled.max_ratio == pytest.approx(2 * checked.max_ratio)
