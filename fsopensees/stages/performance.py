"""A design's demands, as they are stored."""

from typing import Literal

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.run import Run
from fsopensees.opensees.history import Traces
from fsopensees.results.findings import Damper, Governing, Performance, Trace
from fsopensees.stages.demand import Demand
from fsopensees.stages.setup import Setup
from fsopensees.stages.trials import installed

_TRACE_SAMPLES = 4000


def governing(setup: Setup, demand: Demand) -> Governing:
    analysis, suite, response = demand.governing()
    record = setup.loading.suite_names[suite]
    if not setup.problem.responses.averaged[response] and len(setup.problem.suites[suite]) > 1:
        record = record.replace("the mean", "the worst", 1)
    return Governing(
        response=response, scenario=int(demand.merged.first[analysis]), record=record, ratio=demand.worst
    )


def performance(
    setup: Setup, demand: Demand, source: Literal["engine", "opensees"] = "engine"
) -> Performance:
    return Performance(
        c=tuple(demand.design.c.tolist()),
        total=demand.design.c.sum(),
        source=source,
        governing=governing(setup, demand),
        scenarios=_known(demand.by_suite.max(axis=1)[demand.merged.analysis]),
        records=_known(demand.by_record.max(axis=0)),
        intact=_known(demand.by_response[0]),
        worst=tuple(demand.by_response.max(axis=0).tolist()),
    )


def schedule(setup: Setup, demand: Demand) -> tuple[Damper, ...]:
    """A device's force is largest where it is the strongest at its location, whatever its neighbours do."""
    scenarios, design, nodes = setup.site.scenarios, demand.design, setup.site.extracted.geometry.nodes
    factors, strongest = setup.problem.factors, scenarios.strongest()
    shares = np.divide(strongest, factors * scenarios.devices, out=np.zeros_like(factors), where=factors > 0)
    device_force = (demand.force[demand.merged.analysis] * shares).max(axis=0)
    peaks = np.array(
        [demand.force.max(axis=0), demand.velocity.max(axis=0), demand.stroke.max(axis=0), device_force]
    )
    peaks = np.maximum(peaks, 0) * (design.c > 0)
    return tuple(
        Damper(
            name=damper.name,
            c=damper.c,
            alpha=damper.alpha,
            force=peaks[0, k],
            velocity=peaks[1, k],
            stroke=peaks[2, k],
            nodes=damper.nodes,
            axis=damper.axis,
            ends=(nodes[damper.nodes[0]], nodes[damper.nodes[1]]),
            devices=scenarios.devices[k],
            device_force=peaks[3, k],
            brace_stiffness=damper.brace_stiffness,
            linear_c=damper.c * design.linear[k],
        )
        for k, damper in enumerate(installed(setup, design))
    )


def trace(setup: Setup, linear: Demand, opensees: Traces | None) -> Trace:
    analysis, record = linear.governing_history()
    structure, shaking, design = setup.problem.structure, setup.problem.shakings[record], linear.design
    acting = linear.merged.acting[analysis]
    run = Run(structure, (acting * design.linear)[None], shaking)
    drifts = run.responses(structure.drift_rows)[0]
    drift = int((np.abs(drifts).max(axis=1) / setup.problem.responses.limits[: len(drifts)]).argmax())
    damper = int(linear.force[analysis].argmax())
    velocity, stroke = run.responses(
        np.array([structure.velocity_rows[damper], structure.stroke_rows[damper]])
    )[0]
    force = acting[damper] * np.sign(velocity) * np.abs(velocity) ** design.alpha
    if opensees:
        force, stroke = opensees.force[:, damper], opensees.stroke[:, damper]
    stride = -(-len(shaking) // _TRACE_SAMPLES)

    def thinned(series: Floats) -> tuple[float, ...]:
        return tuple(float(f"{value:.6g}") for value in series[::stride].tolist())

    return Trace(
        scenario=int(linear.merged.first[analysis]),
        record=shaking.name,
        response=drift,
        dt=shaking.dt * stride,
        engine=thinned(drifts[drift]),
        opensees=thinned(opensees.drifts[:, drift]) if opensees else None,
        damper=damper if acting.any() else None,
        force=thinned(force) if acting.any() else (),
        stroke=thinned(stroke) if acting.any() else (),
    )


def _known(ratios: Floats) -> tuple[float | None, ...]:
    return tuple(ratio if ratio >= 0 else None for ratio in ratios.tolist())
