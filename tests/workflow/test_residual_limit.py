"""Limits on residual drift, against free vibrations that the tests run in OpenSees themselves."""

from dataclasses import replace

import numpy as np
import pytest
from plain_opensees import drifts
from small import frame, motion, project, run

import fsopensees

HEIGHT = 3.0
GIVEN = {"1a": 100.0}


def study_in(folder, records=(1, 2), **drift_keys):
    study = frame(folder, yielding=True) | {"records": {"files": [motion(seed, 150) for seed in records]}}
    study["model"]["yielding"] = True
    study["drifts"] |= {"limit": 0.03, **drift_keys}
    return study


def remaining(study, result, scale=1.0):
    """As shares of the height: (scenarios, records, stories), once the swing has died away."""
    installed = [name for name, c in result.coefficients.items() if c]
    scenarios = [{}, *({name: 0} for name in installed if study["failures"])]
    records = [
        replace(record, acceleration=scale * record.acceleration) for record in study["records"]["files"]
    ]
    ends = [[drifts(study, result, lost, record, 15)[-1] for record in records] for lost in scenarios]
    return np.abs(ends) / HEIGHT


def test_a_design_meets_a_limit_that_binds_in_every_case(tmp_path):
    study = study_in(tmp_path, records=[2], limit=0.015, residual_limit_ratio=2e-4)
    result = fsopensees.design(study, rivals=False)
    found, ratios = result.to_dict(), remaining(study, result).max(axis=(0, 1)) / 2e-4
    assert found["search"]["rounds"][0]["max_ratio"] > 1.1  # a design for the peak drifts alone
    assert result.passed
    assert found["design"]["worst"][2:] == pytest.approx(ratios, abs=0.005)
    assert ratios.max() <= 1.005


def test_check_fails_a_design_that_is_left_leaning(tmp_path):
    study, true = study_in(tmp_path, residual_limit_ratio=5e-5), None
    for over_records, combined in (("max", np.max), ("mean", np.mean)):
        result = fsopensees.check(study, GIVEN, drifts={"over_records": over_records})
        true = remaining(study, result) if true is None else true
        ratios = combined(true, axis=1).max(axis=0) / 5e-5
        assert result.to_dict()["design"]["worst"][2:] == pytest.approx(ratios, rel=0.01)
        assert result.max_ratio == pytest.approx(ratios.max(), rel=0.01)
        assert result.max_ratio > 1.1
        assert not result.passed
        assert f'residual drift "S{ratios.argmax() + 1}" reaches' in str(result)


def test_a_level_has_its_own_limit_or_none(tmp_path):
    study = study_in(tmp_path, records=[2]) | {"failures": []}
    levels = [
        {"name": "design", "residual_limit_ratio": 0.002},
        {"name": "rare", "scale": 1.3, "residual_limit_ratio": 5e-5},
        {"name": "maximum", "scale": 1.5},
    ]
    result = fsopensees.check(study, GIVEN, levels=levels)
    design, rare, maximum = result.to_dict()["levels"]
    assert design["worst"][2:] == pytest.approx(remaining(study, result)[0, 0] / 0.002, abs=0.002)
    assert rare["worst"][2:] == pytest.approx(remaining(study, result, 1.3)[0, 0] / 5e-5, abs=0.02)
    assert maximum["worst"][2:] == maximum["limits"][2:] == [None, None]
    assert maximum["max_ratio"] < 1 < rare["max_ratio"] == result.max_ratio
    result.save(tmp_path / "out")
    assert "Residual drifts" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert str(fsopensees.load(tmp_path / "out")) == str(result)


def test_without_opensees_nothing_is_claimed_until_validate_runs(tmp_path):
    path, out = project(tmp_path), tmp_path / "out"
    frame(tmp_path, yielding=True)
    text = path.read_text(encoding="utf-8").replace(
        "limit = 0.015", "limit = 0.1\nresidual_limit_ratio = 1e-5"
    )
    path.write_text(text, encoding="utf-8")
    with pytest.raises(fsopensees.InputError, match="residual_limit_ratio: only a frame that yields"):
        fsopensees.design(path)
    result = fsopensees.design(path, model={"yielding": True}, validate=False, rivals=False)
    found = result.to_dict()
    pairs = zip(found["responses"], found["design"]["worst"], strict=True)
    assert {response["kind"] for response, ratio in pairs if ratio is None} == {"residual"}
    assert "residual drift was NOT checked" in "".join(result.warnings)
    assert "residual drifts within" not in str(result)
    result.save(out)
    done = run("validate", out)
    assert done.returncode == 1
    assert "Governs: residual drift" in " ".join(done.stdout.split())
    assert "residual drift was NOT checked" not in done.stdout + done.stderr
