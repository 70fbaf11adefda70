"""A result's tables. docs/report.md lists their columns."""

from collections.abc import Callable, Sequence

import numpy as np
from pandas import DataFrame, RangeIndex

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings
from fsopensees.report import connections, devices, failures, hazard, prototypes, stories
from fsopensees.report.compared_designs import Compared, coefficient_unit, compared, damped
from fsopensees.report.devices import schedule_rows
from fsopensees.report.limits import MEMBER_KINDS, case, cause, held, largest, of_kind


def table(findings: Findings, name: str) -> DataFrame:
    """`attrs["units"]` has the unit of each column that has one, and `attrs["source"]` that of the ratios."""
    if name not in _TABLES:
        raise InputError(f'no table is called "{name}"; the names are {", ".join(_TABLES)}')
    frame = _TABLES[name](findings)
    force, length, c = findings.units.force, findings.units.length, coefficient_unit(findings)
    units = {"c": c, "device_c": c, "force": force, "device_force": force, "velocity": f"{length}/s"}
    units |= {"stroke": length, "dt": "s", "duration": "s", "period": "s"}
    units |= {
        "energy": f"{force}·{length}",
        "power": f"{force}·{length}/s",
        "uplift": force,
        "total": quantities(findings).total.unit,
    }
    units |= {kind: f"{force}·{length}" if kind == "moment" else force for kind in MEMBER_KINDS}
    units |= {
        f"{prefix}_{kind}": units[kind] for prefix in ("bare", "limit") for kind in (*MEMBER_KINDS, "uplift")
    }
    units |= dict.fromkeys(("x", "y", "z", "lower_force", "upper_force", "brace_couple"), force)
    units |= dict.fromkeys(("moment_y", "moment_z", *(frame if name == "energy" else ())), units["moment"])
    if name == "drifts":
        units |= {"limit": length, "peak": length, "height": length, "peak_percent": "%"}
    frame.attrs["units"] = {column: units[column] for column in frame if column in units}
    frame.attrs["source"] = {design.role: design.source or "engine" for design in compared(findings)}
    return frame


def _dampers(findings: Findings) -> DataFrame:
    return DataFrame(schedule_rows(findings)).drop(columns="units").set_index("name")


def _drifts(findings: Findings) -> DataFrame:
    chosen = of_kind(findings, "drift")
    frame = _responses(findings).iloc[chosen].drop(columns=["kind", "unit"])
    heights = _numbers([stories.height(findings, k) for k in chosen])
    return frame.assign(height=heights, peak_percent=100 * frame["peak"] / heights)


def _limits(findings: Findings) -> DataFrame:
    return _responses(findings).reset_index().set_index(["kind", "name"])


def _responses(findings: Findings) -> DataFrame:
    responses, units = findings.responses, quantities(findings)
    found = [held(findings, k) for k in range(len(responses))]
    ratios = {}
    for design in reversed(compared(findings)):
        ratios[_column(design)] = _numbers(design.ratios.worst)
        if design.role != "bare":
            ratios[f"{_column(design)}_intact"] = _numbers(design.ratios.intact)
    columns = {
        "name": [response.name for response in responses],
        "kind": [response.kind for response in responses],
        "direction": [response.direction for response in responses],
        "unit": [units.limited(response).unit for response in responses],
        **({"level": [h.level for h in found]} if findings.levels else {}),
        "limit": [h.limit for h in found],
        "peak": _numbers([h.peak for h in found]),
    }
    return DataFrame(columns | ratios).set_index("name")


def _scenarios(findings: Findings) -> DataFrame:
    ratios = {_column(design): _numbers(design.ratios.scenarios) for design in reversed(damped(findings))}
    labels = {"label": [scenario.label for scenario in findings.scenarios]}
    return DataFrame(labels | ratios, RangeIndex(1, len(findings.scenarios) + 1, name="scenario"))


def _records(findings: Findings) -> DataFrame:
    facts = [{"name": r.name, "dt": r.dt, "duration": r.dt * (r.samples - 1)} for r in findings.records]
    ratios = {_column(design): _numbers(design.ratios.records) for design in reversed(compared(findings))}
    return DataFrame(facts).assign(**ratios).set_index("name")


def _modes(findings: Findings) -> DataFrame:
    rows = [
        {"period": mode.period}
        | {f"mass_{direction}": share for direction, share in mode.participation.items()}
        | {"inherent_damping": mode.inherent, "added_damping": mode.added}
        for mode in findings.modes
    ]
    return DataFrame(rows, RangeIndex(1, len(rows) + 1, name="mode"))


def _levels(findings: Findings) -> DataFrame:
    every = range(len(findings.responses))
    rows = [
        (
            v.name,
            v.scale,
            v.failures,
            v.averaged,
            v.max_ratio,
            largest(v.bare, every),
            case(findings, v.governing),
        )
        for v in findings.levels or ()
    ]
    return _frame(rows, "name", "scale failures averaged ratio bare_ratio governs")


def _factors(findings: Findings) -> DataFrame:
    found = hazard.scalings(findings).items()
    return _frame(
        [(level, *row) for level, fit in found for row in fit.factors.items()], "level record", "factor"
    )


def _members(findings: Findings) -> DataFrame:
    rows = [
        [m.element, *(getattr(m, kind) for kind in MEMBER_KINDS)]
        + [values.get(kind, np.nan) for values in (m.bare or {}, m.limits) for kind in MEMBER_KINDS]
        + [m.couple, m.checked]
        for m in findings.members or ()
    ]
    forces = " ".join(prefix + kind for prefix in ("", "bare_", "limit_") for kind in MEMBER_KINDS)
    return _frame(rows, "element", f"{forces} couple checked")


def _footings(findings: Findings) -> DataFrame:
    rows = [
        (foot.node, foot.uplift.value, _number(foot.bare), foot.checked, cause(findings, foot.uplift))
        for foot in (findings.review.footings if findings.review else ())
    ]
    return _frame(rows, "node", "uplift bare_uplift checked case")


def _stories(findings: Findings) -> DataFrame:
    units = {"story shear": findings.units.force, "acceleration": "g"}
    rows = [
        (s.kind, _level(findings, s.level), s.direction, s.story, s.name, units[s.kind])
        + (s.peak.value, _number(s.bare), cause(findings, s.peak))
        for s in (findings.review.stories if findings.review else ())
    ]
    return _frame(rows, "kind level direction story", "name unit peak bare_peak case").sort_index()


def _devices(findings: Findings) -> DataFrame:
    rows = []
    for duty in findings.review.duties if findings.review else ():
        damper, peaks = findings.dampers[duty.damper], devices.needs(findings, duty).values()
        rows.append(
            [damper.name, _level(findings, duty.level), damper.devices, damper.c / damper.devices]
            + [*(peak.value for peak in peaks), findings.margin, *(cause(findings, peak) for peak in peaks)]
        )
    cases = " ".join(f"{name}_case" for name in devices.PEAKS)
    return _frame(rows, "name level", f"devices device_c {' '.join(devices.PEAKS)} margin {cases}")


def _rivals(findings: Findings) -> DataFrame:
    rows = [(r.name, r.total, _number(r.price), r.max_ratio) for r in findings.rivals or ()]
    return _frame(rows, "name", "total price ratio")


def _failures(findings: Findings) -> DataFrame:
    def cells(worst: failures.Worst | None) -> list[object]:
        if worst is None or worst.ratio is None:
            return [np.nan, ""]
        return [worst.ratio, findings.scenarios[worst.scenario].label]

    rows = [
        [findings.dampers[each.damper].name, _number(each.rank), *cells(each.alone), *cells(each.together)]
        for each in failures.ranking(findings)
    ]
    return _frame(rows, "name", "rank alone alone_scenario with_others with_others_scenario")


def _connections(findings: Findings) -> DataFrame:
    rows = [
        [each.damper.name, node, each.force, *(sign * part + 0.0 for part in (*each.parts, 0, 0)[:3])]
        + [_number(each.couple)]
        for each in connections.connections(findings)
        for node, sign in zip(each.damper.nodes, (1, -1), strict=True)
    ]
    return _frame(rows, "name node", "force x y z brace_couple")


def _tests(findings: Findings) -> DataFrame:
    lower, upper = prototypes.bounds(findings)
    rows = [
        [size, share, ", ".join(each.names), each.c, each.alpha, share * each.velocity]
        + [each.force(share, factor) for factor in (1, lower, upper)]
        + [each.stroke, *map(_number, (each.period, each.energy, each.cycles))]
        for size, each in enumerate(prototypes.prototypes(findings), 1)
        for share in prototypes.SHARES
    ]
    points = "velocity force lower_force upper_force"
    return _frame(rows, "size share", f"locations device_c alpha {points} stroke period energy cycles")


def _together(findings: Findings) -> DataFrame:
    rows = [
        [m.element, peak, at.compression, at.tension, max(at.moments), *(0.0, *at.moments)[-2:]]
        + [cause(findings, m.causes[peak])]
        for m in findings.members or ()
        for peak, at in (m.together or {}).items()
    ]
    return _frame(rows, "element peak", "compression tension moment moment_y moment_z case")


def _energy(findings: Findings) -> DataFrame:
    names = "input dampers own_dampers inherent yielding kinetic elastic"
    if not (energy := findings.energy):
        return _frame([], "time", names)
    series = [getattr(energy, name) or [0.0] * len(energy.times) for name in names.split()]
    return _frame(list(zip(energy.times, *series, strict=True)), "time", names)


def _frame(rows: Sequence[Sequence[object]], index: str, columns: str) -> DataFrame:
    """It has its columns even where the result has no rows for it."""
    return DataFrame(list(rows), columns=f"{index} {columns}".split()).set_index(index.split())


def _level(findings: Findings, k: int) -> str:
    return findings.levels[k].name if findings.levels else ""


def _number(value: float | None) -> float:
    return np.nan if value is None else value


def _column(design: Compared) -> str:
    return "ratio" if design.role == "design" else f"{design.role}_ratio"


def _numbers(ratios: Sequence[float | None]) -> Floats:
    """None becomes NaN."""
    return np.array(ratios, dtype=float)


_TABLES: dict[str, Callable[[Findings], DataFrame]] = {
    "dampers": _dampers,
    "drifts": _drifts,
    "limits": _limits,
    "scenarios": _scenarios,
    "records": _records,
    "modes": _modes,
    "levels": _levels,
    "factors": _factors,
    "members": _members,
    "footings": _footings,
    "stories": _stories,
    "devices": _devices,
    "rivals": _rivals,
    "failures": _failures,
    "connections": _connections,
    "tests": _tests,
    "together": _together,
    "energy": _energy,
}
