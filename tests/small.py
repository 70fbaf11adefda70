"""Small buildings and short synthetic records for the tests."""

import io
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import fsopensees
from fsopensees import cli
from fsopensees.building.building import read_building
from fsopensees.criteria import read_criteria
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.evidence import Evidence
from fsopensees.problem import Design, Problem, Response, Suite, Trial, WeightedDamping
from fsopensees.progress import Reporter
from fsopensees.study.request import request
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.runner import Runner

ROOT = Path(__file__).resolve().parents[1]
ANY_ONE_LOST = [{"count": 1}]


def noise(seed, samples=400, peak=4.0):
    """Smoothed noise under an envelope, in m/s². It starts away from zero and ends quietly."""
    smooth = np.convolve(np.random.default_rng(seed).standard_normal(samples + 6), np.hanning(7), "valid")
    shaped = (smooth - smooth.mean()) * np.interp(
        np.linspace(0, 1, samples), [0, 0.2, 0.5, 0.8], [0.3, 1, 1, 0]
    )
    return peak * shaped / np.abs(shaped).max()


def motion(seed, samples=400, peak=4.0, dt=0.02):
    return fsopensees.Motion.from_array(noise(seed, samples, peak), dt=dt, units="m/s2", name=f"r{seed}")


def shaking(seed, samples=400, dt=0.02):
    return Shaking(f"r{seed}", dt, noise(seed, samples)[:, None])


def chain(stiffnesses, mass=25.0, per_story=1, floors=False):
    """A shear building as matrices, with `per_story` dampers in each story."""
    n = len(stiffnesses)
    drifts = np.eye(n) - np.eye(n, k=-1)
    k, m = drifts.T @ np.diag(stiffnesses) @ drifts, mass * np.eye(n)
    rows = np.eye(n)[: n * floors]
    dampers = np.repeat(drifts, per_story, axis=0)
    return Structure(
        m, 0.4 * m + 0.002 * k, k, -mass * np.ones((n, 1)), dampers, drifts, rows, np.ones((len(rows), 1))
    )


def as_sparse(s):
    matrices = [sparse.csr_array(x) for x in (s.mass, s.damping, s.stiffness, s.dampers, s.drifts, s.floors)]
    return Structure(*matrices[:3], s.load, *matrices[3:], s.floor_ground)


def problem(structure, shakings, limit, c_max, lost=False, mean=False):
    n, records = len(structure.dampers), tuple(range(len(shakings)))
    return Problem(
        LinearEngine(structure, shakings),
        WeightedDamping(np.ones(n)),
        tuple(Response("drift", k, limit, mean) for k in range(len(structure.drifts))),
        (Suite("all", records),) if mean else tuple(Suite(shakings[k].name, (k,)) for k in records),
        np.vstack([np.ones(n), *((1 - np.eye(n)) if lost else [])]),
        np.zeros(n),
        np.full(n, c_max),
    )


FRAME = """\
import openseespy.opensees as ops

ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.uniaxialMaterial(*{spring})
for floor in range({stories} + 1):
    left, right = 10 * floor + 1, 10 * floor + 2
    for tag, x in ((left, 0.0), (right, 6.0)):
        ops.node(tag, x, 3.0 * floor)
        ops.fix(tag, int(floor == 0), 1, 1)
        if floor:
            ops.mass(tag, 12.5, 0.0, 0.0)
            ops.element("elasticBeamColumn", tag, tag - 10, tag, 1.0, 2000.0 * (5 - floor), 1.0, 1)
    if floor:
        ops.equalDOF(left, right, 1)
        ops.element("Truss", 100 + floor, left - 10, right, 1.0, 1, "-doRayleigh", 1)
"""


def frame(folder, stories=2, yielding=False):
    """A braced shear frame as a script, and a study of it with both diagonals of each story."""
    spring = ("Steel01", 1, 30.0, 4e4, 0.1) if yielding else ("Elastic", 1, 4e4)
    script = Path(folder) / "frame.py"
    script.write_text(FRAME.format(stories=stories, spring=spring), encoding="utf-8")
    levels = range(1, stories + 1)
    ends = {"a": (1, 12), "b": (2, 11)}
    return {
        "model": {"script": str(script), "units": "kN-m"},
        "records": {"files": [motion(1), motion(2)]},
        "drifts": {
            "limit": 0.015,
            "list": [{"name": f"S{s}", "nodes": [10 * s - 9, 10 * s + 1]} for s in levels],
        },
        "dampers": {
            "c_max": 3000,
            "list": [
                {"name": f"{s}{side}", "nodes": [10 * s - 10 + i, 10 * s - 10 + j]}
                for s in levels
                for side, (i, j) in ends.items()
            ],
        },
        "failures": ANY_ONE_LOST,
    }


STUDY = """\
[model]
script = "frame.py"
units = "kN-m"

[records]
files = ["records"]

[drifts]
limit = 0.015

[dampers]
c_max = 3000
list = [
  { name = "1a", nodes = [1, 12] },
  { name = "1b", nodes = [2, 11] },
  { name = "2a", nodes = [11, 22] },
  { name = "2b", nodes = [12, 21] },
]

[[failures]]
count = 1
remaining = 0.0
"""


def project(folder, study=STUDY):
    """The same frame as files: a script, two records and a study."""
    frame(folder)
    (folder / "records").mkdir()
    for seed in (1, 2):
        np.savetxt(folder / "records" / f"r{seed}.txt", noise(seed))
    listing = "file,dt,units\nr1.txt,0.02,m/s2\nr2.txt,0.02,m/s2\n"
    (folder / "records" / "records.csv").write_text(listing, encoding="utf-8")
    (folder / "study.toml").write_text(study, encoding="utf-8")
    return folder / "study.toml"


def prepared(study, **tables):
    """The engine that a run starts from."""
    asked = request(study, tables)
    building = read_building(asked, Reporter())
    return Surrogate.of(building, read_criteria(asked, building.frame))


def evidence_of(surrogate, c, *trials):
    """From OpenSees itself: the intact building under the first record, unless other histories are named."""
    nothing = Evidence(Design(np.array(c, dtype=float), surrogate.criteria.alpha))
    followed = bool(surrogate.building.conditions.yielding)
    return Runner().run(surrogate, nothing, trials or [Trial(0, 0)], followed=followed)


def command(*arguments):
    return [sys.executable, "-P", "-X", "utf8", "-m", "fsopensees", *map(str, arguments)]


def called(function, arguments, cwd=None):
    """As a program with these arguments would run, but in this process, which has its imports already."""
    out, err, code = io.StringIO(), io.StringIO(), 0
    with pytest.MonkeyPatch.context() as patch, chdir(cwd or "."), redirect_stdout(out), redirect_stderr(err):
        patch.setattr(sys, "argv", list(map(str, arguments)))
        try:
            function()
        except SystemExit as end:
            code = end.code or 0
    return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())


def run(*arguments, cwd=None):
    return called(cli.main, ["fsopensees", *arguments], cwd)


def run_apart(*arguments, cwd=None):
    """For a test of the process itself."""
    return subprocess.run(command(*arguments), cwd=cwd, capture_output=True, encoding="utf-8", check=False)


def quiet(text):
    """A progress callback that shows nothing."""
