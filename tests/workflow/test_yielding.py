"""Frames that yield, against histories that the tests run in OpenSees themselves."""

import tomllib

import pytest
from plain_opensees import short, worst_of_every_case
from small import FRAME, frame, motion, run

import fsopensees


def test_a_yielding_frame_is_flagged_and_then_corrected(tmp_path):
    study = short(tmp_path, yielding=True)
    study["drifts"]["limit"] = 0.012
    assumed = fsopensees.design(study)
    assert "assumes that it stays elastic" in "".join(assumed.warnings)
    assert assumed.validation["max_relative_error"] < 1e-4
    assert abs(assumed.validation["max_ratio"] - assumed.validation["engine_ratio"]) > 0.02
    result = fsopensees.design(study, model={"yielding": True})
    assert 0.98 <= worst_of_every_case(study, result) <= 1.001
    assert result.validation["residual_ratio"] > 0.01
    found = result.to_dict()["yielding"]
    # Each brace is 6.7 m long, and yields at a strain of 30 / 40,000: at a drift of 5.6 mm.
    for history in (found["design"], found["bare"]):
        assert history["hinges"][0]["ductility"] == pytest.approx(
            history["ratio"] * 0.012 / 0.005625, rel=0.1
        )
    assert found["bare"]["ratio"] > 1.2
    assert found["scaled_error"] < 0.03
    assert len(result.plot("yielding").axes[1].collections[-1].get_offsets()) == len(
        found["design"]["hinges"]
    )


def test_init_sets_the_key_for_a_model_that_can_yield(tmp_path):
    script = frame(tmp_path, yielding=True)["model"]["script"]
    done = run("init", tmp_path / "study", "--model", script, "--units", "kN-m", "--limit-ratio", 0.005)
    assert "histories" in done.stderr
    assert "assumes that it stays elastic" not in done.stderr
    assert tomllib.loads((tmp_path / "study/study.toml").read_text(encoding="utf-8"))["model"]["yielding"]


def test_an_interrupted_design_keeps_its_finished_histories(tmp_path, empty_store):
    study = frame(tmp_path, yielding=True) | {"records": {"files": motion(1, 120)}, "failures": []}
    tables = {"model": {"yielding": True}, "nonlinear": {"rounds": 1}, "rivals": False}

    def interrupt(text):
        if text.startswith("Round 1"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fsopensees.design(study, progress=interrupt, **tables)
    said = []
    resumed, again = (fsopensees.design(study, progress=said.append, **tables).validation for _ in range(2))
    assert any("set histories or minutes" in text and str(empty_store) in text for text in said)
    assert (resumed["reused"], resumed["histories"]) == (2, 2)  # all but the weak run and the energy balance
    assert (again["reused"], again["histories"]) == (4, 0)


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


def test_a_design_that_collapses_is_left_behind(tmp_path):
    """Once a brace yields it loses strength faster than the columns gain it, so the story runs away."""
    study = frame(tmp_path, stories=1) | {"records": {"files": [motion(1, 150, peak=6.0)]}, "failures": []}
    softening = FRAME.format(stories=1, spring=("Steel01", 1, 30.0, 4e4, -5.0))
    (tmp_path / "frame.py").write_text(softening, encoding="utf-8")
    study["drifts"]["limit"] = 0.009
    result = fsopensees.design(study, model={"yielding": True}, nonlinear={"rounds": 3}, rivals=False)
    found = result.to_dict()
    collapsed = [tried["total"] for tried in found["search"]["rounds"] if tried["max_ratio"] is None]
    assert found["yielding"]["bare"]["ratio"] is None
    assert result.feasible
    assert not result.validation["failures"]
    assert result.total_damping > max(collapsed)


def test_no_feasible_design_says_what_was_tried(tmp_path):
    study = frame(tmp_path, yielding=True) | {"records": {"files": [motion(1, 120)]}, "failures": []}
    result = fsopensees.design(study, model={"yielding": True}, dampers={"c_max": 5}, drifts={"limit": 0.008})
    assert not result.feasible
    assert result.validation["max_ratio"] > 1.2
    assert "searched from even damping, from the opposite of its best design, from c_max" in str(result)
