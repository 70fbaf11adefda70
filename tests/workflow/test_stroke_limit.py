"""Limits on strokes, against the schedule and against histories that the tests run in OpenSees."""

import re

import numpy as np
import pytest
from plain_opensees import history
from small import frame, motion

import fsopensees

ALONG = 6 / np.hypot(6, 3)  # a diagonal's stroke for a unit of drift


def study_in(folder, yielding=False, **dampers):
    study = frame(folder, yielding=yielding) | {"records": {"files": [motion(1, 150), motion(2, 150)]}}
    study["model"]["yielding"] = yielding
    study["dampers"] |= dampers
    return study


def strokes(result):
    """Those of the schedule, with the margin."""
    return result.table("dampers")["stroke"]


def stroke_ratios(result):
    found = result.to_dict()
    pairs = zip(found["responses"], found["design"]["worst"], strict=True)
    return [ratio for response, ratio in pairs if response["kind"] == "stroke"]


def test_the_limit_holds_in_every_case_with_its_margin(tmp_path):
    study = study_in(tmp_path, stroke_limit=0.012, margin=1.3)
    study["dampers"]["list"][2]["stroke_limit"] = study["dampers"]["list"][3]["stroke_limit"] = 0.001
    result = fsopensees.design(study, rivals=False)
    scenarios = [{}, *({name: 0} for name, c in result.coefficients.items() if c)]
    peaks = [
        history(study, result, lost, record) for lost in scenarios for record in study["records"]["files"]
    ]
    true = 1.3 * ALONG * np.max(peaks, axis=0).repeat(2)
    installed = np.array(list(result.coefficients.values())) > 0
    assert result.passed
    assert true[installed].max() == pytest.approx(0.012, rel=1e-3)
    assert true[~installed].max() > 0.005  # an empty location does not bind
    assert strokes(result).tolist() == pytest.approx(true * installed, rel=1e-4)
    assert 'Governs:      stroke "' in str(result)


@pytest.mark.parametrize(
    "tables",
    [
        {"dampers": {"sizes": 1, "devices": 2, "property_factors": [0.85]}},
        {"dampers": {"catalogue": [100, 200, 400, 800]}, "drifts": {"over_records": "mean"}},
        {"prices": {"location": 100, "device": [[50, 10], [500, 30]]}},
        {"levels": [{"name": "low", "scale": 0.5}, {"name": "high", "scale": 1.2, "limit": 0.02}]},
        {"dampers": {"alpha": 0.4, "brace_stiffness": 3e4}},
        {"failures": [{"count": 1, "when": "any"}]},
    ],
)
def test_it_bounds_the_schedule_with_any_option(tmp_path, tables):
    result = fsopensees.design(study_in(tmp_path, stroke_limit=0.009), validate=False, rivals=False, **tables)
    assert result.feasible
    assert 0.0075 < strokes(result).max() <= 0.009 * (1 + 1e-6)
    assert stroke_ratios(result) == pytest.approx(strokes(result).to_numpy() / 0.009, rel=1e-9)


def test_check_fails_a_design_that_is_over_a_location_s_own_limit(tmp_path):
    study = study_in(tmp_path, stroke_limit=0.1)
    study["dampers"]["list"][1]["stroke_limit"] = study["dampers"]["list"][2]["stroke_limit"] = 0.004
    result = fsopensees.check(study, {"1a": 500, "1b": 500})
    assert not result.passed
    assert result.max_ratio == pytest.approx(strokes(result)["1b"] / 0.004, rel=1e-9)
    assert re.search(r'raise stroke_limit, the only limit .* m at "1b"$', str(result), re.MULTILINE)
    result.save(tmp_path / "out")
    assert "Damper strokes" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_limit_that_no_design_meets_is_named_with_one_that_can_be_met(tmp_path):
    options = {"validate": False, "rivals": False}
    study = study_in(tmp_path, stroke_limit=0.001, margin=1.2)
    result = fsopensees.design(study, **options)
    needed = float(re.search(r"raise stroke_limit, the only limit .*?needs ([\d.]+) m", str(result))[1])
    assert not result.feasible
    assert needed == pytest.approx(strokes(result).max(), rel=0.01)
    assert fsopensees.design(study, dampers={"stroke_limit": needed}, **options).feasible


def test_the_paper_s_method_refuses_it(tmp_path):
    with pytest.raises(fsopensees.InputError, match="does not cover stroke_limit"):
        fsopensees.design(study_in(tmp_path, stroke_limit=0.01), method="paper")
