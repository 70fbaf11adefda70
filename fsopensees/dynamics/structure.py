"""The linear structure and the ground motion that the engine steps through."""

from dataclasses import dataclass, replace

from fsopensees.arrays import Floats, Matrix


@dataclass(frozen=True)
class Shaking:
    """Ground acceleration in the model's units, one column for each direction of the study."""

    name: str
    dt: float
    acceleration: Floats  # (samples, D)
    mass: str = ""  # where the floors' mass is moved to while it acts, such as "+y"

    def __len__(self) -> int:
        return len(self.acceleration)

    def cut(self, start: int, stop: int | None) -> "Shaking":
        return replace(self, acceleration=self.acceleration[start:stop])


@dataclass(frozen=True)
class Dashpots:
    """Those that a building has already. Each gives the force c sign(v) |v|^alpha, and never fails."""

    strokes: Matrix  # (dashpots, n)
    c: Floats
    alpha: Floats


@dataclass(frozen=True)
class Structure:
    """M ü + (C + Tᵀ diag(c) T) u̇ + K u = L a(t), with the rows that read its responses.

    The full model is sparse and a reduced one dense.
    """

    mass: Matrix  # M (n, n), which may be singular
    damping: Matrix  # C (n, n)
    stiffness: Matrix  # K (n, n)
    load: Floats  # L (n, D)
    dampers: Matrix  # T (locations, n): the stroke of each dashpot
    drifts: Matrix  # H (drifts, n)
    floors: Matrix  # R (floors, n): displacements where acceleration is limited
    floor_ground: Floats  # G (floors, D): the ground's share of their absolute motion
    hinges: Matrix | None = None  # (hinges, n): the forces, while they are elastic, of the places that yield
    existing: Dashpots | None = None  # which only the nonlinear engine can take

    @property
    def size(self) -> int:
        return self.stiffness.shape[0]

    def projected(self, basis: Floats) -> "Structure":
        """The same structure in the coordinates q of u = basis q."""
        mass, damping, stiffness = (
            basis.T @ (matrix @ basis) for matrix in (self.mass, self.damping, self.stiffness)
        )
        dampers, drifts, floors = (rows @ basis for rows in (self.dampers, self.drifts, self.floors))
        hinges = None if self.hinges is None else self.hinges @ basis
        existing = self.existing and replace(self.existing, strokes=self.existing.strokes @ basis)
        load, ground = basis.T @ self.load, self.floor_ground
        return Structure(mass, damping, stiffness, load, dampers, drifts, floors, ground, hinges, existing)
