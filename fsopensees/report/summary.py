"""Plain text for the terminal: a result's summary, a study's inspection, and records as they were read."""

from collections.abc import Mapping, Sequence
from typing import Any

from fsopensees.report import verdict
from fsopensees.report.costs import extra_cost
from fsopensees.report.verdict import number
from fsopensees.results.findings import Findings
from fsopensees.study.units import GRAVITY, Units


def summary(findings: Findings) -> str:
    details = verdict.details(findings)
    first = [line for line in details if line[0] == verdict.ASSUMED]
    parts = [
        "\n".join([verdict.headline(findings), *(f"{label}: {text}" for label, text in first)]),
        _schedule(findings),
        _labelled([line for line in details if line not in first]),
        _alternatives(findings),
        _listed("What might help", findings.advice),
    ]
    return "\n\n".join(part for part in parts if part)


def remarks(notes: Sequence[str], warnings: Sequence[str]) -> str:
    return "\n\n".join(part for part in (_listed("Notes", notes), _listed("Warnings", warnings)) if part)


def inspection(found: Mapping[str, Any]) -> str:
    units, bare, directions = Units.parse(found["units"]), found["bare_drifts"], list(found["mass"])
    modes = _table(
        ["Mode", "Period, s", *(f"Mass along {d}" for d in directions)],
        [
            [str(k), f"{period:.4f}", *(f"{shares[d]:.1%}" for d in directions)]
            for k, (period, shares) in enumerate(
                zip(found["periods"], found["participation"], strict=True), 1
            )
        ],
    )
    drifts = _table(
        [
            "Drift",
            "Nodes",
            "Along",
            f"Limit, {units.length}",
            *([f"Without dampers, {units.length}", "Ratio"] if bare else []),
        ],
        [
            [d["name"], _nodes(d["nodes"]), d["direction"], number(d["limit"])]
            + ([number(bare[d["name"]]), f"{bare[d['name']] / d['limit']:.2f}"] if bare else [])
            for d in found["drifts"]
        ],
    )
    dampers = _table(
        ["Location", "Nodes", "Along", f"c_max, {units.coefficient()}"],
        [
            [
                p["name"],
                _nodes(p["nodes"]),
                p.get("direction", "its line"),
                "fixed" if "fixed" in p else number(p["c_max"]) if "c_max" in p else "none",
            ]
            for p in found["dampers"]
        ],
    )
    facts = [
        ("Mass", ", ".join(f"{number(mass)} {units.mass} along {d}" for d, mass in found["mass"].items())),
        ("Damping", found["damping"]),
        ("Scenarios", f"{found['scenarios']:,}"),
        (
            "Records",
            str(len(found["records"])) if bare else "none; give --records to see the drifts without dampers",
        ),
    ]
    return "\n\n".join([modes, drifts, dampers, _labelled(facts)])


def records(found: Sequence[Mapping[str, Any]]) -> str:
    return _table(
        [
            "Record",
            "Format",
            "Step, s",
            "Samples",
            "Duration, s",
            "Peak, m/s²",
            "Peak, g",
            "Read in",
            "Scale",
        ],
        [
            [r["name"], r["format"], f"{r['dt']:.6g}", f"{r['samples']:,}", f"{r['duration']:.2f}"]
            + [number(r["pga"]), number(r["pga"] / GRAVITY, 3), r["units"], f"{r['scale']:g}"]
            for r in found
        ],
    )


def _schedule(findings: Findings) -> str:
    used, units, margin = [d for d in findings.dampers if d.c], findings.units, findings.margin
    if not used:
        return ""
    shared = any(damper.devices > 1 for damper in used)
    head = ["Damper", "Nodes", f"c, {units.coefficient(used[0].alpha)}", f"Force, {units.force}"]
    head += [f"Velocity, {units.length}/s", f"Stroke, ±{units.length}"]
    rows = [
        [
            d.name,
            _nodes(d.nodes),
            f"{d.devices} × " * shared + number(d.c / d.devices),
            f"{d.devices} × " * shared + number(margin * d.device_force),
        ]
        + [number(margin * d.velocity, 3), number(margin * d.stroke, 3)]
        for d in used
    ]
    return _table(head, rows) + (
        f"\nForce, velocity and stroke include a margin of {margin:g}." if margin != 1 else ""
    )


def _alternatives(findings: Findings) -> str:
    if not (findings.search and findings.search.alternatives):
        return ""
    choices = findings.search.alternatives
    rows = [[str(a.sizes or "any"), number(a.total), extra_cost(findings, a, choices[-1])] for a in choices]
    return _table(
        ["Sizes, at most", "Total" + f", {findings.estimate}" * bool(findings.estimate), "Against any sizes"],
        rows,
    )


def _nodes(nodes: Sequence[int]) -> str:
    return f"{nodes[0]} to {nodes[1]}"


def _table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in (head, *rows)
    )


def _labelled(lines: Sequence[tuple[str, str]]) -> str:
    width = max(len(label) for label, _ in lines) + 2
    return "\n".join(f"{label + ':':{width}}{text}" for label, text in lines)


def _listed(title: str, items: Sequence[str]) -> str:
    return "\n".join([f"{title}:", *(f"- {item}" for item in items)]) if items else ""
