"""A result claims only what was run, shows no less than OpenSees found, and compares like with like."""

import re

import numpy as np
import pytest
from plain_opensees import history
from small import frame, motion, project

import fsopensees

C = {"1a": 150.0, "1b": 150.0, "2a": 0.0, "2b": 0.0}
YIELD_DRIFT = 0.005625  # a brace is 6.7 m long, and yields at a strain of 30 / 40,000


def swing(peak, omega):
    time = 0.02 * np.arange(100)
    values = peak * np.sin(omega * time) * np.sin(np.pi * time / 2)
    return fsopensees.Motion.from_array(values, dt=0.02, units="m/s2", name=f"at {omega}")


SLOW, FAST = swing(2.8, 9), swing(17.5, 29)  # near the first and the second mode of the frame as it yields


@pytest.fixture(scope="module")
def yielding(tmp_path_factory):
    study = frame(tmp_path_factory.mktemp("frame"), yielding=True)
    return study | {"records": {"files": [SLOW, FAST]}, "drifts": study["drifts"] | {"limit": 0.1}}


def test_a_frame_that_yields_and_is_taken_as_elastic_shows_what_opensees_found(yielding):
    study = yielding | {"records": {"files": [SLOW]}, "failures": []}
    elastic, result = (fsopensees.check(study, C, validate=validate) for validate in (False, True))
    drift = history(study, result, {}, SLOW)[0]
    assert drift > 1.1 * 0.1 * elastic.max_ratio
    assert result.max_ratio == pytest.approx(drift / 0.1, rel=0.01)
    assert result.validation["engine_ratio"] == pytest.approx(elastic.max_ratio)
    assert result.dampers["stroke"]["1a"] == pytest.approx(drift * 6 / np.hypot(6, 3), rel=0.01)
    for peak in ("force", "velocity", "stroke"):
        assert (result.dampers[peak] >= elastic.dampers[peak]).all()
    assert result.table("devices")["stroke"].max() == pytest.approx(result.dampers["stroke"].max())

    between = fsopensees.check(study, C, drifts={"limit": drift / 1.05})
    assert between.validation["engine_ratio"] < 1 and not between.passed
    assert str(between).startswith("Limits NOT met: the frame yields")


def test_with_no_failure_run_nothing_is_called_fail_safe(tmp_path):
    study = frame(tmp_path) | {"records": {"files": [motion(1, 120)]}}
    study["drifts"]["limit"] = 0.006
    claim = re.compile(r"(?i).{0,40}(?:fail-safe|\d scenarios).{0,40}")
    assert len(claim.findall(str(fsopensees.design(study, validate=False, rivals=False)))) == 2
    result = fsopensees.design(study, levels=[{"name": "a", "failures": False}], validate=False, rivals=False)
    result.save(tmp_path / "out")
    for text in (str(result), *(path.read_text("utf-8") for path in (tmp_path / "out").glob("[dr]*.[pht]*"))):
        assert not claim.findall(text)
    assert any("no failure is checked" in warning for warning in result.warnings)
    assert "Not checked: the failure of any damper" in re.sub(" +", " ", str(result))


def test_the_bare_building_covers_every_record_and_ductility_every_history(yielding):
    """The slow record governs, in the first story. The fast one gives the other peaks."""
    result = fsopensees.check(yielding, C, model={"yielding": True})
    found = result.to_dict()
    for name, lost in (("bare", dict.fromkeys(C, 0)), ("design", {"1a": 0})):
        slow, fast = (history(yielding, result, lost, record) for record in (SLOW, FAST))
        assert found[name]["governing"]["record"] == SLOW.name and fast[1] > 1.06 * slow[1]
        peaks = np.maximum(slow, fast)
        assert found[name]["worst"] == pytest.approx(peaks / 0.1, rel=0.01)
        ductilities = {hinge["element"]: hinge["ductility"] for hinge in found["yielding"][name]["hinges"]}
        assert [ductilities[101], ductilities[102]] == pytest.approx(peaks / YIELD_DRIFT, rel=0.03)
    alone = fsopensees.check(yielding, {}, model={"yielding": True}, records=FAST, failures=[])
    ours, fast = (each.table("stories").loc["acceleration"] for each in (result, alone))
    assert ours["bare_peak"].tolist() == pytest.approx(fast["peak"].tolist())


def test_a_brace_that_goes_slack_is_warned_of_and_has_no_ductility(tmp_path):
    study = frame(tmp_path, stories=1) | {"records": {"files": [motion(1, 120)]}, "failures": []}
    script = tmp_path / "frame.py"
    script.write_text(script.read_text("utf-8").replace("40000.0", "40000.0, 0.0, 1.0"), "utf-8")
    result = fsopensees.check(study, {"1a": 100}, model={"yielding": True}, drifts={"limit": 0.1})
    assert result.passed and not result.validation["agrees"]
    assert any("small amplitude" in warning for warning in result.warnings)
    assert "with the dampers nothing yields; without them nothing yields" in str(result)


def test_validate_keeps_the_warnings_of_check(tmp_path):
    (tmp_path / "design.csv").write_text("name,c\n1a,300\n1b,300\n2a,200\n", encoding="utf-8")
    fsopensees.check(project(tmp_path), tmp_path / "design.csv", validate=False).save(
        tmp_path / "out", report=False
    )
    for _ in range(2):
        result = fsopensees.validate(tmp_path / "out")
        assert result.validation and sum('"2b", taken as empty' in text for text in result.warnings) == 1
