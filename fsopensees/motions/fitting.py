"""Factors that bring records to a target spectrum, and how near their mean comes to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.motions.motion import Motion
from fsopensees.motions.spectra import Combination, accelerations
from fsopensees.motions.target_file import TargetSpectrum

_STEP = 0.015  # in the logarithm of the period; a spectrum at 5% damping turns within about 0.05
_STEEPEST = 10.0  # slope of a spectrum, in logarithms
_HALVINGS = 7
_MOST_PLACES = 40  # at which the search looks closer at one time
_SHOWN_BEYOND = 12  # periods on each side of the range


@dataclass(frozen=True)
class Fit:
    factors: Floats  # on each record or pair; ones where they were only checked
    least_share: float  # of the target that the mean reaches, within the range
    periods: Floats  # ascending, and reaching beyond the range where the target does
    spectra: Floats  # (records, periods) in g, with the factors


def fitted(
    recordings: Sequence[Sequence[Motion]],
    combination: Combination,
    target: TargetSpectrum,
    span: tuple[float, float],
    share: float | None,
) -> Fit:
    """Each by least squares on the logarithms, then all alike to reach `share`. With None, no scaling."""

    def spectra_at(periods: Floats) -> Floats:
        return np.array([accelerations(motions, periods, combination) for motions in recordings])

    def with_more(more: Floats) -> tuple[Floats, Floats]:
        joined, first = np.unique(np.append(periods, more), return_index=True)
        return joined, np.hstack([spectra, factors[:, None] * spectra_at(more)])[:, first]

    periods: Floats = np.geomspace(*span, 1 + math.ceil(math.log(span[1] / span[0]) / _STEP))
    spectra, factors = spectra_at(periods), np.ones(len(recordings))
    if share is not None:
        factors = np.exp(np.log(target.at(periods) / spectra).mean(axis=1))
        spectra *= factors[:, None]
    periods, spectra = with_more(_at_corners(periods, spectra.mean(axis=0), target))
    for _ in range(_HALVINGS):
        periods, spectra = with_more(_beside_dips(periods, spectra.mean(axis=0) / target.at(periods)))
    shares = spectra.mean(axis=0) / target.at(periods)
    least = float(shares.min())
    common = 1.0 if share is None else share / least
    periods, spectra = with_more(_beyond(span, target))
    return Fit(common * factors, share or least, periods, common * spectra)


def _at_corners(periods: Floats, mean: Floats, target: TargetSpectrum) -> Floats:
    """The target's own periods, where the mean may be lowest against it."""
    own = target.periods[(target.periods > periods[0]) & (target.periods < periods[-1])]
    return own[np.argsort(np.interp(own, periods, mean) / target.at(own))[:_MOST_PLACES]]


def _beside_dips(periods: Floats, shares: Floats) -> Floats:
    """The middle of each gap beside a dip, if the least share could lie in it."""
    padded = np.pad(shares, 1, constant_values=np.inf)
    dips = (shares <= padded[:-2]) & (shares <= padded[2:])
    bounds = np.minimum(shares[:-1], shares[1:]) * (periods[:-1] / periods[1:]) ** (_STEEPEST / 2)
    gaps = np.flatnonzero((dips[:-1] | dips[1:]) & (bounds < shares.min()))
    gaps = gaps[np.argsort(bounds[gaps])[:_MOST_PLACES]]
    return np.sqrt(periods[gaps] * periods[gaps + 1])


def _beyond(span: tuple[float, float], target: TargetSpectrum) -> Floats:
    low, high = max(span[0] / 3, target.periods[0]), min(2 * span[1], target.periods[-1])
    more = np.append(np.geomspace(low, span[0], _SHOWN_BEYOND), np.geomspace(span[1], high, _SHOWN_BEYOND))
    return more[(more < 0.999 * span[0]) | (more > 1.001 * span[1])]
