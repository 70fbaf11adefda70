"""What the engineer should be told about an extracted model."""

from fsopensees.errors import InputError
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.extraction.raw import Raw
from fsopensees.opensees.model import JOINTS
from fsopensees.wording import listing

_CLEARED = (
    "Reading the live model cleared its analysis settings, which OpenSees cannot report, and added a few "
    "rows to any open recorders. Give `constraints`, `system`, `integrator` and the rest again before the "
    "next `analyze`."
)
_UNCHECKED = (
    "A live model is not displaced, so its stiffness is not checked, and whether it can yield is judged by "
    "the names of its parts. Damping that OpenSees leaves out of its matrices goes unnoticed, as that of "
    "-damp does. Name the model's function or script to have all that checked."
)
_WITHOUT_TENSION = "Concrete01"


def check_gravity(raw: Raw, conditions: Conditions) -> None:
    """Gravity that had no effect is refused wherever it would change the drifts."""
    if raw.recipe and raw.recipe.lost_gravity and (conditions.geometric or conditions.yielding):
        raise InputError(
            f"{raw.recipe.lost_gravity[0]}. The model's stiffness depends on its gravity, so correct the "
            "script, or remove the load if it is not meant to act."
        )


def notes_on(raw: Raw, conditions: Conditions) -> tuple[str, ...]:
    notes = list(raw.recipe.notes) if raw.recipe else [_CLEARED, _UNCHECKED]
    if conditions.existing:
        elements = sorted({damper.element for damper in conditions.existing})
        notes.append(
            f"The model has {len(conditions.existing)} damper{'s' * (len(conditions.existing) > 1)} of its "
            f"own (element{'s' * (len(elements) > 1)} {listing(elements)}), counted at full strength in "
            "every scenario. To let one fail, or to have its forces in the schedule, take it out of the "
            "script and list it under [dampers] with `fixed`."
        )
    if conditions.loose:
        node, dof = conditions.loose[0]
        notes.append(
            f"Degrees of freedom with neither stiffness nor load are held still: {len(conditions.loose)} in "
            f"all, such as number {dof + 1} of node {node}."
        )
    if joints := sorted({element.kind for element in raw.mesh.elements.values()}.intersection(JOINTS)):
        notes.append(
            f"With {joints[0]} elements, OpenSees can validate only under its Transformation handler, "
            "which can be wrong at a node that is tied twice, or both tied and fixed. If it disagrees, look "
            "for such a node."
        )
    if conditions.rayleigh and raw.recipe is None:
        a, b = conditions.rayleigh
        notes.append(
            "The live model's damping is unchanged. To give it the damping of the design, call the result's "
            f"add_damping(), which calls rayleigh({a:.8g}, {b:.8g}, 0, 0)."
        )
    return tuple(notes)


def warnings_on(raw: Raw, conditions: Conditions, wrong_ground_load: bool) -> tuple[str, ...]:
    warnings = list(raw.recipe.warnings if raw.recipe else ())
    warnings += [
        f"{why}. The drifts of this linear model do not depend on that load, but its members' forces lack it."
        for why in (raw.recipe.lost_gravity[:1] if raw.recipe else ())
    ]
    if conditions.unseen:
        warnings.append(
            f"OpenSees leaves {' and '.join(conditions.unseen)} out of its matrices, so the design ignores "
            "it, and validation will disagree by as much as it damps. To have it counted, take it out of "
            "the script and list it under [dampers] with `fixed` and any `brace_stiffness`, or model it as "
            "a twoNodeLink with a Viscous or a plain ViscousDamper material."
        )
    if concrete := [name for name in conditions.yielding if name.startswith(_WITHOUT_TENSION)]:
        warnings.append(
            f"{' and '.join(concrete)} takes no tension, and unloads along another slope than it loads. So "
            "its tangent after gravity is not its stiffness under even the weakest shaking, least of all "
            "in members without axial load, and any drift that takes the frame as elastic will differ from "
            "OpenSees's."
        )
    if wrong_ground_load:
        warnings.append(
            "OpenSees's UniformExcitation gets the ground load on some elements' own mass wrong; it doubles "
            "that of -mass on 2-D elastic beams. The design and its validation use the right load. For "
            "your own histories, move that mass to the nodes."
        )
    return tuple(warnings)
