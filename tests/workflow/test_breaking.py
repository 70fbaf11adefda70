"""Designs for dampers that break during the earthquake, against a search of every moment."""

import numpy as np
import pytest
from every_moment import condensed, peak_drifts, states
from small import noise
from towers import Tower

import fsopensees

DT, LIMIT = 0.02, 0.012
GROUNDS = [np.append(0.0, noise(seed, 100, 3.0)) for seed in (1, 2)]
RECORDS = [fsopensees.Motion.from_array(g, dt=DT, units="m/s2", name=f"r{k}") for k, g in enumerate(GROUNDS)]
QUICK = {"validate": False, "rivals": False}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    drifts = [{"name": f"{s}-{k}", "nodes": [10 * s - 10 + k, 10 * s + k]} for s in (1, 2) for k in (1, 4)]
    dampers = [
        {"name": f"{s}-{k}", "nodes": [10 * s - 10 + k, 10 * s + k + 2]} for s in (1, 2) for k in (1, 2)
    ]
    return {
        "model": {"script": Tower().script(tmp_path_factory.mktemp("tower")), "units": "kN-m"},
        "records": {"files": RECORDS, "direction": "x"},
        "drifts": {"limit": LIMIT, "list": drifts},
        "dampers": {"c_max": 5000, "list": dampers},
    }


def every_loss(study, c, left):
    """The peak drifts, (locations, records, drifts, moments)."""
    matrices = condensed(fsopensees.inspect(study).matrices)
    afters = c * (1 - (1 - left) * np.eye(len(c)))
    return np.array([[peak_drifts(matrices, c, after, g[:, None], DT) for g in GROUNDS] for after in afters])


def test_a_design_holds_at_every_moment_and_opensees_breaks_it_at_the_worst(study):
    result = fsopensees.design(study, failures=[{"count": 1, "when": "any"}], rivals=False, jobs=1)
    peaks, stored = every_loss(study, np.array(list(result.coefficients.values())), 0.0), result.to_dict()
    assert result.passed and 0.999 < result.max_ratio <= 1
    assert result.max_ratio == pytest.approx(peaks.max() / LIMIT, rel=1e-5)
    assert stored["moment"] == pytest.approx(DT * peaks.max(axis=(0, 1, 2)).argmax()) and stored["moment"]
    assert stored["validation"]["max_ratio"] == pytest.approx(result.max_ratio, rel=1e-3)
    assert stored["trace"]["intact"] and stored.get("ratio_if_breaking") is None


def test_a_design_for_the_start_passes_and_says_what_a_break_does(study):
    limit = 0.007  # which takes dampers large enough for a break to matter
    result = fsopensees.design(
        study, drifts=study["drifts"] | {"limit": limit}, failures=[{"count": 1}], **QUICK
    )
    peaks, stored = every_loss(study, np.array(list(result.coefficients.values())), 0.0), result.to_dict()
    assert result.feasible and result.max_ratio == pytest.approx(peaks[..., 0].max() / limit, rel=1e-5)
    assert stored["ratio_if_breaking"] == pytest.approx(peaks.max() / limit, rel=1e-5)
    assert stored["ratio_if_breaking"] > 1.01 and any('when = "any"' in text for text in stored["warnings"])


def test_where_no_design_stands_a_break_the_advice_names_it_and_the_cure(study):
    study = study | {"drifts": study["drifts"] | {"limit": 0.007}, "failures": [{"count": 1, "when": "any"}]}
    result = fsopensees.design(study, **QUICK)
    assert not result.feasible
    assert any("the break of" in text and "`devices`" in text for text in result.to_dict()["advice"])
    assert fsopensees.design(study, dampers=study["dampers"] | {"devices": 2}, **QUICK).feasible


def test_a_device_is_ordered_for_its_own_force_and_a_mean_has_a_moment_for_each_record(study):
    """Before the break two devices share the location's force, and after it one has it all."""
    study = study | {"dampers": study["dampers"] | {"devices": 2}}
    study |= {"drifts": study["drifts"] | {"over_records": "mean"}, "failures": [{"count": 1, "when": "any"}]}
    result = fsopensees.design(study, **QUICK)
    c, matrices = np.array(list(result.coefficients.values())), condensed(fsopensees.inspect(study).matrices)
    means = every_loss(study, c, 0.5).max(axis=3).mean(axis=1)
    assert result.max_ratio == pytest.approx(means.max() / LIMIT, rel=1e-5)
    velocities = [
        np.abs(matrices["T"] @ np.split(every, 3)[1]).max(axis=1)
        for after in c * (1 - np.eye(4) / 2)
        for g in GROUNDS
        for every in states(matrices, c, after, g[:, None], DT, range(len(g)))
    ]
    forces = [damper["device_force"] for damper in result.to_dict()["dampers"]]
    assert forces == pytest.approx(c / 2 * np.max(velocities, axis=0), rel=1e-5)


@pytest.mark.parametrize("choice", [{"sizes": 2}, {"catalogue": [100, 200, 400, 800]}])
def test_it_mixes_with_the_other_keys(study, choice):
    dampers = {"devices": 2, "brace_stiffness": 2e5, "property_factors": [0.85], **choice}
    result = fsopensees.design(
        study | {"model": study["model"] | {"eccentricity": 0.05}, "dampers": study["dampers"] | dampers},
        records=study["records"] | {"files": RECORDS[:1], "substeps": 2},
        failures=[{"count": 1, "when": "any"}, {"dampers": ["2-1"], "remaining": 0.5}],
        levels=[{"name": "usual"}, {"name": "rare", "scale": 1.5, "limit": 2 * LIMIT, "failures": False}],
        members={"list": [{"element": 11, "compression": 2000}]},
        prices={"location": 5, "size": 3, "device": [[100, 1], [1000, 2]]},
        rivals=False,
        jobs=1,
    )
    assert result.passed and result.to_dict()["validation"]["agrees"]


def test_what_cannot_be_done_is_refused_with_its_cause(study):
    with pytest.raises(fsopensees.InputError, match=r"when.*start.*any"):
        fsopensees.design(study, failures=[{"count": 1, "when": 2.5}], **QUICK)
    with pytest.raises(fsopensees.InputError, match='does not cover failures with when = "any"'):
        fsopensees.design(study, failures=[{"count": 1, "when": "any"}], method="paper", **QUICK)
