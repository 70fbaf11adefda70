"""The matrices of one time step, which all designs share: (2) and (3) in docs/theory-nonlinear.md."""

import numpy as np
from numpy import ascontiguousarray as contiguous

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.frame import FreeFrame, Readings

_EMPTY = 1e-60  # B C of an empty dashpot: it moves nothing, and its force over C is still right
_LEAST_COMPLIANCE = 1e-7  # as a share of the frame's, so that two stuck dashpots can share a stroke


class TimeStep:
    """A step of length h. Dashpots are in the order of the rows of T."""

    def __init__(self, frame: FreeFrame, alpha: Floats, h: float) -> None:
        self.frame, self.alpha, self.h = frame, alpha, h
        self.flexibility, self.momentum = contiguous(frame.flexibility(h)), 4 / h * frame.mass
        self.push = -frame.dashpots @ self.flexibility
        dynamic = -self.push @ frame.dashpots.T
        least = _LEAST_COMPLIANCE * (dynamic + frame.compliance).diagonal() * (alpha != 1)
        self.compliance = frame.compliance + np.diag(least)
        self.mobility, self.memory = 2 / h * (self.compliance + dynamic), 2 / h * (self.compliance - dynamic)
        self._own = np.maximum(self.mobility.diagonal(), 1e-100)

    def layout(self, dashpots: int) -> tuple[int, int, int]:
        """In the forward kernel's state: where the velocities lie, how much a step hands on, and its size."""
        n = len(self.momentum)
        return 2 * n + dashpots, 4 * (n + dashpots) + 1, 4 * (n + dashpots) + 1

    def coefficients(self, c: Floats, dashpots: Ints) -> Floats:
        """Those (designs, dashpots) with which the kernels work."""
        return np.maximum(c[:, dashpots], _EMPTY / self._own[dashpots])

    def laws(self, c: Floats, dashpots: Ints) -> Floats:
        """For (5), as (designs, dashpots, LAW): b, α, 1 / α, log₂ b C, 1 / (1 + α), the knee and 1 / b.

        The knee is negative where α is over 1, since x is then kept above it and not below.
        """
        alpha, b = self.alpha[dashpots], self._own[dashpots]
        log = np.log2(b * self.coefficients(c, dashpots))
        speed = np.exp2(np.clip((log + np.log2(alpha)) / np.where(alpha == 1, 1e-9, 1 - alpha), -400, 400))
        knee = np.where(alpha > 1, -1, 1) * (1 + 1 / alpha) * speed
        return np.stack(np.broadcast_arrays(b, alpha, 1 / alpha, log, 1 / (1 + alpha), knee, 1 / b), axis=2)


class StepMatrices:
    """A step as the kernels take it, for designs whose dashpots are all among the `active` ones.

    `empty` names further dashpots by whose coefficients slopes are wanted. The readings then begin with
    their velocities.
    """

    def __init__(self, step: TimeStep, active: Ints, empty: Ints, readings: Readings) -> None:
        s, m, dashpots = step, len(active), np.append(active, empty)
        self.step, self.active, self.dashpots, self.readings = step, active, dashpots, readings
        memory, strokes = s.memory[np.ix_(active, dashpots)], 2 / s.h * s.frame.dashpots[active]
        mobility, push = s.mobility[np.ix_(dashpots, active)], s.push[dashpots]
        frame = s.h, s.frame.coupled, s.flexibility, s.momentum
        forward = s.frame.load, np.hstack([memory[:, :m], strokes]), mobility[:m], push[:m].T
        # For the kernel, the energy of the i-th active dashpot is a reading of the order -1 - i.
        among = np.searchsorted(active, readings.absorbing)
        orders = np.where(np.isin(readings.absorbing, active), -1 - among, readings.orders)
        gauges = readings.rows(active), orders, readings.ground
        self.forward = (*frame, *map(contiguous, forward), *map(contiguous, gauges))
        self.backward = (*frame, *map(contiguous, (np.hstack([memory, strokes]).T, mobility, push)))
