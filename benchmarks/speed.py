"""The paper's two frames: time, totals and work."""

import statistics
import time

import numpy as np
from baseline import stepwise
from measuring import MODELS, Bench, setup

import fsopensees
from fsopensees.optimize import exact, paper
from fsopensees.optimize.survey import survey
from fsopensees.study.schema import Paper
from fsopensees.threads import one_blas_thread

FRAMES = ("asymmetric", "setback")
QUICK = {"validate": False, "rivals": False}


def quiet(text: str) -> None:
    """Shows no progress."""


def designs(bench: Bench) -> None:
    """the default method as a whole process, without validation or report; the median of three"""
    for frame in FRAMES:
        for label, records in (("LA16", bench.la16), ("20 records", bench.records)):
            runs = [bench.quick_design(MODELS / f"{frame}.toml", records) for _ in range(3)]
            found = runs[0].result
            optimize = statistics.median(run.result["seconds"]["optimize"] for run in runs)
            bench.show(
                f"{frame}, {label}",
                f"optimize {bench.time(optimize)}",
                f"process {bench.time(statistics.median(run.seconds for run in runs))}",
                f"{max(run.gigabytes for run in runs):.2f} GB",
                f"total {found['total_damping']:,.0f} at {found['max_ratio']:.5f}",
                f"basic {found['basic']['total']:,.0f}",
            )
    study = MODELS / "asymmetric.toml"
    checked, whole = bench.design(study, bench.records, "--no-report"), bench.design(study, bench.records)
    error = checked.result["validation"]["max_relative_error"]
    bench.show("asymmetric, 20 records, validated", bench.time(checked.seconds), f"error {error:.1e}")
    size = (whole.out / "report.html").stat().st_size / 1e6
    bench.show("the report adds", bench.time(whole.seconds - checked.seconds), f"{size:.2f} MB")


def full_check(bench: Bench) -> None:
    """all 2,740 cases of the asymmetric frame, none merged, against this machine's matrix product"""
    problem = setup("asymmetric", bench.records).problem
    c, matrix = np.full(16, 40_000.0), np.random.default_rng(0).random((2000, 2000))
    checks, products = [], []
    for _ in range(5):
        started = time.perf_counter()
        survey(problem, c)
        checks.append(time.perf_counter() - started)
    for _ in range(3):
        started = time.perf_counter()
        matrix @ matrix
        products.append(time.perf_counter() - started)
    rate, steps = 2 * 2000**3 / min(products), len(problem.factors) * sum(map(len, problem.analyser.shakings))
    # One product a step for the drifts alone: 16 of them from the state, with no block skipped.
    work = 2 * steps * len(problem.responses) * 2 * problem.analyser.structure.size
    bench.show("a full check", bench.time(min(checks)), f"{steps / 1e6:.1f} million steps")
    bench.show("a large product on all cores", f"{rate / 1e9:.0f} GFLOP/s")
    bench.show("reading every drift at that rate", f"{work / 1e9:.1f} GFLOP", bench.time(work / rate))


def starts(bench: Bench) -> None:
    """ten random starting designs, with 20 records"""
    for frame in FRAMES:
        problem, random = setup(frame, bench.records).problem, np.random.default_rng(0)
        firsts = [random.choice([0.1, 1]) * random.random(16) ** random.choice([1, 3]) for _ in range(10)]
        with one_blas_thread():
            totals = [exact.solve(problem, quiet, first * problem.upper).c.sum() for first in firsts]
        bench.show(
            frame, f"{min(totals):,.0f} to {max(totals):,.0f}", f"spread {max(totals) / min(totals) - 1:.3%}"
        )


def sizes(bench: Bench) -> None:
    """three sizes under LA16, with the cost of one to four; everything but validation and the report"""
    for frame in FRAMES:
        started = time.perf_counter()
        result = fsopensees.design(
            MODELS / f"{frame}.toml", records=bench.la16, dampers={"sizes": 3}, **QUICK
        )
        totals = [f"{entry['total']:,.0f}" for entry in result.to_dict()["search"]["alternatives"]]
        bench.show(
            frame,
            bench.time(time.perf_counter() - started),
            f"ratio {result.max_ratio:.5f}",
            " / ".join(totals),
        )


def paper_method(bench: Bench) -> None:
    """the paper's method under LA16"""
    rows = [(frame, basic, False) for frame in FRAMES for basic in (True, False)] + [
        ("asymmetric", False, True)
    ]
    for frame, basic, full_set in rows:
        study, settings = MODELS / f"{frame}.toml", {"full_set": full_set}
        found = fsopensees.design(
            study, records=bench.la16, method="paper", basic=basic, paper=settings, **QUICK
        ).to_dict()
        bench.show(
            f"{frame}, {'basic' if basic else 'full set' if full_set else 'working set'}",
            bench.time(found["seconds"]["optimize"]),
            f"total {found['total_damping']:,.0f} at {found['max_ratio']:.4f}",
            f"{sum(work['analyses'] for work in found['subproblems']):,} analyses",
            f"(cases, iterations) {[(work['cases'], work['iterations']) for work in found['subproblems']]}",
        )


def baseline(bench: Bench) -> None:
    """the paper's method on the plain step-by-step engine"""
    problem, started = setup("asymmetric", bench.la16).problem, time.perf_counter()
    with one_blas_thread():
        found = paper.solve(problem, 0, Paper(), quiet, stepwise)
    bench.show("asymmetric, LA16", bench.time(time.perf_counter() - started), f"total {found.c.sum():,.0f}")
