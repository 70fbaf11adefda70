"""Judging, by the study's own limits, how far the model that a script shakes stands from the one designed."""

from fsopensees.building.matrices import axis_index
from fsopensees.errors import InputError
from fsopensees.findings.schema import CONFIRMED, FEASIBLE
from fsopensees.opensees.extraction import Extracted
from fsopensees.study.schema import Study

_SLIGHT = CONFIRMED - FEASIBLE  # of a limit; a design would be confirmed even with this much more drift


def check_leftovers(extracted: Extracted, study: Study) -> list[str]:
    """Refuse a drift that would carry the script's own analysis over a limit, and warn of one that might."""
    if extracted.recipe and extracted.recipe.lost_gravity and study.members:
        raise InputError(
            f"{extracted.recipe.lost_gravity[0]}. The limits under [members] count gravity's forces, so "
            "correct the script, or remove the load if it is not meant to act."
        )
    warnings = []
    for leftover in extracted.recipe.leftovers if extracted.recipe else ():
        moved, shares = leftover.displacements, {"": 0.0}
        for drift in study.drift_list:
            (i, j), axis = drift.nodes, axis_index(drift)
            shares[drift.name] = abs(moved[j][axis] - moved[i][axis]) / (drift.limit or float("inf"))
        name, share = max(shares.items(), key=lambda item: item[1])
        found = f'drift "{name}" stands at {share:.0%} of its limit {leftover.when}'
        if share > max(leftover.most, _SLIGHT):
            raise InputError(
                f"{leftover.place}: in the script's own earthquake, {found}, which a design cannot count: "
                f"{leftover.cause}"
            )
        if share > _SLIGHT:
            warnings.append(f"In the script's own earthquake, {found}: {leftover.cause}")
    return warnings
