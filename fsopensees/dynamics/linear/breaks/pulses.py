"""What a failed building does under the force that its dampers let go. Symbols are those of stepper.py."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.linear.blocks import LENGTH
from fsopensees.dynamics.linear.state import State
from fsopensees.dynamics.linear.stepper import Stepper, doubled
from fsopensees.problem import Acting, Response, each

_NOTHING = 1e-100  # numbers that decay far below this slow the processor down


@dataclass(frozen=True)
class Losses:
    """The F dampers that fail in each of S rows. A row with fewer is filled up with losses of zero."""

    locations: Ints  # (S, F)
    amounts: Floats  # (S, F) of their coefficients

    @classmethod
    def of(cls, acting: Acting) -> "Losses":
        lost = acting.before - acting.c
        locations = np.argsort(lost == 0, axis=1, kind="stable")[:, : np.count_nonzero(lost, axis=1).max()]
        return cls(locations, np.take_along_axis(lost, locations, axis=1))


def with_velocities(acting: Acting, responses: Sequence[Response]) -> tuple[tuple[Response, ...], Ints]:
    """The responses and then the velocities of the dampers that fail, with each location's place in those."""
    failing = ((acting.before != acting.c) & (acting.moments != 0)[:, None]).any(axis=0)
    places = len(responses) + np.maximum(failing.cumsum() - 1, 0)
    return (*responses, *each("velocity", np.flatnonzero(failing))), places


def severed(acting: Acting, responses: Sequence[Response]) -> Bools:
    """(S, O): the velocity of a damper that is lost whole, which is taken as zero once it has broken.

    Without mass or damping to hold it, Newmark's rule would have it change sign in every step for ever.
    """
    lost, found = (acting.c == 0) & (acting.before > 0), np.zeros((len(acting), len(responses)), dtype=bool)
    for k, response in enumerate(responses):
        if response.kind == "velocity":
            found[:, k] = lost[:, response.place]
    return found


def pulses(state: State, stepper: Stepper, c: Floats, losses: Losses, count: int, samples: int) -> Floats:
    """w of (7), as (S, count, F, whole blocks of lags), for the state's first `count` responses."""
    rows, blocks = state.rows_of(c)[:, :count], -(-samples // LENGTH)
    (designs, failing), size = losses.locations.shape, state.size
    across = state.structure.dampers[losses.locations] * losses.amounts[:, :, None]
    kicks = across @ stepper.push.swapaxes(1, 2)
    # A force at one sample acts in the steps on both sides of it. The first block is summed apart.
    later = kicks + kicks @ stepper.transposed[0]
    for power in stepper.transposed[:-1]:
        later = later @ power
    leaps = [stepper.transposed[-1]]
    while 2 ** len(leaps) < blocks:
        leaps.append(leaps[-1] @ leaps[-1])
    far = np.concatenate([kicks, doubled(later, leaps, blocks)[:, :-failing]], axis=1)
    far[np.abs(far) < _NOTHING] = 0
    far = far.reshape(designs, blocks, failing, size).swapaxes(1, 2).reshape(designs, 1, -1, size)
    near = doubled(rows, stepper.powers, LENGTH).reshape(designs, LENGTH, count, size).transpose(0, 2, 3, 1)
    found = (far @ np.ascontiguousarray(near)).reshape(designs, count, failing, -1)
    found[..., 1:LENGTH] += found[..., : LENGTH - 1].copy()
    found[..., 0] -= (state.forces[:count].T[losses.locations] * losses.amounts[:, :, None]).swapaxes(1, 2)
    return found
