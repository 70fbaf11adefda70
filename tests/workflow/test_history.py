"""One case in time, from the command and from Python."""

import csv
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from plain_opensees import history
from small import STUDY, frame, motion, project, run

import fsopensees
from fsopensees.checks.chosen_case import CaseChoice, chosen_case
from fsopensees.errors import InputError
from fsopensees.findings.history import CaseHistory
from fsopensees.findings.schema import Findings, Record
from fsopensees.storage.history_csv import free_place, write_history
from fsopensees.study.scenarios import Scenario

C = {"1a": 900, "1b": 600, '=2 "ä"': 500, "2b": 0}
BREAKING = (
    STUDY.replace('"2a"', """'=2 "ä"'""")
    .replace("c_max = 3000", "c_max = 3000\nbrace_stiffness = 6e4\ndevices = 2")
    .replace('files = ["records"]', 'files = ["records"]\ntrim = 0.8')
    + 'when = "any"\n[[levels]]\nname = "low"\nscale = 0.5\n[[levels]]\nname = "high"\n'
)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    study = project(folder, BREAKING)
    for path in (folder / "records").glob("*.txt"):
        np.savetxt(path, np.pad(np.loadtxt(path), (300, 0)))
    fsopensees.check(study, C, validate=False).save(folder / "result", report=False)
    return folder / "result"


@pytest.fixture(scope="module")
def found(saved):
    return Findings.model_validate(fsopensees.load(saved).to_dict())


def test_the_command_writes_the_governing_case_as_the_engine_has_it(saved, found, tmp_path):
    done = run("history", saved, cwd=tmp_path)
    assert (done.returncode, "from OpenSees" in done.stdout) == (0, True), done.stderr
    true = pd.read_csv(tmp_path / "history.csv", index_col="time", encoding="utf-8-sig")
    drifts = [f"drift {drift.name}" for drift in found.responses]
    assert list(true) == drifts + [f"{kind} {name}" for kind in ("force", "velocity", "stroke") for name in C]
    assert true.index[0] == pytest.approx(found.trace.start) and found.trace.start > 1
    assert true[drifts].abs().max().max() == pytest.approx(0.015 * found.max_ratio, rel=1e-6)
    ours = fsopensees.load(saved).history(engine=True)
    assert ours.attrs["source"] == "engine"
    assert ours.to_numpy() == pytest.approx(true.to_numpy(), rel=1e-5, abs=1e-7)


def test_a_damper_keeps_its_share_from_a_time_of_the_whole_record(saved):
    table = fsopensees.load(saved).history("R1", "1a", 8.1, remaining=0.25, factor=1.2, level="low")
    assert table.attrs["case"] == '"1a" at 25%, all × 1.2 at 8.1 s, under r1, level "low"'
    assert table["force 1a"].to_numpy() == pytest.approx(
        np.where(table.index <= 8.1, 1, 0.25) * 1.2 * 900 * table["velocity 1a"].to_numpy(), abs=1e-6
    )


def test_a_damper_that_has_broken_has_a_stroke_and_nothing_else(saved):
    table = fsopensees.load(saved).history(lost="1a", at=8.1, engine=True).filter(like="1a")
    before, after = table.loc[:8.1].abs().max(), table.loc[8.11:].abs().max()
    assert (after > 1e-9 * before).tolist() == [False, False, True]


def test_a_new_result_has_a_plain_scripts_history_and_the_loop_of_its_schedule(tmp_path):
    study = frame(tmp_path) | {"records": {"files": [motion(1, 150), motion(2, 150)]}}
    result = fsopensees.check(study, {"1a": 900, "1b": 600, "2a": 500, "2b": 0}, validate=False)
    table = result.history("r2", lost=["1a", "2a"])
    peaks = history(study, result, {"1a": 0, "2a": 0}, study["records"]["files"][1])
    assert table.filter(like="drift").abs().max().tolist() == pytest.approx(peaks[:2].tolist(), rel=1e-5)
    stored = result.to_dict()
    assert np.abs(stored["loop"]["force"]).max() == pytest.approx(result.dampers["force"].max(), rel=1e-5)
    assert stored["scenarios"][stored["loop"]["scenario"]]["label"] == '"1b" lost'
    assert stored["loop"]["scenario"] != stored["trace"]["scenario"]
    with pytest.raises(InputError, match="was an array"):
        pickle.loads(pickle.dumps(result)).history()


def test_the_loop_has_the_moment_that_is_worst_for_its_force(found):
    assert np.abs(found.loop.force).max() == pytest.approx(max(d.force for d in found.dampers), rel=1e-5)


def test_what_a_choice_means(found):
    assert chosen_case(found, CaseChoice(record="r1")).scenario == Scenario((), 0.0)
    assert 'level "low"' in chosen_case(found, CaseChoice(record="r1")).warnings[0]
    # Half of a location's damping is one of its two devices, which the study fails at any moment.
    assert chosen_case(found, CaseChoice(lost=("1a",), remaining=0.5)).scenario.any_moment
    both = chosen_case(found, CaseChoice(lost=("1a, 2b",)))
    assert (both.scenario, both.record) == (Scenario((0, 0, 3, 3), 0.0), found.trace.record)
    assert "no damper at 2b" in both.warnings[0]

    names = {"n + e": None, "n + e, mass at +y": "+y", "w along x": None, "w along y": None}
    records = tuple(Record(name=n, directions=(n[-1],), dt=1, samples=9, mass=m) for n, m in names.items())
    design = found.design.model_copy(update={"records": (0.7, 0.9, 0.5, 0.6)})
    other = found.model_copy(update={"records": records, "design": design})
    meant = {"n + e": "n + e", "e": "n + e, mass at +y", "w": "w along y", "w along x": "w along x"}
    assert {name: chosen_case(other, CaseChoice(record=name)).record for name in meant} == meant


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (CaseChoice(record="r9"), 'the names are "r1", "r2"'),
        (CaseChoice(level="rare"), "the names are low, high"),
        (CaseChoice(lost=("9z",)), 'no damper is called "9z"'),
        (CaseChoice(lost=("1a",), at=99), "ends at"),
        (CaseChoice(lost=("1a",), at=float("nan")), "a time in seconds"),
        (CaseChoice(lost=("1a",), remaining=1), "below 1"),
        (CaseChoice(remaining=0.5), "with lost"),
        (CaseChoice(record="r1", at=7), "no damper fails"),
    ],
)
def test_a_choice_that_means_nothing_is_refused(found, choice, message):
    with pytest.raises(InputError, match=message):
        chosen_case(found, choice)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("frame.py", "12.5", "13.5"),
        ("records/records.csv", "0.02", "0.01"),
        ("result/dampers.csv", "900", "950"),
    ],
)
def test_inputs_that_changed_are_refused(saved, tmp_path, name, old, new):
    path = shutil.copytree(saved.parent, tmp_path / "moved") / name
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    with pytest.raises(InputError, match="changed|edited"):
        fsopensees.load(tmp_path / "moved" / "result").history()


def test_only_an_unedited_history_is_replaced(tmp_path):
    columns = {f"{kind} a,\nb": np.array([0.0, -1 / 3]) for kind in ("drift", "force", "velocity", "stroke")}
    path = free_place(tmp_path)
    for _ in range(2):
        write_history(path, CaseHistory("", "engine", np.array([0.0, 0.01]), columns))
    ours = path.read_bytes()
    assert next(csv.reader(ours.decode().splitlines(keepends=True))) == ["time", *columns]
    for mine in (b"", b"time,note\r\n0,1\r\n", ours + b"peak,1,2,3,4\r\n", ours.replace(b"3333333e-01", b"")):
        path.write_bytes(mine)
        with pytest.raises(InputError, match="would be replaced"):
            free_place(path)
