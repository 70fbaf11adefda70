"""A verdict stands only over the design that OpenSees ran."""

import json
import shutil
from dataclasses import replace

import pytest
from small import STUDY, project

import fsopensees
from fsopensees import InputError
from fsopensees.study.coefficient_unit import unit_fault
from fsopensees.study.units import Units
from fsopensees.verification import runner

NONLINEAR = STUDY.replace("c_max = 3000", "c_max = 3000\nalpha = 0.3\nbrace_stiffness = 40000")
WEAK = {"1a": 11.25, "1b": 11.25, "2a": 0.0, "2b": 0.0}


def edit(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = project(tmp_path_factory.mktemp("edits"), NONLINEAR.split("[[failures]]")[0])
    edit(study, '["records"]', '["records/r1.txt"]')
    fsopensees.check(study, WEAK, validate=False).save(study.parent / "out")
    return study


@pytest.fixture
def failing(study, tmp_path):
    """A nonlinear design that is too weak."""
    return shutil.copytree(study.parent / "out", tmp_path / "out")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("dampers.py", "11.25", "900.0", "dampers.py has been edited, and may no longer add"),
        ("dampers.py", "factors.get(name, 1.0)", "factors.get(name, 80.0)", "dampers.py has been edited"),
        ("dampers.tcl", "11.25", "900.0", "dampers.tcl has been edited, and may no longer add"),
        ("dampers.csv", "11.25", "900.0", "dampers.csv has been edited, and no longer lists"),
        ("dampers.csv", ",0.3,", ",1.0,", "dampers.csv has been edited, and no longer lists"),
        ("report.html", "NOT met", "met", "report.html has been edited"),
        ("result.json", "11.25", "900.0", "total_damping is 22.5, but the coefficients add up to 1800"),
    ],
)
def test_validate_refuses_a_folder_whose_files_disagree(failing, name, old, new, words):
    edit(failing / name, old, new)
    before = {path.name: path.read_bytes() for path in failing.iterdir()}
    with pytest.raises(InputError, match=words):
        fsopensees.validate(failing)
    assert {path.name: path.read_bytes() for path in failing.iterdir()} == before


def test_an_edit_while_opensees_runs_is_refused_too(failing):
    def meanwhile(text):
        if text.startswith("OpenSees"):
            (failing / "dampers.csv").write_text("name,c\n1a,900\n", encoding="utf-8")

    with pytest.raises(InputError, match="no longer lists"):
        fsopensees.validate(failing, progress=meanwhile)


def test_comments_and_a_spreadsheet_change_no_design_and_a_missing_export_is_written_again(failing):
    tcl = (failing / "dampers.tcl").read_bytes()
    for name in ("dampers.tcl", "report.html"):
        (failing / name).unlink()
    edit(failing / "dampers.py", "DAMPERS = {", "# Checked on site.\r\nDAMPERS = {")
    (failing / "dampers.csv").write_text("name;c;maker\n1a;11,25;A\n1b;11,25;A\n", encoding="utf-16")
    found = fsopensees.validate(failing)
    assert not found.passed and found.validation["max_ratio"] > 1.05
    assert sum("holds the same dampers" in warning for warning in found.warnings) == 2
    assert (failing / "dampers.tcl").read_bytes() == tcl
    assert b"Checked on site" in (failing / "dampers.py").read_bytes()
    assert set(found.to_dict()["outputs"]) == {"dampers.tcl", "members.csv", "devices.csv", "demands.csv"}


def test_every_file_follows_a_design_that_was_changed_throughout_result_json(failing, empty_store):
    """The histories that were stored for the first design must not be taken for the second's."""
    weak = fsopensees.validate(failing, all_cases=True)
    edit(failing / "result.json", "11.25", "400.5")
    for key in ("total", "total_damping"):
        edit(failing / "result.json", f'"{key}": 22.5', f'"{key}": 801.0')
    said = []
    strong = fsopensees.validate(failing, all_cases=True, progress=said.append)
    assert strong.max_ratio != pytest.approx(weak.max_ratio, rel=0.05)
    assert not [text for text in said if "Resuming" in text]
    for name in ("dampers.py", "dampers.tcl", "dampers.csv", "report.html"):
        assert b"400.5" in (failing / name).read_bytes()
    assert json.loads((failing / "result.json").read_bytes())["max_ratio"] == strong.max_ratio


def test_opensees_disagrees_with_an_export_that_is_one_percent_wrong(tmp_path, monkeypatch):
    def wrong(dampers, *rest, right=runner.python_export, **named):
        return right([replace(damper, c=1.01 * damper.c) for damper in dampers], *rest, **named)

    monkeypatch.setattr(runner, "python_export", wrong)
    found = fsopensees.check(project(tmp_path), dict.fromkeys(WEAK, 1000.0), failures=[])
    assert not found.passed and "OpenSees disagrees" in str(found)
    assert found.validation["max_relative_error"] > 1e-4


@pytest.mark.parametrize("text", ["name,c [kN s/m]\n1a,5\n", "name,c (kN-m),units\n1a,5,kN (s/m)^0.5\n"])
def test_a_schedule_whose_unit_has_another_exponent_is_refused(study, tmp_path, text):
    (tmp_path / "d.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"line 2.*another exponent than the study's kN·\(s/m\)\^0.3"):
        fsopensees.check(study, tmp_path / "d.csv")


def test_a_table_of_dampers_with_another_exponent_is_refused(study, failing):
    with pytest.raises(InputError, match="alpha is 0.3, but 0.5 in the study"):
        fsopensees.check(study, fsopensees.load(failing).dampers, dampers={"alpha": 0.5})


@pytest.mark.parametrize(
    ("alphas", "texts"),
    [
        (
            {1},
            [
                "kN s/m",
                "kNs/m",
                "kN-sec/m",
                "kN.s/m",
                "KN*S/M",
                "kN/(m/s)",
                "kN/m/s",
                "(kN·s)/m",
                "kN(s/m)^1",
            ],
        ),
        ({0.3}, ["kN·(s/m)^0.3", "kN/(m/s)**0,30", "kN s^0.3/m^0.3", "kN [s/m]^(0.3)", "kN (s/m)⁰·³"]),
        ({1, 0.3}, ["kN-m", "kN, m", "kN (s/m)^α", "kN(s/m)^alpha"]),
        (set(), ["kN (s/m)^3", "kN (s/m)^-0.3", "kN s^0.3/m", "kN s²/m", "kN s/mm", "N s/m", "kN/m"]),
    ],
)
def test_a_unit_fits_only_a_study_of_its_own_exponent(alphas, texts):
    for text in texts:
        assert {alpha for alpha in (1, 0.3) if not unit_fault(text, Units("kN", "m"), alpha)} == alphas, text
