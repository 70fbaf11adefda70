"""Exact peaks of many designs under many ground motions, streamed over all cores."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.energy import squared_steps
from fsopensees.dynamics.linear.reading import Alike, BlockReader, Rows
from fsopensees.dynamics.linear.state import State
from fsopensees.dynamics.linear.stepper import Stepper
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import AnalysisError
from fsopensees.problem import Receiver, Threshold
from fsopensees.threads import cores, in_threads, one_blas_thread

_BUNDLE_SAMPLES = 100_000  # records are stepped together up to this many samples
_BATCH_NUMBERS = 5_000_000  # a batch of designs holds about this many numbers at a time
_ALIKE, _LEAST_ROWS = 6, 48  # many rows are read in shares, to leave room for so many designs in a batch
_MOST_THREADS = 8


def sweep(
    state: State, c: Floats, shakings: Sequence[Shaking], receive: Receiver, threshold: Threshold
) -> None:
    """`Analyser.sweep`, for the designs `c` and the rows of the state."""
    bundles = [(np.array(part), Blocks.of([shakings[k] for k in part])) for part in _bundles(shakings)]
    summed = np.array([response.kind == "energy" for response in state.responses], dtype=bool)
    places = np.array([response.place for response in state.responses])
    rows = Rows.of(state, c, np.flatnonzero(~summed))
    count, width = len(rows.distinct), state.size + LENGTH * state.structure.load.shape[1]
    stepped = width * max(len(blocks.inputs) for _, blocks in bundles)
    # Long records get more room, or too few histories would share each turn of the sequential loop.
    longest = width * max(len(blocks.widths) for _, blocks in bundles)
    room = min(max(_BATCH_NUMBERS, 32 * longest), 4 * _BATCH_NUMBERS)
    most = max(_LEAST_ROWS, (room // _ALIKE - stepped) // (width * LENGTH))
    at_once = math.ceil(count / math.ceil(count / most)) if count else 1
    shares = [rows.share(first, first + at_once) for first in range(0, count, at_once)]
    threads = min(cores(), _MOST_THREADS)
    turns = math.ceil(len(c) * (stepped + width * LENGTH * max(at_once, summed.sum())) / room / threads)
    size = max(1, math.ceil(len(c) / max(turns * threads, 1)))  # so that the threads finish together

    def work(first: int) -> None:
        batch = slice(first, first + size)
        peaks, own = np.zeros((len(c[batch]), len(shakings), len(state.rows))), state.rows_of(c[batch])
        stepper = lru_cache(1)(partial(Stepper, state, c[batch]))

        @lru_cache(1)
        def readout(dt: float, share: int) -> Alike:
            return Alike.of(stepper(dt).readout(own[:, shares[share].distinct], LENGTH))

        for members, blocks in bundles:
            dt = shakings[members[0]].dt
            starts = Alike.of(stepper(dt).starts(blocks))
            if summed.any():
                squares = squared_steps(stepper(dt), state.rows[summed], blocks, starts.each)
                peaks[:, members[:, None], summed] = squares * c[batch, None][:, :, places[summed]] / dt
            for k, share in enumerate(shares):
                reader = BlockReader(share, readout(dt, k), members, blocks, starts)
                reader.raise_peaks(peaks, partial(threshold, batch))
        if not np.isfinite(peaks).all():
            raise AnalysisError("a response is not finite; check the units of the model and of c_max")
        receive(batch, peaks)

    with one_blas_thread():
        in_threads(work, range(0, len(c), size), threads)


def _bundles(shakings: Sequence[Shaking]) -> list[list[int]]:
    """Records of equal step, a bounded number of samples at a time."""
    bundles: list[list[int]] = []
    samples = 0
    for k in sorted(range(len(shakings)), key=lambda k: shakings[k].dt):
        samples += len(shakings[k])
        if not bundles or shakings[bundles[-1][0]].dt != shakings[k].dt or samples > _BUNDLE_SAMPLES:
            bundles.append([])
            samples = len(shakings[k])
        bundles[-1].append(k)
    return bundles
