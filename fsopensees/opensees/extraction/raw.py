"""What is read from OpenSees, before any algebra. Rows are OpenSees's equations, without constraints."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fsopensees.opensees.extraction.nonlinear_parts import Inventory
from fsopensees.opensees.model import Element, Recipe

Rows = dict[int, tuple[int, ...]]
"""node: the row of each of its degrees of freedom."""


@dataclass(frozen=True)
class Entries:
    """The terms of a square matrix."""

    rows: Sequence[int]
    columns: Sequence[int]
    values: Sequence[float]


@dataclass(frozen=True)
class Tie:
    """The multi-point constraints between two nodes."""

    retained: int
    constrained: int
    dofs: tuple[int, ...]  # of the constrained node, once for each constraint that names them


@dataclass(frozen=True)
class Mesh:
    nodes: dict[int, tuple[float, ...]]
    masses: dict[int, tuple[float, ...]]  # node: its own mass on each degree of freedom
    elements: dict[int, Element]
    fixed: dict[int, tuple[int, ...]]
    ties: tuple[Tie, ...]

    @cached_property
    def ndm(self) -> int:
        return max(len(point) for point in self.nodes.values())

    @cached_property
    def size(self) -> int:
        return sum(len(mass) for mass in self.masses.values())

    def axes(self, node: int) -> range:
        """The node's degrees of freedom that are translations."""
        return range(min(len(self.nodes[node]), len(self.masses[node])))


@dataclass(frozen=True)
class Resistance:
    """The forces with which the model resists a set of velocities, by their source."""

    velocities: Sequence[float]
    rayleigh: Sequence[float]
    modal: Sequence[float]
    dashpots: Sequence[float]  # zeros unless they were asked for


@dataclass(frozen=True)
class RawDamping:
    """The script's own C, or the parts from which C follows for any Rayleigh factors."""

    own: bool  # the script sets Rayleigh or modal damping
    modal: bool = False
    base: Entries | None = None  # all of C if that is kept, or else C at rayleigh(0, 0, 0, 0); None is zero
    with_a: Entries | None = None  # C at rayleigh(1, 0, 0, 0); None is base + M
    with_b: Entries | None = None  # C at rayleigh(0, 1, 0, 0); None is base + K
    rigid: Resistance | None = None  # of a rigid-body velocity, under modal damping


@dataclass(frozen=True)
class Raw:
    mesh: Mesh
    rows: Rows
    mass: Entries
    stiffness: Entries
    constraints: Entries | None  # GᵀG of the multi-point constraints G u = 0
    damping: RawDamping
    ground_loads: tuple[Sequence[float], ...]  # of UniformExcitation along each axis, if elements have mass
    inventory: Inventory
    recipe: Recipe | None  # None for the live model
    undamped: Recipe | None  # the same as it was read, without the dampers that no matrix can hold
