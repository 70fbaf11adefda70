"""What the engineer should be told about an extracted model."""

from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.extraction.raw import Raw

_CLEARED = (
    "Reading the live model cleared its analysis settings, which OpenSees cannot report, and added a few "
    "rows to any open recorders. Give `constraints`, `system`, `integrator` and the rest again before the "
    "next `analyze`."
)


def notes_on(raw: Raw, conditions: Conditions) -> tuple[str, ...]:
    notes = list(raw.loaded.notes) if raw.loaded else [_CLEARED]
    if conditions.loose:
        node, dof = conditions.loose[0]
        notes.append(
            f"Degrees of freedom with neither stiffness nor load are held still: {len(conditions.loose)} in "
            f"all, such as number {dof + 1} of node {node}."
        )
    if conditions.rayleigh and raw.loaded is None:
        a, b = conditions.rayleigh
        notes.append(
            "The live model's damping is unchanged. To give it the damping of the design, call "
            f"rayleigh({a:.8g}, {b:.8g}, 0, 0) before adding the dampers."
        )
    return tuple(notes)


def warnings_on(raw: Raw, conditions: Conditions) -> tuple[str, ...]:
    warnings = []
    if conditions.yielding:
        warnings.append(
            f"The model can yield or is otherwise nonlinear ({', '.join(conditions.yielding)}). The design "
            "assumes that it stays elastic, at its tangent stiffness after gravity."
        )
    if conditions.unseen:
        warnings.append(
            f"OpenSees leaves {' and '.join(conditions.unseen)} out of its matrices, so the design ignores "
            "it and OpenSees's own histories will differ. To have it counted, model it as a twoNodeLink "
            "with a Viscous material of exponent 1."
        )
    if conditions.ground_loads:
        warnings.append(
            "OpenSees's UniformExcitation gets the ground load on some elements' own mass wrong; it doubles "
            "that of -mass on 2-D elastic beams. The design and its validation use the right load. For "
            "your own histories, move that mass to the nodes."
        )
    return tuple(warnings)
