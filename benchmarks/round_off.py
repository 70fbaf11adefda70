"""How far the engine and OpenSees differ on random frames with rigid parts, against the estimated round-off.

python benchmarks/round_off.py [FRAMES]
"""

import os
import random
import sys
import tempfile
from pathlib import Path

import numpy as np

import fsopensees
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.model import Source

UNITS = {"kN-m": (1.0, 1.0), "N-mm": (1e3, 1e3), "kip-in": (0.2248, 39.37)}  # in a kN, and in a metre
FLOORS = {
    "rigid": "beam(n - 1, n, VAST / 100)",
    "rigid and tied": "beam(n - 1, n, VAST / 100); ops.equalDOF(10 * k + 1, n, 1)",
    "rigid and chained": "beam(n - 1, n, VAST / 100); ops.equalDOF(n - 1, n, 1)",
    "on rigid springs": "beam(n - 1, sprung(n), 1.0)",
}
SCRIPT = """\
import openseespy.opensees as ops
F, L, VAST = {force}, {length}, {vast}
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.uniaxialMaterial("Elastic", 1, 1e4 * F / L * VAST)
ops.uniaxialMaterial("Elastic", 2, 1e6 * F * L)
def beam(i, j, factor):
    ops.element("elasticBeamColumn", 1000 * i + j, i, j, 0.02 * L**2, factor * 2e8 * F / L**2, 5e-4 * L**4, 1)
def sprung(n):
    ops.node(500 + n, *ops.nodeCoord(n))
    ops.element("zeroLength", n, n, 500 + n, "-mat", 1, 1, 2, "-dir", 1, 2, 3)
    return 500 + n
for k in range({stories} + 1):
    for n in range(10 * k + 1, 10 * k + {bays} + 2):
        ops.node(n, 6.1 * L * (n % 10), 3.3 * L * k, "-mass", 21 * F / L, 0.0, 0.0)
        ops.fix(n, 1, 1, 1) if k == 0 else beam(n - 10, n, 1.0)
        if k and n % 10 > 1:
            {floor}
"""


def trial(seed: int, script: Path) -> tuple[float, float, bool]:
    """The estimate, the error in the drifts, and whether validation passed that error."""
    pick = random.Random(seed)
    units, stories = pick.choice(list(UNITS)), pick.choice([1, 2, 3, 6, 10])
    force, length = UNITS[units]
    shape = {"stories": stories, "bays": pick.choice([1, 2, 4]), "floor": pick.choice(list(FLOORS.values()))}
    text = SCRIPT.format(force=force, length=length, vast=10 ** pick.uniform(8, 11), **shape)
    script.write_text(text, encoding="utf-8")
    noise = np.convolve(np.random.default_rng(seed).standard_normal(600), np.hanning(7)) * np.hanning(606)
    record = fsopensees.Motion.from_array(noise, dt=pick.choice([0.005, 0.02]), units="m/s2")
    places = [{"name": str(k), "nodes": [10 * k + 1, 10 * k + 12]} for k in range(stories)]
    study = {
        "model": {"script": script, "units": units, "damping": {"ratio": pick.choice([0.005, 0.02, 0.05])}},
        "records": {"files": [record]},
        "drifts": {"limit_ratio": 0.1},
        "dampers": {"c_max": 1e7, "list": places},
    }
    sizes = dict.fromkeys(map(str, range(stories)), pick.choice([1, 100, 2000]) * force / length)
    found = fsopensees.check(study, sizes, jobs=1).validation
    assert found is not None and not found["failures"], found
    return extract(Source(script), None).round_off, found["max_relative_error"], found["agrees"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FSOPENSEES_CACHE"] = folder
        seeds = range(int(sys.argv[1]) if sys.argv[1:] else 60)
        estimate, error, agrees = np.array([trial(seed, Path(folder, "frame.py")) for seed in seeds]).T
    shares = (error / estimate)[error > 1e-7]
    print(f"{len(error)} frames: {(error > 1e-6).sum()} differ by over 1e-6, and {agrees.sum():.0f} agree.")
    print(f"Errors over 1e-7, over the estimate: median {np.median(shares):.2f}, largest {shares.max():.2f}.")


if __name__ == "__main__":
    main()
