"""How far the matrices can be trusted: their lack of symmetry, and their round-off."""

import numpy as np

from fsopensees.arrays import Ints, Matrix
from fsopensees.dynamics.modes import Modes
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.equations import EquationLabels

NOTICEABLE = 1e-3  # below this, round-off stays out of the four digits that are reported
# The difference between K[i, j] and K[j, i], over the root of K[i, i] K[j, j].
_CLEARLY_UNSYMMETRIC = 0.05
_SLIGHTLY_UNSYMMETRIC = 1e-6


def check_symmetry(
    equations: EquationLabels, z: Matrix, kept: Ints, matrix: Matrix, name: str
) -> tuple[str, ...]:
    """A warning, if one is due. `matrix` is before constraints, and `kept` labels the columns of `z`."""
    skew = (z.T @ (matrix - matrix.T) @ z).tocoo()
    if not skew.nnz:
        return ()
    # Terms that cancel under the constraints leave round-off, which is no lack of symmetry.
    gross = (abs(z).T @ abs(matrix) @ abs(z)).diagonal()
    scale = np.sqrt(np.abs((z.T @ matrix @ z).diagonal()) + 1e-8 * gross)
    product = scale[skew.row] * scale[skew.col]
    shares = np.divide(np.abs(skew.data), product, out=np.zeros(skew.nnz), where=product > 0)
    place = equations.place(kept[skew.row[shares.argmax()]])
    if shares.max() > _CLEARLY_UNSYMMETRIC:
        raise InputError(
            f"the {name} is not symmetric at {place}, by {shares.max():.0%}, as with friction or "
            "non-associated plasticity; replace the elements there with elastic ones of the same stiffness"
        )
    if shares.max() > _SLIGHTLY_UNSYMMETRIC:
        return (f"The {name} is unsymmetric by {shares.max():.1e} at {place}; its symmetric part is used.",)
    return ()


def round_off(stiffness: Matrix, modes: Modes) -> float:
    """The largest share by which rounding each term of the stiffness can change a mode's ω².

    The stiffness and the shapes are over the rows before constraints. A member that stands for a rigid one
    adds vast terms to φᵀKφ that all but cancel. Each is rounded by up to ε, so ω² is uncertain by
    ε |φ|ᵀ|K||φ|. The share does not depend on the units.
    """
    sizes = np.abs(modes.shapes)
    gross = np.einsum("im,im->m", sizes, abs(stiffness) @ sizes)
    return float(np.finfo(float).eps * (gross / modes.omega**2).max())
