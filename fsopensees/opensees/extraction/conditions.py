"""What a response history in OpenSees must know about a model to reproduce its extracted matrices."""

from dataclasses import dataclass

from fsopensees.opensees.model import ExistingDamper


@dataclass(frozen=True)
class Conditions:
    """Axes and degrees of freedom count from 0."""

    rayleigh: tuple[float, float] | None = None
    """Call `rayleigh(a, b, 0, 0)` after gravity and before adding dampers. None keeps the script's own."""

    damping: str = ""
    """One sentence on which damping is used."""

    yielding: tuple[str, ...] = ()
    """Materials, sections and elements that were not shown to be linear. Empty for an elastic model."""

    geometric: bool = False
    """The model has P-delta or corotational members."""

    modal_damping: bool = False
    """The script's `modalDamping` is in force, which only a full system of equations can hold."""

    existing: tuple[ExistingDamper, ...] = ()
    """The model's own dampers, which are absent from the matrices and which the nonlinear engine counts."""

    unseen: tuple[str, ...] = ()
    """What else acts in OpenSees but is absent from the matrices."""

    misstated: tuple[str, ...] = ()
    """Elements whose forces are not those of OpenSees's own tangents, so that its steps must iterate."""

    stiffness_scale: float = 1.0
    """The largest diagonal term of the stiffness, short of rigid members, to size penalties by."""

    loose: tuple[tuple[int, int], ...] = ()
    """(node, degree of freedom) that nothing holds or loads. Fix them, or the equations are singular."""
