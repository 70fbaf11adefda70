"""A design's demands, as they are stored."""

from typing import Literal

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.conclusions.description import limits
from fsopensees.designs.pricing import device_forces
from fsopensees.errors import AnalysisError
from fsopensees.problem import Demand, each
from fsopensees.results.findings import Performance, ScheduleRow, Trace
from fsopensees.results.hazard import LevelResult
from fsopensees.validation.proof import Proof, governing
from fsopensees.validation.trials import installed

_TRACE_SAMPLES = 4000


def performance(demand: Demand, source: Literal["engine", "opensees"] = "engine") -> Performance:
    return Performance(
        c=tuple(demand.design.c.tolist()),
        total=demand.design.c.sum(),
        source=source,
        governing=governing(demand),
        scenarios=_known(demand.by_suite.max(axis=1)[demand.merged.analysis]),
        records=_known(demand.by_record.max(axis=0)),
        intact=_known(demand.by_response[0]),
        worst=tuple(demand.by_response.max(axis=0).tolist()),
    )


def levels(building: Building, demand: Demand, bare: Demand) -> tuple[LevelResult, ...] | None:
    study, problem = building.study, building.problem
    if not study.levels:
        return None
    if unknown := [level.name for k, level in enumerate(study.levels) if demand.by_level[:, k].max() < 0]:
        raise AnalysisError(
            f'no case of the level "{unknown[0]}" finished in OpenSees, so nothing is known of the design '
            "there. The model may collapse at that level: lower its scale, or strengthen the building"
        )
    stored = np.array([limit.limit for limit in limits(building.frame)])
    drifts = np.array([response.kind == "drift" for response in problem.responses])
    return tuple(
        LevelResult(
            name=level.name,
            max_ratio=demand.by_level[:, k].max(),
            governing=governing(demand, k),
            scale=level.scale,
            failures=level.failures,
            averaged=(level.over_records or study.drifts.over_records) == "mean",
            limits=np.where(drifts, problem.limits_at(k), stored).tolist(),
            worst=demand.by_level[:, k].max(axis=0).tolist(),
            bare=bare.by_level[:, k].max(axis=0).tolist(),
            scaling=building.loading.scalings[k],
        )
        for k, level in enumerate(study.levels)
    )


def schedule(building: Building, demand: Demand) -> tuple[ScheduleRow, ...]:
    scenarios, design, nodes = (
        building.frame.scenarios,
        demand.design,
        building.frame.extracted.geometry.nodes,
    )
    device_force = device_forces(building, demand)
    peaks = np.array(
        [demand.force.max(axis=0), demand.velocity.max(axis=0), demand.stroke.max(axis=0), device_force]
    )
    peaks = np.maximum(peaks, 0) * (design.c > 0)
    return tuple(
        ScheduleRow(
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
            linear_c=demand.linear_c[k],
        )
        for k, damper in enumerate(installed(building, design))
    )


def trace(building: Building, engine: Demand, proof: Proof | None) -> Trace:
    scenario, record = proof.traced if proof else engine.worst_trial
    opensees, problem = proof and proof.traces, building.problem
    shaking, acting = building.loading.shakings[record], engine.acting(scenario)
    limited = [response for response in problem.responses if response.kind == "drift"]
    used = np.flatnonzero(acting)
    responses = [*limited, *each("force", used), *each("stroke", used)]
    values = problem.analyser.histories(engine.acting([scenario]), responses, record).values[0]
    drifts, forces, strokes = np.split(values, [len(limited), len(limited) + len(used)])
    drift = int((np.abs(drifts).max(axis=1) / building.drift_limits[record]).argmax())
    if opensees:
        forces, strokes = opensees.force.T[used], opensees.stroke.T[used]
    loaded = int(np.abs(forces).max(axis=1).argmax()) if len(used) else None  # in this history
    stride = -(-len(shaking) // _TRACE_SAMPLES)

    def thinned(series: Floats) -> tuple[float, ...]:
        return tuple(float(f"{value:.6g}") for value in series[::stride].tolist())

    return Trace(
        scenario=scenario,
        record=shaking.name,
        response=drift,
        dt=shaking.dt * stride,
        engine=thinned(drifts[drift]),
        opensees=thinned(opensees.drifts[:, drift]) if opensees else None,
        damper=None if loaded is None else used[loaded],
        force=() if loaded is None else thinned(forces[loaded]),
        stroke=() if loaded is None else thinned(strokes[loaded]),
        start=shaking.start or None,
    )


def _known(ratios: Floats) -> tuple[float | None, ...]:
    return tuple(ratio if ratio >= 0 else None for ratio in ratios.tolist())
