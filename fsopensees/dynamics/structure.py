"""The linear structure and the ground motion that the engine steps through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats, Ints, Matrix
from fsopensees.problem import Response

_ORDERS = {"velocity": 1, "acceleration": 2, "story shear": 2, "floor acceleration": 2}


@dataclass(frozen=True)
class Shaking:
    """Ground acceleration in the model's units, one column for each direction of the study."""

    name: str
    dt: float
    acceleration: Floats  # (samples, D)
    mass: str = ""  # where the floors' mass is moved to while it acts, such as "+y"
    start: float = 0.0  # the time of the first sample, in the record as it was before any cut

    def __len__(self) -> int:
        return len(self.acceleration)

    @property
    def end(self) -> float:
        return self.start + self.dt * (len(self) - 1)

    def cut(self, start: int, stop: int | None) -> "Shaking":
        return replace(self, acceleration=self.acceleration[start:stop], start=self.start + self.dt * start)

    def finer(self, substeps: int) -> "Shaking":
        """With this many steps in each of its own, on the line between two samples."""
        at, samples = np.arange(substeps * (len(self) - 1) + 1) / substeps, np.arange(len(self))
        columns = [np.interp(at, samples, column) for column in self.acceleration.T]
        return replace(self, dt=self.dt / substeps, acceleration=np.column_stack(columns))


@dataclass(frozen=True)
class Dashpots:
    """Those that a building has already. Each gives the force c sign(v) |v|^alpha, and never fails."""

    strokes: Matrix  # (dashpots, n)
    c: Floats
    alpha: Floats


@dataclass(frozen=True)
class Sensors:
    """Each reads `motion` u + `forces` f + `plastic` p, where f are the dashpots' forces and p the hinges'.

    One that is differentiated twice in time also has its share of the `ground`'s acceleration.
    """

    motion: Matrix  # (sensors, n)
    forces: Floats  # (sensors, locations)
    ground: Floats  # (sensors, D)
    plastic: Floats | None = None  # (sensors, hinges)


def orders(responses: Sequence[Response]) -> Ints:
    """How often each one's sensor is differentiated in time."""
    return np.array([_ORDERS.get(response.kind, 0) for response in responses], dtype=np.int64)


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
    sensors: Sensors | None = None  # of members' forces, and of whatever else is reported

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
        sensors = self.sensors and replace(self.sensors, motion=self.sensors.motion @ basis)
        rows = dampers, drifts, floors, ground, hinges
        return Structure(mass, damping, stiffness, load, *rows, existing, sensors)

    def repeated(self, times: int) -> "Structure":
        """A dense one with so many dashpots side by side at each location, all the first ones first."""
        sensors = self.sensors and replace(self.sensors, forces=np.tile(self.sensors.forces, times))
        return replace(self, dampers=np.tile(self.dampers, (times, 1)), sensors=sensors)

    def reading(self, responses: Sequence[Response]) -> Sensors:
        """A sensor for each response, on a dense structure. That of a damper's energy reads its stroke."""
        count, hinges = len(responses), 0 if self.hinges is None else len(self.hinges)
        motion, forces = np.zeros((count, self.size)), np.zeros((count, len(self.dampers)))
        ground, plastic = np.zeros((count, self.load.shape[1])), np.zeros((count, hinges))
        for k, (kind, place, *_) in enumerate(response.reading for response in responses):
            if kind == "drift":
                motion[k] = self.drifts[place]
            elif kind == "acceleration":
                motion[k], ground[k] = self.floors[place], self.floor_ground[place]
            elif kind == "force":
                forces[k, place] = 1
            elif kind in ("velocity", "stroke", "energy"):
                motion[k] = self.dampers[place]
            elif kind == "residual":
                continue  # no engine knows it
            elif own := self.sensors:
                motion[k], ground[k] = own.motion[place], own.ground[place]
                forces[k, : own.forces.shape[1]] = own.forces[place]
                plastic[k] = 0 if own.plastic is None else own.plastic[place]
            else:
                raise ValueError(f"the structure has no sensor to read a {kind}")
        return Sensors(motion, forces, ground, plastic)
