"""The plain values that pass between the OpenSees adapter and the rest of the package."""

import math
from dataclasses import dataclass, field
from pathlib import Path

AXES = "xyz"
JOINTS = ("Joint2D", "Joint3D")  # their own constraints crash every handler but Transformation


@dataclass(frozen=True)
class Source:
    """How to build a model afresh: a script, or a callable of the user's, pickled."""

    script: Path | None = None
    function: str | None = None  # called once the script has loaded
    builder: bytes | None = None
    timeout: float = 60.0  # seconds that building may take

    @property
    def is_tcl(self) -> bool:
        return self.script is not None and self.script.suffix.lower() == ".tcl"


@dataclass(frozen=True)
class Unreached:
    """A command in the script's text that had not run when the model was taken."""

    kind: str  # "mass" or "damping"
    place: str


@dataclass(frozen=True)
class Loaded:
    """What was seen while a model was built in a child process."""

    commands: tuple[tuple[str, tuple[object, ...]], ...]  # OpenSees commands that shaped it, with arguments
    notes: tuple[str, ...]  # where the model was taken, and what was set aside
    files: tuple[Path, ...]  # the script and every file of the user's that it read
    unreached: tuple[Unreached, ...] = ()


@dataclass(frozen=True)
class Element:
    kind: str  # OpenSees's class name
    nodes: tuple[int, ...]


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
