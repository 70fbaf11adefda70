"""The drifts that remain once the building is at rest.

A free vibration is followed only until it is too small to yield anything further. Waiting for its end would
take long, and would mislead: a nonlinear damper all but sticks, and holds the frame aside for minutes. So the
frame is then stopped, the dampers are taken out, and statics says where it stands.
"""

from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees.history.gauges import Sway
from fsopensees.opensees.history.stepping import Integration

LONGEST = 30.0  # seconds of free vibration
SPELL, WINDOW = 0.5, 2.0  # seconds between looks at the swing, and over which it is measured
CALM, AT_REST = 0.1, 0.01  # swings from side to side, as shares of the largest peak drift
RUNAWAY = 50.0  # a drift, likewise, past which the frame is falling, and OpenSees would crawl on for hours
TOLERANCE, ITERATIONS = 1e-5, 500  # of the last static correction, likewise
RELAXING = (1.0, 3.0, 9.0)  # seconds, over which the model's own dampers shed their force


def most_steps(dt: float) -> int:
    return _steps(SPELL, dt) * round(LONGEST / SPELL)


def residual(ops: Any, stepper: Integration, sway: Sway, dampers: list[int], shaking: list[int]) -> Floats:
    """The size of each drift. `dampers` and `shaking` are the tags of elements and of load patterns."""
    largest = float(abs(sway.since(0)).max(initial=0))
    if not largest:
        return abs(sway.since(-1)[0])
    _vibrate(stepper, sway, largest, CALM, SPELL)
    _stop(ops, dampers, shaking)
    if all(_stand(ops, stepper, seconds, TOLERANCE * largest) for seconds in RELAXING):
        sway.read()
        return abs(sway.since(-1)[0])
    # Broken springs leave a joint loose, or only the dampers held the frame up. Inertia copes with both.
    stepper.begin()
    late = _vibrate(stepper, sway, largest, AT_REST, WINDOW)
    return abs(late.max(axis=0) + late.min(axis=0)) / 2


def _vibrate(stepper: Integration, sway: Sway, largest: float, swing: float, spell: float) -> Floats:
    """The last drifts of a free vibration that runs until their swing is that share of `largest`."""
    for _ in range(round(LONGEST / spell)):
        stepper.advance(_steps(spell, stepper.dt), sway)
        late = sway.since(-_steps(WINDOW, stepper.dt) - 1)
        if abs(late).max() > RUNAWAY * largest:
            raise AnalysisError("the model collapsed after the record had ended")
        if np.ptp(late, axis=0).max() <= swing * largest:
            break
    return late


def _stop(ops: Any, dampers: list[int], shaking: list[int]) -> None:
    ops.wipeAnalysis()
    for pattern in shaking:
        ops.remove("loadPattern", pattern)
    for element in dampers:
        ops.remove("element", element)
    for node in ops.getNodeTags():
        for dof in range(1, len(ops.nodeDisp(node)) + 1):
            ops.setNodeVel(node, dof, 0.0, "-commit")
            ops.setNodeAccel(node, dof, 0.0, "-commit")


def _stand(ops: Any, stepper: Integration, seconds: float, tolerance: float) -> bool:
    """On the initial stiffness. A tangent could overshoot, or find an equilibrium that is not stable."""
    stepper.equations.use(ops)
    ops.test("NormDispIncr", max(tolerance, stepper.least_tolerance), ITERATIONS)
    ops.algorithm("ModifiedNewton", "-initial")
    ops.integrator("LoadControl", seconds)
    ops.analysis("Static")
    return bool(ops.analyze(1) == 0)


def _steps(seconds: float, dt: float) -> int:
    return max(1, round(seconds / dt))
