"""Frames that yield, against histories that the tests run in OpenSees themselves."""

from plain_opensees import short, worst_of_every_case
from small import frame, motion

import fsopensees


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
    study = frame(tmp_path, yielding=True) | {"records": {"files": [motion(seed, 120) for seed in range(8)]}}
    dampers = {"alpha": 0.5, "brace_stiffness": 3e4, "catalogue": [100, 200, 400]}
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


def test_without_opensees_the_design_is_called_an_estimate(tmp_path):
    dampers = {"alpha": 0.5, "brace_stiffness": 3e4}
    result = fsopensees.design(short(tmp_path, yielding=True), dampers=dampers, validate=False)
    assert "estimate" in result.warnings[0]
    assert str(result).startswith("Not validated")
