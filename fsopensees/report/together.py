"""The axial forces and moments that the members carry at one instant."""

from fsopensees.findings.quantities import quantities
from fsopensees.findings.review import Action, Together
from fsopensees.findings.schema import Findings
from fsopensees.report.forces import leading
from fsopensees.report.typesetting import PageColumn, PageTable

_PEAKS: tuple[Action, ...] = ("compression", "tension", "moment")


def table(findings: Findings) -> PageTable | None:
    if not (shown := [member for member in leading(findings) if member.together]):
        return None
    units, in_space = quantities(findings), len(shown[0].ends[0]) == 3
    force, moment = units.force, units.moment

    def axial(at: Together) -> str:
        value = at.compression if at.compression >= at.tension else -at.tension
        return force(round(value, force.decimals))

    columns = [PageColumn("Element", "", [str(member.element) for member in shown], "text")]
    for peak in _PEAKS:
        if any(found := [(member.together or {}).get(peak) for member in shown]):
            columns.append(
                PageColumn(f"At peak {peak}", f"N, {force.unit}", [axial(at) if at else "" for at in found])
            )
            for k, name in enumerate(("My", "Mz") if in_space else ("M",)):
                cells = [moment(at.moments[k]) if at else "" for at in found]
                columns.append(PageColumn("\N{NO-BREAK SPACE}", f"{name}, {moment.unit}", cells))
    return PageTable(
        "Forces at one instant in those members. N is the axial force, positive in compression, "
        f"and {'My and Mz are the moments about its local axes, each' if in_space else 'M is the moment'} "
        "at the end where it is larger. Other instants may be worse for the two together."
        + " The dampers fail at the moment that OpenSees ran, so a peak may be below that of the table above."
        * bool(
            findings.review
            and findings.review.source == "opensees"
            and any(s.any_moment for s in findings.scenarios)
        ),
        columns,
    )
