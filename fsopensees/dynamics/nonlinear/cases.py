"""What each lane of a march is given: its record, and its dashpots before and after some of them fail."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.kernels.packing import pack, packed
from fsopensees.dynamics.nonlinear.step import StepMatrices
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting
from fsopensees.problem.acting import START


@dataclass(frozen=True)
class Coefficients:
    """An `Acting` with the building's existing dashpots, which follow the locations."""

    before: Floats  # (rows, dashpots); the same as `after` in a row that fails at the start
    after: Floats
    moments: Ints

    @classmethod
    def of(cls, acting: Acting, existing: Floats) -> "Coefficients":
        before, own = np.where(acting.moments[:, None] == START, acting.c, acting.before), existing[None]
        before, after = (np.hstack([c, own.repeat(len(c), axis=0)]) for c in (before, acting.c))
        return cls(before, after, acting.moments)

    def used(self, rows: Ints | slice = slice(None)) -> Ints:
        """The dashpots that act at some time in one of these rows."""
        return np.flatnonzero(self.before[rows].any(axis=0) | self.after[rows].any(axis=0))


@dataclass(frozen=True)
class Lanes:
    designs: Ints  # the row of each lane, and its record, by which an error names it
    records: Ints
    firsts: Ints  # the step of its record that is the march's first; negative if the record starts later
    ground: Floats  # (steps, D, lanes): a[k] + a[k + 1]
    laws: Floats  # (dashpots, LAW, lanes)
    breaks: Ints  # the step of the march from which a lane has the `later` laws, or 0 if it never has
    later: Floats

    @classmethod
    def whole(
        cls,
        matrices: StepMatrices,
        c: Coefficients,
        designs: Ints,
        shakings: Sequence[Shaking] | Mapping[int, Shaking],
        records: Ints,
    ) -> "Lanes":
        """Lane k has the row designs[k] under shakings[records[k]].

        A shorter record starts later, so that no step lies beyond its end.
        """
        step = matrices.step
        sums = {record: inputs(shakings[record], step.h) for record in set(records.tolist())}
        lengths = np.array([len(sums[record]) for record in records.tolist()])
        ground, firsts = packed(lengths.max(), step.frame.load.shape[1]), lengths - lengths.max()
        for record, own in sums.items():
            ground[len(ground) - len(own) :, :, records == record] = own[:, :, None]
        laws, breaks = pack(step.laws(c.before[designs], matrices.dashpots)), c.moments[designs]
        if not breaks.any():
            return cls(designs, records, firsts, ground, laws, breaks, laws)
        parts = np.array([round(shakings[record].dt / step.h) for record in records.tolist()])
        breaks, later = (
            np.where(breaks, breaks * parts - firsts, 0),
            step.laws(c.after[designs], matrices.dashpots),
        )
        return cls(designs, records, firsts, ground, laws, breaks, pack(later))


def inputs(shaking: Shaking, h: float) -> Floats:
    """a[k] + a[k + 1] for each step of length h, with the record taken as straight between its samples."""
    a, parts = shaking.acceleration, round(shaking.dt / h)
    along = (2 * np.arange(parts)[:, None] + 1) / parts
    return ((2 - along) * a[:-1, None] + along * a[1:, None]).reshape(-1, a.shape[1])
