"""Nonlinear dampers and yielding frames, against histories that the tests run in OpenSees themselves."""

import runpy

import numpy as np
import pytest
from scipy.integrate import quad
from small import frame, motion

import fsopensees
from fsopensees.designs.conversion import energy_factor, linear_per_unit
from fsopensees.opensees import library

BRACE = 3e4


def history(study, result, remaining, record):
    """Peak drifts from a plain OpenSees script: the model, 5% Rayleigh damping, the dampers, Newton."""
    ops = library.load()
    ops.wipe()
    runpy.run_path(study["model"]["script"])
    first, second = (2 * np.pi / mode["period"] for mode in result.to_dict()["modes"][:2])
    ops.rayleigh(0.1 * first * second / (first + second), 0.1 / (first + second), 0.0, 0.0)
    result.add_dampers(remaining)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    floors = [drift["nodes"][1] for drift in study["drifts"]["list"]]
    for node in floors:
        for twin in (node, node + 1):
            ops.setNodeAccel(twin, 1, -float(record.acceleration[0]), "-commit")
    ops.constraints("Penalty", 1e12, 1e12)
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peaks = np.zeros(len(floors))
    for _ in range(record.samples - 1):
        assert ops.analyze(1, record.dt) == 0
        peaks = np.maximum(peaks, np.abs(np.diff([0, *(ops.nodeDisp(node, 1) for node in floors)])))
    ops.wipe()
    return peaks


def worst_of_every_case(study, result):
    scenarios = [{}, *({name: 0} for name in result.coefficients)]
    peaks = [
        history(study, result, lost, record) for lost in scenarios for record in study["records"]["files"]
    ]
    return np.max(peaks) / study["drifts"]["limit"]


def short(folder, **options):
    return frame(folder, stories=3, **options) | {"records": {"files": [motion(1, 250)]}}


@pytest.mark.parametrize("alpha", [0.3, 0.5, 1.0])
def test_the_conversion_keeps_the_energy_of_a_cycle(alpha):
    velocity, c = 0.3, 1000.0
    nonlinear = c / linear_per_unit(np.array(velocity), alpha)
    energy = 4 * quad(lambda phase: nonlinear * (velocity * np.cos(phase)) ** (1 + alpha), 0, np.pi / 2)[0]
    assert energy == pytest.approx(np.pi * c * velocity**2)
    assert energy_factor(0.5) == pytest.approx(3.4961, abs=5e-5)


@pytest.mark.parametrize("alpha", [0.3, 0.5])
def test_nonlinear_dampers_land_on_the_limit_in_every_scenario(tmp_path, alpha):
    study, dampers = short(tmp_path), {"alpha": alpha, "brace_stiffness": BRACE}
    result = fsopensees.design(study, dampers=dampers)
    worst = worst_of_every_case(study, result)
    assert 0.98 <= worst <= 1.001
    assert result.max_ratio == pytest.approx(worst, rel=1e-3)
    assert result.passed
    for damper in result.to_dict()["dampers"]:
        assert damper["force"] <= 1.02 * damper["c"] * damper["velocity"] ** alpha
    if alpha == 0.5:
        assert fsopensees.check(study, result.coefficients, dampers=dampers).max_ratio == result.max_ratio


def test_a_yielding_frame_is_flagged_and_then_corrected(tmp_path):
    study = short(tmp_path, yielding=True)
    study["drifts"]["limit"] = 0.012
    assumed = fsopensees.design(study)
    assert "assumes that it stays elastic" in "".join(assumed.warnings)
    assert assumed.validation["max_relative_error"] < 1e-4
    assert abs(assumed.validation["max_ratio"] - assumed.max_ratio) > 0.02
    result = fsopensees.design(study, model={"yielding": True})
    assert 0.98 <= worst_of_every_case(study, result) <= 1.001
    assert result.validation["residual_ratio"] > 0.01


def test_with_linear_dampers_and_an_elastic_frame_the_loop_changes_nothing(tmp_path):
    study = short(tmp_path)
    result = fsopensees.design(study, model={"yielding": True})
    assert len(result.to_dict()["search"]["rounds"]) == 1
    assert result.coefficients == fsopensees.design(study, validate=False).coefficients


def test_a_verdict_on_some_cases_says_so_and_keeps_to_the_catalogue(tmp_path):
    study = frame(tmp_path) | {"records": {"files": [motion(seed, 120) for seed in range(8)]}}
    dampers = {"alpha": 0.5, "brace_stiffness": BRACE, "catalogue": [100, 200, 400]}
    result = fsopensees.design(
        study, dampers=dampers, nonlinear={"minutes": 1e-6, "rounds": 2}, drifts={"limit": 0.012}
    )
    found = result.to_dict()
    ran, total = found["validation"]["cases"], found["validation"]["total_cases"]
    assert ran < total
    assert f"ran {ran} of {total} distinct cases" in str(result)
    assert "confirmed" not in str(result)
    assert found["max_ratio"] == found["validation"]["max_ratio"]
    assert set(result.coefficients.values()) <= {0, 100, 200, 400}


def test_two_stories_do_not_swap_their_dampers_for_ever(tmp_path):
    """A design of 515, 515, 203 and 203 passes every case, within this c_max."""
    dampers = {"alpha": 0.5, "brace_stiffness": 2e5, "c_max": 1900}
    records = [motion(1, 200), motion(2, 200)]
    result = fsopensees.design(frame(tmp_path), records=records, dampers=dampers, drifts={"limit": 0.006})
    assert result.passed
    assert result.total_damping < 1436


def test_a_rigid_brace_gives_the_drifts_of_a_stiff_one(tmp_path):
    study, c = (
        frame(tmp_path) | {"records": {"files": motion(1, 100)}, "failures": []},
        {"1a": 150, "2a": 100},
    )
    stiff, rigid = (
        fsopensees.check(study, c, dampers={"alpha": 0.5, "brace_stiffness": k}) for k in (2e6, 1e12)
    )
    assert rigid.max_ratio == pytest.approx(stiff.max_ratio, rel=0.005)
    assert "stiffer than ViscousDamper" in str(rigid)
    assert "stiffer than ViscousDamper" not in str(stiff)


def test_without_opensees_a_nonlinear_design_is_called_an_estimate(tmp_path):
    result = fsopensees.design(
        short(tmp_path), dampers={"alpha": 0.5, "brace_stiffness": BRACE}, validate=False
    )
    assert "estimate" in result.warnings[0]
    assert str(result).startswith("Not validated")
