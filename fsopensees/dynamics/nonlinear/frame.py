"""The frame without its dashpots, in coordinates that make a step cheap: (1) in docs/theory-nonlinear.md."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.structure import Structure
from fsopensees.problem.responses import Response

_ROUND_OFF = 1e-13
_ORDERS = {"drift": 0, "force": 0, "stroke": 0, "velocity": 1, "acceleration": 2}


@dataclass(frozen=True)
class Readings:
    """Each is `on_motion` u + `on_forces` f, differentiated `orders` times, plus its share of the ground."""

    on_motion: Floats  # (R, n)
    on_forces: Floats  # (R, dashpots)
    orders: Ints  # (R,)
    ground: Floats  # (R, D)
    reach: Floats  # (R,) the most that each can be at unit energy, or infinity where that is not known

    def rows(self, dashpots: Ints) -> Floats:
        return np.hstack([self.on_motion, self.on_forces[:, dashpots]])


class FreeFrame:
    """Unit stiffness and a diagonal mass. The damping keeps any coupling that it has.

    A coordinate with no mass, damping or load, such as a brace's stretch, follows the dashpots' forces at
    once. It is not stepped, and enters through `compliance`.
    """

    def __init__(self, structure: Structure) -> None:
        s = structure
        # With 1 / ω of the first mode, C takes the units of M.
        slowest = eigh(s.mass, s.stiffness, eigvals_only=True)[-1] ** 0.5
        sizes, shapes = eigh(s.mass + slowest * s.damping, s.stiffness)
        hinges = np.zeros((0, s.size)) if s.hinges is None else s.hinges
        load = np.abs(shapes.T @ np.hstack([s.load, hinges.T]))
        unloaded = (load <= 1e3 * _ROUND_OFF * load.max(axis=0)).all(axis=1)
        idle = unloaded & (np.abs(sizes) <= _ROUND_OFF * sizes[-1])
        self.mass, modes = np.linalg.eigh(shapes[:, ~idle].T @ s.mass @ shapes[:, ~idle])
        self._structure, self._moving, self._static = s, shapes[:, ~idle] @ modes, shapes[:, idle]
        self.damping = self._moving.T @ s.damping @ self._moving
        self.load, self.hinges = self._moving.T @ s.load, hinges @ self._moving
        self.dashpots, self._held = s.dampers @ self._moving, s.dampers @ self._static
        self.compliance = self._held @ self._held.T
        coupling = np.abs(self.damping - np.diag(self.damping.diagonal()))
        self.coupled = bool(coupling.max() > 10 * _ROUND_OFF * np.abs(self.damping).max())

    def flexibility(self, h: float) -> Floats:
        """K̂⁻¹."""
        damping = self.damping if self.coupled else np.diag(self.damping.diagonal())
        return np.linalg.inv(np.diag(1 + 4 / h**2 * self.mass) + 2 / h * damping)

    def readings(self, responses: Sequence[Response]) -> Readings:
        s = self._structure
        sources = {"drift": s.drifts, "acceleration": s.floors, "stroke": s.dampers, "velocity": s.dampers}
        rows, forces = np.zeros((len(responses), s.size)), np.zeros((len(responses), len(s.dampers)))
        ground = np.zeros((len(responses), s.load.shape[1]))
        for k, response in enumerate(responses):
            if response.kind == "force":
                forces[k, response.place] = 1
            else:
                rows[k] = sources[response.kind][response.place]
            if response.kind == "acceleration":
                ground[k] = s.floor_ground[response.place]
        orders = np.array([_ORDERS[response.kind] for response in responses], dtype=np.int64)
        moving, static = rows @ self._moving, rows @ self._static
        reach = np.sqrt(2 * (np.square(moving).sum(axis=1) + np.square(static).sum(axis=1)))
        reach[(orders > 0) | forces.any(axis=1)] = np.inf
        return Readings(moving, forces - static @ self._held.T, orders, ground, reach)
