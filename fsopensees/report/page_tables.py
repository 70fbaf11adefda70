"""The page's tables of the design, its responses, its cases and its inputs."""

from fsopensees.findings.quantities import ACCELERATION, DRIFT, PERIOD, Quantity, factor, quantities
from fsopensees.findings.schema import Findings, ScheduleRow
from fsopensees.report import stories
from fsopensees.report.compared_designs import compared, damped
from fsopensees.report.costs import extra_cost
from fsopensees.report.limits import MEMBER_KINDS, alike, averaged, averaged_records, held, largest
from fsopensees.report.typesetting import PageColumn, PageTable, highest, ratio_cell, selection
from fsopensees.study.units import GRAVITY

_SCENARIOS = 10
_MODES, _SOME_MASS, _MUCH_MASS = 12, 0.001, 0.05
_KINDS = {
    "drift": ("Drifts", "Drift"),
    "residual": ("Residual drifts, which only OpenSees finds", "Drift"),
    "acceleration": ("Absolute floor accelerations", "Acceleration"),
    "force": ("Damper forces at each location, without any margin", "Location"),
    "stroke": ("Damper strokes to either side, with the margin", "Location"),
    "member": ("Limits on member forces, with gravity", "Element"),
}


def schedule(findings: Findings) -> PageTable | None:
    used, units, margin = [d for d in findings.dampers if d.c], quantities(findings), findings.margin
    if not used:
        return None
    shared = any(d.devices > 1 for d in used)
    each = ", each" if shared else ""
    columns = [
        PageColumn("Location", "", [d.name for d in used], "name"),
        PageColumn("Nodes", "", [f"{d.nodes[0]} to {d.nodes[1]}" for d in used], "text"),
        PageColumn("Acts along", "", [_axis(d) for d in used], "text"),
        *[PageColumn("Model", "", [d.model or "" for d in used], "name")] * bool(findings.catalogue),
        *[PageColumn("α", "", [f"{d.alpha:g}" for d in used])] * (not findings.exponent),
        *([PageColumn("Devices", "", [str(d.devices) for d in used])] if shared else []),
        PageColumn(
            f"Coefficient{each}", units.coefficient.unit, [units.coefficient(d.c / d.devices) for d in used]
        ),
        PageColumn(f"Force{each}", units.force.unit, [units.force(margin * d.device_force) for d in used]),
        PageColumn("Velocity", units.velocity.unit, [units.velocity(margin * d.velocity) for d in used]),
        PageColumn("Stroke", f"± {units.length.unit}", [units.length(margin * d.stroke) for d in used]),
    ]
    if shared:
        columns.append(
            PageColumn("Force, together", units.force.unit, [units.force(margin * d.force) for d in used])
        )
    if any(d.brace_stiffness for d in used):
        stiffness = Quantity.of(
            f"{units.force.unit}/{units.length.unit}", [d.brace_stiffness or 0 for d in used]
        )
        braces = [stiffness(d.brace_stiffness) if d.brace_stiffness else "rigid" for d in used]
        columns.append(PageColumn("Brace stiffness", stiffness.unit, braces))
    included = f"include a margin of {margin:g}" if margin != 1 else "include no margin"
    return PageTable(f"Dampers. Force, velocity and stroke {included}.", columns)


def sizes(findings: Findings) -> PageTable | None:
    if not (findings.search and (choices := findings.search.alternatives)):
        return None
    extra, total = [extra_cost(findings, a, choices[-1]) for a in choices], quantities(findings).coefficient
    return PageTable(
        "What few sizes cost against the continuous design."
        + " These are the engine's estimates, which OpenSees did not run." * bool(findings.estimate),
        [
            PageColumn("Sizes, at most", "", [str(a.sizes or "any") for a in choices], "text"),
            PageColumn("Total", total.unit, [total(a.total) for a in choices]),
            PageColumn("Against any sizes", "", extra),
            PageColumn("Largest ratio", findings.estimate, [ratio_cell(a.max_ratio) for a in choices]),
        ],
    )


def responses(findings: Findings, kind: str) -> PageTable | None:
    """`kind` is a response's, or "member" for all four of a member's."""
    if not (every := alike(findings, *(MEMBER_KINDS if kind == "member" else [kind]))):
        return None
    worst = findings.design.worst
    rows, which = selection([largest(worst, same) for same in every])
    groups = [every[row] for row in rows]
    shown, (what, each) = [max(same, key=lambda k: worst[k] or 0) for same in groups], _KINDS[kind]
    listed, found = [findings.responses[k] for k in shown], [held(findings, k) for k in shown]
    units = list(map(quantities(findings).limited, listed))
    if kind == "member":
        actions = [f"{r.kind}, {unit.unit}" for r, unit in zip(listed, units, strict=True)]
        second, heading = PageColumn("Force", "", actions, "name short"), ""
    else:
        second, heading = (
            PageColumn("Along", "", [r.direction or "its line" for r in listed], "text"),
            units[0].unit,
        )
    peak = "Mean peak" if kind in ("drift", "residual") and averaged(findings) else "Peak"
    columns = [
        PageColumn(each, "", [r.name for r in listed], "name"),
        second,
        *[PageColumn("Level", "", [h.level for h in found], "name short")] * bool(findings.levels),
        PageColumn("Limit", heading, [unit(h.limit) for unit, h in zip(units, found, strict=True)]),
        PageColumn(
            peak,
            heading,
            ["not run" if h.peak is None else unit(h.peak) for unit, h in zip(units, found, strict=True)],
        ),
    ]
    if limits := stories.percents(findings, shown, [h.limit for h in found]):
        peaks = stories.percents(findings, shown, [h.peak or 0 for h in found])
        cells = [DRIFT(share) * (h.peak is not None) for share, h in zip(peaks, found, strict=True)]
        columns.insert(1, PageColumn("Place", "", [stories.place(findings, k) for k in shown], "name short"))
        columns[-2:-1] = [PageColumn("Limit", "%", list(map(DRIFT, limits))), PageColumn(peak, "%", cells)]
    for design in compared(findings):
        states = {"intact": design.ratios.intact, "worst": design.ratios.worst}
        if design.role == "bare" or len(findings.scenarios) == 1:
            states = {"": design.ratios.worst}
        for state, ratios in (
            states.items() if kind not in ("force", "stroke") or design.role != "bare" else ()
        ):
            title = f"{design.name.removesuffix(' design')}, {state}" if state else design.name
            tops = (max((r for k in same if (r := ratios[k]) is not None), default=None) for same in groups)
            columns.append(PageColumn(title, design.source or "ratio", list(map(ratio_cell, tops))))
    return PageTable(
        f"{what}{which}: the design's peak, and each design's ratio of peak to limit."
        + " Percentages are of the story's height." * bool(limits)
        + " The peak and the limit are those of the level that governs; a ratio is the largest at any level."
        * bool(findings.levels)
        + " Where gravity acts against a limit, the ratio is the share of the way from the force under "
        "gravity to that limit." * any(r.origin for r in listed),
        columns,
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
                PageColumn(d.name, d.source or "ratio", [ratio_cell(d.ratios.scenarios[k]) for k in shown])
                for d in damped(findings)
            ),
        ],
    )


def records(findings: Findings) -> PageTable:
    shown, which = selection(findings.design.records)
    listed, means = [findings.records[k] for k in shown], averaged_records(findings)
    return PageTable(
        f"Records{which}: the largest ratio of peak to limit under each one alone.",
        [
            PageColumn("Record", "", [r.name for r in listed], "name"),
            PageColumn("Analysis step", "s", [f"{r.dt:.6g}" for r in listed]),
            PageColumn("Duration", "s", [f"{r.dt * (r.samples - 1):.2f}" for r in listed]),
            *(
                PageColumn(
                    d.name,
                    d.source or "ratio",
                    [ratio_cell(d.ratios.records[k], not means[k]) for k in shown],
                )
                for d in compared(findings)
            ),
        ],
    )


def modes(findings: Findings) -> PageTable:
    """The first modes that move any mass, and any later one that moves much."""
    shares = [max(mode.participation.values()) for mode in findings.modes]
    numbered = [
        (k, mode)
        for k, (mode, share) in enumerate(zip(findings.modes, shares, strict=True), 1)
        if share >= min(max(shares), _SOME_MASS if k <= _MODES else _MUCH_MASS)
    ]
    listed = [mode for _, mode in numbered]
    periods = [mode.damped_period for mode in listed]
    how = (
        "that of the complex mode that is most like each"
        if any(periods)
        else "an estimate on these undamped shapes"
    )
    added = [f"{100 * m.added:z.1f}" if m.damped_period or not any(periods) else "overdamped" for m in listed]
    return PageTable(
        "The modes that move mass along the shaking, without dampers. The damping that the dampers add is "
        f"{how}, with every damper intact"
        + (" and taken as its linear equivalent" if findings.exponent != 1 else "")
        + "; no drift or force in this report rests on it.",
        [
            PageColumn("Mode", "", [str(k) for k, _ in numbered], "text"),
            PageColumn("Period", "s", [PERIOD(mode.period) for mode in listed]),
            *(
                PageColumn(f"Mass along {d}", "%", [f"{100 * mode.participation[d]:.1f}" for mode in listed])
                for d in listed[0].participation
            ),
            PageColumn("Inherent damping", "% of critical", [f"{100 * m.inherent:z.1f}" for m in listed]),
            PageColumn("Added damping", "% of critical", added),
            *[PageColumn("Period with dampers", "s", [PERIOD(p) if p else "none" for p in periods])]
            * any(periods),
        ],
    )


def rounds(findings: Findings) -> PageTable | None:
    if not (findings.search and (passes := findings.search.rounds)):
        return None
    ratios = ["a history failed" if r.max_ratio is None else ratio_cell(r.max_ratio) for r in passes]
    total = quantities(findings).total
    outcome = "settled" if findings.search.settled else "did NOT settle"
    return PageTable(
        f"The designs that OpenSees ran, one in each round. The search {outcome}.",
        [
            PageColumn("Round", "", [str(k + 1) for k in range(len(passes))], "text"),
            PageColumn("Total", total.unit, [total(r.total) for r in passes]),
            PageColumn("Cases run", "", [f"{r.cases:,}" for r in passes]),
            PageColumn("Largest ratio", "OpenSees", ratios),
        ],
    )


def inputs(findings: Findings) -> PageTable | None:
    if not (listed := findings.inputs):
        return None
    # Levels may scale one record differently.
    spectra = [[s for s in findings.spectra if ("record", s.name) == (i.kind, i.name)] for i in listed]
    factors = [", ".join(dict.fromkeys(factor(s.scale) for s in same if s.scale)) for same in spectra]
    peaks = [", ".join(dict.fromkeys(ACCELERATION(s.pga / GRAVITY) for s in same)) for same in spectra]
    return PageTable(
        "Inputs, with each record's scale factor, and its peak ground acceleration after that factor."
        + " A level's own scale comes on top." * bool(findings.levels),
        [
            PageColumn("Input", "", [item.kind for item in listed], "text"),
            PageColumn("Name", "", [item.name for item in listed], "name"),
            PageColumn("Factor", "", factors),
            PageColumn("Peak", "g", peaks),
            PageColumn("SHA-256", "", [item.sha256 for item in listed], "hash"),
        ],
    )


def _axis(damper: ScheduleRow) -> str:
    along = [name for name, part in zip("xyz", damper.axis, strict=False) if abs(part) > 1e-9]
    return along[0] if len(along) == 1 else "its line"
