"""Each damper's force as parts along the model's axes, for the design of its connections."""

from dataclasses import dataclass

from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings, ScheduleRow
from fsopensees.report.typesetting import PageColumn, PageTable

_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Connection:
    """A location at its peak force, with the study's margin."""

    damper: ScheduleRow
    force: float
    parts: tuple[float, ...]  # on its first node while it pulls; the second has the opposite
    couple: float | None  # up one column and down the other, from braces that the model lacks


def connections(findings: Findings) -> list[Connection]:
    return [
        Connection(damper, force, tuple(force * part for part in damper.axis), couple and force * couple)
        for k, damper in enumerate(findings.dampers)
        if damper.c
        for force, couple in [(findings.margin * damper.force, _couple(findings, k))]
    ]


def table(findings: Findings) -> PageTable | None:
    if not (every := connections(findings)):
        return None
    force, vertical = quantities(findings).force, findings.building.vertical
    columns = [
        PageColumn("Location", "", [each.damper.name for each in every], "name"),
        PageColumn("Force", force.unit, [force(each.force) for each in every]),
    ]
    axes = [k for k in range(len(every[0].parts)) if any(abs(e.damper.axis[k]) > _ROUND_OFF for e in every)]
    for end, sign in enumerate((1, -1)):
        columns.append(PageColumn("At node", "", [str(each.damper.nodes[end]) for each in every], "text"))
        for k in sorted(axes, key=lambda k: "xyz"[k] == vertical):
            title = "Along" if vertical is None else "Vertical" if "xyz"[k] == vertical else "Horizontal"
            cells = [force(round(sign * each.parts[k], force.decimals)) for each in every]
            columns.append(PageColumn(title, f"{'xyz'[k]}, {force.unit}", cells))
    text = (
        "For the connections: the peak force of each location, with all its devices and "
        + (f"a margin of {findings.margin:g}" if findings.margin != 1 else "no margin")
        + ", as parts on its two nodes. The signs are those of a damper that is being stretched along its "
        "axis, and all reverse together."
    )
    if any(each.couple != 0 for each in every):
        cells = ["unknown" if each.couple is None else force(each.couple) for each in every]
        columns.append(PageColumn("Couple", f"± {force.unit}", cells))
        text += (
            " A horizontal damper between two floors stands on braces that the model lacks. They add the "
            "couple F h / L, upward at one foot and downward at the other."
        )
    return PageTable(text, columns)


def _couple(findings: Findings, k: int) -> float | None:
    """For a unit force. Only a damper that acts across the height between its nodes has one."""
    damper, up = findings.dampers[k], "xyz".find(findings.building.vertical or "?")
    if not 0 <= up < len(damper.axis) or abs(damper.axis[up]) > _ROUND_OFF:
        return 0.0
    rise = abs(damper.ends[1][up] - damper.ends[0][up])
    if rise <= _ROUND_OFF * max(abs(x) for end in damper.ends for x in end):
        return 0.0
    couples = findings.review.couples if findings.review else None
    return couples[k] if couples else None
