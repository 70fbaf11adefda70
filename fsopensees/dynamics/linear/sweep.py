"""Exact peaks of many designs under many ground motions, streamed over all cores."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.energy import squared_steps
from fsopensees.dynamics.linear.state import State
from fsopensees.dynamics.linear.stepper import Stepper
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import AnalysisError
from fsopensees.problem import Receiver, Threshold
from fsopensees.problem.responses import statics
from fsopensees.threads import cores, in_threads, one_blas_thread

_BUNDLE_SAMPLES = 100_000  # records are stepped together up to this many samples
_BATCH_NUMBERS = 5_000_000  # a batch of designs holds about this many numbers at a time
_TILE_NUMBERS = 60_000  # responses are reduced in pieces that stay in the processor's cache
_LEAST_TILE = 128  # blocks
_PROMISING = 0.85  # the share of the highest bound from which a block is looked at first
_MOST_THREADS = 8


def sweep(
    state: State, c: Floats, shakings: Sequence[Shaking], receive: Receiver, threshold: Threshold
) -> None:
    """`Analyser.sweep`, for the designs `c` and the rows of the state."""
    bundles = [(members, Blocks.of([shakings[k] for k in members])) for members in _bundles(shakings)]
    width = state.size + LENGTH * state.structure.load.shape[1]
    stepped = width * max(len(blocks.inputs) for _, blocks in bundles)
    # Long records get more room, or too few histories would share each turn of the sequential loop.
    longest = width * max(len(blocks.widths) for _, blocks in bundles)
    room = min(max(_BATCH_NUMBERS, 32 * longest), 4 * _BATCH_NUMBERS)
    threads = min(cores(), _MOST_THREADS)
    turns = math.ceil(len(c) * (stepped + width * LENGTH * len(state.rows)) / room / threads)
    size = max(1, math.ceil(len(c) / max(turns * threads, 1)))  # so that the threads finish together
    summed = np.array([response.kind == "energy" for response in state.responses])
    places, offsets = np.array([response.place for response in state.responses]), statics(state.responses)

    def work(first: int) -> None:
        batch = slice(first, first + size)
        peaks = np.zeros((len(c[batch]), len(shakings), len(state.rows)))
        dt = None
        for members, blocks in bundles:
            if shakings[members[0]].dt != dt:
                dt = shakings[members[0]].dt
                stepper = Stepper(state, c[batch], dt)
                readout = stepper.readout(state.rows_of(c[batch]), LENGTH)
                envelope = _envelope(readout.reshape(-1, *readout.shape[2:]))
            starts = stepper.starts(blocks)
            # In a block, |W x| <= max|W| max|x| for the whole batch, whose designs are much alike.
            bounds = (envelope @ _envelope(starts).T)[:, blocks.by_record]  # (O, blocks)
            bounds += offsets.max(axis=0)[:, None]
            if summed.any():
                squares = squared_steps(stepper, state.rows[summed], blocks, starts)
                energies = squares * c[batch, None][:, :, places[summed]] / shakings[members[0]].dt
                peaks[:, np.array(members)[:, None], summed], bounds[summed] = energies, 0
            hoped = peaks.copy()
            hoped[:, members] = _PROMISING * np.maximum.reduceat(bounds, blocks.firsts, axis=1).T
            # The blocks with the highest bounds go first, since their peaks then rule out most others.
            for values in (hoped, peaks):
                floors = threshold(batch, values)[:, members].min(axis=0).T
                needed = ~(bounds <= np.repeat(floors, blocks.counts, axis=1))
                _raise(peaks, np.array(members), needed, blocks, readout, starts, offsets)
                bounds[needed] = 0
        if not np.isfinite(peaks).all():
            raise AnalysisError("a response is not finite; check the units of the model and of c_max")
        receive(batch, peaks)

    with one_blas_thread():
        in_threads(work, range(0, len(c), size), threads)


def _envelope(stack: Floats) -> Floats:
    """The largest magnitude along the first axis."""
    return np.maximum(stack.max(axis=0), -stack.min(axis=0))


def _raise(
    peaks: Floats,
    members: Ints,
    needed: Bools,
    blocks: Blocks,
    readout: Floats,
    starts: Floats,
    offsets: Floats,
) -> None:
    """Raise the peaks of the records `members` to those of the blocks that each row needs."""
    row, place = np.nonzero(needed)
    block = blocks.by_record[place]
    heights = np.empty((len(starts), len(row)))
    tile = max(_LEAST_TILE, _TILE_NUMBERS // starts[:, 0].size)
    edges = np.union1d(np.flatnonzero(np.diff(row)) + 1, np.arange(0, len(row), tile)).tolist()
    for first, last in pairwise([*edges, len(row)]):
        y = readout[:, :, row[first]] @ starts.take(block[first:last], axis=1).swapaxes(1, 2)
        above, below = offsets[:, row[first]]
        if above or below:
            np.maximum(above + y.max(axis=1), below - y.min(axis=1), out=heights[:, first:last])
        else:
            np.abs(y, out=y).max(axis=1, out=heights[:, first:last])
    record = members[blocks.record[block]]
    firsts = np.flatnonzero(np.diff(row * peaks.shape[1] + record, prepend=-1))
    where = slice(None), record[firsts], row[firsts]
    peaks[where] = np.maximum(peaks[where], np.maximum.reduceat(heights, firsts, axis=1))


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
