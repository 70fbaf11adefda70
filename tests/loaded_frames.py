"""Frames under gravity, and their `localForce` from a plain OpenSees history."""

import runpy

import numpy as np
from two_stories import SAMPLES, script

from fsopensees import Motion
from fsopensees.opensees import library

RECORD = Motion.from_array(2 * SAMPLES, dt=0.01, units="m/s2", name="sine")
HEIGHTS, BAY = (0.0, 4.0, 7.0, 10.0), 6.0
COLUMNS = [10 * floor + line for line in (1, 2) for floor in (1, 2, 3)]
DIAGONALS = [{"name": str(s), "nodes": [10 * s - 9, 10 * s + 2]} for s in (1, 2, 3)]
GRAVITY = [
    ("constraints", "Transformation"),
    ("numberer", "RCM"),
    ("system", "BandGeneral"),
    ("test", "NormDispIncr", 1e-10, 20),
    ("algorithm", "Newton"),
    ("integrator", "LoadControl", 1.0),
    ("analysis", "Static"),
    ("analyze", 1),
    ("loadConst", "-time", 0.0),
    ("rayleigh", 0.5, 0.0, 0.002, 0.0),
]


def plane(weight=12.0, hinge=None, chevrons=False):
    """Two bays, with P-delta and loads along the members. A column has the tag of its upper node.

    With `hinge`, the columns yield at that moment. `chevrons` carry a node under the first bay's beams.
    """
    made = [
        ("model", "basic", "-ndm", 2, "-ndf", 3),
        ("geomTransf", "PDelta", 1),
        ("geomTransf", "Linear", 2),
    ]
    made += [("uniaxialMaterial", "Elastic", 1, 2e8), ("uniaxialMaterial", "Elastic", 2, 6e6)]
    if hinge:
        made += [("uniaxialMaterial", "Steel01", 3, hinge, 6e4, 0.05)]
        made += [("section", "Aggregator", 1, 2, "P", 3, "Mz"), ("beamIntegration", "Lobatto", 1, 1, 4)]
    loads = [("timeSeries", "Linear", 1), ("pattern", "Plain", 1, 1)]
    for floor, height in enumerate(HEIGHTS):
        nodes = [10 * floor + line for line in (1, 2, 3)]
        made += [("node", node, BAY * k, height) for k, node in enumerate(nodes)]
        if not floor:
            made += [("fix", node, 1, 1, 1) for node in nodes]
            continue
        for node in nodes:
            kind, section = (
                ("forceBeamColumn", (1, 1)) if hinge else ("elasticBeamColumn", (0.2, 3e7, 2e-3, 1))
            )
            made += [("mass", node, 14.0, 0.0, 0.0), ("element", kind, node, node - 10, node, *section)]
            loads.append(("eleLoad", "-ele", node, "-type", "-beamUniform", 0.0, -weight / 6))
        for node in nodes[:2]:
            made.append(("element", "elasticBeamColumn", 100 + node, node, node + 1, 0.5, 3e7, 2e-3, 2))
            loads.append(("eleLoad", "-ele", 100 + node, "-type", "-beamUniform", -weight))
        if chevrons:
            apex = 10 * floor + 5
            made += [("node", apex, BAY / 2, height), ("fix", apex, 0, 0, 1)]
            made += [("element", "Truss", 200 + n, n - 10, apex, 0.1, 1) for n in nodes[:2]]
    return made + loads + GRAVITY


def study(folder, commands, dampers=DIAGONALS, direction="x", **tables):
    return {
        "model": {"script": script(folder, commands), "units": "kN-m"},
        "records": {"files": [RECORD], "direction": direction},
        "drifts": {"limit_ratio": 0.01},
        "dampers": {"c_max": 1e4, "list": dampers},
        "failures": [{"count": 1}],
    } | tables


def history(tables, result, remaining, read):
    """What `read(ops)` gives at each step."""
    ops = library.load()
    runpy.run_path(str(tables["model"]["script"]))
    elements = result.add_dampers(remaining)
    ops.wipeAnalysis()
    ops.timeSeries("Path", 9, "-dt", RECORD.dt, "-values", *RECORD.acceleration.tolist(), 0.0)
    ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
    for name, *arguments in GRAVITY[:5]:
        getattr(ops, name)(*arguments)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    rows = [read(ops, elements)]
    for _ in range(RECORD.samples - 1):
        assert ops.analyze(1, RECORD.dt) == 0
        rows.append(read(ops, elements))
    ops.wipe()
    return np.array(rows)


def local_forces(tables, result, tags, lost=None):
    """Each element's peaks over the intact building and each damper lost, or those in `lost`."""
    scenarios = [{}, *({name: 0} for name in (result.coefficients if lost is None else lost))]
    forces = np.vstack(
        [
            history(
                tables, result, remaining, lambda ops, _: [ops.eleResponse(t, "localForce") for t in tags]
            )
            for remaining in scenarios
        ]
    )
    half = forces.shape[2] // 2
    axial, ends = np.hstack([-forces[:, :, :1], forces[:, :, half : half + 1]]), np.abs(forces)
    axial = axial.reshape(len(forces), 2, len(tags))
    shears, moments = ([1, 4], [2, 5]) if half == 3 else ([1, 2, 7, 8], [4, 5, 10, 11])
    return {
        tag: {
            "compression": max(0, -axial[:, :, k].min()),
            "tension": max(0, axial[:, :, k].max()),
            "shear": ends[:, k, shears].max(),
            "moment": ends[:, k, moments].max(),
        }
        for k, tag in enumerate(tags)
    }


def members(result):
    return {member["element"]: member for member in result.to_dict()["members"]}
