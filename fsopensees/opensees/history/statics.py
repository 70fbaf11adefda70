"""Static steps that come before the shaking."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import ground
from fsopensees.opensees.process.running import opensees_said

SUPPORT = 2.0**40  # supports over ties; a penalty on the diagonal alone costs no digits


@dataclass(frozen=True)
class Equations:
    """How OpenSees is to form and solve the equations."""

    system: str
    penalty: float = 0.0  # of the ties; 0 for the Transformation handler

    def use(self, ops: Any) -> None:
        ops.wipeAnalysis()  # the handler of an existing analysis cannot be changed
        if self.penalty:
            ops.constraints("Penalty", SUPPORT * self.penalty, self.penalty)
        else:
            ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system(self.system)


def begin(ops: Any, equations: Equations) -> None:
    equations.use(ops)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")


def settle(ops: Any, equations: Equations, harmless: float = 0.0) -> float:
    """Bring the model to equilibrium, and return the size of the corrections that round-off leaves.

    The script's tolerance, or its other handler, leaves forces out of balance. They would ring through
    the history, and swamp a record that is scaled far down. A `harmless` correction is not made.
    """
    if harmless and (needed := float(np.linalg.norm(foreseen(ops, equations)))) <= harmless:
        return needed
    begin(ops, equations)
    corrections = [_step(ops)]
    while corrections[-1] and len(corrections) < 10:
        corrections.append(_step(ops))
        if corrections[-1] > corrections[-2] / 2:
            break
    return corrections[-1]


def lateral_stiffness(ops: Any, equations: Equations, mass: ground.Inertia, acceleration: float) -> float:
    """Base shear over sway under a slight push, with a penalty handler."""
    unpushed = foreseen(ops, equations)
    pattern = ground.load(ops, mass, "Constant", "-factor", acceleration)
    sway = foreseen(ops, equations) - unpushed
    work = sum(np.dot(forces, sway[ops.nodeDOFs(node)]) for node, forces in mass.items())
    ops.remove("loadPattern", pattern)
    total = sum(sum(forces[: len(ops.nodeCoord(node))]) for node, forces in mass.items())
    return float(acceleration * total**2 / work) if work > 0 else 0.0


def foreseen(ops: Any, equations: Equations) -> Floats:
    """The next Newton correction, from a step that is made to fail so that it is never committed.

    Some materials, such as SteelMPF, remember the slightest step, and then answer the earthquake differently.
    """
    begin(ops, equations)
    ops.test("NormDispIncr", -1.0, 1)
    ops.algorithm("Newton")
    ops.analyze(1)
    return np.array(ops.printX("-ret"), ndmin=1)


def _step(ops: Any) -> float:
    """One Newton correction, and its size."""
    status = ops.analyze(1)
    correction = float(np.linalg.norm(ops.printX("-ret")))
    if status != 0 or not np.isfinite(correction):
        raise AnalysisError(
            f"the model finds no equilibrium before the shaking; look for a mechanism.\n{opensees_said()}"
        )
    return correction
