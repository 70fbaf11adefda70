"""Axial forces and moments at one instant, against `localForce` in a plain OpenSees history."""

import csv

import numpy as np
import pytest
from loaded_frames import GRAVITY, history, members, plane, study
from two_stories import space_frame

import fsopensees

SPACE = [{"name": "a", "nodes": [1, 12]}, {"name": "b", "nodes": [14, 23]}]


def plain(tables, result, member, peak):
    """The compression, the tension and the moments about each axis, when that peak comes."""
    found = result.to_dict()
    failed = found["scenarios"][member["causes"][peak]["scenario"]]["failed"]
    lost = {found["dampers"][k]["name"]: 0 for k in failed}
    forces = history(tables, result, lost, lambda ops, _: ops.eleResponse(member["element"], "localForce"))
    half = forces.shape[1] // 2
    pull = np.array([-forces[:, 0], forces[:, half]])
    moments = np.abs(forces.reshape(-1, 2, half)).max(axis=1)[:, [2] if half == 3 else [4, 5]]
    sizes = {"compression": (-pull).max(axis=0), "tension": pull.max(axis=0), "moment": moments.max(axis=1)}
    at = sizes[peak].argmax()
    return [max(sizes["compression"][at], 0), max(sizes["tension"][at], 0), *moments[at]]


@pytest.mark.parametrize("kind", ["plane", "space", "yielding"])
def test_each_peak_has_the_forces_of_its_own_instant(tmp_path, kind):
    if kind == "space":
        tables, c = study(tmp_path, [*space_frame("kN-m", "z"), GRAVITY[-1]], SPACE), {"a": 3000, "b": 900}
    else:
        tables, c = (
            study(tmp_path, plane(4.0, 60.0 if kind == "yielding" else None)),
            {"1": 2500, "2": 0, "3": 0},
        )
    model = {"yielding": kind == "yielding"}
    result = fsopensees.check(tables, c, model=model, validate=kind == "yielding", jobs=1)
    member = members(result)[11]
    assert set(member["together"]) >= {"compression", "moment"}
    for peak, at in member["together"].items():
        ours = [at["compression"], at["tension"], *at["moments"]]
        assert ours == pytest.approx(plain(tables, result, member, peak), rel=0.01, abs=0.3), peak
        assert at.get(peak, max(at["moments"])) == pytest.approx(member[peak], rel=1e-6)
    assert max(member["together"]["compression"]["moments"]) < 0.99 * member["moment"]

    result.save(tmp_path / "result", report=False)
    with (tmp_path / "result" / "members.csv").open(encoding="utf-8", newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["element"] == "11")
    heading = "moment_z_at_peak_compression" if kind == "space" else "moment_at_peak_compression"
    assert float(row[heading]) == result.table("together").loc[(11, "compression"), "moment_z"]
