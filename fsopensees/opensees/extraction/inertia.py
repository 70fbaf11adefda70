"""Mass and its ground load. `inertia` is M r, of shape (rows, ndm), before constraints."""

import numpy as np

from fsopensees.arrays import Bools, Floats, Matrix
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.equations import Equations
from fsopensees.opensees.extraction.raw import Raw


def moving_mass(equations: Equations, z: Matrix, inertia: Floats) -> Floats:
    moves: Bools = abs(z).sum(axis=1) > 0
    return (equations.influence(inertia.shape[1]) * inertia)[moves].sum(axis=0)


def check_mass(equations: Equations, z: Matrix, mass: Matrix, inertia: Floats) -> None:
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


def ground_corrections(
    raw: Raw, equations: Equations, inertia: Floats
) -> dict[int, dict[int, tuple[float, ...]]]:
    """The right ground load less that of UniformExcitation, where they differ."""
    corrections = {}
    for axis, applied in enumerate(raw.ground_loads):
        missing = -inertia[:, axis] - np.asarray(applied)
        size = np.abs(missing * equations.unit)
        wrong = ~equations.fixed & (size > 1e-9 * np.abs(inertia[:, axis] * equations.unit).max())
        if wrong.any():
            nodes = np.unique(equations.node[wrong]).tolist()
            loads = np.where(wrong, missing, 0.0)
            corrections[axis] = {node: tuple(loads[list(raw.rows[node])].tolist()) for node in nodes}
    return corrections
