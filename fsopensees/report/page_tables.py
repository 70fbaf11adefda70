"""The page's tables, as rounded text. They avoid pandas, which is slow to import."""

from collections.abc import Sequence
from dataclasses import dataclass

from fsopensees.report.compared_designs import (
    averaged,
    coefficient_unit,
    compared,
    damped,
    highest,
    of_kind,
    response_unit,
)
from fsopensees.report.costs import extra_cost
from fsopensees.report.verdict import number
from fsopensees.results.findings import FEASIBLE, Findings, ScheduleRow
from fsopensees.study.units import GRAVITY

OVER = "▲"
_WHOLE = 40  # a longer table shows only its highest rows
_HIGHEST = 20
_SCENARIOS = 10
_MODES = 12
_KINDS = {
    "drift": "Drifts",
    "acceleration": "Absolute floor accelerations",
    "force": "Damper forces at each location, without any margin",
}


@dataclass(frozen=True)
class PageColumn:
    title: str
    unit: str  # or any other second line of the heading
    cells: Sequence[str]
    style: str = "number"


@dataclass(frozen=True)
class PageTable:
    title: str
    columns: Sequence[PageColumn]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def marked(self) -> bool:
        return any(cell.startswith(OVER) for c in self.columns if c.style == "number" for cell in c.cells)


def schedule(findings: Findings) -> PageTable | None:
    used, units, margin = [d for d in findings.dampers if d.c], findings.units, findings.margin
    if not used:
        return None
    shared = any(d.devices > 1 for d in used)
    each = ", each" if shared else ""
    columns = [
        PageColumn("Location", "", [d.name for d in used], "name"),
        PageColumn("Nodes", "", [f"{d.nodes[0]} to {d.nodes[1]}" for d in used], "text"),
        PageColumn("Acts along", "", [_axis(d) for d in used], "text"),
        *([PageColumn("Devices", "", [str(d.devices) for d in used])] if shared else []),
        PageColumn(f"Coefficient{each}", coefficient_unit(findings), [number(d.c / d.devices) for d in used]),
        PageColumn(f"Force{each}", units.force, [number(margin * d.device_force) for d in used]),
        PageColumn("Velocity", f"{units.length}/s", [number(margin * d.velocity, 3) for d in used]),
        PageColumn("Stroke", f"± {units.length}", [number(margin * d.stroke, 3) for d in used]),
    ]
    if shared:
        columns.append(PageColumn("Force, together", units.force, [number(margin * d.force) for d in used]))
    if any(d.brace_stiffness for d in used):
        braces = [number(d.brace_stiffness) if d.brace_stiffness else "rigid" for d in used]
        columns.append(PageColumn("Brace stiffness", f"{units.force}/{units.length}", braces))
    included = f"include a margin of {margin:g}" if margin != 1 else "include no margin"
    return PageTable(f"Dampers. Force, velocity and stroke {included}.", columns)


def sizes(findings: Findings) -> PageTable | None:
    if not (findings.search and (choices := findings.search.alternatives)):
        return None
    extra = [extra_cost(findings, a, choices[-1]) for a in choices]
    return PageTable(
        "What few sizes cost against the continuous design."
        + " These are the engine's estimates, which OpenSees did not run." * bool(findings.estimate),
        [
            PageColumn("Sizes, at most", "", [str(a.sizes or "any") for a in choices], "text"),
            PageColumn("Total", coefficient_unit(findings), [number(a.total) for a in choices]),
            PageColumn("Against any sizes", "", extra),
            PageColumn("Largest ratio", findings.estimate, [_ratio(a.max_ratio) for a in choices]),
        ],
    )


def responses(findings: Findings, kind: str) -> PageTable | None:
    every = of_kind(findings, kind)
    if not every:
        return None
    shown, which = _selection([findings.design.worst[k] for k in every])
    shown = [every[k] for k in shown]
    listed, unit = [findings.responses[k] for k in shown], response_unit(findings, kind)
    peaks = [number(findings.design.worst[k] * findings.responses[k].limit, 3) for k in shown]
    columns = [
        PageColumn(
            "Location" if kind == "force" else kind.capitalize(), "", [r.name for r in listed], "name"
        ),
        PageColumn("Along", "", [r.direction or "its line" for r in listed], "text"),
        PageColumn("Limit", unit, [number(r.limit, 3) for r in listed]),
        PageColumn("Mean peak" if kind == "drift" and averaged(findings) else "Peak", unit, peaks),
    ]
    for design in compared(findings):
        states = {"intact": design.ratios.intact, "worst": design.ratios.worst}
        if design.role == "bare" or len(findings.scenarios) == 1:
            states = {"": design.ratios.worst}
        for state, ratios in states.items() if kind != "force" or design.role != "bare" else ():
            title = f"{design.name.removesuffix(' design')}, {state}" if state else design.name
            columns.append(PageColumn(title, design.source or "ratio", [_ratio(ratios[k]) for k in shown]))
    return PageTable(
        f"{_KINDS[kind]}{which}: the design's peak, and each design's ratio of peak to limit.", columns
    )


def scenarios(findings: Findings) -> PageTable | None:
    count = len(findings.scenarios)
    if count == 1:
        return None
    shown = highest(findings.design.scenarios, _SCENARIOS)
    which = f"The {len(shown)} highest of {count:,} scenarios" if len(shown) < count else "The scenarios"
    return PageTable(
        f"{which}, by the design's ratio of peak to limit.",
        [
            PageColumn("Scenario", "", [f"{k + 1:,}" for k in shown], "text"),
            PageColumn("State of the dampers", "", [findings.scenarios[k].label for k in shown], "name"),
            *(
                PageColumn(d.name, d.source or "ratio", [_ratio(d.ratios.scenarios[k]) for k in shown])
                for d in damped(findings)
            ),
        ],
    )


def records(findings: Findings) -> PageTable:
    shown, which = _selection(findings.design.records)
    listed, limited = [findings.records[k] for k in shown], not averaged(findings)
    return PageTable(
        f"Records{which}: the largest ratio of peak to limit under each one alone.",
        [
            PageColumn("Record", "", [r.name for r in listed], "name"),
            PageColumn("Analysis step", "s", [f"{r.dt:.4g}" for r in listed]),
            PageColumn("Duration", "s", [f"{r.dt * (r.samples - 1):.1f}" for r in listed]),
            *(
                PageColumn(d.name, d.source or "ratio", [_ratio(d.ratios.records[k], limited) for k in shown])
                for d in compared(findings)
            ),
        ],
    )


def modes(findings: Findings) -> PageTable:
    """The first modes, and any later one that moves much mass."""
    numbered = [
        (k, mode)
        for k, mode in enumerate(findings.modes, 1)
        if k <= _MODES or max(mode.participation.values()) >= 0.05
    ]
    listed = [mode for _, mode in numbered]
    return PageTable(
        "Modes of the building without dampers. The damping that the dampers add is an estimate on these "
        "undamped shapes, with every damper intact"
        + (" and taken as its linear equivalent" if findings.dampers[0].alpha != 1 else "")
        + "; no drift or force in this report rests on it.",
        [
            PageColumn("Mode", "", [str(k) for k, _ in numbered], "text"),
            PageColumn("Period", "s", [number(mode.period) for mode in listed]),
            *(
                PageColumn(f"Mass along {d}", "%", [f"{100 * mode.participation[d]:.1f}" for mode in listed])
                for d in listed[0].participation
            ),
            PageColumn("Inherent damping", "% of critical", [f"{100 * m.inherent:z.1f}" for m in listed]),
            PageColumn("Added damping, estimate", "% of critical", [f"{100 * m.added:z.1f}" for m in listed]),
        ],
    )


def rounds(findings: Findings) -> PageTable | None:
    if not (findings.search and (passes := findings.search.rounds)):
        return None
    ratios = ["a history failed" if r.max_ratio is None else _ratio(r.max_ratio) for r in passes]
    outcome = "settled" if findings.search.settled else "did NOT settle"
    return PageTable(
        f"The designs that OpenSees ran, one in each round. The search {outcome}.",
        [
            PageColumn("Round", "", [str(k + 1) for k in range(len(passes))], "text"),
            PageColumn("Total", coefficient_unit(findings), [number(r.total) for r in passes]),
            PageColumn("Cases run", "", [f"{r.cases:,}" for r in passes]),
            PageColumn("Largest ratio", "OpenSees", ratios),
        ],
    )


def inputs(findings: Findings) -> PageTable | None:
    if not (listed := findings.inputs):
        return None
    peaks = {("record", s.name): number(s.pga / GRAVITY, 3) for s in findings.spectra}
    factors = {("record", s.name): f"{s.scale:g}" for s in findings.spectra if s.scale}
    return PageTable(
        "Inputs, with each record's scale factor, and its peak ground acceleration after that factor.",
        [
            PageColumn("Input", "", [item.kind for item in listed], "text"),
            PageColumn("Name", "", [item.name for item in listed], "name"),
            PageColumn("Factor", "", [factors.get((item.kind, item.name), "") for item in listed]),
            PageColumn("Peak", "g", [peaks.get((item.kind, item.name), "") for item in listed]),
            PageColumn("SHA-256", "", [item.sha256 for item in listed], "hash"),
        ],
    )


def _selection(ratios: Sequence[float | None]) -> tuple[list[int], str]:
    if len(ratios) <= _WHOLE:
        return list(range(len(ratios))), ""
    return highest(ratios, _HIGHEST), f", the {_HIGHEST} highest of {len(ratios):,}"


def _ratio(ratio: float | None, limited: bool = True) -> str:
    if ratio is None:
        return "not run"
    return f"{OVER} {ratio:.3f}" if limited and ratio > FEASIBLE else f"{ratio:.3f}"


def _axis(damper: ScheduleRow) -> str:
    along = [name for name, part in zip("xyz", damper.axis, strict=False) if abs(part) > 1e-9]
    return along[0] if len(along) == 1 else "its line"
