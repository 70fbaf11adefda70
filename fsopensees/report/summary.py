"""Plain text for the terminal: a result's summary, a study's inspection, and records as they were read."""

from collections.abc import Mapping, Sequence
from typing import Any

from fsopensees.findings.quantities import (
    ACCELERATION,
    DRIFT,
    PERIOD,
    Quantity,
    factor,
    number,
    percent,
    quantities,
    ratio,
)
from fsopensees.findings.schema import Findings
from fsopensees.report import prices, verdict
from fsopensees.report.costs import extra_cost
from fsopensees.report.typesetting import labelled, listed, text_table
from fsopensees.study.units import GRAVITY, Units


def summary(findings: Findings, whole: bool = True) -> str:
    """Unless it is `whole`, it has the verdict, the schedule, the cost and what governs."""
    price = f" The price is {quantities(findings).price(findings.price or 0)}." * prices.worth_telling(
        findings
    )
    assumed = [f"{label}: {text}" for label, text in verdict.assumed(findings)]
    lines = [*verdict.costs(findings), *verdict.grounds(findings)]
    parts = [
        "\n".join([verdict.headline(findings) + price, *assumed]),
        _schedule(findings),
        labelled([*lines, *(verdict.particulars(findings) if whole else ()), *verdict.left_out(findings)]),
        _alternatives(findings) * whole,
        listed("What might help", findings.advice),
    ]
    return "\n\n".join(part for part in parts if part)


def remarks(notes: Sequence[str], warnings: Sequence[str]) -> str:
    return "\n\n".join(part for part in (listed("Notes", notes), listed("Warnings", warnings)) if part)


def inspection(found: Mapping[str, Any]) -> str:
    units, bare, directions = Units.parse(found["units"]), found["bare_drifts"], list(found["mass"])
    length = Quantity.of(units.length, [min(drift["limit"] for drift in found["drifts"])])
    bound = Quantity.to_order(units.coefficient(), [place.get("c_max", 0) for place in found["dampers"]])
    modes = text_table(
        ["Mode", "Period, s", *(f"Mass along {d}" for d in directions)],
        [
            [str(k), PERIOD(period), *(percent(shares[d]) for d in directions)]
            for k, (period, shares) in enumerate(
                zip(found["periods"], found["participation"], strict=True), 1
            )
        ],
    )
    heights = found["heights"]

    def both(drift: Mapping[str, Any], value: float) -> list[str]:
        return [length(value), *([DRIFT(100 * value / heights[drift["name"]])] if heights else [])]

    drifts = text_table(
        [
            "Drift",
            "Nodes",
            "Along",
            f"Limit, {units.length}",
            *["Limit, %"] * bool(heights),
            *([f"Without dampers, {units.length}", *["%"] * bool(heights), "Ratio"] if bare else []),
        ],
        [
            [d["name"], _nodes(d["nodes"]), d["direction"], *both(d, d["limit"])]
            + ([*both(d, bare[d["name"]]), ratio(bare[d["name"]] / d["limit"])] if bare else [])
            for d in found["drifts"]
        ],
    )
    dampers = text_table(
        ["Location", "Nodes", "Along", f"c_max, {units.coefficient()}"],
        [
            [
                p["name"],
                _nodes(p["nodes"]),
                p.get("direction", "its line"),
                "fixed" if "fixed" in p else bound(p["c_max"]) if "c_max" in p else "none",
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
    if levels := found.get("levels"):
        each = ", ".join(f'{ratio(level["bare_ratio"])} at "{level["name"]}"' for level in levels)
        first = f'the table has the drifts at "{levels[0]["name"]}", against the limits under [drifts]'
        facts.append(("Levels", f"without dampers, the largest ratio is {each}; {first}"))
    return "\n\n".join([modes, drifts, dampers, labelled(facts)])


def records(found: Sequence[Mapping[str, Any]]) -> str:
    return text_table(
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
            + [number(r["pga"]), ACCELERATION(r["pga"] / GRAVITY), r["units"], factor(r["scale"])]
            for r in found
        ],
    )


def _schedule(findings: Findings) -> str:
    used, units, margin = [d for d in findings.dampers if d.c], quantities(findings), findings.margin
    if not used:
        return ""
    shared = any(damper.devices > 1 for damper in used)
    head = ["Damper", "Nodes", f"c, {units.coefficient.unit}", f"Force, {units.force.unit}"]
    head += [f"Velocity, {units.velocity.unit}", f"Stroke, ±{units.length.unit}"]
    rows = [
        [
            d.name,
            _nodes(d.nodes),
            f"{d.devices} × " * shared + units.coefficient(d.c / d.devices),
            f"{d.devices} × " * shared + units.force(margin * d.device_force),
        ]
        + [units.velocity(margin * d.velocity), units.length(margin * d.stroke)]
        for d in used
    ]
    if not findings.exponent:
        head.insert(2, "α")
        for row, damper in zip(rows, used, strict=True):
            row.insert(2, f"{damper.alpha:g}")
    if findings.catalogue:
        head.insert(1, "Model")
        for row, damper in zip(rows, used, strict=True):
            row.insert(1, damper.model or "")
    return text_table(head, rows) + (
        f"\nForce, velocity and stroke include a margin of {margin:g}." if margin != 1 else ""
    )


def _alternatives(findings: Findings) -> str:
    if not (findings.search and findings.search.alternatives):
        return ""
    choices, total = findings.search.alternatives, quantities(findings).coefficient
    rows = [[str(a.sizes or "any"), total(a.total), extra_cost(findings, a, choices[-1])] for a in choices]
    return text_table(
        ["Sizes, at most", "Total" + f", {findings.estimate}" * bool(findings.estimate), "Against any sizes"],
        rows,
    )


def _nodes(nodes: Sequence[int]) -> str:
    return f"{nodes[0]} to {nodes[1]}"
