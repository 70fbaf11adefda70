"""A result's tables. docs/report.md lists their columns."""

from collections.abc import Callable, Sequence

import numpy as np
from pandas import DataFrame, RangeIndex

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.report.compared_designs import (
    Compared,
    coefficient_unit,
    compared,
    damped,
    of_kind,
    response_unit,
)
from fsopensees.results import schedule
from fsopensees.results.findings import Findings


def table(findings: Findings, name: str) -> DataFrame:
    """`attrs["units"]` has the unit of each column that has one, and `attrs["source"]` that of the ratios."""
    if name not in _TABLES:
        raise InputError(f'no table is called "{name}"; the names are {", ".join(_TABLES)}')
    frame = _TABLES[name](findings)
    force, length, c = findings.units.force, findings.units.length, coefficient_unit(findings)
    units = {"c": c, "device_c": c, "force": force, "device_force": force, "velocity": f"{length}/s"}
    units |= {"stroke": length, "dt": "s", "duration": "s", "period": "s"}
    if name == "drifts":
        units |= {"limit": length, "peak": length}
    frame.attrs["units"] = {column: units[column] for column in frame if column in units}
    frame.attrs["source"] = {design.role: design.source or "engine" for design in compared(findings)}
    return frame


def _dampers(findings: Findings) -> DataFrame:
    return DataFrame(schedule.rows(findings)).drop(columns="units").set_index("name")


def _drifts(findings: Findings) -> DataFrame:
    return _responses(findings).iloc[of_kind(findings, "drift")].drop(columns=["kind", "unit"])


def _limits(findings: Findings) -> DataFrame:
    return _responses(findings).reset_index().set_index(["kind", "name"])


def _responses(findings: Findings) -> DataFrame:
    responses = findings.responses
    limits = np.array([response.limit for response in responses])
    ratios = {}
    for design in reversed(compared(findings)):
        ratios[_column(design)] = _numbers(design.ratios.worst)
        if design.role != "bare":
            ratios[f"{_column(design)}_intact"] = _numbers(design.ratios.intact)
    columns = {
        "name": [response.name for response in responses],
        "kind": [response.kind for response in responses],
        "direction": [response.direction for response in responses],
        "unit": [response_unit(findings, response.kind) for response in responses],
        "limit": limits,
        "peak": limits * ratios["ratio"],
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
}
