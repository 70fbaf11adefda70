"""Exact peaks of many designs under many ground motions, streamed over all cores."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.stepper import Stepper
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.errors import AnalysisError
from fsopensees.problem import Keep, Matter
from fsopensees.threads import cores, one_blas_thread

_BUNDLE_SAMPLES = 100_000  # records are stepped together up to this many samples
_BATCH_NUMBERS = 4_000_000  # a batch of designs holds about this many numbers at a time
_TILE_NUMBERS = 60_000  # responses are reduced in pieces that stay in the processor's cache
_MOST_THREADS = 8


def sweep(
    structure: Structure, c: Floats, rows: Floats, shakings: Sequence[Shaking], keep: Keep, matter: Matter
) -> None:
    """`Analyser.sweep`, for the designs `c` and for `rows` of the state."""
    bundles = [(members, Blocks.of([shakings[k] for k in members])) for members in _bundles(shakings)]
    width = structure.state_size + LENGTH * structure.load.shape[1]
    stepped = width * max(len(blocks.inputs) for _, blocks in bundles)
    # Long records get more room, or too few designs would share each turn of the sequential loop.
    room = min(max(_BATCH_NUMBERS, 32 * stepped), 5 * _BATCH_NUMBERS)
    threads = min(cores(), _MOST_THREADS)
    turns = math.ceil(len(c) * (stepped + width * LENGTH * len(rows)) / room / threads)
    size = max(1, math.ceil(len(c) / max(turns * threads, 1)))  # so that the threads finish together

    def work(first: int) -> None:
        batch = slice(first, first + size)
        peaks = np.zeros((len(c[batch]), len(shakings), len(rows)))
        dt = None
        for members, blocks in bundles:
            if shakings[members[0]].dt != dt:
                dt = shakings[members[0]].dt
                stepper = Stepper(structure, c[batch], dt)
                readout = stepper.readout(rows)
                envelope = np.abs(readout).max(axis=2)
            starts = stepper.starts(blocks)
            reached = np.abs(readout[:, :, 0] @ starts.swapaxes(1, 2))
            peaks[:, members] = blocks.largest(reached).swapaxes(1, 2)
            # In a block, |W x| <= max|W| |x|: one whose bound does not matter is skipped, with proof.
            bounds = np.abs(starts) @ envelope.swapaxes(1, 2)
            needed = ~(bounds <= matter(batch, peaks)[:, members][:, blocks.record]).all(axis=2)
            _fill(reached, needed, readout, starts)
            peaks[:, members] = blocks.largest(reached).swapaxes(1, 2)
        if not np.isfinite(peaks).all():
            raise AnalysisError("a response is not finite; check the units of the model and of c_max")
        keep(batch, peaks)

    with one_blas_thread(), ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, range(0, len(c), size)))


def _fill(reached: Floats, needed: Bools, readout: Floats, starts: Floats) -> None:
    """Put the largest |response| of each needed block into `reached` (S, O, blocks)."""
    _, rows, _, width = readout.shape
    tile = max(LENGTH, _TILE_NUMBERS // (rows * LENGTH))
    for d, blocks in enumerate(map(np.flatnonzero, needed)):
        for first in range(0, len(blocks), tile):
            some = blocks[first : first + tile]
            y = readout[d].reshape(-1, width) @ starts[d, some].T
            reached[d][:, some] = np.abs(y, out=y).reshape(rows, LENGTH, -1).max(axis=1)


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
