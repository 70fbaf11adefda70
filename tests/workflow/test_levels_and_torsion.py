"""Designs for levels and torsion, with every case run again by a plain OpenSees script."""

import numpy as np
import pytest
from small import noise
from towers import HEIGHTS, Tower

import fsopensees
from fsopensees.opensees import library

DT = 0.02
FACES = {"south": (1, 3), "north": (2, 4), "west": (1, 2), "east": (3, 4)}


def record(seed, samples=120, peak=3.0):
    values = np.append(0.0, noise(seed, samples, peak))
    return fsopensees.Motion.from_array(values, dt=DT, units="m/s2", name=f"r{seed}")


def tables(tower, folder, directions, faces, **model):
    """Diagonal dampers in both stories, and drifts at two opposite corners."""
    drifts = [
        {"name": f"{s}{d}{corner}", "nodes": [10 * s - 10 + corner, 10 * s + corner], "direction": d}
        for s in (1, 2)
        for d in directions
        for corner in (1, 4)
    ]
    dampers = [
        {"name": f"{face} {s}", "nodes": [10 * s - 10 + FACES[face][0], 10 * s + FACES[face][1]]}
        for s in (1, 2)
        for face in faces
    ]
    return {
        "model": {"script": tower.script(folder), "units": "kN-m", **model},
        "records": {"files": [record(1)], "direction": list(directions)},
        "drifts": {"limit_ratio": 0.003, "list": drifts},
        "dampers": {"c_max": 5000, "list": dampers},
    }


def drift_ratios(tower, result, position, remaining, shakings):
    """Each drift over its story's height. `shakings` has the accelerations along each direction."""
    ops, study = library.load(), result.to_dict()["study"]
    ops.wipe()
    for name, *arguments in tower.commands(position):
        getattr(ops, name)(*arguments)
    ops.wipeAnalysis()
    result.add_damping()
    result.add_dampers(remaining)
    for tag, (direction, values) in enumerate(shakings.items(), start=50):
        ops.timeSeries("Path", tag, "-dt", DT, "-values", *values.tolist(), 0.0)
        ops.pattern("UniformExcitation", tag, 1 + "xyz".index(direction), "-accel", tag)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("Newton" if study["dampers"]["alpha"] == 1 else "KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    places = [(*d["nodes"], 1 + "xyz".index(d["direction"])) for d in study["drifts"]["list"]]
    moves = []
    for step in range(max(map(len, shakings.values()))):
        assert not step or ops.analyze(1, DT) == 0 or ops.analyze(10, DT / 10) == 0
        moves.append([ops.nodeDisp(j, dof) - ops.nodeDisp(i, dof) for i, j, dof in places])
    ops.wipe()
    return np.abs(np.subtract(moves, moves[0])).max(axis=0) / [
        np.diff(HEIGHTS)[i // 10] for i, _, _ in places
    ]


def any_one_lost(result):
    return [{}, *({name: 0.0} for name, c in result.coefficients.items() if c)]


def test_two_levels_with_a_mean_and_a_target(tmp_path):
    tower, records = Tower("master"), [record(1), record(2)]
    (tmp_path / "site.csv").write_text("0,0.1\n0.1,0.25\n0.4,0.25\n2,0.02\n", encoding="utf-8")
    study = tables(tower, tmp_path, "x", ("south", "north")) | {"failures": [{"count": 1}]}
    study["records"] |= {"files": records, "target": {"file": tmp_path / "site.csv", "periods": [0.3, 0.6]}}
    study["drifts"] |= {"over_records": "mean"}
    rare = {"name": "rare", "scale": 2.0, "limit_ratio": 0.0055, "failures": False, "over_records": "max"}
    result = fsopensees.design(study, levels=[{"name": "usual"}, rare], jobs=1)

    stored = result.to_dict()
    grounds = [stored["scaling"]["factors"][r.name] * r.acceleration for r in records]
    usual = [
        np.mean([drift_ratios(tower, result, "", lost, {"x": ground}) for ground in grounds], axis=0)
        for lost in any_one_lost(result)
    ]
    strong = [drift_ratios(tower, result, "", {}, {"x": 2 * ground}) for ground in grounds]
    ratios = np.max(usual) / 0.003, np.max(strong) / 0.0055
    assert result.passed and 0.997 < max(ratios) < 1.001
    assert [level["max_ratio"] for level in stored["levels"]] == pytest.approx(ratios, abs=1e-3)


def test_torsion_of_rigid_floors_under_a_pair(tmp_path):
    tower, pair = Tower("slaves", damping=()), [record(1), record(2)]
    study = tables(tower, tmp_path, "xy", FACES, eccentricity=0.05)
    study["records"] |= {"files": pair, "pairs": [["r1", "r2"]]}
    result = fsopensees.design(study, failures=[{"dampers": ["north 1"], "remaining": 0.5}], jobs=1)

    shakings = {"x": pair[0].acceleration, "y": pair[1].acceleration}
    ratios = {
        position: max(
            drift_ratios(tower, result, position, lost, shakings).max() for lost in ({}, {"north 1": 0.5})
        )
        / 0.003
        for position in ("", "+x", "-x", "+y", "-y")
    }
    assert result.passed and 0.997 < max(ratios.values()) < 1.001 and ratios[""] < 0.997


def test_torsion_of_flexible_floors(tmp_path):
    tower = Tower("flexible")
    study = tables(tower, tmp_path, "x", ("south", "north"), eccentricity=0.05)
    result = fsopensees.design(study, failures=[{"count": 1, "remaining": 0.5}], jobs=1)

    weakened = [dict.fromkeys(lost, 0.5) for lost in any_one_lost(result)]
    ratios = {
        position: max(
            drift_ratios(tower, result, position, lost, {"x": record(1).acceleration}).max()
            for lost in weakened
        )
        / 0.003
        for position in ("", "+y", "-y")
    }
    assert result.passed and 0.997 < max(ratios.values()) < 1.001 and ratios[""] < 0.997
