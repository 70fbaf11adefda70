"""What engineers put into their models. OpenSees's own histories are the reference."""

import re
from pathlib import Path

import pytest
import small
from two_stories import plane_frame, script, tables

import fsopensees

DASHPOT = ("element", "twoNodeLink", 9, 1, 12, "-mat", 9, "-dir", 1)
DAMPING = {
    "rayleigh": ([("rayleigh", 0.3, 0.0, 0.001, 0.0)], "own Rayleigh"),
    "modal": ([("eigen", "-fullGenLapack", 2), ("modalDamping", 0.03)], "own modal.* 3% and 3%"),
    "dashpot": ([("uniaxialMaterial", "Viscous", 9, 50.0, 1.0), DASHPOT], "dashpots are kept"),
}


def design(folder, commands, *, validate=True, **changes):
    study = tables(script=script(folder, commands)) | changes
    return fsopensees.design(study, basic=True, validate=validate, jobs=1)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("kind", DAMPING)
def test_the_scripts_own_damping_validates(tmp_path, kind):
    commands, words = DAMPING[kind]
    result = design(tmp_path, plane_frame() + commands)
    assert result.passed and result.total_damping > 0
    assert result.validation["max_relative_error"] < 1e-6
    assert re.search(words, str(result)) and not result.warnings


def test_implausible_damping_gets_a_warning(tmp_path):
    assert warned(
        design(tmp_path, [*plane_frame(), ("rayleigh", 10.0, 0, 0, 0)], validate=False), "of critical"
    )


def test_a_viscous_damper_counts_the_same_in_the_script_and_in_the_study(tmp_path):
    existing = [("uniaxialMaterial", "ViscousDamper", 9, 2e4, 150.0, 1.0), DASHPOT]
    new = {"name": "new", "nodes": [2, 11]}
    old = {"name": "old", "nodes": [1, 12], "fixed": 150.0, "brace_stiffness": 2e4}
    study = tables(script=script(tmp_path, plane_frame() + existing)) | {"failures": []}
    own = fsopensees.check(study, {"new": 100.0}, dampers={"list": [new]}, validate=False)
    script(tmp_path, plane_frame())
    listed = fsopensees.check(
        study, {"new": 100.0, "old": 150.0}, dampers={"list": [new, old]}, validate=False
    )
    assert own.max_ratio == pytest.approx(listed.max_ratio, rel=1e-5)


def test_a_design_counts_the_nonlinear_dampers_that_the_building_has(tmp_path):
    """Under OpenSees's default least velocity, the `Viscous` one would stay locked in validation."""
    existing = [("uniaxialMaterial", "ViscousDamper", 9, 1e5, 100.0, 0.5), DASHPOT]
    existing += [("uniaxialMaterial", "Viscous", 8, 30.0, 0.2), ("element", "Truss", 8, 11, 22, 2.0, 8)]
    result = design(tmp_path, plane_frame() + existing)
    assert result.passed and result.total_damping > 0 and not result.warnings
    assert result.validation["max_ratio"] == pytest.approx(1, abs=0.003)
    assert "2 dampers of its own (elements 8, 9)" in str(result.to_dict()["notes"])


def test_a_step_too_coarse_for_a_sticking_damper_is_not_confirmed_and_names_its_cure(tmp_path):
    study = small.frame(tmp_path, stories=3) | {"failures": [], "records": {"files": [small.motion(1, 120)]}}
    c = {f"{story}{side}": 35.0 for story in (1, 2, 3) for side in "ab"}
    result = fsopensees.check(study, c, dampers={"alpha": 0.15, "brace_stiffness": 1e14}, jobs=1)
    assert not result.passed and warned(result, "Try substeps = 4")


def test_a_frame_that_can_yield_is_compared_in_weak_shaking_with_its_own_dampers(tmp_path):
    existing = [("uniaxialMaterial", "ViscousDamper", 9, 3e4, 20.0, 0.5), DASHPOT]
    strong = [("uniaxialMaterial", "Steel01", 8, 1e6, 1e4, 0.1), ("element", "Truss", 8, 11, 22, 1.0, 8)]
    study = tables(script=script(tmp_path, plane_frame() + existing + strong)) | {"failures": []}
    result = fsopensees.check(
        study, {"new": 100.0}, dampers={"list": [{"name": "new", "nodes": [2, 11]}]}, jobs=1
    )
    assert result.validation["small_amplitude"] and result.validation["agrees"]


@pytest.mark.parametrize(("area", "rocks"), [(0.004, True), (100.0, False)])
def test_axis_dampers_between_stretching_columns_get_a_warning(tmp_path, area, rocks):
    places = [{"name": str(k), "nodes": [10 * k - 9, 10 * k + 2], "direction": "x"} for k in (1, 2)]
    result = design(tmp_path, plane_frame(area), validate=False, dampers={"c_max": 2e4, "list": places})
    assert warned(result, "rocking") == rocks


def test_the_scripts_own_record_may_be_missing(tmp_path):
    shaking = [
        ("timeSeries", "Path", 1, "-dt", 0.01, "-filePath", "gone.txt"),
        ("pattern", "UniformExcitation", 1, 1, "-accel", 1),
        ("analysis", "Transient"),
        ("analyze", 100, 0.01),
    ]
    result = design(tmp_path, plane_frame() + shaking)
    assert result.passed and "gone.txt" in str(result)


@pytest.mark.parametrize("function", ["joint_elements", "eight_elements"])
def test_panel_zones_validate(function):
    study = tables(script=Path(__file__).parents[1] / "layout" / "jointed.py", function=function)
    result = fsopensees.check(study | {"failures": []}, {"1a": 300.0, "1b": 0, "2a": 0, "2b": 200.0}, jobs=1)
    assert result.validation["failures"] == []
    assert result.validation["agrees"] and result.validation["max_relative_error"] < 1e-5
