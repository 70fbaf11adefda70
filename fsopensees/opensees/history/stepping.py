"""Average-acceleration Newmark in OpenSees, by the cheapest means that converges."""

from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees.history.job import Job
from fsopensees.opensees.history.leaps import LeapWatch
from fsopensees.opensees.history.statics import Equations
from fsopensees.opensees.process.running import opensees_said

MAX_DENSE = 1500  # equations; past this, iterating on modal damping is faster than a full matrix


class Gauge(Protocol):
    def read(self) -> None: ...


class Rung(NamedTuple):
    algorithm: tuple[object, ...]
    iterations: int
    tolerance: float = 0.0  # where it is looser than the history's own


KEPT_FACTORS = Rung(("ModifiedNewton", "-FactorOnce"), 15)
LINE_SEARCH = Rung(("NewtonLineSearch",), 20)
LADDER = (KEPT_FACTORS, Rung(("KrylovNewton", "-maxDim", 12), 50), LINE_SEARCH)  # cheapest first
# KrylovNewton can leap from a yielded spring to where it has broken, so there it is used only under watch.
KRYLOV = Rung(("KrylovNewton", "-maxDim", 6), 100)
LADDER_IF_WATCHED = (KRYLOV, LINE_SEARCH)
LADDER_IF_YIELDING = (KEPT_FACTORS, LINE_SEARCH)
# For the smallest step alone, since cutting a step costs less. The force of some materials jumps, which
# leaves no exact equilibrium to find, so the last rung settles for the edge of the jump.
LAST_RESORT = (
    Rung(("ModifiedNewton", "-initial"), 300),
    LINE_SEARCH._replace(tolerance=1e-3),
)
# Steps for which kept factors are passed over once they have failed. A failure is dear: ViscousDamper
# takes 32,768 steps of its own when OpenSees puts it back. So each one makes the wait longer.
FIRST_WAIT, LONGER = 25, 4
PARTS, DEPTH = 4, 3  # a failed step is cut in four, at most three times over

# Of the last correction, as a share of the distance that the peak ground acceleration covers in a step.
TOLERANCE = 1e-5
TOLERANCE_IF_LINEAR = 1e-9
LOOSEST = 1e-2
# Under watch, the tolerance grows with the mean of the peak drifts so far, up to a share of that distance.
TOLERANCE_OF_DRIFTS, TOLERANCE_IF_WATCHED = 3e-5, 1e-3
# A drift over the peak ground acceleration, in s². No story stands so far aside, and OpenSees would crawl on.
FALLEN = 20.0
ASTRAY = 1e3  # a correction that ends an attempt at once, since ViscousDamper crawls at such velocities


class Integration:
    """Holds the transient analysis, and which algorithm is serving it."""

    def __init__(
        self,
        ops: Any,
        job: Job,
        equations: Equations,
        dt: float,
        peak: float,
        noise: float,
        start: float,
        watch: LeapWatch | None,
    ) -> None:
        self._ops, self.dt, self._start, self._watch = ops, dt, start, watch
        self._direct = job.is_linear
        self._ladder = (
            LADDER_IF_WATCHED if watch else LADDER_IF_YIELDING if job.conditions.yielding else LADDER
        )
        self._reach = reach = peak * dt**2
        self._peaks = np.zeros(len(job.drifts))
        self._fallen = FALLEN * peak if job.conditions.yielding and peak else np.inf
        self.least_tolerance = self._tolerance = max(
            (TOLERANCE_IF_LINEAR if self._direct else TOLERANCE) * reach, 10 * noise, 1e-300
        )
        if job.conditions.modal_damping:
            # Any other system drops the terms of modal damping that lie outside its pattern.
            if ops.systemSize() <= MAX_DENSE and self._direct:
                equations = replace(equations, system="FullGeneral")
            else:
                self._direct = False
        if peak and self._tolerance > LOOSEST * reach:
            raise AnalysisError(
                f"the model's equilibrium under gravity is uncertain by {noise:.2g}, which would hide so "
                "weak a shaking; check that the gravity analysis converges"
            )
        self._wait, self._next_wait = 0, FIRST_WAIT
        self.equations = equations
        self._in_use: tuple[Rung, float] | None
        self.begin()

    def advance(self, steps: int, *gauges: Gauge) -> None:
        """Raises `Leap` if a step is in doubt."""
        readers = [gauge.read for gauge in (*gauges, self._watch) if gauge]
        try:
            for _ in range(steps):
                self._step()
                for read in readers:
                    read()
        finally:  # a leap may be why a later step failed
            if self._watch:
                self._watch.check()

    def suit(self, drifts: Floats) -> None:
        """Fit the tolerance to the response, of which these are the latest rows, or end a collapse."""
        if abs(drifts).max(initial=0) > self._fallen:
            raise AnalysisError(f"the model had collapsed by {self._start + self._ops.getTime():.4g} s")
        if self._watch and drifts.size:
            self._peaks = np.maximum(self._peaks, abs(drifts).max(axis=0))
            wanted = min(TOLERANCE_OF_DRIFTS * self._peaks.mean(), TOLERANCE_IF_WATCHED * self._reach)
            self._tolerance, self._in_use = max(self.least_tolerance, float(wanted)), None

    def begin(self) -> None:
        self._in_use = None
        self.equations.use(self._ops)
        self._ops.algorithm("Linear", "-factorOnce")
        self._ops.integrator("Newmark", 0.5, 0.25)
        self._ops.analysis("Transient")

    def _step(self) -> None:
        if not (self._ops.analyze(1, self.dt) == 0 if self._direct else self._climb(self.dt, DEPTH)):
            raise AnalysisError(
                f"OpenSees did not converge at {self._start + self._ops.getTime():.4g} s, with any algorithm "
                f"or a smaller step; the model may have collapsed.\n{opensees_said()}".strip()
            )

    def _climb(self, dt: float, depth: int) -> bool:
        self._wait = max(0, self._wait - 1)
        for rung in self._ladder[bool(self._wait) :] + (() if depth else LAST_RESORT):
            if self._attempt(rung, dt):
                return True
            if rung is KEPT_FACTORS:
                self._wait, self._next_wait = self._next_wait, LONGER * self._next_wait
        return depth > 0 and all(self._climb(dt / PARTS, depth - 1) for _ in range(PARTS))

    def _attempt(self, rung: Rung, dt: float) -> bool:
        if self._in_use != (rung, dt):  # kept factors hold for one step size only
            tolerance = max(self._tolerance, rung.tolerance * self._reach)
            astray = max(ASTRAY * self._reach, tolerance) if rung in self._ladder[:-1] else 1e300
            # The Euclidean norm: the maximum norm passes over NaN, and takes it for convergence.
            self._ops.test("NormDispIncr", tolerance, rung.iterations, 0, 2, astray)
            self._ops.algorithm(*rung.algorithm)
            self._in_use = rung, dt
        if self._ops.analyze(1, dt) == 0:
            return True
        # Transformation moves slaves by increments from a position that a failed step does not put back,
        # so they would part from their masters in silence. Rebuilding the equations forgets that position.
        # `domainChange` would too, but SuperLU corrupts its memory when it is sized a second time.
        self.begin()
        return False
