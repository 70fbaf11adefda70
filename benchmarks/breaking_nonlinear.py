"""Breaks at any moment in the compiled engines: the search beside every moment, and designs in OpenSees."""

import os
import runpy
import time
import tomllib
from pathlib import Path

import numpy as np
import yielding_frames
from measuring import CASES, MODELS, Bench, setup
from nonlinear import BEST_KNOWN, DAMPERS

import fsopensees
from fsopensees.arrays import Floats
from fsopensees.motions import Motion
from fsopensees.opensees import library
from fsopensees.problem import Acting, each, peaks_of
from fsopensees.problem.acting import ANY_MOMENT
from fsopensees.surrogate.surrogate import Surrogate

SAMPLES, BREAKS = 1000, 50
INCH = 0.0254


def search(bench: Bench) -> None:
    """the most by which the search misses a peak that some moment gives, in records cut at 1,000 samples"""
    records = [bench.records / f"la{k}.dat" for k in ("16", "14", "09", "03")]
    setback = setup("setback", records, dampers=DAMPERS, accelerations={"limit_g": 1.0})
    _compare(bench, "setback, 0.35", setback, BEST_KNOWN)
    for frame, alpha, size in (("asymmetric", 0.15, 2000.0), ("asymmetric", 1.5, 3e4), ("tall", 0.5, 6000.0)):
        surrogate = setup(frame, records[1:3], dampers={"alpha": alpha, "brace_stiffness": 5e5})
        c = size * np.random.default_rng(0).uniform(0.3, 1.7, len(surrogate.problem.lower))
        c[np.random.default_rng(0).permutation(len(c))[16:]] = 0  # since every moment is run
        _compare(bench, f"{frame}, {alpha}", surrogate, c)
    for name in ("steel", "pinching", "concrete"):
        c = np.array(yielding_frames.ROUGH[name], dtype=float)
        _compare(bench, f"{name}, yielding", yielding_frames.fitted(name, c), c)


def _compare(bench: Bench, label: str, surrogate: Surrogate, c: Floats) -> None:
    """Two dampers that are lost and one that is halved, each by itself."""
    used, shakings = np.flatnonzero(c), [each.cut(0, SAMPLES) for each in surrogate.building.shakings]
    limited, engine = surrogate.problem.responses, surrogate.analyser(shakings)
    responses = [*limited, *(r for kind in ("force", "stroke", "velocity") for r in each(kind, used))]
    factors = np.ones((3, len(c)))
    factors[range(3), np.random.default_rng(1).choice(used, 3, replace=False)] = 0, 0, 0.5
    acting, records, started = Acting.of(c, factors, ANY_MOMENT), range(len(shakings)), time.process_time()
    alone = peaks_of(engine, acting, limited, records)
    seconds = (time.process_time() - started) / len(acting) / len(records)
    found, true = peaks_of(engine, acting, responses, records), np.zeros((3, len(records), len(responses)))
    found[:, :, : len(limited)] = alone
    for row, record in np.ndindex(*true.shape[:2]):
        moments = np.arange(len(shakings[record]))
        every = acting[np.full(len(moments), row)].at(moments)
        true[row, record] = peaks_of(engine, every, responses, [record]).max(axis=(0, 1))
    missed, kinds = (1 - found / true).max(axis=(0, 1)), np.array([r.kind for r in responses])
    figures = (f"{kind} {missed[kinds == kind].max():.3%}" for kind in dict.fromkeys(kinds))
    bench.show(label, *figures, f"{1e3 * seconds:.0f} ms a case, for its limits")


def designs(bench: Bench) -> None:
    """any one damper lost at any moment; then 50 seeded breaks in a plain OpenSees script"""
    text = (MODELS / "setback.toml").read_text(encoding="utf-8").split("[[failures]]")[0]
    text = text.replace(
        "[dampers]", "[dampers]" + "".join(f"\n{key} = {value}" for key, value in DAMPERS.items())
    )
    _design(bench, "setback, 0.35, LA16", MODELS, text, [bench.la16], axis=2, metre=1)
    if not CASES.is_dir():
        return bench.show("not measured", f"{CASES} does not exist")
    text = (CASES / "hinges/study.toml").read_text(encoding="utf-8").split("[[failures]]")[0]
    records = [CASES / "hinges" / name for name in tomllib.loads(text)["records"]["files"]]
    return _design(bench, "hinges", CASES / "hinges", text, records, axis=1, metre=1 / INCH)


def _design(
    bench: Bench, label: str, folder: Path, text: str, records: list[Path], axis: int, metre: float
) -> None:
    given, study = tomllib.loads(text), bench.folder() / "study.toml"
    script = folder / given["model"]["script"]
    text = text.replace(f'"{script.name}"', f"'{script}'")
    study.write_text(f'{text}[[failures]]\ncount = 1\nwhen = "any"\n', encoding="utf-8")
    run = bench.design(study, records[0], *map(str, records[1:]), "--no-report")
    result = run.result
    bench.show(
        label,
        f"optimize {bench.time(result['seconds']['optimize'])}",
        f"process {bench.time(run.seconds)}",
        f"total {result['total_damping']:,.0f} at {result['max_ratio']:.4f}",
    )
    named = {key: value for key, value in given["records"].items() if key in ("dt", "units")}
    motions, random = fsopensees.read_records(records, **named).motions, np.random.default_rng(0)
    names, ratios = [damper["name"] for damper in result["dampers"] if damper["c"]], []
    for _ in range(BREAKS):
        motion = motions[random.integers(len(motions))]
        energy = np.cumsum(motion.acceleration**2)
        first, last = np.searchsorted(energy / energy[-1], [0.02, 0.9])
        lost = random.choice(names), random.integers(first, last)
        runpy.run_path(str(script))[given["model"]["function"]]()
        drifts = _plain_history(run.out, given, motion, axis, metre, lost, last + round(3 / motion.dt))
        ratios.append(drifts / given["drifts"]["limit"])
    bench.show(
        f"  {BREAKS} breaks in the strong motion", f"ratios from {min(ratios):.4f} to {max(ratios):.4f}"
    )


def _plain_history(
    out: Path, study: dict, motion: Motion, axis: int, metre: float, lost: tuple[str, int], steps: int
) -> float:
    """The largest drift of the model that has just been built, with the exported dampers."""
    ops, export = library.load(), runpy.run_path(str(out / "dampers.py"))
    ops.logFile(os.devnull, "-noEcho")
    ops.wipeAnalysis()
    export["add_damping"]()
    tags, pairs = export["add_dampers"](tangent=True), [drift["nodes"] for drift in study["drifts"]["list"]]
    ops.timeSeries("Path", 99, "-dt", motion.dt, "-values", *(metre * motion.acceleration).tolist(), 0.0)
    ops.pattern("UniformExcitation", 99, axis, "-accel", 99)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-7 * metre, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    drifts = [[ops.nodeDisp(j, axis) - ops.nodeDisp(i, axis) for i, j in pairs]]
    for step in range(min(steps, motion.samples - 1)):
        if step == lost[1]:
            ops.remove("element", tags[lost[0]])
        if ops.analyze(1, motion.dt) and ops.analyze(10, motion.dt / 10):
            raise RuntimeError(f"{motion.name} did not converge at step {step}")
        drifts.append([ops.nodeDisp(j, axis) - ops.nodeDisp(i, axis) for i, j in pairs])
    ops.wipe()
    return float(np.abs(np.subtract(drifts, drifts[0])).max())
