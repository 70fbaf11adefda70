"""Choosing a constraint handler and a solver that are right for the model.

`Transformation` is exact and fast, but wrong in silence for all but simple ties. `Lagrange` ends the
process on most ties in OpenSees 3.7. That leaves `Penalty`, whose error is least at one size of penalty.
"""

import math
import statistics
from typing import Any

from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.history import statics, tags
from fsopensees.opensees.history.ground import Inertia
from fsopensees.opensees.history.statics import Equations
from fsopensees.opensees.model import Loaded

TIE = 3e8  # penalty over lateral stiffness: a softer tie stretches, and a stiffer one is lost in round-off
SUPPORT = 1e12  # supports over ties; a penalty on the diagonal alone costs no digits
MAX_BANDED = 1000  # equations


def choose(ops: Any, loaded: Loaded, conditions: Conditions, masses: list[Inertia], peak: float) -> Equations:
    commands = {name for name, _ in loaded.commands}
    ties = [(master, slave) for slave in ops.getConstrainedNodes() for master in ops.getRetainedNodes(slave)]
    modal = conditions.modal_damping or "modalDampingQ" in commands
    # Modal damping is wrong under Transformation when a master's tag is below its slave's.
    if "equationConstraint" not in commands and not (ties and modal) and _simple(ops, ties):
        statics.begin(ops, Equations(("Transformation",), "SuperLU"))
        ops.initialize()
        # Two ties between the same nodes cannot be told from one, except that the second is dropped.
        if not ties or ops.systemSize() == _unknowns(ops):
            return Equations(("Transformation",), _system(ops.systemSize()))

    size = sum(len(ops.nodeDisp(node)) for node in ops.getNodeTags())
    rough = 1e3 * float(conditions.stiffness_scale)
    trial = Equations(("Penalty", SUPPORT * rough, rough), _system(size))
    stiffness = min(statics.lateral_stiffness(ops, trial, mass, 1e-3 * peak) for mass in masses)
    # A power of two scales the ties' terms without rounding them.
    penalty = 2.0 ** round(math.log2(TIE * stiffness if stiffness else rough))
    _stiffen_rotations(ops, ties, penalty)
    return Equations(("Penalty", SUPPORT * penalty, penalty), trial.system)


def _system(size: int) -> str:
    """Both keep their factors. UmfPack does not, and SparseSYM is wrong under Transformation."""
    return "BandGeneral" if size <= MAX_BANDED else "SuperLU"


def _simple(ops: Any, ties: list[tuple[int, int]]) -> bool:
    """No chains, no node with two masters, and no support on a tied degree of freedom."""
    masters, slaves = {master for master, _ in ties}, {slave for _, slave in ties}
    if masters & slaves or len(slaves) < len(ties):
        return False
    return not any(
        set(ops.getFixedDOFs(slave)) & set(ops.getConstrainedDOFs(slave))
        or set(ops.getFixedDOFs(master)) & set(ops.getRetainedDOFs(master, slave))
        for master, slave in ties
    )


def _unknowns(ops: Any) -> int:
    free = sum(len(ops.nodeDisp(node)) for node in ops.getNodeTags())
    free -= sum(len(set(ops.getFixedDOFs(node))) for node in ops.getFixedNodes())
    return free - sum(len(set(ops.getConstrainedDOFs(node))) for node in ops.getConstrainedNodes())


def _stiffen_rotations(ops: Any, ties: list[tuple[int, int]], penalty: float) -> None:
    """One penalty serves translations and rotations only in metres. Springs make up the difference."""
    ends = ([ops.nodeCoord(node) for node in ops.eleNodes(element)[:2]] for element in ops.getEleTags())
    lengths = [math.dist(*pair) for pair in ends if len(pair) == 2 and pair[0] != pair[1]]
    arm = statistics.median(lengths or [0.0]) / 3
    if arm < 2:
        return
    spring = tags.define(ops, "uniaxialMaterial", "Elastic", penalty * arm**2)
    element = max(tags.FIRST, *ops.getEleTags())
    for master, slave in ties:
        ndm, ndf = len(ops.nodeCoord(slave)), len(ops.nodeDisp(slave))
        if (ndm, ndf) not in ((2, 3), (3, 6)) or len(ops.nodeDisp(master)) != ndf:
            continue
        for dof in range(ndm + 1, ndf + 1):
            if dof in ops.getRetainedDOFs(master, slave, dof):
                element += 1
                ops.element("zeroLength", element, master, slave, "-mat", spring, "-dir", dof)
