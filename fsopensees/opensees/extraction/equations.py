"""OpenSees's equations before constraints: what each row stands for, and matrices over those rows.

`inertia` is M r, of shape (rows, ndm).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fsopensees.arrays import Bools, Floats, Ints, Matrix
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.raw import Entries, Mesh, Raw, Rows
from fsopensees.opensees.model import AXES


@dataclass(frozen=True, eq=False)
class EquationLabels:
    node: Ints
    dof: Ints
    translates: Bools
    fixed: Bools
    unit: Floats  # a motion of like size in every row: 1, or for a rotation 1 over the model's extent
    extent: float

    def __len__(self) -> int:
        return len(self.node)

    def place(self, row: int) -> str:
        dof = self.dof[row]
        motion = f"along {AXES[dof]}" if self.translates[row] else "a rotation"
        return f"node {self.node[row]}, degree of freedom {dof + 1} ({motion})"

    def influence(self, ndm: int) -> Floats:
        """(rows, ndm): a unit translation of the whole model along each axis."""
        return (self.translates[:, None] & (self.dof[:, None] == np.arange(ndm))).astype(float)

    def matrix(self, entries: Entries, name: str) -> Matrix:
        rows, columns, values = map(np.asarray, (entries.rows, entries.columns, entries.values))
        if not np.isfinite(values).all():
            raise InputError(
                f"the {name} at {self.place(rows[~np.isfinite(values)][0])} is not a number; look there for "
                "a member of no length, a twoNodeLink between coincident nodes without -orient, or an "
                "analysis that failed"
            )
        matrix = sparse.csr_array((values, (rows, columns)), shape=(len(self), len(self)))
        matrix.eliminate_zeros()
        return matrix


def label_equations(mesh: Mesh, rows: Rows) -> EquationLabels:
    labels = np.zeros((mesh.size, 4), dtype=int)
    for node, numbers in rows.items():
        axes, fixed = mesh.axes(node), mesh.fixed.get(node, ())
        for dof, row in enumerate(numbers):
            labels[row] = node, dof, dof in axes, dof in fixed
    points = np.array([point + (0.0,) * (3 - len(point)) for point in mesh.nodes.values()])
    extent = np.ptp(points, axis=0).max() or 1.0
    translates = labels[:, 2] > 0
    unit = np.where(translates, 1.0, 1 / extent)
    return EquationLabels(labels[:, 0], labels[:, 1], translates, labels[:, 3] > 0, unit, float(extent))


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
