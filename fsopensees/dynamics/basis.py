"""A small basis for the full model: exact where that can be shown, and otherwise with a measured error."""

from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.modes import Modes, factorize, lowest_modes
from fsopensees.dynamics.reference import History, newmark
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.errors import InputError

_TOLERANCE = 0.002
STILL_GOOD = 0.004
_ALL_MODES = 96  # a model with no more modes than this keeps them all
_MODE_COUNTS = (24, 48, 96, 192, 384)
_WORST_ACCEPTED = 0.01
_NOTHING_NEW = 1e-6  # the share of a shape, in the energy norm, that may lie outside the basis
_NEVER_MOVES = 1e-9  # the share of a mode in those static shapes that is only round-off
_PROBE_SAMPLES = 1000


@dataclass(frozen=True)
class Reduced:
    structure: Structure
    modes: Modes
    error: float | None  # against the full model; None for an exact basis
    count: int = _ALL_MODES  # of the lowest modes, how many it was made from


@dataclass(frozen=True)
class Probe:
    """The full model's response in the strongest part of one record, to measure a basis against."""

    c: Floats
    shaking: Shaking
    history: History
    broken: tuple[int, Floats] | None = None  # as `newmark` takes it

    @classmethod
    def of(cls, full: Structure, c: Floats, shaking: Shaking) -> "Probe":
        energy = np.cumsum(np.square(shaking.acceleration).sum(axis=1))
        windows = energy[_PROBE_SAMPLES:] - energy[:-_PROBE_SAMPLES]
        start = int(windows.argmax()) if len(windows) else 0
        piece = shaking.cut(start, start + _PROBE_SAMPLES)
        # Shaking that starts at full strength would ring high modes that the record itself does not.
        ramp = np.minimum(1, np.arange(len(piece)) / 50)[:, None] if start else 1
        piece = Shaking(piece.name, piece.dt, piece.acceleration * ramp)
        return cls(c, piece, newmark(full, c, piece))

    def breaking(self, full: Structure, after: Floats) -> "Probe":
        """With the dampers breaking where they let go of the most force, which rings the high modes."""
        released = np.abs((self.c - after)[:, None] * self.history.velocities).sum(axis=0)
        broken = int(released.argmax()), after
        return replace(self, history=newmark(full, self.c, self.shaking, broken), broken=broken)

    def error(self, reduced: Structure) -> float:
        """The largest error in a peak drift, damper force or acceleration, over the largest of its kind."""
        pairs = zip(
            self._peaks(self.history),
            self._peaks(newmark(reduced, self.c, self.shaking, self.broken)),
            strict=True,
        )
        return max(
            (np.abs(ours - true).max() / true.max() for true, ours in pairs if true.any()), default=0.0
        )

    def _peaks(self, history: History) -> list[Floats]:
        moment, after = self.broken or (0, self.c)
        c = np.where(np.arange(len(self.shaking)) > moment, after[:, None], self.c[:, None])
        kinds = history.drifts, c * history.velocities, history.accelerations
        return [np.abs(kind).max(axis=1) for kind in kinds]


def reduce(full: Structure, c: Floats, shaking: Shaking) -> Reduced:
    """Modes and static shapes, grown until the design `c` under `shaking` has the full model's peaks."""
    modes = lowest_modes(full.mass, full.stiffness, _ALL_MODES)
    if modes.complete:
        basis, closed = _basis(full, modes, len(modes.omega), extra=_ALL_MODES // 2)
        if closed:
            return Reduced(full.projected(basis), modes, None)
    return _grown(full, modes, Probe.of(full, c, shaking), larger_than=0)


def refined(
    full: Structure, reduced: Reduced, c: Floats, shaking: Shaking, before: Floats | None = None
) -> Reduced:
    """The same basis with its error for another design, or a larger one if that error is too large.

    With `before`, the dampers have those coefficients until they break.
    """
    probe = (
        Probe.of(full, c, shaking) if before is None else Probe.of(full, before, shaking).breaking(full, c)
    )
    if (error := probe.error(reduced.structure)) <= STILL_GOOD:
        return replace(reduced, error=float(error))
    return _grown(full, reduced.modes, probe, reduced.structure.size)


def widened(full: Structure, reduced: Reduced) -> Reduced:
    """The basis made again, with the static shapes of the hinges that `full` has now."""
    hinges = 0 if full.hinges is None else full.hinges.shape[0]
    basis, closed = _basis(full, reduced.modes, reduced.count, extra=reduced.count // 2 + hinges)
    # A basis that is no longer exact gets a number for its error, so that `refined` is asked to measure it.
    error = reduced.error if closed else reduced.error or 0.0
    return replace(reduced, structure=full.projected(basis), error=error)


def shapes_for(full: Structure, modes: Modes) -> Floats:
    """K-orthonormal shapes: these modes, and the static shapes of the dampers and the ground."""
    return _basis(full, modes, len(modes.omega), extra=0)[0]


def _grown(full: Structure, modes: Modes, probe: Probe, larger_than: int) -> Reduced:
    for count in _MODE_COUNTS:
        if count > len(modes.omega) and not modes.complete:
            modes = lowest_modes(full.mass, full.stiffness, count)
        structure = full.projected(_basis(full, modes, count, extra=count // 2)[0])
        if (error := probe.error(structure)) <= _TOLERANCE and structure.size >= larger_than:
            break
    if not error <= _WORST_ACCEPTED:
        raise InputError(
            f"with {structure.size} shapes the reduced model still differs from the full one by {error:.1%}. "
            "Local modes hide those of the building: lump the mass at the floors, or add rigid diaphragms"
        )
    return Reduced(structure, modes, float(error), count)


def _basis(full: Structure, modes: Modes, count: int, extra: int) -> tuple[Floats, bool]:
    """K-orthonormal shapes, and whether the damping forces of any motion in them stay among them.

    To `count` modes come the static shapes of the dampers, the ground and any hinges, then up to `extra`
    shapes that damping which is not proportional to mass and stiffness calls for. A mode that none of
    those can move, as across the shaking in a symmetric plan, is left out.
    """
    solve = factorize(full.stiffness).solve
    hinges = [] if full.hinges is None else [full.hinges.T.toarray()]
    existing = [full.existing.strokes.T.toarray()] if full.existing else []
    static = solve(np.hstack([full.dampers.T.toarray(), full.load, *hinges, *existing]))
    sizes = _energy_norms(full, static)
    static = static[:, sizes > 0] / sizes[sizes > 0]
    basis = modes.shapes[:, :count] / modes.omega[:count]
    basis = basis[:, np.abs(basis.T @ (full.stiffness @ static)).max(axis=1) > _NEVER_MOVES]
    basis = np.hstack([basis, _beyond(full, basis, static)])
    most = basis.shape[1] + extra
    while True:
        # At the first mode's frequency, these are the damping forces as a share of the elastic ones.
        missing = _beyond(full, basis, solve(full.damping @ basis) * modes.omega[0])
        room = most - basis.shape[1]
        if not missing.size or not room:
            return basis, not missing.size
        basis = np.hstack([basis, missing[:, :room]])


def _beyond(full: Structure, basis: Floats, shapes: Floats) -> Floats:
    """K-orthonormal directions of what `shapes` hold outside the basis, the largest first."""
    for _ in range(2):  # the second pass removes what round-off leaves after the first
        shapes = shapes - basis @ (basis.T @ (full.stiffness @ shapes))
    energy, mix = np.linalg.eigh(shapes.T @ (full.stiffness @ shapes))
    kept = np.flatnonzero(energy > _NOTHING_NEW**2 * max(1, energy[-1]))[::-1]
    shapes = shapes @ (mix[:, kept] / np.sqrt(energy[kept]))
    return np.linalg.solve(np.linalg.cholesky(shapes.T @ (full.stiffness @ shapes)), shapes.T).T


def _energy_norms(full: Structure, shapes: Floats) -> Floats:
    return np.sqrt(np.einsum("ik,ik->k", shapes, full.stiffness @ shapes))
