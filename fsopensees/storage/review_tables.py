"""members.csv, devices.csv and the demand tables."""

from collections.abc import Sequence

from fsopensees.findings.review import Action, Cause, Duty, MemberForces, RecordDemands, Review
from fsopensees.findings.schema import Findings
from fsopensees.storage.spreadsheet import Cells, csv_bytes, remark
from fsopensees.study.schema import MAX_LEVELS
from fsopensees.study.units import MAKERS_UNITS

MEMBERS, DEVICES = "members.csv", "devices.csv"
DEMANDS = ("demands.csv", *(f"demands-{level}.csv" for level in range(2, MAX_LEVELS + 1)))
REVIEW_FILES = (MEMBERS, DEVICES, *DEMANDS)


def review_files(findings: Findings) -> dict[str, bytes]:
    """A result of the first release has none of them."""
    if (review := findings.review) is None:
        return {}
    tables = {
        MEMBERS: [_member(findings, review, member) for member in findings.members or ()],
        DEVICES: [_device(findings, duty) for duty in review.duties],
    }
    files = {name: csv_bytes(rows, remark(findings)) for name, rows in tables.items() if rows}
    return files | {
        DEMANDS[table.level]: csv_bytes(_demands(table)) for table in review.demands if table.rows
    }


def _case(findings: Findings, cause: Cause) -> str:
    return f"{findings.scenarios[cause.scenario].label}, under {findings.records[cause.record].name}"


def _member(findings: Findings, review: Review, member: MemberForces) -> Cells:
    row: Cells = {"element": member.element}
    for action, gravity in member.gravity.items():
        cause = member.causes.get(action)
        row |= {
            action: getattr(member, action),
            f"{action}_without_dampers": member.bare[action] if member.bare else "",
            f"{action}_gravity": gravity,
            f"{action}_limit": member.limits.get(action, ""),
            f"{action}_case": _case(findings, cause) if cause and getattr(member, action) else "",
        }
    return (
        row
        | {
            "brace_couple": "NOT checked" if not member.checked else "added" if member.couple else "none",
            "source": review.source,
            "units": str(findings.units),
        }
        | _together(member)
    )


def _together(member: MemberForces) -> Cells:
    """What else it carries at the instant of each peak. A model in space has a moment about each axis."""
    row: Cells = {}
    names = (
        "compression",
        "tension",
        *(["moment_y", "moment_z"] if len(member.ends[0]) == 3 else ["moment"]),
    )
    peaks: dict[Action, tuple[str, ...]] = {"compression": names[2:], "tension": names[2:], "moment": names}
    for peak, wanted in peaks.items():
        at = (member.together or {}).get(peak)
        values = dict(zip(names, (at.compression, at.tension, *at.moments), strict=True)) if at else {}
        row |= {f"{name}_at_peak_{peak}": values.get(name, "") for name in wanted if name != peak}
    return row


def _device(findings: Findings, duty: Duty) -> Cells:
    """As in the schedule, force, velocity and stroke have the study's margin."""
    damper, units = findings.dampers[duty.damper], findings.units
    c = damper.c / damper.devices
    row: Cells = {"name": damper.name, "level": findings.levels[duty.level].name if findings.levels else ""}
    row |= {"model": damper.model} if damper.model else {}
    row |= {"devices": damper.devices, "alpha": damper.alpha, "c": c}
    row |= {f"c_{to.force}_{to.length}": units.coefficient_in(c, damper.alpha, to) for to in MAKERS_UNITS}
    for name in ("force", "velocity", "stroke", "energy", "power"):
        peak, margin = getattr(duty, name), 1 if name in ("energy", "power") else findings.margin
        row |= {name: margin * peak.value, f"{name}_case": _case(findings, peak)}
    return row | {"margin": findings.margin, "units": str(units)}


def _demands(table: RecordDemands) -> list[Cells]:
    """pelicun takes the rows for numbered samples, so result.json keeps their names."""
    names = [f"1-{kind}-{story}-{direction}" for kind, story, direction in table.columns]
    units = ["g" if kind == "PFA" else "rad" for kind, _, _ in table.columns]
    rows: list[tuple[str | float, Sequence[str | float]]] = [
        ("Units", units),
        *enumerate(table.rows.values()),
    ]
    return [dict(zip(["", *names], [label, *values], strict=True)) for label, values in rows]
