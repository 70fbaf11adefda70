"""An ordinary script, put together from steps, and its own run in plain OpenSees beside the product's."""

import numpy as np

import fsopensees
from fsopensees.opensees import library

LIMIT = 0.02
DAMPERS = {"a": 400.0, "b": 250.0}
TIMES = 0.02 * np.arange(150)
SYNTHETIC = 0.3 * np.sin(7 * TIMES) * np.sin(np.pi * TIMES / 3) ** 2

STEPS = """\
import openseespy.opensees as ops
FLOORS = (11, 12, 21, 22)
def build(inertia=2e-4, hinges=False):
    ops.wipe(); ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1); ops.geomTransf("Linear", 2)
    for node in (1, 2, *FLOORS): ops.node(node, 6.0 * (node % 10 - 1), 3.5 * (node // 10))
    for node in (1, 2): ops.fix(node, 1, 1, 1)
    for node in FLOORS: ops.element("elasticBeamColumn", node, node - 10, node, 0.02, 2e8, inertia, 1)
    for node in (11, 21): ops.element("elasticBeamColumn", node + 2, node, node + 1, 0.02, 2e8, 6e-4, 2)
    mass(20.0)
    if hinges: brace("Steel01", 400.0, 8000.0, 0.05)
def mass(each): [ops.mass(node, each, 0.0, 0.0) for node in FLOORS]
def brace(*material):
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    for tag, *ends in ((50, 1, 12), (51, 2, 11)):
        ops.element("twoNodeLink", tag, *ends, "-mat", 1, "-dir", 1)
def eigen(): return [value**0.5 for value in ops.eigen("-fullGenLapack", 2)]
def damp(ratio):
    a, b = eigen()
    ops.rayleigh(2 * ratio * a * b / (a + b), 0.0, 2 * ratio / (a + b), 0.0)
def solver(kind, *integrator):
    ops.wipeAnalysis(); ops.constraints("Transformation"); ops.numberer("RCM"); ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-11, 50); ops.algorithm("Newton"); ops.integrator(*integrator)
    ops.analysis(kind)
def pattern(tag, loads, kind="Linear", *words):
    ops.timeSeries(kind, tag, *words); ops.pattern("Plain", tag, tag)
    for node, (x, y) in loads.items(): ops.load(node, x, y, 0.0)
def weight(*series): pattern(1, dict.fromkeys(FLOORS, (0.0, -900.0)), *series)
def gravity():
    weight(); solver("Static", "LoadControl", 0.25); ops.analyze(4); ops.loadConst("-time", 0.0)
def undo(reset=True):
    ops.remove("loadPattern", 2); ops.remove("timeSeries", 2); ops.setTime(0.0)
    if reset: ops.reset()
    solver("Static", "LoadControl", 0.0); ops.analyze(1)
def lateral(force=50.0):
    pattern(2, {21: (force, 0.0)}); solver("Static", "LoadControl", 1.0); ops.analyze(1)
def pushover(steps=20, reach=0.2):
    pattern(2, {11: (1.0, 0.0), 21: (2.0, 0.0)}); solver("Static", "LoadControl", 0.0)
    for _ in range(steps): ops.integrator("DisplacementControl", 21, 1, reach / steps); ops.analyze(1)
def settle(seconds=0.2):
    solver("Transient", "Newmark", 0.5, 0.25); ops.analyze(round(seconds / 0.02), 0.02); ops.setTime(0.0)
def record(start=0.0, name="ground.txt"):
    with open(name) as file: values = [float(line) for line in file]
    ops.timeSeries("Path", 9, "-dt", 0.02, "-values", *values, 0.0, "-factor", 9.80665, "-startTime", start)
def excite(start=0.0, name="ground.txt"):
    record(start, name); ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
def history():
    if "install" in globals(): install()
    solver("Transient", "Newmark", 0.5, 0.25); drifts = []
    for _ in range(149):
        assert ops.analyze(1, 0.02) == 0
        levels = [ops.nodeDisp(node, 1) for node in (1, 11, 21)]
        drifts += [abs(levels[1] - levels[0]), abs(levels[2] - levels[1])]
    globals().setdefault("peaks", []).append(max(drifts))
def shake(name="ground.txt"): excite(0.0, name); history()
"""


def checked(folder, steps, **model):
    """The product's result for the script that takes these steps."""
    np.savetxt(folder / "ground.txt", SYNTHETIC)
    (folder / "steps.py").write_text(f"{STEPS}{steps}\n", encoding="utf-8")
    study = {
        "model": {"script": str(folder / "steps.py"), "units": "kN-m", **model},
        "records": {"files": [str(folder / "ground.txt")], "dt": 0.02, "units": "g", "direction": "x"},
        "drifts": {
            "limit": LIMIT,
            "list": [{"name": "1", "nodes": [1, 11]}, {"name": "2", "nodes": [11, 21]}],
        },
        "dampers": {
            "c_max": 1e4,
            "list": [{"name": "a", "nodes": [1, 12]}, {"name": "b", "nodes": [11, 22]}],
        },
    }
    return fsopensees.check(study, DAMPERS, validate=False)


def own_ratio(folder, result):
    """The script's first history, run here with nothing between it and OpenSees."""

    def install():
        result.add_damping()
        result.add_dampers()

    def open_beside(name):
        return open(folder / name, encoding="utf-8")

    ops, names = library.load(), {"__name__": "__main__", "install": install, "open": open_beside}
    try:
        exec((folder / "steps.py").read_text(encoding="utf-8"), names)
    finally:
        ops.wipe()
    return names["peaks"][0] / LIMIT
