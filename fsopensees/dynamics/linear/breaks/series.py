"""A response at every sample and for every moment of failure, (7), and the search for its crests."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fsopensees.arrays import Floats, Ints

_SIDES = np.array([1.0, -1.0])
_ROUND_OFF = 1 + 1e-11  # of a bound, which comes from Fourier transforms
_FIRST_LAGS, _MOST_LAGS = 64, 512  # that are added before the bounds are looked at again
_TILE_NUMBERS = 60_000


class Crests(NamedTuple):
    series: Ints
    samples: Ints
    moments: Ints
    sizes: Floats
    signs: Floats


@dataclass(frozen=True)
class BreakSeries:
    """Q responses of n samples, each in one of S rows in which F dampers fail."""

    intact: Floats  # (Q, n)
    pulses: Floats  # (Q, F, n)
    rows: Ints  # (Q,)
    velocities: Floats  # (S, F, n) of the failing dampers, while they are intact

    def at(self, moments: Ints) -> Floats:
        """(Q, n), with the dampers of each row failing after its own moment."""
        later = np.arange(self.intact.shape[1]) > moments[:, None]
        return self.intact + later[self.rows] * self._sums(self.pulses, self.velocities * later[:, None])

    @cached_property
    def from_the_start(self) -> Floats:
        return self.intact + self._sums(self.pulses, self.velocities)

    def crests(self, from_the_start: Floats, statics: Floats, floors: Floats) -> Crests:
        """The top of each crest that a break takes above its floor, and above the first and last moment.

        A crest is a stretch of samples in which the bound (8) stays above the floor, on one side.
        """
        middle, reach = self.intact + from_the_start, self._sums(np.abs(self.pulses), np.abs(self.velocities))
        over = 2 * (floors - statics)[:, :, None]
        above = np.stack([reach + middle > over[0], reach - middle > over[1]])
        flat = np.flatnonzero(above)
        side, series, sample = np.unravel_index(flat, above.shape)
        new = (np.diff(flat, prepend=-2) > 1) | (sample == 0)
        crest, firsts, signs = new.cumsum() - 1, np.flatnonzero(new), _SIDES[side]
        offsets, at = statics[side, series], (series, sample)
        bounds, intact = offsets + (signs * middle[at] + reach[at]) / 2, offsets + signs * self.intact[at]
        ends = np.maximum(np.maximum(intact, offsets + signs * from_the_start[at]), floors[series])
        search = _Search(self, series, sample, signs, crest, np.maximum.reduceat(ends, firsts))
        tops = bounds == np.maximum.reduceat(bounds, firsts)[crest]
        for some in (tops, ~tops):  # what the highest bound of a crest reaches rules out most of the others
            search.follow(np.flatnonzero(some), intact[some], bounds[some])
        found = search.best_at >= 0
        k = search.best_at[found]
        return Crests(series[k], sample[k], search.moments[found], search.best[found], signs[k])

    def _sums(self, pulses: Floats, velocities: Floats) -> Floats:
        (count, failing, samples), sums = pulses.shape, np.empty(self.intact.shape)
        size, tile = padded(samples), 1 + _TILE_NUMBERS // (failing * samples)
        loads = np.fft.rfft(velocities, size)
        for part in (slice(first, first + tile) for first in range(0, count, tile)):
            spectra = np.fft.rfft(pulses[part], size)
            spectra *= loads[self.rows[part]]
            sums[part] = np.fft.irfft(spectra.sum(axis=1), size)[:, :samples]
        return sums


def padded(samples: int) -> int:
    """A length that is quick to transform, and in which no convolution of so many samples wraps around."""
    unit = 2 ** max(0, (2 * samples).bit_length() - 4)
    return next(unit * k for k in (8, 9, 10, 12, 15, 16) if unit * k >= 2 * samples)


class _Search:
    """Moves the moment back from each sample, for as long as its bound stays above the best of its crest."""

    def __init__(
        self, of: BreakSeries, series: Ints, samples: Ints, signs: Floats, crests: Ints, best: Floats
    ) -> None:
        self._series, self._samples, self._signs, self._crests = series, samples, signs, crests
        self._pulses, self._rows = of.pulses, of.rows
        self._backward = np.pad(of.velocities[..., ::-1], ((0, 0), (0, 0), (0, _MOST_LAGS)))
        self.best, self.best_at, self.moments = best, np.full(len(best), -1), np.zeros(len(best), dtype=int)

    def follow(self, live: Ints, values: Floats, bounds: Floats) -> None:
        lag, lags, (_, failing, samples) = 0, _FIRST_LAGS, self._pulses.shape
        while True:
            kept = (bounds > _ROUND_OFF * self.best[self._crests[live]]) & (self._samples[live] > lag)
            if not kept.any():
                return
            live, values, bounds, lags = live[kept], values[kept], bounds[kept], min(lags, samples - lag)
            windows = sliding_window_view(self._backward, lags, axis=2)
            tile = max(1, _TILE_NUMBERS // (lags * failing))
            for part in (slice(first, first + tile) for first in range(0, len(live), tile)):
                self._add(live[part], values[part], bounds[part], windows, lag)
            lag, lags = lag + lags, min(2 * lags, _MOST_LAGS)

    def _add(self, live: Ints, values: Floats, bounds: Floats, windows: Floats, lag: int) -> None:
        """The terms of the next lags raise `values` or lower `bounds`, in place."""
        series, samples = self._series[live], self._samples[live]
        signs, crests = self._signs[live], self._crests[live]
        terms = self._pulses[series, :, lag : lag + windows.shape[3]]
        terms *= windows[self._rows[series], :, self._pulses.shape[2] - 1 - samples + lag]
        net, whole = signs * terms.sum(axis=(1, 2)), np.abs(terms).sum(axis=(1, 2))
        hopeful = np.flatnonzero(values + (whole + net) / 2 > self.best[crests])
        sums = (terms[hopeful].sum(axis=1) * signs[hopeful, None]).cumsum(axis=1)
        tops = values[hopeful] + sums.max(axis=1)
        np.maximum.at(self.best, crests[hopeful], tops)
        won = np.flatnonzero(tops == self.best[crests[hopeful]])
        k = hopeful[won]
        self.best_at[crests[k]] = live[k]
        self.moments[crests[k]] = np.maximum(samples[k] - 1 - lag - sums[won].argmax(axis=1), 0)
        values += net
        bounds -= (whole - net) / 2
