"""The commands, as a user runs them."""

import csv
import json
import os
import shutil
import subprocess
import time

import pytest
from small import STUDY, command, project, run, run_apart

import fsopensees

QUICK = ("--no-report", "--no-validate")


def result(folder):
    return json.loads((folder / "result.json").read_text(encoding="ascii"))


def refused(done, *words):
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    assert not done.stdout
    assert all(word in done.stderr for word in words), done.stderr


@pytest.fixture(scope="module")
def designed(tmp_path_factory):
    study = project(tmp_path_factory.mktemp("my building"))
    return study, run("design", study, "--out", study.parent / "out", "--no-report", "--verbose")


@pytest.fixture
def saved(designed, tmp_path):
    return shutil.copytree(designed[0].parent / "out", tmp_path / "out")


def test_demo_designs_validates_and_reports(tmp_path):
    done = run_apart("demo", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    found = result(tmp_path / "fsopensees-demo")
    tables = {f"{name}.csv" for name in ("dampers", "demands", "devices", "members")}
    assert set(found["outputs"]) == {*tables, "dampers.py", "dampers.tcl", "report.html"}
    assert found["max_ratio"] <= 1
    assert found["validation"]["max_relative_error"] < 1e-6
    assert found["total_damping"] > found["basic"]["total"] > 0
    assert "Synthetic records" in done.stderr
    assert "Terminating" not in done.stderr


def test_design_tells_what_it_found(designed):
    study, done = designed
    found = result(study.parent / "out")
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Limits met, and confirmed by OpenSees.")
    assert all(
        word in done.stdout for word in ("Basic design:", "Governs:", "lost", "0.0150 m", "r1, r2", "5%")
    )
    assert found["total_damping"] == pytest.approx(sum(damper["c"] for damper in found["dampers"]))
    assert set(found["seconds"]) == {"extract", "optimize", "validate"}
    assert sorted(path.name for path in study.parent.iterdir()) == [
        "frame.py",
        "out",
        "records",
        "study.toml",
    ]


def test_check_reads_the_schedule_back(designed, saved, tmp_path):
    assert run("check", designed[0], saved / "dampers.csv", "--out", tmp_path / "b", *QUICK).returncode == 0
    assert result(tmp_path / "b")["dampers"] == result(saved)["dampers"]
    assert result(tmp_path / "b")["validation"] is None


def test_the_basic_design_fails_its_check_with_1(designed, tmp_path):
    assert run("design", designed[0], "--basic", "--out", tmp_path / "a", *QUICK).returncode == 0
    done = run("check", designed[0], tmp_path / "a/dampers.csv", "--out", tmp_path / "b", *QUICK)
    assert done.returncode == 1
    basic = result(designed[0].parent / "out")["basic"]
    assert result(tmp_path / "b")["max_ratio"] == pytest.approx(basic["governing"]["ratio"])


def test_an_infeasible_study_saves_its_best_attempt_and_says_what_is_in_the_way(tmp_path):
    done = run("design", project(tmp_path, STUDY.replace("3000", "100")), "--out", tmp_path / "out", *QUICK)
    assert done.returncode == 1
    assert all(word in done.stdout for word in ("best attempt", 'drift "', "lost", "under r", "raise c_max"))
    assert result(tmp_path / "out")["feasible"] is False
    for name in ("dampers.py", "dampers.tcl"):
        assert "NOT met" in (tmp_path / "out" / name).read_text(encoding="utf-8")


def test_validate_refuses_an_export_that_was_edited(saved):
    c, export = max(d["c"] for d in result(saved)["dampers"]), saved / "dampers.py"
    export.write_text(export.read_text(encoding="utf-8").replace(repr(c), repr(1.01 * c)), encoding="utf-8")
    before = {path.name: path.read_bytes() for path in saved.iterdir()}
    refused(run("validate", saved), "dampers.py has been edited", "fsopensees check")
    assert {path.name: path.read_bytes() for path in saved.iterdir()} == before


def test_validate_all_resumes_after_a_kill(saved, empty_store):
    (saved / "fsopensees-histories.sqlite").write_bytes(b"left by an earlier release")
    before = result(saved)
    with subprocess.Popen(
        command("validate", saved, "--all", "--jobs", 1), stderr=subprocess.DEVNULL
    ) as first:
        while len(list(empty_store.glob("*.history"))) < 2 and first.poll() is None:
            time.sleep(0.02)
        first.kill()
    assert result(saved) == before
    done = run("validate", saved, "--all")
    assert done.returncode == 0, done.stderr
    assert "Resuming: " in done.stderr
    validation = result(saved)["validation"]
    assert validation["cases"] == validation["total_cases"] > before["validation"]["cases"]
    assert validation["max_ratio"] == pytest.approx(before["max_ratio"], rel=1e-6)


@pytest.mark.parametrize(
    ("file", "old", "new"), [("frame.py", "12.5", "13.5"), ("records/records.csv", "0.02", "0.01")]
)
def test_validate_refuses_inputs_that_changed(tmp_path, file, old, new):
    fsopensees.design(project(tmp_path), validate=False).save(tmp_path / "out", report=False)
    (tmp_path / file).write_text(
        (tmp_path / file).read_text(encoding="utf-8").replace(old, new), encoding="utf-8"
    )
    with pytest.raises(fsopensees.InputError, match="has changed"):
        fsopensees.validate(tmp_path / "out")


def test_a_moved_project_validates_and_edits_are_not_passed_off_as_covered(tmp_path):
    (tmp_path / "old").mkdir()
    fsopensees.design(project(tmp_path / "old"), validate=False).save(tmp_path / "old/out", report=False)
    new = (tmp_path / "old").rename(tmp_path / "new")
    (new / "study.toml").write_text(STUDY.replace("0.015", "0.01"), encoding="utf-8")
    found = fsopensees.validate(new / "out")
    assert found.passed
    assert sum("does NOT cover the edits" in warning for warning in found.warnings) == 1


def test_a_users_file_is_never_replaced(designed, saved):
    (saved / "dampers.csv").write_text("name,c\n1a,5\n", encoding="utf-8")
    before = {path.name: path.read_bytes() for path in saved.iterdir()}
    refused(run("design", designed[0], "--out", saved), "dampers.csv", "edited")
    assert {path.name: path.read_bytes() for path in saved.iterdir()} == before


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[11, 22]", "[11, 23]", ["study.toml", '"2a"', "node 23", "22"]),
        ('files = ["records"]', "", ["no records", "--records"]),
        ('"records"', '"frame.py"', ["frame.py"]),
        ("[1, 12]", "[11, 12]", ['"1a"', "never moves"]),
    ],
)
def test_bad_input_ends_with_2_and_writes_nothing(tmp_path, old, new, words):
    refused(run("design", project(tmp_path, STUDY.replace(old, new)), "--out", tmp_path / "out"), *words)
    assert not (tmp_path / "out").exists()


def test_init_copies_an_example_that_inspect_reads(tmp_path):
    assert run("init", tmp_path, "--example", "two-story").returncode == 0
    found = json.loads(run("inspect", tmp_path / "study.toml", "--json").stdout)
    assert found["periods"] == pytest.approx([0.2810, 0.1147], abs=5e-5)
    assert found["dampers"][0] == {"name": "1", "nodes": [0, 1], "direction": "x", "c_max": 3000}
    assert found["bare_drifts"]["1"] > found["drifts"][0]["limit"]
    refused(run("init", tmp_path, "--example", "setback"), "study.toml exists already")


def test_init_finds_a_study_that_designs(designed, tmp_path):
    folder = designed[0].parent
    done = run("init", tmp_path, "--model", folder / "frame.py", "--units", "kN-m", "--limit-ratio", 0.005)
    assert done.returncode == 0, done.stderr
    assert "none; give --records" in run("inspect", tmp_path / "study.toml").stdout
    found = fsopensees.design(tmp_path / "study.toml", records=folder / "records", validate=False)
    assert found.feasible
    assert found.total_damping == pytest.approx(result(folder / "out")["total_damping"], rel=0.003)


def test_records_shows_what_it_understood(designed):
    folder = designed[0].parent / "records"
    first = json.loads(run("records", folder, "--json").stdout)[0]
    assert (first["name"], first["dt"], first["samples"], first["pga"]) == ("r1", 0.02, 400, pytest.approx(4))
    assert "7.98" in run("records", folder / "r1.txt").stdout
    refused(run("records", folder / "r1.txt", "--units", "g"), "r1.txt")


def test_names_stay_text_everywhere(tmp_path):
    names = ["=1+1", "[red]<b>", "$x_{", 'Süd "3" 北']
    text = STUDY
    for old, new in zip(["1a", "1b", "2a", "2b"], names, strict=True):
        text = text.replace(f'"{old}"', json.dumps(new, ensure_ascii=False))
    study = project(tmp_path, text.replace("0.015", "0.008"))
    done = run("design", study, "--out", tmp_path / "a", "--no-report")
    assert done.returncode == 0, done.stderr
    assert all(name in done.stdout for name in names)
    with (tmp_path / "a/dampers.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'=1+1", *names[1:]]
    legacy = subprocess.run(
        command("check", study, tmp_path / "a/dampers.csv", "--out", tmp_path / "b", *QUICK),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        check=False,
    )
    assert legacy.returncode == 0, legacy.stderr
    assert result(tmp_path / "b")["dampers"] == result(tmp_path / "a")["dampers"]
