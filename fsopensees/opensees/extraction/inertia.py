"""Mass and its ground load. `inertia` is M r, of shape (rows, ndm), before constraints."""

import numpy as np

from fsopensees.arrays import Bools, Floats, Matrix
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.equations import EquationLabels
from fsopensees.opensees.extraction.raw import Raw


def moving_mass(equations: EquationLabels, z: Matrix, inertia: Floats) -> Floats:
    moves: Bools = abs(z).sum(axis=1) > 0
    return (equations.influence(inertia.shape[1]) * inertia)[moves].sum(axis=0)


def check_mass(equations: EquationLabels, z: Matrix, mass: Matrix, inertia: Floats) -> None:
    diagonal = mass.diagonal()
    if diagonal.min() < 0:
        raise InputError(
            f"the mass at {equations.place(diagonal.argmin())} is negative; if it comes from a gravity "
            "load, take that load's absolute value"
        )
    if not moving_mass(equations, z, inertia).max() > 0:
        raise InputError(
            "the model has no mass that can move, so an earthquake would not load it; give its floors "
            "their mass with the `mass` command, before any transient analysis or pushover"
        )


def ground_load_is_wrong(raw: Raw, equations: EquationLabels, inertia: Floats) -> bool:
    """Whether UniformExcitation applies anything other than -M r."""
    for axis, applied in enumerate(raw.ground_loads):
        error = np.abs((inertia[:, axis] + np.asarray(applied)) * equations.unit)[~equations.fixed]
        if (error > 1e-9 * np.abs(inertia[:, axis] * equations.unit).max()).any():
            return True
    return False
