"""Histories that the tests run in OpenSees themselves, as an engineer's own script would."""

import runpy

import numpy as np
from small import frame, motion

from fsopensees.opensees import library


def history(study, result, remaining, record):
    """Peak drifts."""
    return np.abs(drifts(study, result, remaining, record)).max(axis=0)


def drifts(study, result, remaining, record, seconds_after=0, lost=(None, None)):
    """From a plain OpenSees script: the model, 5% Rayleigh damping, the dampers, Newton.

    `lost` is a damper's name, and the sample after which it is removed.
    """
    ops = library.load()
    ops.wipe()
    runpy.run_path(study["model"]["script"])
    first, second = (2 * np.pi / mode["period"] for mode in result.to_dict()["modes"][:2])
    ops.rayleigh(0.1 * first * second / (first + second), 0.1 / (first + second), 0.0, 0.0)
    tags = result.add_dampers(remaining)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    floors = [drift["nodes"][1] for drift in study["drifts"]["list"]]
    for node in floors:
        for twin in (node, node + 1):
            ops.setNodeAccel(twin, 1, -float(record.acceleration[0]), "-commit")
    ops.constraints("Penalty", 1e12, 1e12)
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    found = []
    for step in range(record.samples - 1 + round(seconds_after / record.dt)):
        if step == lost[1]:
            ops.remove("element", tags[lost[0]])
        assert ops.analyze(1, record.dt) == 0 or ops.analyze(10, record.dt / 10) == 0
        found.append(np.diff([0, *(ops.nodeDisp(node, 1) for node in floors)]))
    ops.wipe()
    return np.array(found)


def worst_of_every_case(study, result):
    scenarios = [{}, *({name: 0} for name in result.coefficients)]
    peaks = [
        history(study, result, lost, record) for lost in scenarios for record in study["records"]["files"]
    ]
    return np.max(peaks) / study["drifts"]["limit"]


def short(folder, **options):
    return frame(folder, stories=3, **options) | {"records": {"files": [motion(1, 250)]}}
