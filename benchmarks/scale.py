"""How time and memory grow: with locations, records, unknowns, samples and workers."""

import json
import shutil
import timeit
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measuring import MODELS, Bench, Measured, command, setup

import fsopensees
from fsopensees.optimize.survey import survey

HERE = Path(__file__).resolve().parent
STUDY = """\
[model]
script = "model.py"
units = "kN-m"
timeout = 300
[records]
direction = "y"
[drifts]
limit = {limit}
{drifts}
[dampers]
c_max = 150000
{dampers}
[[failures]]
count = 1
"""
HALVES = "[[failures]]\ncount = 2\nremaining = 0.5\n"


def tall(bench: Bench) -> None:
    """the tall frame with 20 records, as a whole process without validation or report"""
    run = bench.quick_design(MODELS / "tall.toml", bench.records)
    _show(bench, "80 locations", run)
    checked = command(run.out, "validate", run.out)
    bench.show(
        "its validation",
        bench.time(checked.seconds),
        f"error {checked.result['validation']['max_relative_error']:.1e}",
    )


def locations(bench: Bench) -> None:
    """towers with four locations a story, whose limit is 70% of their drift without dampers"""
    many = _ten_times(bench)
    for stories, records in (
        (4, bench.records),
        (10, bench.records),
        (20, bench.records),
        (40, bench.records),
        (4, many),
        (20, many),
    ):
        levels = [(100 * story, 100 * story + 100) for story in range(stories)]
        drifts = [(below + frame, above + frame) for frame in (12, 42) for below, above in levels]
        dampers = [
            (below + frame, above + frame + 1) for frame in (12, 22, 32, 42) for below, above in levels
        ]
        study = _study(
            bench, f"tower({stories})", bench.records, 0.7, _listed(drifts), _listed(dampers), HALVES
        )
        run = bench.quick_design(study, records)
        _show(bench, f"{len(dampers)} locations, {len(run.result['records'])} records", run)


def large_model(bench: Bench) -> None:
    """4,998 unknowns with mass at every node, under LA16"""
    run = bench.design(_study(bench, "heavy()", bench.la16, 0.8), bench.la16, "--no-report")
    found = run.result
    building, validation = found["building"], found["validation"]
    bench.show(
        "extracted and reduced",
        bench.time(found["seconds"]["extract"]),
        f"{building['basis']} shapes",
        f"error {building['basis_error']:.1e}",
    )
    bench.show(
        "designed and validated",
        bench.time(run.seconds),
        f"{run.gigabytes:.2f} GB",
        f"error in OpenSees {validation['max_relative_error']:.1e}",
    )


def long_record(bench: Bench) -> None:
    """LA16 repeated: reading it, and checking 137 scenarios under it"""
    motion, before = fsopensees.read_records(bench.la16).motions[0], None
    for repeats in (10, 100):
        path = bench.folder() / "long.txt"
        np.savetxt(path, np.tile(motion.acceleration, repeats))
        problem = setup("asymmetric", {"files": path, "dt": motion.dt, "units": "m/s2"}).problem
        now = np.array(
            [
                _cost(lambda path=path: fsopensees.read_records(path, dt=motion.dt, units="m/s2")),
                _cost(lambda problem=problem: survey(problem, np.full(16, 40_000.0))),
            ]
        )
        figures = [
            f"{what} {seconds:.2f} s, {memory / 1e6:.0f} MB"
            for what, (seconds, memory) in zip(("read", "check"), now, strict=True)
        ]
        bench.show(f"{repeats * motion.samples:,} samples", *figures)
        if before is not None:
            bench.show(
                "ten times longer costs",
                *(f"{t:.1f} times the time, {m:.1f} the memory" for t, m in now / before),
            )
        before = now


def large_folder(bench: Bench) -> None:
    """1,000 samples of LA16, shifted in time: AT2 files with a PEER search, and bare files with lists"""
    motion = fsopensees.read_records(bench.la16).motions[0]
    for layout in ("PEER search", "lists"):
        costs = []
        for count in (50, 500):
            folder = bench.folder()
            _write_folder(
                folder, layout, [np.roll(motion.acceleration[:1000], k) for k in range(count)], motion.dt
            )
            costs.append(_cost(lambda folder=folder: fsopensees.read_records(folder, units="m/s2")))
            bench.show(f"{count} records, {layout}", f"{costs[-1][0]:.2f} s", f"{costs[-1][1] / 1e6:.1f} MB")
        time_ratio, memory_ratio = np.divide(costs[1], costs[0])
        bench.show(
            "ten times as many cost", f"{time_ratio:.1f} times the time, {memory_ratio:.1f} the memory"
        )


def _write_folder(folder: Path, layout: str, records: list[np.ndarray], dt: float) -> None:
    names = [f"RSN{k}_LA000.{'txt' if layout == 'lists' else 'AT2'}" for k in range(len(records))]
    for name, values in zip(names, records, strict=True):
        header = "" if layout == "lists" else f"NPTS= {len(values)}, DT= {dt} SEC"
        np.savetxt(folder / name, values, fmt="%.6e", header=header, comments="")
    if layout == "lists":
        tables = {"names.txt": names, "steps.txt": [str(dt)] * len(names)}
    else:
        rows = [f"1.25, {name}" for name in names]
        tables = {"_SearchResults.csv": ["Scale Factor, Horizontal-1 Acc. Filename", *rows]}
    for name, lines in tables.items():
        (folder / name).write_text("\n".join(lines), encoding="utf-8")


def workers(bench: Bench) -> None:
    """every case of the demo under one record, on one worker and on two"""
    from distributed import LocalCluster

    designed = bench.quick_design(
        MODELS / "asymmetric.toml", MODELS.parent / "records/synthetic/synthetic-1.txt"
    )

    def validated(*flags: object) -> Measured:
        out = shutil.copytree(designed.out, bench.folder() / "result")
        return command(out, "validate", out, "--all", *flags)

    local, clustered = [validated("--jobs", count) for count in (1, 2)], []
    for count in (1, 2):
        with LocalCluster(
            n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            clustered.append(validated("--scheduler", cluster.scheduler_address))
    for label, runs in (("local processes", local), ("Dask workers", clustered)):
        cases = runs[0].result["validation"]["cases"]
        one, two = (run.result["seconds"]["validate"] for run in runs)
        bench.show(
            label,
            f"{cases} cases",
            f"{one / cases:.2f} s each on one",
            f"two are {one / two:.2f} times as fast",
        )


def _show(bench: Bench, label: str, run: Measured) -> None:
    found = run.result
    used = sum(damper["c"] > 0 for damper in found["dampers"])
    bench.show(
        label,
        bench.time(run.seconds),
        f"{run.gigabytes:.2f} GB",
        f"{len(found['scenarios']) * len(found['records']):,} cases",
        f"total {found['total_damping']:,.0f} in {used} at {found['max_ratio']:.5f}",
    )


def _listed(pairs: list[tuple[int, int]]) -> str:
    entries = (
        f'{{ name = "{k}", nodes = [{i}, {j}], direction = "y" }}' for k, (i, j) in enumerate(pairs, start=1)
    )
    return f"list = [{', '.join(entries)}]"


def _study(
    bench: Bench, call: str, records: Path, share: float, drifts: str = "", dampers: str = "", more: str = ""
) -> Path:
    """A study of one of buildings.py, whose limit is `share` of its largest drift without dampers."""
    path = bench.folder() / "study.toml"
    script = f"import sys\nsys.path.insert(0, {json.dumps(str(HERE))})\nimport buildings\nbuildings.{call}\n"
    path.with_name("model.py").write_text(script, encoding="utf-8")
    path.write_text(STUDY.format(limit=0.035, drifts=drifts, dampers=dampers), encoding="utf-8")
    bare = 0.035 * fsopensees.check(path, {}, records=records, validate=False).max_ratio
    path.write_text(STUDY.format(limit=share * bare, drifts=drifts, dampers=dampers) + more, encoding="utf-8")
    return path


def _ten_times(bench: Bench) -> Path:
    """200 records: each of the 20 at ten scales from 0.82 to 1."""
    folder, rows = bench.folder(), ["file,dt,units"]
    for motion in fsopensees.read_records(bench.records).motions:
        for k in range(10):
            np.savetxt(folder / f"{motion.name}-{k}.txt", (1 - 0.02 * k) * motion.acceleration)
            rows.append(f"{motion.name}-{k}.txt,{motion.dt},m/s2")
    (folder / "records.csv").write_text("\n".join(rows), encoding="utf-8")
    return folder


def _cost(work: Callable[[], object]) -> tuple[float, float]:
    """The least seconds of three runs, and then the peak of the memory that a fourth allocates."""
    seconds = min(timeit.repeat(work, "import gc; gc.enable()", repeat=3, number=1))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak
