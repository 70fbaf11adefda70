"""The complex modes of a building with its dampers, which change the shapes as well as the damping."""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.basis import shapes_for
from fsopensees.dynamics.modes import Modes
from fsopensees.dynamics.structure import Structure

_OSCILLATES = 1e-7  # the imaginary part of an eigenvalue, as a share of its size
_ALIKE = 0.05  # the least share of a complex mode's kinetic energy by which it belongs to an undamped one


def damped_modes(full: Structure, many: Modes, listed: Modes, c: Floats) -> tuple[Floats, Floats]:
    """For each `listed` mode, the period and the damping ratio of the complex mode that is most like it.

    One that no longer oscillates has an infinite period and a ratio of 1. One that neither the dampers nor
    the ground can move keeps its period, and its ratio is NaN. The basis is made from `many` modes.
    """
    used = np.flatnonzero(c)
    basis = shapes_for(replace(full, dampers=full.dampers[used]), many)
    mass, strokes, n = basis.T @ (full.mass @ basis), full.dampers[used] @ basis, basis.shape[1]
    damping = basis.T @ (full.damping @ basis) + strokes.T @ (c[used, None] * strokes)
    # The stiffness is the identity and the mass may be singular, so this solves for 1 / λ.
    inverse, vectors = np.linalg.eig(np.block([[-damping, -mass], [np.eye(n), np.zeros((n, n))]]))
    swinging = (inverse.imag > _OSCILLATES * np.abs(inverse)) & (
        np.abs(inverse) > 1e-6 * np.abs(inverse).max()
    )
    inverse, shapes = inverse[swinging], vectors[n:, swinging]
    parts = listed.shapes.T @ (full.mass @ basis)
    shares = np.abs(parts @ shapes) ** 2 / np.einsum("ik,ik->k", shapes.conj(), mass @ shapes).real
    moved = np.linalg.norm(parts, axis=1) * listed.omega > 0.5
    periods, ratios = np.where(moved, np.inf, listed.periods), np.where(moved, 1.0, np.nan)
    shares[~moved] = 0
    while shares.max(initial=0) > _ALIKE:
        mode, k = np.unravel_index(shares.argmax(), shares.shape)
        periods[mode], ratios[mode] = 2 * np.pi * abs(inverse[k]), -inverse[k].real / abs(inverse[k])
        shares[mode], shares[:, k] = 0, 0
    return periods, ratios
