"""The frame without its dashpots, in coordinates that make a step cheap: (1) in docs/theory-nonlinear.md."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.linalg import eigh

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.structure import Structure, orders
from fsopensees.problem.responses import Response, statics

_ROUND_OFF = 1e-13


@dataclass(frozen=True)
class Readings:
    """Each is `on_motion` u + `on_forces` f, differentiated `orders` times, plus its share of the ground."""

    on_motion: Floats  # (R, n)
    on_forces: Floats  # (R, dashpots)
    orders: Ints  # (R,)
    ground: Floats  # (R, D)
    reach: Floats  # (R,) the most that each can be at unit energy, or infinity where that is not known
    on_hinges: Floats  # (R, hinges): the share of their plastic deformations
    statics: Floats  # (2, R): as a `Response` has them
    absorbing: Ints  # (R,) the dashpot whose energy it is, or -1

    def rows(self, dashpots: Ints) -> Floats:
        return np.hstack([self.on_motion, self.on_forces[:, dashpots]])

    def with_ends(self, velocities: Ints, dashpots: Ints, lost: Bools) -> "Readings":
        """Followed by these readings of dashpots' velocities again, as those between their ends, or as 0."""
        chosen = np.append(np.arange(len(self.orders)), velocities)
        more = Readings(*(getattr(self, f.name).take(chosen, int(f.name == "statics")) for f in fields(self)))
        more.on_forces[len(self.orders) + np.arange(len(dashpots)), dashpots] = 0
        gone = len(self.orders) + np.flatnonzero(lost)
        more.on_motion[gone], more.on_forces[gone] = 0, 0
        return more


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
        sensors, rates, offsets = self._structure.reading(responses), orders(responses), statics(responses)
        absorbing = np.array([r.place if r.kind == "energy" else -1 for r in responses], dtype=np.int64)
        moving, static = sensors.motion @ self._moving, sensors.motion @ self._static
        reach = np.sqrt(2 * (np.square(moving).sum(axis=1) + np.square(static).sum(axis=1)))
        reach[(rates > 0) | sensors.forces.any(axis=1) | offsets.any(axis=0) | (absorbing >= 0)] = np.inf
        on_forces = sensors.forces - static @ self._held.T
        on_hinges = np.asarray(sensors.plastic)
        return Readings(moving, on_forces, rates, sensors.ground, reach, on_hinges, offsets, absorbing)
