"""Choosing a constraint handler and a solver that are right for the model.

`Transformation` is exact and fast, but wrong in silence for all but simple ties. `Lagrange` ends the
process on most ties in OpenSees 3.7. That leaves `Penalty`. A soft penalty stretches and a stiff one is
lost in round-off, so one history is good to about 1e-6 at best. The stretch is inversely proportional to
the penalty, so a linear model is run with a moderate one and with its double, and the stretch cancelled.
"""

import math
import statistics
from dataclasses import replace
from typing import Any

from fsopensees.opensees.history import statics, tags
from fsopensees.opensees.history.ground import Inertia
from fsopensees.opensees.history.job import Job
from fsopensees.opensees.history.statics import Equations
from fsopensees.opensees.model import JOINTS, Recipe

# The penalty over the model's lateral stiffness, which makes it the same in any units.
TIE = 3e7
TIE_IF_LINEAR = 1.5e6
# Equations. Ties can make the band as wide as the matrix, which is dear when every step factors it again.
MAX_BANDED_IF_LINEAR, MAX_BANDED = 1000, 300


def choose(ops: Any, recipe: Recipe, job: Job, masses: list[Inertia], peak: float) -> Equations:
    commands, ties = {name for name, _ in recipe.commands}, _ties(ops)
    # Modal damping is wrong under Transformation when a master's tag is below its slave's.
    modal = job.conditions.modal_damping
    # With joint elements there is no choice. Where Transformation is wrong, the engine will disagree.
    forced = any(ops.eleType(element) in JOINTS for element in ops.getEleTags())
    if forced or ("equationConstraint" not in commands and not (ties and modal) and _simple(ops, ties)):
        size = len(statics.foreseen(ops, Equations("SuperLU")))
        # Two ties between the same nodes cannot be told from one, except that the second is dropped.
        if forced or not ties or size == _unknowns(ops):
            return Equations(_system(job, size))

    size = sum(len(ops.nodeDisp(node)) for node in ops.getNodeTags())
    trial = Equations(_system(job, size), 1e3 * float(job.conditions.stiffness_scale))
    stiffness = min(statics.lateral_stiffness(ops, trial, mass, 1e-3 * peak) for mass in masses)
    wanted = (TIE_IF_LINEAR if job.is_linear else TIE) * stiffness or trial.penalty
    penalty = 2.0 ** round(math.log2(wanted))  # a power of two scales the ties' terms without rounding them
    _stiffen_rotations(ops, ties, penalty)
    return replace(trial, penalty=penalty)


def doubled(ops: Any, equations: Equations) -> Equations:
    _stiffen_rotations(ops, _ties(ops), equations.penalty)
    return replace(equations, penalty=2 * equations.penalty)


def _ties(ops: Any) -> list[tuple[int, int]]:
    return [(master, slave) for slave in ops.getConstrainedNodes() for master in ops.getRetainedNodes(slave)]


def _system(job: Job, size: int) -> str:
    """All three keep their factors. UmfPack does not, and SparseSYM is wrong under Transformation."""
    if size > (MAX_BANDED_IF_LINEAR if job.is_linear else MAX_BANDED):
        return "SuperLU"
    # Cholesky's round-off does not depend on the units, but a nonlinear model may lose definiteness.
    return "BandSPD" if job.is_linear else "BandGeneral"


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
