"""Small studies that reach each variant of a result, run in real OpenSees."""

from functools import cache

import numpy as np

import fsopensees
from fsopensees.findings.schema import Findings

NAMES = ["<b>", "=1+1", "$x_{", "[red]", 'Süd "3"', "_first", "$a$ & 北"]
RECORDS = ["_under", "$a_$", "R&D [red]"]

_HEAD = "import openseespy.opensees as ops\n"

# Seven stories of springs between nodes that all lie at the origin.
CHAIN = """
ops.model("basic", "-ndm", 1, "-ndf", 1)
ops.node(0, 0.0)
ops.fix(0, 1)
ops.uniaxialMaterial("Elastic", 1, 9e4)
for floor in range(1, 8):
    ops.node(floor, 0.0)
    ops.mass(floor, 25.0)
    ops.element("zeroLength", floor, floor - 1, floor, "-mat", 1, "-dir", 1)
"""

# Two braced stories, whose braces are of the material BRACE.
PLANE = """
ops.model("basic", "-ndm", 2, "-ndf", 2)
for floor in range(3):
    for side in range(2):
        ops.node(10 * floor + side, 6.0 * side, 3.0 * floor)
        ops.fix(10 * floor + side, int(floor == 0), 1)
        ops.mass(10 * floor + side, 12.5, 0.0)
ops.uniaxialMaterial("Elastic", 1, 2e8)
ops.uniaxialMaterial(*BRACE)
for floor in (1, 2):
    top = 10 * floor
    ops.element("Truss", top, top, top + 1, 0.05, 1)
    ops.element("Truss", top + 1, top - 10, top + 1, 0.001, 2)
    ops.element("Truss", top + 2, top - 10, top, 0.05, 1)
    ops.element("Truss", top + 3, top - 9, top + 1, 0.05, 1)
"""

# Two stories on four columns, with y upward.
SPACE = """
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
ops.geomTransf("Linear", 2, 0.0, 1.0, 0.0)
section = 0.1, 3e7, 1.2e7, 0.002, 0.001, 0.0015
for floor in range(3):
    for corner, (x, z) in enumerate([(0.0, 0.0), (6.0, 0.0), (6.0, 5.0), (0.0, 5.0)]):
        ops.node(10 * floor + corner, x, 3.0 * floor, z)
        ops.mass(10 * floor + corner, 8.0 + corner, 0.0, 8.0 + corner, 0.0, 0.0, 0.0)
for corner in range(4):
    ops.fix(corner, 1, 1, 1, 1, 1, 1)
    for top in (10, 20):
        ops.element("elasticBeamColumn", top + corner, top + corner - 10, top + corner, *section, 1)
        ops.element("elasticBeamColumn", top + corner + 4, top + corner, top + (corner + 1) % 4, *section, 2)
"""


GRAVITY = """
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for node in (10, 11, 12, 13, 20, 21, 22, 23):
    ops.load(node, 0.0, -20.0, 0.0, 0.0, 0.0, 0.0)
ops.system("BandGeneral")
ops.numberer("RCM")
ops.constraints("Plain")
ops.algorithm("Linear")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
ops.loadConst("-time", 0.0)
"""
LEVELS = ["<i>often", "rare & $x$"]


class Studies:
    """Each is run once, and read back from result.json, so nothing here can lean on the model."""

    def __init__(self, folder):
        self.folder = folder
        times = np.arange(150) * 0.01
        self.records = [folder / f"{name}.txt" for name in RECORDS]
        for path, period in zip(self.records, (0.3, 0.4, 0.5), strict=True):
            np.savetxt(path, 0.4 * np.sin(2 * np.pi * times / period) * np.sin(np.pi * times / 1.5))
        self.get = cache(self._get)

    def _get(self, name):
        getattr(self, name)().save(self.folder / name, report=False)
        return Findings.model_validate(fsopensees.load(self.folder / name).to_dict())

    def _study(self, script, direction="x", **model):
        path = self.folder / f"model{len(list(self.folder.glob('*.py')))}.py"
        path.write_text(_HEAD + script, encoding="utf-8")
        return {
            "model": {"script": path, "units": "kN-m", **model},
            "records": {"files": self.records, "dt": 0.01, "units": "g", "direction": direction},
        }

    def _plane(self, brace=("Elastic", 2, 2e8), **model):
        places = {"1a": [0, 11], "1b": [1, 10], "2a": [10, 21], "2b": [11, 20]}
        drifts = [{"name": "1", "nodes": [0, 10]}, {"name": "2", "nodes": [10, 20]}]
        return self._study(f"BRACE = {brace}" + PLANE, **model) | {
            "drifts": {"limit": 0.02, "list": drifts},
            "dampers": {"c_max": 3000, "list": [{"name": n, "nodes": ends} for n, ends in places.items()]},
            "failures": [{"count": 1}, {"count": 2, "remaining": 0.5}],
        }

    def names(self):
        """1-D, with coincident nodes and awkward names. It passes."""
        entries = [{"name": n, "nodes": [k, k + 1], "direction": "x"} for k, n in enumerate(NAMES)]
        return fsopensees.design(
            self._study(CHAIN),
            drifts={"limit": 0.012, "list": entries},
            dampers={"c_max": 9000, "list": entries, "margin": 1.5},
            failures=[{"count": 1}],
            jobs=1,
        )

    def infeasible(self):
        return fsopensees.design(self._plane(), dampers={"c_max": 20}, validate=False)

    def empty(self):
        """A given design without dampers or failures, which OpenSees did not see."""
        study = self._plane() | {"failures": []}
        return fsopensees.check(study, {"1a": 0}, drifts={"limit": 0.5}, validate=False)

    def options(self):
        """3-D, with every option for a buildable design."""
        return fsopensees.design(
            self._study(SPACE, ["x", "z"], vertical="y"),
            drifts={"limit_ratio": 0.008, "over_records": "mean"},
            accelerations={"limit_g": 2.0},
            dampers={
                "c_max": 2000,
                "devices": 2,
                "sizes": 2,
                "brace_stiffness": 1e5,
                "force_limit": 400,
                "stroke_limit": 0.1,
                "property_factors": [0.85],
                "margin": 1.2,
                "list": [
                    {"name": "south", "nodes": [0, 11]},
                    {"name": "east", "nodes": [1, 12]},
                    {"name": "north", "nodes": [2, 13]},
                    {"name": "west", "nodes": [3, 10]},
                ],
            },
            failures=[{"dampers": ["south"], "remaining": 0.5}],
            validate=False,
        )

    def review(self):
        """3-D, with levels, torsion, a target, prices and limits on members. Its design is given."""
        (self.folder / "site.csv").write_text("period,sa\n0.02,0.4\n0.2,1\n0.5,1\n5,0.1\n", encoding="utf-8")
        study = self._study(SPACE + GRAVITY, vertical="y", eccentricity=0.05)
        places = {"south": [0, 11], "north": [3, 12], "upper": [10, 21], "spare": [13, 22]}
        return fsopensees.check(
            study,
            {"south": 600, "north": 600, "upper": 250, "spare": 0},
            records={"target": {"file": self.folder / "site.csv", "periods": [0.2, 0.6], "share": 0.9}},
            drifts={"limit": 0.02, "over_records": "mean"},
            dampers={
                "margin": 1.2,
                "list": [{"name": n, "nodes": ends} for n, ends in places.items()],
                "c_max": 2e3,
            },
            failures=[{"count": 1}],
            levels=[
                {"name": LEVELS[0]},
                {"name": LEVELS[1], "scale": 2, "limit": 0.015, "failures": False, "over_records": "max"},
            ],
            members={"list": [{"element": 11, "compression": 900, "tension": 400, "moment": 400}]},
            prices={"location": 20000, "size": 15000, "device": [[150, 3200], [1000, 4400]]},
            validate=False,
        )

    def nonlinear(self):
        """A frame that yields, with nonlinear dampers. OpenSees has time for only some cases."""
        study = self._plane(("Steel01", 2, 3e6, 2e8, 0.1), yielding=True)
        study["failures"] += [{"count": 3, "remaining": 0.8}]
        return fsopensees.design(
            study,
            records={"files": self.records[:1]},
            dampers={"alpha": 0.5, "brace_stiffness": 2e5, "property_factors": [1.2]},
            nonlinear={"minutes": 1e-6, "rounds": 1},
            jobs=1,
        )


def enlarged(findings, scenarios=3241, records=200, locations=84):
    """The same findings at the size of a tall building's, by repeating their parts."""
    random = np.random.default_rng(0)

    def repeated(parts, count, key="name"):
        return tuple(parts[k % len(parts)].model_copy(update={key: f"a long name {k}"}) for k in range(count))

    def ratios(performance):
        top = performance.governing.ratio
        return performance.model_copy(
            update={
                "c": tuple(np.resize(performance.c, locations).tolist()),
                "scenarios": tuple(random.uniform(0.5 * top, top, scenarios).tolist()),
                "records": tuple(random.uniform(0.2 * top, top, records).tolist()),
            }
        )

    failures = [
        scenario.model_copy(update={"failed": (k % locations, k // locations % locations)})
        for k, scenario in enumerate(repeated(findings.scenarios, scenarios - 1, "label"))
    ]
    return findings.model_copy(
        update={name: ratios(getattr(findings, name)) for name in ("design", "basic", "bare")}
        | {
            "dampers": repeated(findings.dampers, locations),
            "scenarios": (findings.scenarios[0], *failures),
            "records": repeated(findings.records, records),
            "spectra": repeated(findings.spectra, records),
        }
    )
