"""The peaks of a batch of designs, from the few blocks that no bound rules out. Symbols are stepper.py's."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.blocks import Blocks
from fsopensees.dynamics.linear.state import State
from fsopensees.problem.responses import statics

_TILE_NUMBERS = 60_000  # responses are reduced in pieces that stay in the processor's cache
_LEAST_TILE = 128  # blocks
_PROMISING = 0.85  # the share of the highest bound from which a block is looked at first
_WORTH_A_MIDDLE = 3  # designs in a batch
_ROUND_OFF = 1e-10  # between two rows of unit length


@dataclass(frozen=True)
class Rows:
    """Responses, as multiples of fewer rows. A column's tension and compression are one row, for instance."""

    distinct: Ints  # the responses whose rows are read
    responses: Ints  # all that follow from them, in their order
    row: Ints  # (responses,) the place in `distinct` of each
    scale: Floats  # (responses,) its multiple of that row
    offsets: Floats  # (2, responses) gravity's part, above and below

    @classmethod
    def of(cls, state: State, c: Floats, responses: Ints) -> "Rows":
        pushes = state.forces * np.abs(c).max(axis=0, initial=0) * np.linalg.norm(state.velocities, axis=1)
        whole = np.hstack([state.rows, pushes])[responses]
        # Multiples of one row come together when they are sorted by their slant to any direction.
        slant = whole @ np.cos(np.arange(whole.shape[1]))
        length = np.copysign(np.linalg.norm(whole, axis=1), slant)
        length[length == 0] = 1
        order = np.argsort(slant / length, kind="stable")
        steps = np.diff(whole[order] / length[order, None], axis=0, prepend=np.inf)
        new = ~(np.linalg.norm(steps, axis=1) < _ROUND_OFF)
        leader = order[new][new.cumsum() - 1]
        order, leader = (part[np.argsort(leader, kind="stable")] for part in (order, leader))
        leaders, row = np.unique(leader, return_inverse=True)
        offsets = statics(state.responses)[:, responses[order]]
        return cls(responses[leaders], responses[order], row, length[order] / length[leader], offsets)

    def share(self, first: int, last: int) -> "Rows":
        own = slice(*np.searchsorted(self.row, [first, last]))
        parts = self.responses[own], self.row[own] - first, self.scale[own], self.offsets[:, own]
        return Rows(self.distinct[first:last], *parts)


@dataclass(frozen=True)
class Alike:
    """An array for each design of a batch, and the range of each entry over them."""

    each: Floats
    middle: Floats
    radius: Floats

    @classmethod
    def of(cls, each: Floats) -> "Alike":
        high, low = each.max(axis=0), each.min(axis=0)
        high -= low
        high /= 2
        low += high
        return cls(each, low, high)


@dataclass(frozen=True)
class BlockReader:
    """Some rows under some records. Their values in a block are W x."""

    rows: Rows
    readout: Alike  # W, (S, steps, distinct rows, width)
    records: Ints
    blocks: Blocks
    starts: Alike  # x, (S, blocks, width)

    def raise_peaks(self, peaks: Floats, threshold: Callable[[Floats], Floats]) -> None:
        """The blocks with the highest bounds go first, since their peaks then rule out most others."""
        W, x, rows, blocks = self.readout, self.starts, self.rows, self.blocks
        size, largest = np.abs(W.middle), (np.abs(x.middle) + x.radius)[blocks.by_record].T
        bounds = (size + W.radius).max(axis=0) @ largest  # (distinct rows, blocks), and -inf once it is read
        where, gravity = (slice(None), self.records[:, None], rows.responses), rows.offsets.max(axis=0)
        firsts = np.flatnonzero(np.diff(rows.row, prepend=-1))

        def needed(values: Floats) -> tuple[Ints, ...]:
            floors = (threshold(values).min(axis=0)[where[1:]] - gravity) / np.abs(rows.scale)
            floors = np.minimum.reduceat(floors, firsts, axis=1).T
            return np.nonzero(~(bounds <= np.repeat(floors, blocks.counts, axis=1)))

        def read(row: Ints, place: Ints) -> None:
            peaks[where] = np.maximum(peaks[where], self._peaks(row, place))
            bounds[row, place] = -np.inf

        def read_the_promising() -> None:
            hoped, highest = peaks.copy(), np.maximum.reduceat(bounds, blocks.firsts, axis=1)[rows.row].T
            hoped[where] = np.maximum(peaks[where], gravity + _PROMISING * np.abs(rows.scale) * highest)
            read(*needed(hoped))

        read_the_promising()
        if len(peaks) >= _WORTH_A_MIDDLE:
            # No design is far from the middle of the batch, and reading that costs as much as one of them.
            row, place = needed(peaks)
            away = size.max(axis=0) @ x.radius[blocks.by_record].T + W.radius.max(axis=0) @ largest
            nearer = np.abs(self._extremes(W.middle[None], x.middle[None], row, place)).max(axis=(0, 1))
            bounds[row, place] = np.minimum(bounds[row, place], nearer + away[row, place])
            read_the_promising()
        read(*needed(peaks))

    def _peaks(self, row: Ints, place: Ints) -> Floats:
        """In these blocks, (S, records, responses). They are -inf where there is none."""
        rows, record = self.rows, self.blocks.record[self.blocks.by_record[place]]
        highest, lowest = self._extremes(self.readout.each, self.starts.each, row, place)
        firsts = np.flatnonzero(np.diff(row * len(self.records) + record, prepend=-1))
        sides = np.full((2, len(highest), len(self.records), len(rows.distinct)), -np.inf)
        sides[:, :, record[firsts], row[firsts]] = np.maximum.reduceat([highest, -lowest], firsts, axis=2)
        sides = sides[..., rows.row] * np.abs(rows.scale)
        up, down = np.where(rows.scale > 0, sides, sides[::-1])
        return np.maximum(rows.offsets[0] + up, rows.offsets[1] + down)

    def _extremes(self, readout: Floats, starts: Floats, row: Ints, place: Ints) -> Floats:
        """The highest and the lowest of these rows, which are in order, in these blocks, (2, S, blocks)."""
        block, found = self.blocks.by_record[place], np.empty((2, len(starts), len(row)))
        tile = max(_LEAST_TILE, _TILE_NUMBERS // starts[:, 0].size)
        edges = np.union1d(np.flatnonzero(np.diff(row)) + 1, np.arange(0, len(row), tile)).tolist()
        for first, last in pairwise([*edges, len(row)]):
            y = readout[:, :, row[first]] @ starts.take(block[first:last], axis=1).swapaxes(1, 2)
            np.maximum.reduce(y, axis=1, out=found[0, :, first:last])
            np.minimum.reduce(y, axis=1, out=found[1, :, first:last])
        return found
