"""The axial forces and moments that the members carry at one instant."""

from fsopensees.findings.quantities import Quantity, quantities
from fsopensees.findings.review import Action, Together
from fsopensees.findings.schema import Findings
from fsopensees.report.forces import leading
from fsopensees.report.typesetting import PageColumn, PageTable

_PEAKS: tuple[Action, ...] = ("compression", "tension", "moment")


def table(findings: Findings) -> PageTable | None:
    if not (shown := [member for member in leading(findings) if member.together]):
        return None
    units, in_space = quantities(findings), len(shown[0].ends[0]) == 3
    axes = ("My", "Mz") if in_space else ("M",)

    def cells(peak: Action, at: Together) -> dict[str, tuple[Quantity, float]]:
        """By their headings, the peak first."""
        moments = list(zip(axes, at.moments, strict=True))
        if peak != "moment":
            beside = {f"with {axis}": (units.moment, value) for axis, value in moments}
            return {f"Peak {peak}": (units.force, getattr(at, peak))} | beside
        axial = at.compression if at.compression >= at.tension else -at.tension
        own = {f"Peak moment{f', {axis}' * in_space}": (units.moment, value) for axis, value in moments}
        return own | {"with N": (units.force, axial)}

    columns = [PageColumn("Element", "", [str(member.element) for member in shown], "text")]
    for peak in _PEAKS:
        rows = [cells(peak, at) if (at := (m.together or {}).get(peak)) else {} for m in shown]
        for title, (unit, _) in max(rows, key=len).items():
            texts = [unit(row[title][1]) if row else "" for row in rows]
            columns.append(
                PageColumn(title, unit.unit, texts, "number" + " faint" * title.startswith("with"))
            )
    moments = "My and Mz are the moments about its local axes" if in_space else "M is the moment"
    text = (
        f"Each peak in those members, with the forces of the same instant. {moments}, at the end where that "
        "is larger, and N is the axial force, positive in compression. Other instants may be worse for the "
        "two together."
    )
    if findings.design.source == "opensees" and any(scenario.any_moment for scenario in findings.scenarios):
        text += " Dampers fail at the time that OpenSees ran, so a peak may be below that of the table above."
    return PageTable(text, columns)
