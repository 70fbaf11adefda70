"""Ending a record early, with proof that no peak that matters is left: (8) in docs/theory-nonlinear.md."""

from collections.abc import Callable

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.nonlinear.frame import FreeFrame
from fsopensees.dynamics.nonlinear.march import March

_STRONG = 0.9  # the share of a record's energy by which its peaks have mostly been seen
_ROOM = 0.9  # the share of the energy allowed that is left to the ground, at a first try
_LEAST_STEPS = 50  # between two tries
_SAFETY = 0.999  # for Newton's tolerance


def intake(frame: FreeFrame) -> Floats | None:
    """Lᵀ C⁻¹ L, or None if some motion has no damping, so that shaking can feed it without bound."""
    sizes, shapes = np.linalg.eigh(frame.damping)
    if sizes[0] <= 1e-9 * sizes[-1]:
        return None
    load = shapes.T @ frame.load
    return load.T @ (load / sizes[:, None])


def finish(march: March, intake: Floats | None, levels: Callable[[], Floats]) -> None:
    """Advance until no reading can exceed `levels()` (lanes, readings) any more.

    Dashpots only take energy out. The ground adds at most what the frame's own damping cannot take out
    at once, and a displacement needs energy.
    """
    reach = march.matrices.readings.reach
    if intake is None or not np.isfinite(reach).all():
        return march.advance(march.steps)
    added = march.matrices.step.h / 16 * (march.ground * (intake @ march.ground)).sum(axis=1)
    left = np.vstack([np.cumsum(added[::-1], axis=0)[::-1], np.zeros(added.shape[1])])

    def first_within(energy: Floats) -> int:
        return int((~(left <= energy)).sum(axis=0).max())

    march.advance(march.lanes.breaks.max() + 1)  # a dashpot can give energy back in the step of its break
    march.advance(first_within((1 - _STRONG) * left[0]))
    allowed = _SAFETY * np.square(levels()[:, reach > 0] / reach[reach > 0]).min(axis=1, initial=np.inf)
    march.advance(first_within(_ROOM * allowed))
    while march.done < march.steps and not (march.energy + left[march.done] <= allowed).all():
        march.advance(march.done + max(_LEAST_STEPS, march.steps // 40))
