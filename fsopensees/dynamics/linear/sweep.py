"""Exact peaks of many designs under many ground motions, streamed over all cores."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from fsopensees.arrays import Floats, Ints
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
_ALIKE, _WORTH_A_MIDDLE = 6, 3  # designs that a batch should have, and from which its middle is read
_LEAST_ROWS = 48


def sweep(
    state: State, c: Floats, shakings: Sequence[Shaking], receive: Receiver, threshold: Threshold
) -> None:
    """`Analyser.sweep`, for the designs `c` and the rows of the state."""
    bundles = [
        (np.array(members), Blocks.of([shakings[k] for k in members])) for members in _bundles(shakings)
    ]
    width = state.size + LENGTH * state.structure.load.shape[1]
    stepped = width * max(len(blocks.inputs) for _, blocks in bundles)
    # Long records get more room, or too few histories would share each turn of the sequential loop.
    longest = width * max(len(blocks.widths) for _, blocks in bundles)
    room = min(max(_BATCH_NUMBERS, 32 * longest), 4 * _BATCH_NUMBERS)
    # Many rows are read a share at a time, which leaves room for several designs in a batch.
    most_rows = max(_LEAST_ROWS, (room // _ALIKE - stepped) // (width * LENGTH))
    shares = np.array_split(np.arange(len(state.rows)), math.ceil(len(state.rows) / most_rows) or 1)
    threads = min(cores(), _MOST_THREADS)
    turns = math.ceil(len(c) * (stepped + width * LENGTH * len(shares[0])) / room / threads)
    size = max(1, math.ceil(len(c) / max(turns * threads, 1)))  # so that the threads finish together
    summed = np.array([response.kind == "energy" for response in state.responses])
    places, offsets = np.array([response.place for response in state.responses]), statics(state.responses)
    shares = [share[~summed[share]] for share in shares if not summed[share].all()]

    def work(first: int) -> None:
        batch = slice(first, first + size)
        peaks, rows = np.zeros((len(c[batch]), len(shakings), len(state.rows))), state.rows_of(c[batch])
        stepper = lru_cache(1)(partial(Stepper, state, c[batch]))
        readout = lru_cache(1)(lambda dt, k: _Alike.of(stepper(dt).readout(rows[:, shares[k]], LENGTH)))
        for members, blocks in bundles:
            dt = shakings[members[0]].dt
            starts = _Alike.of(stepper(dt).starts(blocks))
            if summed.any():
                squares = squared_steps(stepper(dt), state.rows[summed], blocks, starts.each)
                peaks[:, members[:, None], summed] = squares * c[batch, None][:, :, places[summed]] / dt
            for k, share in enumerate(shares):
                reading = _Reading(readout(dt, k), starts, offsets[:, share], blocks, members, share)
                reading.raise_peaks(peaks, partial(threshold, batch))
        if not np.isfinite(peaks).all():
            raise AnalysisError("a response is not finite; check the units of the model and of c_max")
        receive(batch, peaks)

    with one_blas_thread():
        in_threads(work, range(0, len(c), size), threads)


@dataclass(frozen=True)
class _Alike:
    """An array for each design of a batch, and the range of each entry over them."""

    each: Floats
    middle: Floats
    radius: Floats

    @classmethod
    def of(cls, each: Floats) -> "_Alike":
        high, low = each.max(axis=0), each.min(axis=0)
        high -= low
        high /= 2
        low += high
        return cls(each, low, high)


@dataclass(frozen=True)
class _Reading:
    """Some rows under some records. A block's responses are W x, and most blocks are ruled out by a bound."""

    readout: _Alike  # W, (S, steps, O, width)
    starts: _Alike  # x, (S, blocks, width)
    offsets: Floats  # (2, O)
    blocks: Blocks
    records: Ints
    rows: Ints

    def raise_peaks(self, peaks: Floats, threshold: Callable[[Floats], Floats]) -> None:
        """The blocks with the highest bounds go first, since their peaks then rule out most others."""
        W, x, order = self.readout, self.starts, self.blocks.by_record
        size, spread = np.abs(W.middle).max(axis=0), W.radius.max(axis=0)
        largest = (np.abs(x.middle) + x.radius)[order]
        bounds = (np.abs(W.middle) + W.radius).max(axis=0) @ largest.T + self.offsets.max(axis=0)[:, None]
        where = slice(None), self.records[:, None], self.rows

        def needed(values: Floats) -> tuple[Ints, Ints]:
            floors = threshold(values)[where].min(axis=0).T
            row, place = np.nonzero(~(bounds <= np.repeat(floors, self.blocks.counts, axis=1)))
            return row, place

        def read(row: Ints, place: Ints) -> None:
            heights, record = self._heights(W.each, x.each, row, place), self.blocks.record[order[place]]
            firsts = np.flatnonzero(np.diff(row * len(self.records) + record, prepend=-1))
            own = slice(None), self.records[record[firsts]], self.rows[row[firsts]]
            peaks[own] = np.maximum(peaks[own], np.maximum.reduceat(heights, firsts, axis=1))
            bounds[row, place] = 0

        def read_the_promising() -> None:
            hoped, highest = peaks.copy(), np.maximum.reduceat(bounds, self.blocks.firsts, axis=1)
            hoped[where] = np.maximum(peaks[where], _PROMISING * highest.T)
            read(*needed(hoped))

        read_the_promising()
        if len(peaks) >= _WORTH_A_MIDDLE:
            # No design is far from the middle of the batch, and reading that costs as much as one of them.
            row, place = needed(peaks)
            away = size @ x.radius[order].T + spread @ largest.T
            nearer = self._heights(W.middle[None], x.middle[None], row, place)[0] + away[row, place]
            bounds[row, place] = np.minimum(bounds[row, place], nearer)
            read_the_promising()
        read(*needed(peaks))

    def _heights(self, readout: Floats, starts: Floats, row: Ints, place: Ints) -> Floats:
        """Each design's peak of these rows, which are in order, in these blocks."""
        block, heights = self.blocks.by_record[place], np.empty((len(starts), len(row)))
        tile = max(_LEAST_TILE, _TILE_NUMBERS // starts[:, 0].size)
        edges = np.union1d(np.flatnonzero(np.diff(row)) + 1, np.arange(0, len(row), tile)).tolist()
        for first, last in pairwise([*edges, len(row)]):
            y = readout[:, :, row[first]] @ starts.take(block[first:last], axis=1).swapaxes(1, 2)
            above, below = self.offsets[:, row[first]]
            if above or below:
                np.maximum(above + y.max(axis=1), below - y.min(axis=1), out=heights[:, first:last])
            else:
                np.abs(y, out=y).max(axis=1, out=heights[:, first:last])
        return heights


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
