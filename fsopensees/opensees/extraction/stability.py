"""Motions that the stiffness does not resist: harmless ones are held, and the rest are refused."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import qr
from scipy.sparse.linalg import SuperLU

from fsopensees.arrays import Bools, Floats, Ints, Matrix
from fsopensees.dynamics.modes import factorize
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.equations import EquationLabels

# Eigenvalues of the stiffness at a unit diagonal: round-off, and the least that leaves four good digits.
_ZERO = 1e-14
_FEEBLE = 1e-12
# Scripts put masses such as 1e-9 where they mean none. This is a share of the model's mass.
_TOKEN = 1e-8
# The most that Rayleigh damping could give a token mass, in 1/s.
_TOKEN_RATE = 100.0
_MOST_LOOSE = 1024


@dataclass(frozen=True, eq=False)
class Slack:
    held: Bools  # coordinates to leave out
    adrift: Bools  # rows whose motion is left undetermined
    warnings: tuple[str, ...]


def find_slack(
    equations: EquationLabels, z: Matrix, kept: Ints, mass: Matrix, dashpots: Matrix, stiffness: Matrix
) -> Slack:
    """The matrices are those before constraints, and `kept` gives the row of each column of `z`."""
    reduced = sparse.csr_array(z.T @ stiffness @ z)
    # Stiffness that cancels under the constraints leaves round-off in proportion to what cancelled.
    gross = (abs(z).T @ abs(stiffness) @ abs(z)).diagonal()
    bare = abs(reduced).sum(axis=1) == 0
    scale = np.sqrt(np.where(gross > 0, gross, 1.0))[~bare]
    shrink = sparse.diags_array(1 / scale)
    scaled = shrink @ reduced[~bare][:, ~bare] @ shrink

    values, vectors = _softest(scaled, equations, kept[~bare])
    null = vectors[:, values < _ZERO]
    pins = qr(null.T, mode="r", pivoting=True)[1][: null.shape[1]] if null.size else np.zeros(0, dtype=int)
    # One motion for each pin, in which the other pins stand still, keeps separate mechanisms apart.
    null = np.linalg.solve(null[pins].T, null.T).T if null.size else null
    null[np.abs(null) < 1e-7] = 0.0
    motions = sparse.hstack([z[:, bare], z[:, ~bare] @ shrink @ sparse.csr_array(null)], format="csc")
    adrift = _check_harmless(equations, motions, bare.sum(), mass, dashpots)

    held = bare.copy()
    held[np.flatnonzero(~bare)[pins]] = True
    feeble = np.flatnonzero((values >= _ZERO) & (values < _FEEBLE))
    warnings = tuple(
        f"The stiffness is nearly singular at {equations.place(kept[~bare][np.abs(vector).argmax()])}, so "
        "round-off may reach the results. Soften the members that stand for rigid ones, or use constraints."
        for vector in vectors.T[feeble[:1]]
    )
    return Slack(held, adrift, warnings)


def _softest(scaled: Matrix, equations: EquationLabels, rows: Ints) -> tuple[Floats, Floats]:
    """The lowest eigenpairs, every zero among them, by inverse iteration on a growing block."""
    size = scaled.shape[0]
    if size == 0:
        return np.zeros(0), np.zeros((0, 0))
    factors = factorize(scaled + _ZERO * sparse.eye_array(size))
    _check_positive(factors, equations, rows)
    random = np.random.default_rng(0)
    count = 4
    while True:
        block = random.standard_normal((size, min(count, size)))
        for _ in range(3):
            block = np.linalg.qr(factors.solve(block))[0]
        values, mix = np.linalg.eigh(block.T @ (scaled @ block))
        if values[-1] >= _FEEBLE or count >= size:
            return values, block @ mix
        if count >= _MOST_LOOSE:
            raise _mechanism(equations, rows[np.abs(block @ mix[:, 0]).argmax()])
        count *= 4


def _check_positive(factors: SuperLU, equations: EquationLabels, rows: Ints) -> None:
    negative = np.flatnonzero(factors.U.diagonal()[factors.perm_c] <= 0)
    if len(negative):
        push = np.zeros(len(rows))
        push[negative[factors.perm_c[negative].argmin()]] = 1.0
        row = rows[np.abs(factors.solve(push)).argmax()]
        raise InputError(
            f"the stiffness is negative at {equations.place(row)}, so the model is unstable as it stands; "
            "with P-delta it buckles under its gravity load. Check the loads, their units and the members "
            "near that node"
        )


def _check_harmless(
    equations: EquationLabels, motions: Matrix, bare: int, mass: Matrix, dashpots: Matrix
) -> Bools:
    """The rows that the unresisted `motions` move. The first `bare` of them have no stiffness term at all."""
    if motions.shape[1] == 0:
        return np.zeros(len(equations), dtype=bool)
    sizes = abs(sparse.diags_array(1 / equations.unit) @ motions)
    shrink = sparse.diags_array(1 / sizes.max(axis=0).toarray().ravel())
    motions, sizes = motions @ shrink, sparse.csc_array(sizes @ shrink)

    def energy(matrix: Matrix) -> Floats:
        return motions.multiply(matrix @ motions).sum(axis=0)

    token = _TOKEN * mass.diagonal()[equations.translates & ~equations.fixed].sum()
    round_off = _FEEBLE * abs(motions).multiply(abs(dashpots) @ abs(motions)).sum(axis=0)
    matters = (energy(mass) > token) | (energy(dashpots) > _TOKEN_RATE * token + round_off)
    # The ground cannot turn a rotary mass that is coupled to nothing, such as that of a truss's node.
    coupled = equations.translates | (np.diff(mass.indptr) > 1) | (np.diff(dashpots.indptr) > 1)
    matters[:bare] &= (sizes.T @ coupled.astype(float))[:bare] > 0
    if matters.any():
        size = sizes[:, [matters.argmax()]].toarray().ravel()
        moved = size * equations.translates
        raise _mechanism(equations, int((moved if moved.max() > 1e-3 else size).argmax()))
    return sizes.max(axis=1).toarray().ravel() > 1e-6


def _mechanism(equations: EquationLabels, row: int) -> InputError:
    return InputError(
        f"the model is a mechanism: nothing resists the motion of {equations.place(row)}. Fix that degree "
        "of freedom, or add the support, member or constraint that is missing"
    )
