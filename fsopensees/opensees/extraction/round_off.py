"""How much of a model's response is round-off, which no two programs can share."""

import numpy as np

from fsopensees.arrays import Matrix
from fsopensees.dynamics.modes import Modes

NOTICEABLE = 1e-3  # below this, round-off stays out of the four digits that are reported


def round_off(stiffness: Matrix, modes: Modes) -> float:
    """The largest share by which rounding each term of the stiffness can change a mode's ω².

    The stiffness and the shapes are over the rows before constraints. A member that stands for a rigid one
    adds vast terms to φᵀKφ that all but cancel. Each is rounded by up to ε, so ω² is uncertain by
    ε |φ|ᵀ|K||φ|. The share does not depend on the units.
    """
    sizes = np.abs(modes.shapes)
    gross = np.einsum("im,im->m", sizes, abs(stiffness) @ sizes)
    return float(np.finfo(float).eps * (gross / modes.omega**2).max())
