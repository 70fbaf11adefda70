"""From the peaks with dampers failed at the start, to those with them failing at their moments."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.linear.blocks import LENGTH
from fsopensees.dynamics.linear.breaks.energy import absorbed, hardest_moments
from fsopensees.dynamics.linear.breaks.pulses import Losses, pulses, severed, with_velocities
from fsopensees.dynamics.linear.breaks.series import BreakSeries
from fsopensees.dynamics.linear.run import Prepared, Run
from fsopensees.dynamics.linear.state import State
from fsopensees.dynamics.linear.stepper import Stepper
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, Response, Threshold
from fsopensees.problem.acting import ANY_MOMENT
from fsopensees.problem.responses import statics

_KEPT_NUMBERS = 40_000_000  # of intact histories, each of which holds about a state for every eighth sample
_BATCH_NUMBERS = 5_000_000  # of pulses
_PIECE_NUMBERS = 200_000  # of the pulses that are transformed together
_JUST_UNDER = 1 - 1e-9  # so that a peak which no failure raises is credited to the intact scenario
_MORE_ENERGY = 1.25  # over that of the first or the last moment, at most; the paper's frame shows 1.05


@dataclass(frozen=True)
class _Intact:
    """One design under one record: its responses, and then the velocities of the dampers that fail."""

    run: Run
    samples: int
    highest: Floats  # (O, blocks) the largest size in each block, with gravity
    sums: Floats  # (O, blocks) of the magnitudes in each block
    peaks: Floats  # (O,)


@dataclass(frozen=True)
class _Rows:
    """Some failures of one design, at one time step."""

    acting: Acting
    cut: Bools  # (S, O) of `severed`
    moving: Ints  # (S, F) which of the intact responses is each failing damper's velocity
    pulses: Floats  # (S, O, F, lags)
    tops: Floats

    def series(self, intact: _Intact, ends: Ints) -> Iterator[tuple[Ints, Ints, BreakSeries]]:
        """The responses that are wanted up to the samples `ends` (S, O), in pieces of like length."""
        order = np.argsort(-ends, axis=None, kind="stable")[: np.count_nonzero(ends)]
        while len(order):
            samples = int(ends.flat[order[0]])
            piece, order = np.split(order, [1 + _PIECE_NUMBERS // (samples * self.moving.shape[1])])
            row, response = np.divmod(piece, ends.shape[1])
            read, places = np.unique(np.append(response, self.moving), return_inverse=True)
            values, moving = intact.run.rows(0, read, samples), places[len(row) :].reshape(self.moving.shape)
            own, w = values[places[: len(row)]], self.pulses[row, response, :, :samples]
            yield row, response, BreakSeries(own, w, row, values[moving])


class Breaks:
    """`state_of` gives the state that reads some responses, with all the dampers of `acting`."""

    def __init__(
        self,
        state_of: Callable[[tuple[Response, ...]], State],
        acting: Acting,
        responses: Sequence[Response],
        shakings: Sequence[Shaking],
    ) -> None:
        self._acting, self._shakings, self._count = acting, shakings, len(responses)
        asked, self._velocities = with_velocities(acting, responses)
        self._failed, self._whole = state_of(tuple(responses)), state_of(asked)
        self._statics, self._severed = statics(asked), severed(acting, responses)
        self._summed = np.array([response.kind == "energy" for response in responses])
        self._places = np.array([response.place for response in responses])
        self._longest = max(map(len, shakings))
        each = np.mean([len(shaking) for shaking in shakings]) * (self._whole.size + len(asked)) / 8
        self._prepared = lru_cache(8)(self._new_prepared)
        self._intact = lru_cache(max(1, int(_KEPT_NUMBERS / each)))(self._new_intact)

    def peaks(self, batch: slice, from_the_start: Floats, threshold: Threshold) -> Floats:
        """Those of a batch of rows, (rows, records, responses), exact above the threshold."""
        acting, peaks = self._acting[batch], from_the_start.copy()
        designs: dict[bytes, list[int]] = {}
        for row in np.flatnonzero(acting.moments).tolist():
            designs.setdefault(acting.before[row].tobytes(), []).append(row)
        peaks[acting.moments > 0] = 0
        for design, rows in designs.items():
            whenever = np.array(rows)[acting.moments[rows] == ANY_MOMENT]
            intact = [self._intact(design, k).peaks[: self._count] for k in range(len(self._shakings))]
            peaks[whenever] = np.maximum(peaks[whenever], _JUST_UNDER * np.array(intact))
        floors = np.maximum(threshold(batch, peaks), peaks)
        failing = np.count_nonzero(acting.before != acting.c, axis=1).max()
        size = max(1, _BATCH_NUMBERS // max(1, self._count * failing * self._longest))
        for design, rows in designs.items():
            for some in (rows[first : first + size] for first in range(0, len(rows), size)):
                found = peaks[some]
                self._raise(found, floors[some], design, acting[some], self._severed[batch][some])
                peaks[some] = found
        return peaks

    def _raise(self, peaks: Floats, floors: Floats, design: bytes, acting: Acting, cut: Bools) -> None:
        losses = Losses.of(acting)
        for dt in dict.fromkeys(shaking.dt for shaking in self._shakings):
            records = [k for k, shaking in enumerate(self._shakings) if shaking.dt == dt]
            samples = max(len(self._shakings[k]) for k in records)
            w = pulses(
                self._failed, Stepper(self._failed, acting.c, dt), acting.c, losses, self._count, samples
            )
            rows = _Rows(acting, cut, self._velocities[losses.locations], w, _tops(w))
            for record in records:
                intact, found, least = self._intact(design, record), peaks[:, record], floors[:, record]
                self._at_any_moment(found, least, rows, intact)
                self._at_their_own(found, rows, intact)
                self._of_energy(found, least, rows, intact, dt)

    def _at_any_moment(self, peaks: Floats, floors: Floats, rows: _Rows, intact: _Intact) -> None:
        bounds = intact.highest[: self._count] + _reach(rows.tops, intact.sums[rows.moving])
        searched = (rows.acting.moments == ANY_MOMENT)[:, None] & ~rows.cut & ~self._summed
        over = searched[:, :, None] & (bounds > floors[:, :, None])
        ends = np.minimum(LENGTH * (over * np.arange(1, over.shape[2] + 1)).max(axis=2), intact.samples)
        for row, response, series in rows.series(intact, ends):
            crests = series.crests(series.from_the_start, self._statics[:, response], floors[row, response])
            np.maximum.at(peaks, (row[crests.series], response[crests.series]), crests.sizes)

    def _at_their_own(self, peaks: Floats, rows: _Rows, intact: _Intact) -> None:
        moments = rows.acting.moments
        for row, response, series in rows.series(
            intact, intact.samples * np.outer(moments > 0, ~self._summed)
        ):
            values = series.at(moments)
            values[rows.cut[row, response, None] & (np.arange(intact.samples) > moments[row, None])] = 0
            peaks[row, response] = _sizes(values, self._statics[:, response]).max(axis=1)

    def _of_energy(self, peaks: Floats, floors: Floats, rows: _Rows, intact: _Intact, dt: float) -> None:
        wanted = (rows.acting.moments > 0)[:, None] | (_MORE_ENERGY * peaks > floors)
        for row, response, strokes in rows.series(intact, intact.samples * (wanted & self._summed)):
            energies = _energies(strokes, rows.acting, self._places[response], dt)
            peaks[row, response] = np.maximum(peaks[row, response], energies)

    def _new_prepared(self, design: bytes, dt: float) -> Prepared:
        return Prepared(self._whole, np.frombuffer(design)[None], dt)

    def _new_intact(self, design: bytes, record: int) -> _Intact:
        shaking = self._shakings[record]
        run, firsts = Run(self._prepared(design, shaking.dt), shaking), np.arange(0, len(shaking), LENGTH)
        values = np.ascontiguousarray(run.values()[0])
        highest = np.maximum.reduceat(_sizes(values, self._statics), firsts, axis=1)
        peaks, summed = highest.max(axis=1), np.flatnonzero(self._summed)
        squares = (np.diff(values[summed]) ** 2).sum(axis=1)
        peaks[summed] = np.frombuffer(design)[self._places[summed]] * squares / shaking.dt
        return _Intact(run, len(shaking), highest, np.add.reduceat(np.abs(values), firsts, axis=1), peaks)


def _sizes(values: Floats, offsets: Floats) -> Floats:
    return np.maximum(offsets[0, :, None] + values, offsets[1, :, None] - values).clip(0)


def _tops(w: Floats) -> Floats:
    """(S, O, F, blocks): the largest pulse between any two samples that lie so many blocks apart."""
    tops = np.maximum.reduceat(np.abs(w), np.arange(0, w.shape[3], LENGTH), axis=3)
    tops[..., 1:] = np.maximum(tops[..., 1:], tops[..., :-1])
    return tops


def _reach(tops: Floats, sums: Floats) -> Floats:
    """(S, O, blocks): the most that any break can add to the intact history, by `sums` (S, F, blocks)."""
    rows, _, blocks = sums.shape
    windows = sliding_window_view(np.concatenate([0 * sums[..., 1:], sums], axis=2), blocks, axis=2)
    earlier = np.ascontiguousarray(windows[:, :, ::-1]).reshape(rows, -1, blocks)
    return tops[..., :blocks].reshape(*tops.shape[:2], -1) @ earlier


def _energies(strokes: BreakSeries, acting: Acting, places: Ints, dt: float) -> Floats:
    """Each damper's own moment is found, so each series gets a row to itself."""
    before, after = acting.before[strokes.rows, places], acting.c[strokes.rows, places]
    moments = acting.moments[strokes.rows]
    if (moments == ANY_MOMENT).any():
        moments = np.where(moments == ANY_MOMENT, hardest_moments(strokes, before, after), moments)
    apart = replace(strokes, rows=np.arange(len(places)), velocities=strokes.velocities[strokes.rows])
    return absorbed(apart.at(moments), before, after, moments, dt)
