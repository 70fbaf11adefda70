"""Ground motions of one time step, cut into blocks for the engine."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.structure import Shaking

LENGTH = 32  # steps in a block, a power of two


@dataclass(frozen=True)
class Blocks:
    """Every record's first block, then every second block, and so on, with the longest record first.

    A record is padded at its start, where the structure is at rest, so no step lies beyond its end.
    """

    inputs: Floats  # (blocks, LENGTH * D): a[k] + a[k + 1] for each step
    widths: list[int]  # how many records have a first block, a second, ...
    record: Ints  # (blocks,) the record that each belongs to
    by_record: Ints  # (blocks,) the order that puts each record's blocks together
    counts: Ints  # (records,) how many blocks each has

    @classmethod
    def of(cls, shakings: Sequence[Shaking]) -> "Blocks":
        inputs = [_padded(shaking.acceleration) for shaking in shakings]
        counts = np.array([len(blocks) for blocks in inputs])
        record = np.repeat(np.arange(len(counts)), counts)
        place = np.concatenate([np.arange(count) for count in counts])
        order = np.lexsort((record, -counts[record], place))
        widths = np.bincount(place).tolist()
        return cls(np.concatenate(inputs)[order], widths, record[order], np.argsort(order), counts)

    @property
    def firsts(self) -> Ints:
        """Where each record begins in the order `by_record`."""
        return self.counts.cumsum() - self.counts


def _padded(ground: Floats) -> Floats:
    samples, directions = ground.shape
    sums = np.zeros((samples + -samples % LENGTH, directions))
    sums[-samples:-1] = ground[:-1] + ground[1:]
    return sums.reshape(-1, LENGTH * directions)
