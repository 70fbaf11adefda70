"""The model as the script's own constraint handler sees it. This runs in a process that is thrown away."""

from dataclasses import replace

from fsopensees.opensees import library
from fsopensees.opensees.extraction.matrices import nonzero
from fsopensees.opensees.extraction.raw import Entries
from fsopensees.opensees.model import Arguments, Recipe

# `eigen` fails on a model with few masses, and its other solver loses digits to rigid members. So up to this
# many equations the matrices are handed back instead.
MOST_DENSE = 1000
_VAST = 2.0**400  # on the mass, to part it from the penalties, which are added to every matrix


def read_under(
    recipe: Recipe, handler: Arguments, loose: tuple[tuple[int, int], ...], count: int
) -> tuple[int, Entries, Entries] | list[float]:
    """The number of equations with the mass and the stiffness, or else `count` eigenvalues."""
    ops = library.load()
    ops.wipeAnalysis()
    for node, loose_dof in loose:
        ops.fix(node, *[int(dof == loose_dof) for dof in range(len(ops.nodeDisp(node)))])
    ops.constraints(*handler)
    ops.numberer("RCM")
    if sum(len(ops.nodeDisp(node)) for node in ops.getNodeTags()) > MOST_DENSE:
        ops.system("BandGeneral")
        return list(ops.eigen(count))
    ops.system("FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("GimmeMCK", 0.0, 0.0, 0.0)
    ops.analysis("Transient")
    ops.initialize()

    def matrix(m: float, k: float) -> Entries:
        ops.integrator("GimmeMCK", m, 0.0, k)
        return nonzero(ops.printA("-ret"), ops.systemSize())

    mass = matrix(_VAST, 0.0)
    mass = replace(mass, values=[value / _VAST * (abs(value) > _VAST**0.75) for value in mass.values])
    return ops.systemSize(), mass, matrix(0.0, 1.0)
