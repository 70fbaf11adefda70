"""Each option for buildable designs, from the study to OpenSees."""

import numpy as np
import pytest
from small import frame, motion

import fsopensees
from fsopensees import InputError

PLAN = """\
import openseespy.opensees as ops

ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
ops.node(20, 3.0, 2.5, 3.0)
ops.fix(20, 0, 0, 1, 1, 1, 0)
ops.mass(20, 60.0, 60.0, 0.0, 0.0, 0.0, 300.0)
corners = [(0.0, 0.0), (6.0, 0.0), (6.0, 5.0), (0.0, 5.0)]
for k, (x, y) in enumerate(corners):
    ops.node(k, x, y, 0.0)
    ops.node(10 + k, x, y, 3.0)
    ops.fix(k, 1, 1, 1, 1, 1, 1)
for k in range(4):
    inertia = 1.5e-4 * (1 + k)
    ops.element("elasticBeamColumn", k, k, 10 + k, 1.0, 3e7, 1e7, 1e-4, inertia, inertia, 1)
    ops.element("elasticBeamColumn", 10 + k, 10 + k, 10 + (k + 1) % 4, 1.0, 3e7, 1e7, 1e-4, 1e-3, 1e-3, 2)
ops.rigidDiaphragm(3, 20, 10, 11, 12, 13)
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return frame(tmp_path_factory.mktemp("frame"))


@pytest.fixture(scope="module")
def plain(study):
    return fsopensees.design(study, validate=False)


def confirmed(study, **tables):
    result = fsopensees.design(study, **tables)
    assert result.passed, str(result)
    assert result.max_ratio <= 1
    assert result.validation["max_relative_error"] < 1e-6
    assert result.validation["max_ratio"] == pytest.approx(result.max_ratio, rel=1e-6)
    return result


def with_each(study, **keys):
    return {"list": [place | keys.get(f"_{place['name']}", {}) for place in study["dampers"]["list"]]}


def test_a_very_stiff_brace_gives_the_rigid_total_and_a_soft_one_another(study, plain):
    assert confirmed(study, dampers={"brace_stiffness": 1e11}).total_damping == pytest.approx(
        plain.total_damping, rel=1e-3
    )
    assert confirmed(study, dampers={"brace_stiffness": 3e4}).total_damping != pytest.approx(
        plain.total_damping, rel=0.02
    )


def test_a_braces_gradient_matches_finite_differences(study):
    engine, c = (
        fsopensees.inspect(study, dampers={"brace_stiffness": 1e4}),
        np.array([600.0, 300.0, 200.0, 50.0]),
    )
    differences = [(engine.peaks(c + e)[0] - engine.peaks(c - e)[0]) / 0.02 for e in 0.01 * np.eye(4)]
    assert engine.peaks(c)[1] == pytest.approx(
        np.transpose(differences), abs=1e-6 * np.abs(differences).max()
    )


def test_property_factors_size_for_the_lower_bound_and_load_for_the_upper(study, plain):
    result = confirmed(study, dampers={"property_factors": [0.8, 1.25]})
    assert result.total_damping == pytest.approx(plain.total_damping / 0.8, rel=2e-3)
    upper = fsopensees.check(
        study, {name: 1.25 * c for name, c in result.coefficients.items()}, validate=False
    )
    assert result.to_dict()["dampers"][0]["force"] == pytest.approx(upper.to_dict()["dampers"][0]["force"])


def test_the_mean_is_of_each_drifts_peaks_in_each_scenario(study, plain):
    result = confirmed(study, drifts={"over_records": "mean"})
    engine, c = fsopensees.inspect(study), list(result.coefficients.values())
    peaks = np.array([[engine.peaks(c, record, s)[0] for record in (0, 1)] for s in range(5)])
    assert result.max_ratio == pytest.approx(peaks.mean(axis=1).max())
    assert result.total_damping < plain.total_damping
    assert f"alone reaches {peaks.max():.3f}" in str(result)


def test_two_devices_at_a_location_are_two_locations(study, plain):
    shared = confirmed(study, dampers={"devices": 2, "list": study["dampers"]["list"][::2]})
    assert shared.total_damping == pytest.approx(plain.total_damping, rel=3e-3)
    first, twin = shared.to_dict()["dampers"][0], plain.to_dict()["dampers"][0]
    assert first["device_force"] == pytest.approx(twin["force"], rel=0.03)


def test_sizes_and_a_catalogue_count_single_devices(study):
    listed = [50, 120, 300]
    result = confirmed(study, dampers={"catalogue": listed, "devices": 2, "sizes": 1})
    assert len({c / 2 for c in result.coefficients.values()} & set(listed)) == 1
    assert {c / 2 for c in result.coefficients.values()} <= {0, *listed}


def test_one_to_four_sizes_are_compared(study):
    found = confirmed(study, dampers={"sizes": 1}, drifts={"limit": 0.008}).to_dict()
    totals = [entry["total"] for entry in found["search"]["alternatives"]]
    assert [entry["sizes"] for entry in found["search"]["alternatives"]] == [1, 2, 3, 4, None]
    assert found["total_damping"] == totals[0] > totals[1] >= 0.999 * totals[-1]


def test_limits_on_acceleration_and_force_bind(study, plain):
    result = confirmed(study, accelerations={"limit_g": 0.37})
    assert "acceleration" in str(result).split("Governs:")[1].split("\n")[0]
    limit = 0.95 * plain.to_dict()["dampers"][0]["force"]
    found = confirmed(study, dampers={"force_limit": limit}).to_dict()
    assert max(damper["force"] for damper in found["dampers"]) == pytest.approx(limit, rel=1e-3)


def test_each_location_may_have_its_own_cost_bound_or_fixed_size(study):
    places = with_each(study, _1a={"cost": 3}, _1b={"c_max": 200}, _2a={"fixed": 77.0}, _2b={"fixed": 0})
    c = confirmed(study, dampers=places, failures=[]).coefficients
    assert (c["1b"], c["2a"], c["2b"]) == pytest.approx((200, 77, 0))
    assert c["1a"] > 0


def test_both_directions_in_turn_and_together(tmp_path):
    (tmp_path / "plan.py").write_text(PLAN, encoding="utf-8")
    study = {
        "model": {"script": tmp_path / "plan.py", "units": "kN-m"},
        "records": {"files": [motion(1), motion(2, samples=350)], "direction": ["x", "y"]},
        "drifts": {"limit": 0.012},
        "dampers": {"c_max": 2000},
        "failures": [{"count": 1}],
    }
    in_turn = confirmed(study).to_dict()
    assert {response["direction"] for response in in_turn["responses"]} == {"x", "y"}
    assert not in_turn["unchecked_directions"]
    pairs = {"pairs": [["r1", "r2"]]}
    c = list(confirmed(study, records=pairs).coefficients.values())
    apart, together = fsopensees.inspect(study), fsopensees.inspect(study, records=pairs)
    summed = (apart.history(c, "r1 along x") + apart.history(c, "r2 along y")).dropna()
    assert together.history(c).to_numpy()[:350] == pytest.approx(summed.to_numpy(), abs=1e-12)
    with pytest.raises(InputError, match="no pair holds r2"):
        fsopensees.design(study, records={"pairs": [["r1", "r1"]]})


def test_the_papers_method_runs_behind_the_same_interface(study, plain):
    result = fsopensees.design(study, method="paper", paper={"min_iterations": 20})
    assert result.passed
    assert result.total_damping == pytest.approx(plain.total_damping, rel=0.015)
    with pytest.raises(InputError, match="does not cover dampers.sizes"):
        fsopensees.design(study, method="paper", dampers={"sizes": 2})
