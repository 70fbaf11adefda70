"""The least state that gives some responses exactly.

Most of a basis is often without mass: the give of the frame under each damper, and the stretch of each
brace. Such a coordinate needs no velocity in the state, and it never moves if its location is empty.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.dynamics.structure import Structure, orders
from fsopensees.problem import Response, each

_NO_MASS = 1e-14  # as a share of the first mode's 1/ω², this is the round-off in finding it
_ROUND_OFF = 1e-10  # the share of a shape, in the energy norm, that counts as none


@dataclass(frozen=True)
class State:
    """z = (u, velocities, absolute accelerations), with a structure in the coordinates u."""

    structure: Structure
    rates: Floats  # (velocities, n) what each velocity in z is the rate of; those with mass come first
    momentum: Floats  # (n, velocities) M u̇, from those velocities
    floors: Floats  # (accelerations, velocities) each floor's velocity, from those
    floor_ground: Floats  # (accelerations, D)
    responses: Sequence[Response]
    rows: Floats  # (responses, N) what reads each response from z, but for the dashpots' forces
    forces: Floats  # (responses, locations) their share in each
    velocities: Floats  # (locations, N) what reads the velocity of each dashpot that has such a share

    @property
    def size(self) -> int:
        return self.rows.shape[1]

    def rows_of(self, c: Floats) -> Floats:
        """(designs, responses, N), since a force is c times a velocity."""
        if not self.velocities.any():
            return np.broadcast_to(self.rows, (len(c), *self.rows.shape))
        return self.rows + (self.forces * c[:, None]) @ self.velocities


@dataclass(frozen=True)
class Modal:
    """A dense structure in coordinates of unit stiffness, with its modes first and then those of no mass."""

    structure: Structure
    modes: int

    @classmethod
    def of(cls, structure: Structure) -> "Modal":
        shapes = np.linalg.inv(np.linalg.cholesky(structure.stiffness)).T
        masses, mix = np.linalg.eigh(shapes.T @ structure.mass @ shapes)
        return cls(structure.projected(shapes @ mix[:, ::-1]), int((masses > _NO_MASS * masses[-1]).sum()))

    def state(self, used: Bools, responses: Sequence[Response], slopes: bool) -> State:
        """For designs with dampers at the locations `used`.

        With `slopes`, it also holds the motion under a load on each response, which is the adjoint. The
        slopes are then exact at the empty locations too.
        """
        forces = self.structure.reading(responses).forces
        pushing = np.flatnonzero(forces.any(axis=0) & used)
        asked, loads = [*responses, *each("velocity", pushing)], [self.structure.dampers[used]]
        loads += [self.structure.load.T, *[self.structure.reading(responses).motion] * slopes]
        s, modes = self._moved_by(np.vstack(loads).T), self.modes
        sensors, still, floor = s.reading(asked), orders(asked) == 0, orders(asked) == 2
        shapes = sensors.motion

        # A velocity that is not one of the modes' alone gets a place of its own in the state.
        own = ~still & (_norms(shapes[:, modes:].T) > _ROUND_OFF * _norms(shapes.T))
        velocities = np.hstack([shapes[:, :modes] * ~own[:, None], np.eye(len(own))[:, own]])
        rates = velocities * ~(still | floor)[:, None]
        rows = np.hstack([shapes * still[:, None], rates, np.eye(len(own))[:, floor]])
        return State(
            s,
            np.vstack([np.eye(modes, s.size), shapes[own]]),
            np.hstack([s.mass[:, :modes], np.zeros((s.size, own.sum()))]),
            velocities[floor],
            sensors.ground[floor],
            responses,
            rows[: len(responses)],
            forces,
            np.eye(len(used))[:, pushing] @ rows[len(responses) :],
        )

    def _moved_by(self, loads: Floats) -> Structure:
        """The modes, and the shapes that `loads` (n, any) move, by themselves or through the damping."""
        s, modes = self.structure, self.modes
        if modes == s.size:
            return s
        damping = s.damping / np.sqrt(s.mass[0, 0])  # as a share of the elastic forces, in the first mode
        basis, rest = np.split(np.eye(s.size), [modes], axis=1)
        shapes = np.hstack([loads / np.maximum(_norms(loads), 1e-300), damping @ basis])
        while shapes.size and rest.size:
            directions, sizes, _ = np.linalg.svd(rest.T @ shapes)
            new, rest = np.split(rest @ directions, [(sizes > _ROUND_OFF).sum()], axis=1)
            basis, shapes = np.hstack([basis, new]), damping @ new
        return s.projected(basis)


def _norms(columns: Floats) -> Floats:
    return np.linalg.norm(columns, axis=0)
