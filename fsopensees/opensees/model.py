"""The plain values that pass between the OpenSees adapter and the rest of the package."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

AXES = "xyz"
JOINTS = ("Joint2D", "Joint3D")  # their own constraints crash every handler but Transformation

Arguments = tuple[Any, ...]
Command = tuple[str, Arguments]


@dataclass(frozen=True)
class Source:
    """How to build a model afresh: a script, or a callable of the user's, pickled."""

    script: Path | None = None
    function: str | None = None  # called once the script has loaded
    builder: bytes | None = None
    timeout: float = 60.0  # seconds that building may take
    vertical: int | None = None  # the axis that points up, where the study names it

    @property
    def name(self) -> str:
        return str(self.script or "the function that builds the model")

    @property
    def is_tcl(self) -> bool:
        return self.script is not None and self.script.suffix.lower() == ".tcl"


@dataclass(frozen=True)
class OwnEigen:
    """The script's last modal analysis of the model."""

    place: str
    values: tuple[float, ...]  # as `eigen` returned them
    handler: Arguments  # the constraint handler that it had
    outdated: bool = False  # the structure, its mass or its loading has changed since


@dataclass(frozen=True)
class Leftover:
    """A displacement in the script's own earthquake that the design's drifts do not include."""

    displacements: dict[int, tuple[float, ...]]
    place: str  # of the script's earthquake
    when: str
    cause: str  # with its line, and its cure
    most: float  # the share of a drift's limit beyond which the script is refused


@dataclass(frozen=True)
class AskedDamping:
    """The damping that a script tried to set. Each text says where, and what went wrong if it is absent."""

    modal: str = ""  # for a model without modal damping
    other: str = ""  # for a model without any
    refused: str = ""  # for any model, since the last attempt failed
    rayleigh: tuple[float, float] | None = None  # its last factors on mass and stiffness


@dataclass(frozen=True)
class Recipe:
    """A model as it was taken from its script."""

    commands: tuple[Command, ...]  # they build it again, at rest under constant gravity at time zero
    notes: tuple[str, ...] = ()  # where the model was taken, and what was set aside
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # the script and every file of the user's that it read
    leftovers: tuple[Leftover, ...] = ()
    handler: Arguments = ()  # the constraint handler of the script's last analysis; empty without one
    eigen: OwnEigen | None = None
    damping: AskedDamping = AskedDamping()
    lost_gravity: tuple[str, ...] = ()  # where and why gravity that the script asked for does not act
    yielding: tuple[int, ...] = ()  # the elements that extraction found not to be linear
    truthful: bool = False  # and it found the mass and damping that OpenSees reports to be right


@dataclass(frozen=True)
class Element:
    kind: str  # OpenSees's class name
    nodes: tuple[int, ...]


@dataclass(frozen=True)
class ExistingDamper:
    """One that the model has already. Its force is c sign(v) |v|^alpha, in series with any spring."""

    element: int
    material: int
    nodes: tuple[int, ...]
    stroke: tuple[tuple[float, ...], ...]  # for a unit of each degree of freedom of each node
    c: float
    alpha: float
    stiffness: float | None
    length: float  # the stroke at a unit strain of its material


@dataclass(frozen=True)
class Geometry:
    """The model's shape. Axes and degrees of freedom count from 0."""

    nodes: dict[int, tuple[float, ...]]  # coordinates
    elements: dict[int, Element]
    fixed: dict[int, tuple[int, ...]]  # node: its fixed degrees of freedom
    ties: tuple[tuple[int, int], ...]  # (retained, constrained) nodes of each multi-point constraint
    masses: dict[int, tuple[float, ...]]  # node: its mass along each axis, that of elements included
    # (node, the member's other node): the moment there, under the inertia forces along each axis
    moments: dict[tuple[int, int], tuple[float, ...]] = field(default_factory=dict)
    # node: how far it moves along each axis, under the inertia forces along that axis; NaN if it is adrift
    sway: dict[int, tuple[float, ...]] = field(default_factory=dict, compare=False)

    @property
    def ndm(self) -> int:
        return max(len(point) for point in self.nodes.values())

    def adrift(self, node: int) -> list[int]:
        """The axes along which nothing holds the node, as nothing holds a stick of springs vertically."""
        return [axis for axis, sway in enumerate(self.sway.get(node, ())) if math.isnan(sway)]
