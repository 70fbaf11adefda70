"""What a checker must be told of the columns, the footings and the demand tables."""

from collections.abc import Iterator

from fsopensees.findings.quantities import percent, quantities
from fsopensees.findings.schema import Findings
from fsopensees.findings.tension import had_tension, has_gravity, lifted, new_tension
from fsopensees.wording import listing

_DIFFERS = 0.05


def review_notes(found: Findings) -> Iterator[str]:
    if found.members and not has_gravity(found):
        yield "The model has no gravity loads, so member forces are seismic only, and uplift is not judged."
    if found.review and found.review.screened:
        yield (
            "For the columns' forces, story shears, floor accelerations and the dampers' energy, the cases "
            "were screened, and only those that could govern were run. A member that is listed under "
            "[members] is run in every case."
        )
    if any(member.couple for member in found.members or ()):
        yield (
            "Dampers that act along an axis stand on braces that the model lacks. Their couple, F h / L, "
            "is added to the axial force of the columns under them, from each damper's lower floor down."
        )


def review_warnings(found: Findings) -> Iterator[str]:
    if not (review := found.review):
        return
    if unknown := [str(member.element) for member in found.members or () if not member.checked]:
        yield (
            f"The columns {listing(unknown, 6)} are NOT checked. Their dampers act along an axis between "
            "nodes that show no bay whose columns reach the ground, so their forces lack the couple of the "
            "braces, which can double them. To have it counted, give each damper nodes on the two columns of "
            "its bay."
        )
    yield from _tension(found)
    if off := [f"{kind} by {percent(e)}" for kind, e in (review.errors or {}).items() if e > _DIFFERS]:
        yield (
            f"OpenSees differs from the engine in {', '.join(off)}, so those reported peaks are rough. High "
            "modes cause that: try more substeps under [records], and mass lumped at the floors."
        )
    if found.building.basis_error is not None and review.source == "engine" and review.errors is None:
        yield (
            "Member forces, story shears and floor accelerations come from a reduced model, and were not "
            "compared with OpenSees."
        )
    if missing := sum(table.missing for table in review.demands):
        yield (
            f"The demand tables lack {missing} of the records, under which OpenSees did not run or finish "
            "the intact building; `fsopensees validate --all` runs every case."
        )


def _tension(found: Findings) -> Iterator[str]:
    force = quantities(found).force.text

    def without(value: float | None) -> str:
        return "" if value is None else f", against {force(value)} without dampers"

    if pulled := new_tension(found):
        worst = pulled[0]
        more = (
            "raise the"
            if all(had_tension(found, m) for m in pulled)
            else "cause or raise"
            if any(had_tension(found, m) for m in pulled)
            else "cause new"
        )
        found_in = f"The dampers {more} tension in" if worst.bare else "There is tension in"
        tags, before = listing((str(m.element) for m in pulled), 6), (worst.bare or {}).get("tension")
        yield (
            f"{found_in} the members {tags}: up to {force(worst.tension)} in "
            f"{worst.element}{without(before)}. Check them and their splices, or limit their tension under "
            "[members]."
        )
    if feet := lifted(found):
        top = feet[0]
        yield (
            f"There is uplift at the supports {listing((str(f.node) for f in feet), 6)}: up to "
            f"{force(top.uplift.value)} at node {top.node}{without(top.bare)}. The model holds them "
            "down, so check that the foundations can."
        )
