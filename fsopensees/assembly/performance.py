"""A design's demands, as they are stored."""

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.assembly.description import limits
from fsopensees.criteria import Criteria
from fsopensees.findings.hazard import LevelResult
from fsopensees.findings.review import Source
from fsopensees.findings.schema import Performance, ScheduleRow
from fsopensees.problem import NOT_RUN, Demand
from fsopensees.problem.responses import LIFTED
from fsopensees.sizing.pricing import device_forces
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.agreement import governing
from fsopensees.verification.peaks import Peaks
from fsopensees.verification.runner import installed


def performance(
    criteria: Criteria, demand: Demand, source: Source, price: float | None = None
) -> Performance:
    unknown = _unknown(demand, source)
    return Performance(
        c=tuple(demand.c.tolist()),
        total=criteria.total(demand),
        source=source,
        governing=governing(demand),
        scenarios=_known(demand.by_suite.max(axis=1)[demand.merged.analysis]),
        records=_known(demand.by_record.max(axis=0)),
        intact=_known(np.where(unknown, NOT_RUN, demand.by_response[0])),
        worst=_blanked(demand.by_response.max(axis=0), unknown),
        price=price,
    )


def levels(surrogate: Surrogate, damped: Peaks, bare: Peaks) -> tuple[LevelResult, ...] | None:
    building, study, problem = surrogate.building, surrogate.study, surrogate.problem
    if not study.levels:
        return None
    stored = np.array([limit.limit for limit in limits(building, surrogate.criteria)])
    demand, own = damped.demand, problem.of_kind("drift", "residual")
    lifted = np.array([[level.factor(r) == LIFTED for r in problem.responses] for level in problem.levels])

    def ratios(peaks: Peaks, k: int) -> tuple[float | None, ...]:
        return _blanked(peaks.demand.by_level[:, k].max(axis=0), lifted[k] | _unknown(demand, peaks.source))

    return tuple(
        LevelResult(
            name=level.name,
            max_ratio=demand.by_level[:, k].max(),
            governing=governing(demand, k),
            scale=level.scale,
            failures=level.failures,
            averaged=(level.over_records or study.drifts.over_records) == "mean",
            limits=_blanked(np.where(own, problem.limits_at(k), stored), lifted[k]),
            worst=ratios(damped, k),
            bare=ratios(bare, k),
            scaling=building.loading.scalings[k],
        )
        for k, level in enumerate(study.levels)
    )


def schedule(surrogate: Surrogate, demand: Demand) -> tuple[ScheduleRow, ...]:
    building, criteria, design = surrogate.building, surrogate.criteria, demand.design
    nodes, device_force = building.geometry.nodes, device_forces(criteria, demand)
    peaks = np.array(
        [demand.force.max(axis=0), demand.velocity.max(axis=0), demand.stroke.max(axis=0), device_force]
    )
    peaks = np.maximum(peaks, 0) * (design.c > 0)
    table, models = (
        criteria.study.dampers,
        [product.model if product else "" for product in criteria.products],
    )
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
            devices=criteria.scenarios.devices[k],
            device_force=peaks[3, k],
            brace_stiffness=damper.brace_stiffness,
            linear_c=demand.linear_c[k],
            model=models[k] if table.maker else None,
        )
        for k, damper in enumerate(installed(building, criteria, design))
    )


def _unknown(demand: Demand, source: Source) -> Bools:
    return demand.problem.of_kind("residual") & (source == "engine")


def _blanked(values: Floats, blank: Bools) -> tuple[float | None, ...]:
    return tuple(None if none else value for value, none in zip(values.tolist(), blank, strict=True))


def _known(ratios: Floats) -> tuple[float | None, ...]:
    return tuple(ratio if ratio >= 0 else None for ratio in ratios.tolist())
