"""Advice, warnings and figures say what is so of this study, and nothing that it does already."""

import re
from pathlib import Path

import highspy
import loaded_frames
import numpy as np
import pytest
from report.studies import SPACE
from small import frame, motion, noise

import fsopensees
from fsopensees.optimize.programme import Solver

INTACT = {"failures": [], "validate": False}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return frame(tmp_path_factory.mktemp("frame"))


def users_solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addVariable(lb=1, ub=3))
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def test_a_design_and_the_users_own_solves_do_not_break_each_other(study):
    highspy.Highs.resetGlobalScheduler(True)
    assert users_solve(2)
    solved = []
    assert fsopensees.design(study, validate=False, progress=lambda _: solved.append(users_solve(2))).feasible
    assert len(solved) > 2 and all(solved)
    highspy.Highs.resetGlobalScheduler(True)
    assert Solver().minimise(np.ones(1), -np.ones((1, 1)), -np.ones(1), np.zeros(1), np.full(1, 5.0)).x == [1]
    assert users_solve(3)


def test_a_failed_solve_is_not_blamed_on_the_users_units():
    with pytest.raises(fsopensees.AnalysisError, match="The fault lies in fsopensees or in highspy"):
        Solver().minimise(np.ones(1), np.ones((1, 1)), np.ones(1), np.ones(1), np.zeros(1))


def test_a_late_peak_in_a_scenario_that_does_not_govern_is_warned_of(study):
    """The expected ratio is that of the same record with zeros added."""

    design = {"1a": 230, "1b": 2180, "2a": 1100, "2b": 10}

    def checked(zeros):
        values = [*noise(4)[:102], *[0.0] * zeros]
        record = fsopensees.Motion.from_array(values, dt=0.02, units="m/s2", name="cut")
        return fsopensees.check(study, design, records=record, drifts={"limit": 0.008}, validate=False)

    cut, padded = checked(0), checked(100)
    before, after = (result.table("scenarios")["ratio"] for result in (cut, padded))
    assert after[before.idxmax()] == pytest.approx(before.max())
    assert after.max() > 1.02 * before.max()
    label = cut.table("scenarios")["label"][after.idxmax()]
    assert f"cut gives a ratio of {after.max():.3f} ({label})" in "".join(cut.warnings)
    assert "after the end" not in "".join(padded.warnings)


@pytest.mark.parametrize(
    ("dampers", "said", "unsaid"),
    [
        ({"catalogue": [5, 10]}, "the catalogue is too small", "c_max|does not help|more sizes"),
        ({"catalogue": [5, 5000]}, "raise c_max", "too small|does not help"),
    ],
)
def test_advice_names_what_holds_the_design_back(study, dampers, said, unsaid):
    result = fsopensees.design(study, dampers=dampers, drifts={"limit": 0.01}, **INTACT)
    advice = " ".join(result.to_dict()["advice"])
    assert not result.feasible and said in advice
    assert not re.search(unsaid, advice)


def test_what_few_sizes_cost_counts_the_weights(study):
    places = [place | {"cost": 5 if place["name"] == "2a" else 1} for place in study["dampers"]["list"][::2]]
    one, any_sizes = (
        fsopensees.design(study, dampers={"list": places} | more, drifts={"limit": 0.008}, **INTACT)
        for more in ({"sizes": 1}, {})
    )
    extra = np.dot([1, 5], one.dampers["c"]) / np.dot([1, 5], any_sizes.dampers["c"]) - 1
    assert abs(extra - (one.total_damping / any_sizes.total_damping - 1)) > 0.05
    assert f"{extra:+.1%} in cost" in str(one)


@pytest.mark.parametrize(
    ("more", "advised"),
    [
        ({}, True),
        ({"model": {"yielding": True}}, False),
        ({"dampers": {"alpha": 0.5, "brace_stiffness": 4e4}}, False),
    ],
)
def test_only_a_study_that_takes_concrete_as_elastic_is_told_to_let_it_yield(tmp_path, more, advised):
    study = frame(tmp_path)
    script = Path(study["model"]["script"])
    concrete = "'Concrete01', 1, -40.0, -0.002, -30.0, -0.005"
    script.write_text(script.read_text("utf-8").replace("'Elastic', 1, 40000.0", concrete), "utf-8")
    warnings = " ".join(fsopensees.check(study, {"1a": 500}, **INTACT, **more).warnings)
    assert "Concrete01" in warnings
    assert ("yielding = true" in warnings) == advised


def test_the_damper_that_is_drawn_is_the_most_loaded_in_its_own_worst_history(tmp_path):
    """The drift along x governs, while the largest force of all is that of the damper along z."""
    (tmp_path / "space.py").write_text("import openseespy.opensees as ops\n" + SPACE, encoding="utf-8")
    result = fsopensees.check(
        design={"south": 200, "east": 600},
        model={"script": tmp_path / "space.py", "units": "kN-m", "vertical": "y"},
        records={"files": [motion(1)], "direction": ["x", "z"]},
        drifts={
            "limit": 0.02,
            "list": [
                {"name": "x", "nodes": [0, 10], "direction": "x"},
                {"name": "z", "nodes": [1, 11], "direction": "z", "limit": 0.1},
            ],
        },
        dampers={
            "c_max": 2000,
            "list": [{"name": "south", "nodes": [0, 11]}, {"name": "east", "nodes": [1, 12]}],
        },
        validate=False,
    )
    assert result.to_dict()["trace"]["record"] == "r1 along x"
    assert result.dampers["force"].idxmax() == "east"
    axes = result.plot("hysteresis").axes[0]
    assert 'Damper "east"' in axes.get_title("left") + axes.get_title()
    assert np.abs(axes.lines[0].get_ydata()).max() == pytest.approx(result.dampers["force"]["east"], rel=1e-5)


def test_a_given_design_that_breaks_c_min_or_a_group_is_told_so(tmp_path):
    study = frame(tmp_path)
    study["dampers"]["c_min"] = 250
    for place in study["dampers"]["list"]:
        place["group"] = place["name"][0]
    given = {"1a": 300, "1b": 300, "2a": 200, "2b": 0}
    warnings = fsopensees.check(study, given, validate=False).warnings
    assert [text for text in warnings if "c_min" in text or "group" in text] == [
        'Less than c_min is installed at "2a".',
        'The study gives group "2" one size, but "2a", "2b" differ.',
    ]


@pytest.mark.parametrize("limit", [20, 1e-300, 0])
def test_a_limit_must_rise_to_the_peak_though_its_ratio_counts_from_gravity(tmp_path, limit):
    tables = loaded_frames.study(tmp_path, loaded_frames.plane(), failures=[], drifts={"limit_ratio": 0.05})
    tables["members"] = {"list": [{"element": 11, "tension": limit}]}
    result = fsopensees.check(tables, {"1": 500, "2": 500, "3": 500}, validate=False)
    peak = loaded_frames.local_forces(tables, result, [11], lost=[])[11]["tension"]
    advice = result.to_dict()["advice"][-1]
    assert float(re.search(r"11 reaches ([\d.]+) kN", advice)[1]) == pytest.approx(peak, rel=0.02)
    assert 1 < result.max_ratio < peak / 40
    rises = [float(share.replace(",", "")) / 100 for share in re.findall(r"([\d,.]+)%", advice)]
    assert rises == pytest.approx([peak / limit - 1] if limit > 1 else [], rel=0.02)
