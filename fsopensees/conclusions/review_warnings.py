"""What a checker must be told of the columns, the footings and the demand tables."""

from collections.abc import Iterator

from fsopensees.building.building import Building
from fsopensees.conclusions.review import Reviewed
from fsopensees.layout.parts import listing

_SLIGHT = 1e-3  # of the largest compression: less tension than this is none, as under a limit of 0
_MORE = 1.05  # times the tension without dampers
_DIFFERS = 0.05


def review_notes(found: Reviewed) -> Iterator[str]:
    if found.members and not _has_gravity(found):
        yield "The model has no gravity loads, so member forces are seismic only, and uplift is not judged."
    if found.review.screened:
        yield (
            "For the columns' forces, story shears, floor accelerations and the dampers' energy, the cases "
            "were screened, and only those that could govern were run. A member that is listed under "
            "[members] is run in every case."
        )
    if any(member.couple for member in found.members):
        yield (
            "Dampers that act along an axis stand on braces that the model lacks. Their couple, F h / L, "
            "is added to the axial force of the columns under them, from each damper's lower floor down."
        )


def review_warnings(building: Building, found: Reviewed) -> Iterator[str]:
    review, unit = found.review, building.study.units.force
    if unknown := [str(member.element) for member in found.members if not member.checked]:
        yield (
            f"The columns {listing(unknown, 6)} are NOT checked. Their dampers act along an axis between "
            "nodes that show no bay, so their forces lack the couple of the braces, which can double them. "
            "To have it counted, give each damper nodes on the two columns of its bay."
        )
    if _has_gravity(found):
        yield from _tension(found, unit)
    if off := [f"{kind} by {error:.0%}" for kind, error in (review.errors or {}).items() if error > _DIFFERS]:
        yield (
            f"OpenSees differs from the engine in {', '.join(off)}, so those reported peaks are rough. High "
            "modes cause that: try more substeps under [records], and mass lumped at the floors."
        )
    if (building.basis_error is not None) and review.source == "engine" and review.errors is None:
        yield (
            "Member forces, story shears and floor accelerations come from a reduced model, and were not "
            "compared with OpenSees."
        )
    if missing := sum(table.missing for table in review.demands):
        yield (
            f"The demand tables lack {missing} of the records, under which OpenSees did not run or finish "
            "the intact building; `fsopensees validate --all` runs every case."
        )


def _has_gravity(found: Reviewed) -> bool:
    return any(member.gravity["compression"] > _SLIGHT * member.compression for member in found.members)


def _tension(found: Reviewed, unit: str) -> Iterator[str]:
    slight = _SLIGHT * max(member.compression for member in found.members)

    def without(value: float | None) -> str:
        return "" if value is None else f", against {value:,.5g} {unit} without dampers"

    pulled = [m for m in found.members if m.tension > max(slight, _MORE * (m.bare or {}).get("tension", 0))]
    if pulled:
        worst = max(pulled, key=lambda member: member.tension)
        tags, before = listing((str(m.element) for m in pulled), 6), (worst.bare or {}).get("tension")
        yield (
            f"The dampers cause new tension in the members {tags}: up to {worst.tension:,.5g} {unit} in "
            f"{worst.element}{without(before)}. Check them and their splices, or limit their tension under "
            "[members]."
        )
    if lifted := [footing for footing in found.review.footings if footing.uplift.value > slight]:
        top = max(lifted, key=lambda footing: footing.uplift.value)
        yield (
            f"There is uplift at the supports {listing((str(f.node) for f in lifted), 6)}: up to "
            f"{top.uplift.value:,.5g} {unit} at node {top.node}{without(top.bare)}. The model holds them "
            "down, so check that the foundations can."
        )
