"""Natural modes of a sparse model whose mass matrix may be singular."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from fsopensees.arrays import Floats, Matrix

_DENSE_MASSES = 900
# A mode 1e5 times faster than the first holds a token mass or round-off, and responds statically.
_MASSLESS = 1e-10


@dataclass(frozen=True)
class Modes:
    omega: Floats  # (m,) rad/s, ascending
    shapes: Floats  # (n, m), of unit modal mass
    complete: bool  # no other mode has mass

    @property
    def periods(self) -> Floats:
        return 2 * np.pi / self.omega


def factorize(matrix: Matrix) -> SuperLU:
    """Factors of a positive definite matrix, with an ordering and pivots that keep its symmetry."""
    return splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )


def lowest_modes(mass: Matrix, stiffness: Matrix, count: int) -> Modes:
    """Up to `count` modes. The stiffness must be positive definite, and some mass must exist."""
    mass = sparse.csr_array(mass)
    factors = factorize(stiffness)
    heavy = np.flatnonzero(mass.diagonal() > 0)
    if len(heavy) <= max(_DENSE_MASSES, 3 * count):
        flexibility, shapes = _condensed(mass[heavy][:, heavy].toarray(), heavy, factors)
    else:
        flexibility, shapes = _lanczos(mass, stiffness, factors, count + 1)
    order = np.argsort(-flexibility)
    order = order[flexibility[order] > _MASSLESS * flexibility.max()]
    kept = order[:count]
    shapes = shapes[:, kept] / np.sqrt(np.einsum("im,im->m", shapes[:, kept], mass @ shapes[:, kept]))
    return Modes(flexibility[kept] ** -0.5, shapes, len(order) <= count)


def _condensed(mass: Floats, heavy: Matrix, factors: SuperLU) -> tuple[Floats, Floats]:
    """Every 1/ω² and shape, from the flexibility at the masses: M = R Rᵀ, then Rᵀ K⁻¹ R."""
    scale = np.sqrt(mass.diagonal())
    values, vectors = np.linalg.eigh(mass / np.outer(scale, scale))
    real = values > 1e-12 * values[-1]
    root = np.zeros((factors.shape[0], real.sum()))
    root[heavy] = scale[:, None] * vectors[:, real] * np.sqrt(values[real])
    deflections = factors.solve(root)
    flexibility, mix = np.linalg.eigh(root[heavy].T @ deflections[heavy])
    return flexibility, deflections @ mix


def _lanczos(mass: Matrix, stiffness: Matrix, factors: SuperLU, count: int) -> tuple[Floats, Floats]:
    """The largest 1/ω² of M φ = K φ / ω², a form that needs no inverse of the mass."""
    inverse = LinearOperator(factors.shape, factors.solve, dtype=float)
    start = factors.solve(mass @ np.random.default_rng(0).standard_normal(factors.shape[0]))
    flexibility, shapes = eigsh(mass, count, M=stiffness, Minv=inverse, which="LA", v0=start, tol=1e-10)
    return flexibility, shapes
