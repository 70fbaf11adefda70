"""Sweeps against separate designs, and against themselves when they are stopped."""

import csv
from dataclasses import replace

import pytest
from small import frame, motion, prepared, quiet

import fsopensees
from fsopensees import InputError
from fsopensees.sizing.proposal import Proposal
from fsopensees.sizing.searches import LeastDamping
from fsopensees.verification.changes import no_dearer
from fsopensees.verification.verifiers import EngineAlone

QUICK = {"validate": False, "rivals": False, "report": False}
LIMITS = {"drifts.limit": [0.015, 0.0005, 0.012]}


@pytest.fixture
def study(tmp_path):
    return frame(tmp_path) | {"records": {"files": [motion(1, samples=150)]}, "failures": []}


def test_each_point_is_the_design_of_its_own_study_from_one_run_of_the_script(study):
    told, vary = [], {"records.scale": [1, 1.5], "dampers.brace_stiffness": [2e4, 1e6]}
    table = fsopensees.sweep(study, vary, progress=told.append, **QUICK)
    assert told.count("reading the model") == 1
    assert table["total_damping"].nunique() == 4
    tables = {"records": {"scale": 1.5}, "dampers": {"brace_stiffness": 2e4}}
    alone = fsopensees.design(study, validate=False, rivals=False, **tables)
    assert table["total_damping"][2] == pytest.approx(alone.total_damping, rel=0.005)


def test_a_stopped_sweep_resumes_and_keeps_only_points_of_the_same_inputs(study, tmp_path):
    out = tmp_path / "curve"

    def swept(stop="never", **tables):
        told = []

        def progress(text):
            told.append(text)
            if text.startswith(stop):
                raise KeyboardInterrupt

        table = fsopensees.sweep(study, LIMITS, out, progress=progress, **QUICK, **tables)
        return table, sum(text.endswith("which is finished") for text in told)

    with pytest.raises(KeyboardInterrupt):
        swept(stop="Point 3")
    (resumed, kept), unbroken = swept(), fsopensees.sweep(study, LIMITS, **QUICK)
    assert kept == 2
    assert [r.coefficients for r in resumed["result"]] == [r.coefficients for r in unbroken["result"]]
    with open(out / "sweep.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["feasible"] for row in rows] == ["True", "False", "True"]
    for row in rows:
        result = fsopensees.load(out / row["folder"])
        assert result.to_dict()["study"]["drifts"]["limit"] == float(row["drifts.limit"])
        assert result.total_damping == float(row["total_damping"])
    assert "No design that passes" in (out / "sweep.html").read_text(encoding="utf-8")

    table = (out / "sweep.csv").read_bytes()
    (out / "sweep.csv").write_bytes(table + b"my own note")
    with pytest.raises(InputError, match=r"sweep\.csv was not written by fsopensees, or has been edited"):
        swept()
    (out / "sweep.csv").write_bytes(table)
    study["records"] = {"files": [replace(study["records"]["files"][0], dt=0.021)]}
    with pytest.raises(KeyboardInterrupt):
        swept(stop="Point 2")
    assert fsopensees.load(out / rows[1]["folder"]).max_ratio != float(rows[1]["max_ratio"])
    assert not (out / "sweep.csv").exists()


def test_a_tighter_points_design_replaces_only_one_that_costs_more(study):
    surrogate, verifier, search = prepared(study), EngineAlone(False), LeastDamping(quiet)
    best = verifier.settle(surrogate, search)
    dear, failing = (Proposal.given(surrogate, factor * best.proposal.demand.c) for factor in (1.2, 0.5))
    for first, offered in ((verifier.verify(dear), best.proposal), (best, dear), (best, failing)):
        taken = no_dearer(verifier, first, search, offered, None)
        assert list(taken.proposal.demand.c) == list(best.proposal.demand.c)


def test_a_larger_budget_buys_a_smaller_ratio_from_a_makers_table(study, tmp_path):
    (tmp_path / "maker.csv").write_text("model,c,price\nS,60,10\nM,150,20\n", encoding="utf-8")
    tables = {"dampers": {"catalogue": tmp_path / "maker.csv", "devices": [1, 2]}, "drifts": {"limit": 0.008}}
    table = fsopensees.sweep(study, {"prices.budget": [40, 10, 20]}, tmp_path / "curve", **QUICK, **tables)
    assert list(table["price"]) == [40, 10, 20]
    assert 1 < table["max_ratio"][0] < table["max_ratio"][2] < table["max_ratio"][1]
    assert "No design that passes" not in (tmp_path / "curve/sweep.html").read_text(encoding="utf-8")


def test_a_frame_that_yields_learns_from_the_tighter_point_and_proves_each(study, tmp_path, empty_store):
    study["model"] = frame(tmp_path, yielding=True)["model"] | {"yielding": True}
    table = fsopensees.sweep(study, {"drifts.limit": [0.0125, 0.012]}, rivals=False)
    looser, tighter = (result.validation for result in table["result"])
    assert table["passed"].all()
    assert 0 < table["total_damping"][0] < table["total_damping"][1]
    assert looser["cases"] == looser["total_cases"]
    assert looser["reused"] >= tighter["reused"] + 2  # the bare frame, and the tighter design
    assert looser["histories"] < tighter["histories"]
