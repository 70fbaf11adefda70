"""Nonlinear dampers on elastic frames, against histories that the tests run in OpenSees themselves."""

from dataclasses import replace

import numpy as np
import pytest
from plain_opensees import short, worst_of_every_case
from scipy.integrate import quad
from small import frame, motion, prepared

import fsopensees
from fsopensees import AnalysisError
from fsopensees.problem.design import energy_factor, linear_per_unit
from fsopensees.surrogate.surrogate import naming

BRACE = 3e4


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
    assert str(result).startswith("Limits met, and confirmed")
    assert result.validation["runs"] <= 4
    assert not result.to_dict()["search"]["rounds"]
    for damper in result.to_dict()["dampers"]:
        assert damper["force"] <= 1.02 * damper["c"] * damper["velocity"] ** alpha
    if alpha == 0.5:
        assert fsopensees.check(study, result.coefficients, dampers=dampers).max_ratio == result.max_ratio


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


def quick(study, **dampers):
    return fsopensees.design(
        study, dampers={"alpha": 0.4, "brace_stiffness": BRACE} | dampers, validate=False
    )


def test_without_opensees_every_case_is_still_checked(tmp_path):
    result = quick(short(tmp_path))
    assert str(result).startswith("Not validated")
    assert "estimate" not in str(result)
    assert None not in result.to_dict()["design"]["scenarios"]


def test_c_max_bounds_the_linear_equivalent_at_the_designs_own_velocity(tmp_path):
    study = short(tmp_path) | {"failures": []}
    study["dampers"]["list"] = study["dampers"]["list"][::2]
    free = quick(study)
    c_max = 0.8 * max(damper["linear_c"] for damper in free.to_dict()["dampers"])
    held = quick(study, c_max=c_max)
    used = [damper for damper in held.to_dict()["dampers"] if damper["c"]]
    equivalents = [d["c"] * energy_factor(0.4) * d["velocity"] ** -0.6 / np.pi for d in used]
    assert [damper["linear_c"] for damper in used] == pytest.approx(equivalents)
    assert 0.99 * c_max < max(equivalents) <= c_max
    assert held.total_damping > free.total_damping or not held.feasible


def test_a_catalogue_without_c_max_has_no_bound(tmp_path):
    study = short(tmp_path)
    study["dampers"] = {"list": study["dampers"]["list"]}
    size = float(np.ceil(max(quick(study, c_max=1e4).coefficients.values())))
    result = quick(study, catalogue=[size])
    assert result.feasible
    assert set(result.coefficients.values()) <= {0, size}
    assert not [warning for warning in result.warnings if "allows less" in warning]


def test_a_light_penthouse_keeps_its_tiny_damper(tmp_path):
    study = frame(tmp_path) | {"records": {"files": motion(1, 250)}, "failures": []}
    with open(study["model"]["script"], "a", encoding="utf-8") as script:
        script.write(
            "ops.node(31, 0.0, 9.0); ops.fix(31, 0, 1, 1); ops.mass(31, 0.02, 0.0, 0.0)\n"
            "ops.element('elasticBeamColumn', 31, 21, 31, 1.0, 10.0, 1.0, 1)\n"
        )
    study["drifts"]["list"].append({"name": "S3", "nodes": [21, 31]})
    study["dampers"]["list"].append({"name": "3", "nodes": [21, 31], "direction": "x"})
    result = fsopensees.design(study, dampers={"alpha": 0.5, "brace_stiffness": BRACE})
    assert 0 < result.coefficients["3"] < 0.01 * max(result.coefficients.values())
    assert result.passed, str(result)


def test_a_schedule_over_c_max_or_off_its_fixed_size_is_warned_of(tmp_path):
    study = frame(tmp_path) | {"records": {"files": motion(1, 100)}, "failures": []}
    study["dampers"] |= {"alpha": 0.5, "brace_stiffness": BRACE, "c_max": 300}
    study["dampers"]["list"][2]["fixed"] = study["dampers"]["list"][3]["fixed"] = 20.0
    c = {"1a": 200, "1b": 5, "2a": 10, "2b": 30}
    warnings = "".join(fsopensees.check(study, c, validate=False).warnings)
    assert 'allows less than is installed at "1a", "2b".' in warnings
    assert 'fixes a larger size than is installed at "2a".' in warnings


def test_the_schedules_force_keeps_to_its_limit(tmp_path):
    study = short(tmp_path)
    limit = 0.97 * max(damper["force"] for damper in quick(study).to_dict()["dampers"])
    result = quick(study, force_limit=limit)
    largest = max(damper["force"] for damper in result.to_dict()["dampers"])
    assert result.feasible == (largest <= 1.001 * limit)
    assert largest > 0.96 * limit


@pytest.mark.parametrize(
    "options",
    [{"sizes": 2}, {"devices": 2}, {"property_factors": [0.8, 1.2]}, {"alpha": 1.2, "c_max": 1e4}],
    ids=lambda options: next(iter(options)),
)
def test_the_other_options_work_unchanged(tmp_path, options):
    study = frame(tmp_path) | {"records": {"files": [motion(1, 150), motion(2, 150)]}}
    study["drifts"] |= {"over_records": "mean", "limit": 0.01}
    result = fsopensees.design(study, dampers={"alpha": 0.4, "brace_stiffness": BRACE} | options)
    assert str(result).startswith("Limits met, and confirmed"), str(result)
    assert 0.999 < result.max_ratio <= 1
    assert len(set(result.coefficients.values()) - {0}) <= options.get("sizes", 4)


def test_a_step_that_does_not_converge_names_its_case_and_damper(tmp_path):
    surrogate = prepared(short(tmp_path), dampers={"alpha": 0.5, "brace_stiffness": BRACE})
    named = pytest.raises(
        AnalysisError, match=r'damper "\w+" did not converge at [\d.]+ s of r1 \("1b" lost\)'
    )
    acting = surrogate.problem.acting(np.full(6, 100.0), [2])
    shaking = surrogate.building.shakings[0]
    broken = replace(shaking, acceleration=np.nan * shaking.acceleration)
    with named, naming(surrogate.building, surrogate.criteria), np.errstate(all="ignore"):
        surrogate.analyser([broken]).histories(acting, surrogate.problem.responses, 0)


def test_drifts_that_depend_on_the_time_step_are_warned_of(tmp_path):
    """The ratio in the warning is that of the same design with the substeps that it advises."""
    study = frame(tmp_path) | {"records": {"files": motion(3, 60, dt=0.06)}, "failures": []}
    study["drifts"]["limit"] = 0.002
    tables = {"dampers": {"alpha": 0.3, "brace_stiffness": 1e5}, "validate": False}
    c = {"1a": 100, "2a": 60}
    fine = fsopensees.check(study, c, records={"substeps": 4}, **tables)
    warning = next(w for w in fsopensees.check(study, c, **tables).warnings if "too long for this" in w)
    assert f"to {fine.max_ratio:.3f}. Set substeps = 4" in warning
    assert not [w for w in fine.warnings if "too long for this" in w]
