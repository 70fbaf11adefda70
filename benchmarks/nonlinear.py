"""The setback frame with nonlinear dampers: whole designs, and one step beside OpenSees's."""

import time
from collections.abc import Callable

import numpy as np
from measuring import MODELS, Bench, setup

from fsopensees.evidence import Evidence
from fsopensees.problem import Response, peaks_of
from fsopensees.verification.runner import Runner

DAMPERS = {"alpha": 0.35, "brace_stiffness": 2e6}
BEST_KNOWN = np.array([3644, 1854, 2509, 995, 1863, 1395, 0, 0, 7143, 4300, 5913, 6705, 1212, 0, 0, 0.0])


def designs(bench: Bench) -> None:
    """the setback with an exponent of 0.35, as a whole process without validation or report, once compiled"""
    setup("setback", bench.la16, dampers=DAMPERS)
    keys = "".join(f"\n{key} = {value}" for key, value in DAMPERS.items())
    text = (MODELS / "setback.toml").read_text(encoding="utf-8").replace("[dampers]", f"[dampers]{keys}")
    study = bench.folder() / "setback.toml"
    study.write_text(text.replace('"frames.py"', f"'{MODELS / 'frames.py'}'"), encoding="utf-8")
    for label, records in (("LA16", bench.la16), ("20 records", bench.records)):
        run = bench.quick_design(study, records)
        bench.show(
            label,
            f"optimize {bench.time(run.result['seconds']['optimize'])}",
            f"process {bench.time(run.seconds)}",
            f"{run.gigabytes:.2f} GB",
            f"total {run.result['total_damping']:,.0f} at {run.result['max_ratio']:.5f}",
        )


def step(bench: Bench) -> None:
    """one step of one case of its best known design under LA16, in processor time; the least of five"""
    surrogate = setup("setback", bench.la16, dampers=DAMPERS)
    problem, steps = surrogate.problem, len(surrogate.building.shakings[0]) - 1
    engine, acting = problem.analyser, problem.merged(BEST_KNOWN).acting[:32]
    whole = [*problem.responses, Response("velocity", 0)]  # a velocity keeps the record from ending early
    histories, each = engine.histories(acting, problem.responses, 0), np.arange(len(acting))

    def pace(work: Callable[[], object]) -> float:
        times = []
        for _ in range(5):
            started = time.process_time()
            work()
            times.append(time.process_time() - started)
        return min(times) / len(acting) / steps

    paces = {
        "for peaks": pace(lambda: peaks_of(engine, acting, whole, [0])),
        "for a history": pace(lambda: engine.histories(acting, problem.responses, 0)),
        "for a slope": pace(lambda: histories.slopes(each, 0 * each, np.full(len(each), steps))),
    }
    for label, seconds in paces.items():
        bench.show(f"the engine, {label}", f"{seconds * 1e6:.2f} µs")
    demand = surrogate.assess(BEST_KNOWN, dampers=False)
    evidence = Runner(jobs=1).run(surrogate, Evidence(demand.design), [demand.worst_trial])
    outcome = evidence.outcomes[demand.worst_trial]
    bench.show(
        "OpenSees, in wall time",
        f"{outcome.seconds / steps * 1e6:,.0f} µs",
        f"{outcome.seconds / steps / paces['for peaks']:,.0f} times as long",
        f"ratio {(outcome.drifts / problem.limits).max():.4f} for the engine's {demand.worst:.4f}",
    )
