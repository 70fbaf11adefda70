"""A model's equations, M a + C v + K u = load a_ground, in coordinates that obey its constraints."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats, Matrix
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.model import AXES, Geometry, Recipe


@dataclass(frozen=True, eq=False)
class Extracted:
    geometry: Geometry
    mass: Matrix  # (n, n) sparse and symmetric, as are the next two
    damping: Matrix
    stiffness: Matrix  # positive definite
    existing_strokes: Matrix  # (existing dampers, n) sparse, across both dashpot and spring
    load: Floats  # (n, ndm), for a unit ground acceleration along each axis
    total_mass: Floats  # (ndm,) that moves along each axis
    periods: Floats  # the first 12, or all if there are fewer
    round_off: float  # the share of the response that rounding the stiffness may change
    conditions: Conditions
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    recipe: Recipe | None  # how to build it again; None for the live model
    translations: Matrix  # (nodes * ndm, n) sparse, node by node
    first_rows: dict[int, int]  # node: its first row of `translations`
    freedoms: Matrix  # (every degree of freedom, n) sparse, rotations included
    rows: dict[int, tuple[int, ...]]  # node: its rows of `freedoms`

    @property
    def files(self) -> tuple[Path, ...]:
        return self.recipe.files if self.recipe else ()

    def motion(self, node: int, along: Floats | None = None) -> Matrix:
        """Sparse (ndm, n): the node's displacement along each axis, relative to the ground.

        A caller that needs it only `along` one vector may have a node that nothing holds in other ways.
        """
        if node not in self.first_rows:
            tags = np.array(list(self.first_rows))
            nearest = sorted(tags[np.argsort(np.abs(tags - float(node)), kind="stable")[:2]])
            raise InputError(
                f"node {node} is not in the model; the nearest tags are {' and '.join(map(str, nearest))}"
            )
        if loose := [axis for axis in self.geometry.adrift(node) if along is None or along[axis]]:
            raise InputError(
                f"nothing holds node {node} along {AXES[loose[0]]}, so its motion is unknown; "
                "choose a node of the structure, or fix that degree of freedom"
            )
        first = self.first_rows[node]
        return self.translations[first : first + self.load.shape[1]]
