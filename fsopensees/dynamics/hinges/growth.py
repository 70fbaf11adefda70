"""How a member's length changes as its ends yield. A concrete beam lengthens whichever way it bends."""

from collections.abc import Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.hinges.law import Law, growing
from fsopensees.dynamics.hinges.loops import earlier, farthest

_UNEXPLAINED = 0.5  # the share of the change that may be left over
_RIDGE = 5e-3  # keeps factors small where two ends move alike, or one has hardly yielded


def fit_growth(histories: Sequence[tuple[Floats, Floats]], own: int, ends: tuple[int, ...]) -> Law | None:
    """None if bending does not explain it. Each history holds forces and plastic deformations."""
    causes = np.hstack(
        [
            earlier(np.vstack([growing(p[k], farthest(q[k] - q[k, 0] + p[k])) for k in ends]))
            for q, p in histories
        ]
    )
    change = np.concatenate([p[own] for _, p in histories])
    # As in the fit of a law, samples count by how much happens at them.
    weights = np.concatenate(
        [np.abs(np.diff(q[list(ends)], prepend=q[list(ends), :1])).sum(axis=0) for q, _ in histories]
    )
    gram = causes * weights @ causes.T
    ridge = np.diag(_RIDGE * (gram.diagonal() + gram.diagonal().reshape(-1, 3)[:, :2].max()) + 1e-300)
    factors = np.linalg.solve(gram + ridge, causes @ (weights * change))
    if not weights @ (factors @ causes - change) ** 2 < _UNEXPLAINED**2 * (weights @ change**2):
        return None
    return Law(partners=ends, growth=factors.reshape(-1, 3))
