"""Histories of frames that yield: the product's against a plain, tightly converged one."""

import csv
import os
from pathlib import Path
from typing import Any

import numpy as np
from measuring import CASES, Bench

from fsopensees.arrays import Floats
from fsopensees.building.building import read_building
from fsopensees.criteria import read_criteria
from fsopensees.opensees import library, replay
from fsopensees.opensees.export import python_export
from fsopensees.opensees.history import Job, LoadCase, ground, run_case
from fsopensees.opensees.history.gauges import Gauges, Sway
from fsopensees.problem import Design
from fsopensees.progress import Reporter
from fsopensees.study.request import request
from fsopensees.verification.runner import job_for

FOLDER = Path(__file__).with_name("yielding")
DESIGNS = {
    "steel": [1500, 1500, 1500, 1500, 600, 600],
    "concrete": [600, 600, 600, 600, 250, 250],
    "wall": [600, 600, 600, 600, 250, 250],
    "pinching": [1500, 1500, 1500, 1500, 600, 600],
    "spatial": [1000, 1500, 700, 1000],
}
TOLERANCE = 1e-5  # of the distance that the peak ground acceleration covers in a step


def against_plain(bench: Bench) -> None:
    """processor time of one whole history, and of a plain one without free vibration or members' gauges"""
    studies = {name: (FOLDER / f"{name}.toml", list(map(float, c))) for name, c in DESIGNS.items()}
    for name in ("hinges", "space-frame") if CASES.is_dir() else ():
        rows = csv.DictReader((CASES / name / "known.csv").read_text(encoding="utf-8").splitlines())
        studies[name] = CASES / name / "study.toml", [float(row["c"]) for row in rows]
    for name, (study, c) in studies.items():
        asked = request(study, {})
        building = read_building(asked, Reporter())
        criteria = read_criteria(asked, building.frame)
        job = job_for(building, criteria, Design(np.array(c), criteria.study.dampers.alpha))
        started = _clock()
        outcome = run_case(job, LoadCase(len(job.grounds) - 1, traces=True, basic=True))
        between = _clock()
        peaks, cuts = _plain(job)
        ours, plain = between - started, _clock() - between
        errors = [
            f"{kind} {np.abs(getattr(outcome, kind)[peak > 0] / peak[peak > 0] - 1).max():.3%}"
            for kind, peak in peaks.items()
        ]
        bench.show(name, bench.time(ours), f"plain {plain / ours:.1f} times that, with {cuts} cuts", *errors)


def _plain(job: Job) -> tuple[dict[str, Floats], int]:
    """The peaks under the last record, by a line search without any tangent, and the steps that were cut."""
    ops, motion, export = library.load(), job.grounds[-1], dict[str, Any]()
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    replay.build(ops, job.model.commands, job.name)
    exec(python_export(job.dampers, "", rayleigh=job.conditions.rayleigh), export)
    export["add_damping"]()
    elements = export["add_dampers"]()
    samples = ground.from_equilibrium(motion.acceleration, 0)
    for tag, (axis, column) in enumerate(zip(motion.axes, samples.T, strict=True), start=9000):
        ops.timeSeries("Path", tag, "-dt", motion.dt, "-values", *column.tolist())
        ops.pattern("UniformExcitation", tag, axis + 1, "-accel", tag)

    def begin() -> None:
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("SuperLU" if len(ops.getNodeTags()) > 50 else "BandGeneral")
        ops.test("NormDispIncr", TOLERANCE * float(np.abs(samples).max()) * motion.dt**2, 50)
        ops.algorithm("NewtonLineSearch")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")

    def step(dt: float) -> int:
        if ops.analyze(1, dt) == 0:
            return 0
        if dt < motion.dt / 1000:
            raise RuntimeError(f"the plain history of {job.name} does not converge")
        begin()
        return 1 + sum(step(dt / 4) for _ in range(4))

    begin()
    sway, gauges, cuts = Sway(ops, job), Gauges(ops, job, LoadCase(0), elements), 0
    for _ in motion.acceleration[1:]:
        cuts += step(motion.dt)
        sway.read()
        gauges.read()
    _, force, _, stroke = gauges.histories()
    ops.wipe()
    histories = {"drifts": sway.since(0), "force": force, "stroke": stroke}
    return {kind: np.abs(values).max(axis=0) for kind, values in histories.items()}, cuts


def _clock() -> float:
    """Of this process and its children, which Windows does not count."""
    return sum(os.times()[:4])
