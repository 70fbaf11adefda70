"""The search for each response's worst moment of failure: (12) and (13) in docs/theory-nonlinear.md."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.branches import Trunk
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH
from fsopensees.problem import Response
from fsopensees.problem.acting import START

_PILOTS = 4  # first branches of each row, from which its gains are learnt
_SAFETY = 1.5  # on those gains
_LEAST_DISTANCE = 0.05  # as a share of the largest: a gain is not learnt from less
_DOUBT, _DOUBT_FALLS = 0.2, 1.5  # the least λ, and the power of the gap with which it falls
_LEADING = 0.9  # of the largest ratio of its kind, from which a response may govern a design
_NOTHING = 1e-30  # more than the force of an empty dashpot
_EXACT, _CLOSE = 1e-5, 5e-4  # the tolerances of those, and of the others


@dataclass(frozen=True)
class _Branches:
    """Each stands for the moments within half its gap."""

    rows: Ints
    moments: Ints
    gaps: Ints
    tops: Floats  # (branches, 2, responses): its peaks, and those with the doubt of a whole stride
    lasts: Ints  # (branches, responses): the last sample that mattered

    def joined(self, other: "_Branches") -> "_Branches":
        return _Branches(
            *(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self))
        )


class WorstMoments:
    """`peaks` and their `moments` are (rows, responses). Those under `floors` may be understated.

    `columns` names the reading of each response after the break. A row is left once a peak is over
    `enough`. With `in_time`, `envelope` and `owners` are the same at each sample, (rows, samples, responses).
    """

    def __init__(
        self,
        trunk: Trunk,
        responses: Sequence[Response],
        columns: Ints,
        floors: Floats | float,
        enough: Floats,
        in_time: bool,
    ) -> None:
        self._trunk, self._floors, self._enough = trunk, floors, enough
        self._columns, (rows, count) = (columns + trunk.first_column).copy(), columns.shape
        self._limits, self._averaged = (
            np.array([getattr(r, key) for r in responses]) for key in ("limit", "averaged")
        )
        kinds, self._kinds = np.unique([response.kind for response in responses], return_inverse=True)
        self._of_kind = self._kinds == np.arange(len(kinds))[:, None]
        self._statics = np.ascontiguousarray(trunk.statics[:, :count])
        self._start = np.stack(
            [own[:, chosen] for own, chosen in zip(trunk.start, columns, strict=True)]
        ).copy()
        self._begin(count, trunk.samples if in_time else 0)
        firsts = np.arange(1, trunk.samples, trunk.stride)
        self._highs = self._sizes(
            *(each.reduceat(self._start, firsts, axis=1) for each in (np.maximum, np.minimum))
        )
        self._gains, self._seen = np.zeros(self._highs.shape), np.zeros(rows, dtype=np.int64)
        self._ends = np.zeros(
            (rows, trunk.samples), dtype=np.int64
        )  # the sample that each branch has reached
        none = np.zeros(0, dtype=np.int64)
        self._branches = _Branches(none, none, none, np.zeros((0, 2, count)), none.reshape(0, count))

        self._run(*self._pilots())
        self._run(*self._strides(every=4))
        while True:
            more, beside = self._run(*self._strides()), self._neighbours()
            if not (self._run(*beside) or more or len(beside[0])):
                break

    def _begin(self, count: int, samples: int) -> None:
        """With the failure at the start, and that which comes too late to matter."""
        intact, start, peaks = (
            self._trunk.intact[:, :count],
            self._trunk.start[:, :, :count],
            self._trunk.peaks,
        )
        self.peaks = np.maximum(peaks[0, :count], peaks[1:, :count])
        self.moments = np.where(
            peaks[1:, :count] < self.peaks, self._sizes(intact, intact).argmax(axis=0), START
        )
        intact, start = intact[:samples], start[:, :samples]
        late = self._sizes(intact, intact) > self._sizes(start, start)
        self.envelope = np.where(late, intact, start).copy()
        self.owners = np.where(late, np.arange(samples)[:, None], START).copy()

    def _sizes(self, highest: Floats, lowest: Floats) -> Floats:
        return np.maximum(self._statics[0] + highest, self._statics[1] - lowest)

    def _levels(self) -> Floats:
        """(rows, responses): what a branch must exceed to matter."""
        ratios = self.peaks / self._limits
        largest = (ratios[:, None] * self._of_kind).max(axis=2)
        leading = self._averaged | (ratios >= _LEADING * largest[:, self._kinds])
        levels = np.maximum(self._floors, self.peaks * (1 + np.where(leading, _EXACT, _CLOSE)))
        return np.where((self.peaks > self._enough).any(axis=1, keepdims=True), np.inf, levels + _NOTHING)

    def _pilots(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The breaks that are farthest from a failure at the start, a little apart, for two periods."""
        trunk, distances = self._trunk, self._trunk.distances.copy()
        distances[np.isinf(self._levels()).all(axis=1)] = 0
        chosen = np.zeros(distances.shape, dtype=bool)
        for _ in range(_PILOTS):
            away = np.abs(np.arange(distances.shape[1]) - distances.argmax(axis=1)[:, None])
            chosen |= (away == 0) & (distances > 0)
            distances[away <= trunk.period // 6] = 0
        rows, strides = np.nonzero(chosen)
        return (
            rows,
            strides * trunk.stride,
            np.full(len(rows), trunk.stride),
            (strides + 2 * trunk.period) * trunk.stride,
        )

    def _strides(self, every: int = 1) -> tuple[Ints, Ints, Ints, Ints]:
        """The breaks, a stride apart, that the gains so far show could matter: (12)."""
        from fsopensees.dynamics.nonlinear.kernels.searching import reaches

        trunk, ends = self._trunk, np.zeros(self._trunk.distances.shape, dtype=np.int64)
        gains = np.maximum.accumulate(self._gains[:, ::-1], axis=1)[:, ::-1]
        trusted = np.minimum(
            np.arange(gains.shape[1]), np.maximum(self._seen - trunk.period // 2, 0)[:, None]
        )
        gains = _SAFETY * gains[np.arange(len(gains))[:, None], trusted]
        reaches(self._levels()[:, None] - self._highs, gains, trunk.distances, ends)
        rows, strides = (each[::every] for each in np.nonzero(ends))
        return (
            rows,
            strides * trunk.stride,
            np.full(len(rows), trunk.stride),
            ends[rows, strides] * trunk.stride,
        )

    def _neighbours(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The breaks on either side of each branch that could have a worse one beside it: (13)."""
        b, stride = self._branches, self._trunk.stride
        share = (b.gaps[:, None] / stride) ** _DOUBT_FALLS
        hopeful = b.tops[:, 0] + share * (b.tops[:, 1] - b.tops[:, 0]) > self._levels()[b.rows]
        k = np.flatnonzero(hopeful.any(axis=1) & (b.gaps > 1))
        b.gaps[k] = -(-b.gaps[k] // 3)
        ends = (b.lasts * hopeful)[k].max(axis=1, initial=0) + stride
        moments = np.append(b.moments[k] - b.gaps[k], b.moments[k] + b.gaps[k])
        return np.tile(b.rows[k], 2), moments, np.tile(b.gaps[k], 2), np.tile(ends, 2)

    def _run(self, rows: Ints, moments: Ints, gaps: Ints, ends: Ints) -> bool:
        """Follow these branches to their ends, unless that was done. Says whether any was asked for anew."""
        from fsopensees.dynamics.nonlinear.kernels.searching import fold

        trunk, levels = self._trunk, self._levels()
        moments, ends = moments.clip(1, trunk.samples - 1), np.minimum(ends, trunk.samples - 1)
        new = np.flatnonzero(ends > np.maximum(moments, self._ends[rows, moments]))
        new = new[np.argsort((moments - ends)[new], kind="stable")]
        new = new[np.sort(np.unique((rows * trunk.samples + moments)[new], return_index=True)[1])]
        rows, moments, steps, count = rows[new], moments[new], (ends - moments)[new], levels.shape[1]
        tops, lasts = np.zeros((len(new), 2, count)), np.zeros((len(new), count), dtype=np.int64)
        nearest = np.minimum(moments // trunk.stride, trunk.distances.shape[1] - 1)
        distances = np.maximum(
            trunk.distances[rows, nearest], _LEAST_DISTANCE * trunk.distances.max(axis=1)[rows]
        )
        doubts = np.maximum(_DOUBT, 1 / (1 + np.arange(trunk.distances.shape[1])))
        for first in range(0, len(new), WIDTH):
            k = slice(first, first + WIDTH)
            steps[k] = steps[first]
            tape = trunk.branch(rows[k], moments[k], steps[first])
            given = tape, self._columns, rows[k], moments[k], trunk.stride, self._statics, self._start, levels
            fold(*given, doubts, distances[k], self._gains, self.envelope, self.owners, tops[k], lasts[k])
        ends = np.minimum(moments + steps, trunk.samples - 1)
        self._ends[rows, moments] = ends
        np.maximum.at(self._seen, rows, (ends - moments) // trunk.stride)
        before = self.peaks.copy()
        np.maximum.at(self.peaks, rows, tops[:, 0])
        branch, response = np.nonzero((tops[:, 0] == self.peaks[rows]) & (tops[:, 0] > before[rows]))
        self.moments[rows[branch], response] = moments[branch]
        self._branches = self._branches.joined(_Branches(rows, moments, gaps[new], tops, lasts))
        return len(new) > 0
