"""What the maker of the dampers needs."""

from collections.abc import Iterator, Sequence

from fsopensees.findings.quantities import Quantity, quantities
from fsopensees.findings.review import Duty, Peak
from fsopensees.findings.schema import Findings
from fsopensees.report.limits import cause, within
from fsopensees.report.typesetting import Line, PageColumn, PageTable, selection
from fsopensees.study.units import MAKERS_UNITS

PEAKS = ("force", "velocity", "stroke", "energy", "power")


def needs(findings: Findings, duty: Duty) -> dict[str, Peak]:
    """With the study's margin on those that have it in the schedule."""
    peaks: dict[str, Peak] = {name: getattr(duty, name) for name in PEAKS}
    margins = {name: findings.margin if name in PEAKS[:3] else 1.0 for name in PEAKS}
    return {
        name: peak.model_copy(update={"value": margins[name] * peak.value}) for name, peak in peaks.items()
    }


def coefficients(findings: Findings) -> PageTable | None:
    """A row for each different device."""
    if not (findings.review or findings.bill):
        return None
    own, force = findings.units, quantities(findings).force
    classes = findings.bill.classes if findings.bill else [None] * len(findings.dampers)
    kinds: dict[tuple[float, float | None, str | None], list[int]] = {}
    for k, damper in enumerate(findings.dampers):
        if damper.c:
            kinds.setdefault((size(damper.c / damper.devices), classes[k], damper.model), []).append(k)
    if not (order := sorted(kinds, key=lambda kind: (-kind[0], -(kind[1] or 0)))):
        return None
    dampers = [[findings.dampers[k] for k in kinds[kind]] for kind in order]
    columns = [
        PageColumn("Locations", "", [", ".join(d.name for d in same) for same in dampers], "name"),
        PageColumn("Devices", "", [str(sum(d.devices for d in same)) for same in dampers]),
    ]
    if findings.catalogue:
        columns.insert(1, PageColumn("Model", "", [same[0].model or "" for same in dampers], "name"))
    if not findings.exponent:
        columns.append(PageColumn("α", "", [f"{same[0].alpha:g}" for same in dampers]))
    for units in dict.fromkeys((own, *MAKERS_UNITS)):
        values = [
            own.coefficient_in(kind[0], same[0].alpha, units)
            for kind, same in zip(order, dampers, strict=True)
        ]
        unit = Quantity.to_order(
            units.coefficient(findings.exponent), values if findings.exponent else [min(values)]
        )
        columns.append(PageColumn("Coefficient", unit.unit, list(map(unit, values))))
    if findings.bill and (any(classes) or findings.bill.over):
        columns.append(
            PageColumn("Force class", force.unit, [force(top) if top else "none" for _, top, _ in order])
        )
    return PageTable(
        "The coefficient of one device, in the model's units and in those of catalogues.", columns
    )


def duties(findings: Findings) -> PageTable | None:
    if not (findings.review and (every := findings.review.duties)):
        return None
    rows, which = selection([duty.force.value for duty in every])
    shown = sorted((every[k] for k in rows), key=lambda duty: (duty.damper, duty.level))
    peaks = [needs(findings, duty) for duty in shown]
    causes = [
        {
            name: within(findings.levels[duty.level] if findings.levels else None, cause(findings, row[name]))
            for name in PEAKS
        }
        for duty, row in zip(shown, peaks, strict=True)
    ]
    cases = list(dict.fromkeys(case for row in causes for case in row.values()))
    columns = [PageColumn("Location", "", [findings.dampers[duty.damper].name for duty in shown], "name")]
    if levels := findings.levels:
        columns.append(PageColumn("Level", "", [levels[duty.level].name for duty in shown], "name short"))
    for name, unit in _formats(findings, every).items():
        cells = [unit(row[name].value) for row in peaks]
        marks = [cases.index(row[name]) + 1 for row in causes]
        columns.append(
            PageColumn(name.capitalize(), "± " * (name == "stroke") + unit.unit, cells, marks=marks)
        )
    margin = "No value includes a margin."
    if findings.margin != 1:
        margin = (
            f"Force, velocity and stroke include a margin of {findings.margin:g}; energy and power have none."
        )
    return PageTable(
        f"What one device must stand{which}{' in force' * bool(which)}. The energy is that of its "
        f"worst record. {margin} A raised number names the case that governs; devices.csv has every row.",
        columns,
        cases,
    )


def lines(findings: Findings) -> Iterator[Line]:
    if findings.review and (every := findings.review.duties):
        formats, parts = _formats(findings, every), []
        for name in ("energy", "power"):
            top = max(every, key=lambda duty: getattr(duty, name).value)
            value = formats[name].text(getattr(top, name).value)
            parts.append(f'{name} up to {value} at "{findings.dampers[top.damper].name}"')
        yield "One device", f"{' and '.join(parts)}; devices.csv has each"


def _formats(findings: Findings, every: Sequence[Duty]) -> dict[str, Quantity]:
    units = quantities(findings)
    energy = Quantity.of(units.moment.unit, [duty.energy.value for duty in every])
    power = Quantity.of(f"{units.moment.unit}/s", [duty.power.value for duty in every])
    return dict(zip(PEAKS, (units.force, units.velocity, units.length, energy, power), strict=True))


def size(c: float) -> float:
    """Coefficients that differ only by round-off are one size."""
    return float(f"{c:.9g}")


def sizes(findings: Findings) -> int:
    return len({damper.model or size(damper.c / damper.devices) for damper in findings.dampers if damper.c})


def schedule_rows(findings: Findings) -> list[dict[str, str | float]]:
    """The schedule, with the study's margin on forces, velocities and strokes."""
    margin, table = findings.margin, list[dict[str, str | float]]()
    shared = findings.study.chooses_devices or any(damper.devices > 1 for damper in findings.dampers)
    for damper in findings.dampers:
        row: dict[str, str | float] = {"name": damper.name}
        row |= {"model": damper.model or ""} if findings.catalogue else {}
        row |= {"c": damper.c, "alpha": damper.alpha}
        row |= {"node_i": damper.nodes[0], "node_j": damper.nodes[1]}
        row |= {
            "force": margin * damper.force,
            "velocity": margin * damper.velocity,
            "stroke": margin * damper.stroke,
        }
        if shared:
            row |= {"devices": damper.devices, "device_c": damper.c / damper.devices}
            row |= {"device_force": margin * damper.device_force}
        table.append(row | {"margin": margin, "units": str(findings.units)})
    return table
