"""Textbook Newmark with a coefficient that changes between two steps. It shares no code with the engine."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def states(
    matrices: Mapping[str, Array],
    before: Array,
    after: Array,
    ground: Array,
    dt: float,
    moments: Sequence[int],
) -> Iterator[Array]:
    """At each sample, (u, v, a) as a column for each of these moments, which must be in rising order."""
    n = len(matrices["M"])
    (intact, intact_load), (failed, failed_load) = (_step(matrices, c, dt) for c in (before, after))
    one = np.append(
        np.zeros(2 * n), np.linalg.pinv(matrices["M"], hermitian=True) @ matrices["L"] @ ground[0]
    )
    every = np.tile(one, (len(moments), 1))
    yield every.T
    for sample in range(1, len(ground)):
        broken = np.searchsorted(moments, sample)
        every[:broken] = every[:broken] @ failed.T + failed_load @ ground[sample]
        every[broken:] = one = intact @ one + intact_load @ ground[sample]
        yield every.T


def _step(matrices: Mapping[str, Array], c: Array, dt: float) -> tuple[Array, Array]:
    """The next (u, v, a), from a unit of each of them and from a unit of the ground's next acceleration."""
    mass, stiffness, load, dampers = (matrices[name] for name in "MKLT")
    n, damping = len(mass), matrices["C"] + dampers.T * c @ dampers
    u, v, a, ground = np.split(np.eye(3 * n + load.shape[1]), [n, 2 * n, 3 * n])
    known = load @ ground + mass @ (4 / dt**2 * u + 4 / dt * v + a) + damping @ (2 / dt * u + v)
    new = np.linalg.solve(stiffness + 2 / dt * damping + 4 / dt**2 * mass, known)
    step = np.vstack([new, 2 / dt * (new - u) - v, 4 / dt**2 * (new - u) - 4 / dt * v - a])
    return step[:, : 3 * n], step[:, 3 * n :]


def condensed(matrices: Mapping[str, Any]) -> dict[str, Array]:
    """Without the unknowns that have no mass and no damper, which is exact under Rayleigh damping."""
    dense = {name: m if isinstance(m, np.ndarray) else m.toarray() for name, m in matrices.items()}
    kept, stiffness = dense["M"].any(axis=0) | dense["T"].any(axis=0), dense["K"]
    shapes = np.eye(len(kept))[:, kept]
    shapes[~kept] = -np.linalg.solve(stiffness[~kept][:, ~kept], stiffness[~kept][:, kept])
    square = {name: shapes.T @ dense[name] @ shapes for name in "MCK"}
    return square | {"L": shapes.T @ dense["L"], "T": dense["T"] @ shapes, "H": dense["H"] @ shapes}


def peak_drifts(
    matrices: Mapping[str, Array], before: Array, after: Array, ground: Array, dt: float
) -> Array:
    """(drifts, moments), for a failure after every sample."""
    drifts, peaks = matrices["H"], np.zeros((len(ground), len(matrices["H"])))
    for every in states(matrices, before, after, ground, dt, range(len(ground))):
        np.maximum(peaks, np.abs(every.T[:, : drifts.shape[1]] @ drifts.T), out=peaks)
    return peaks.T
