"""Records against a study's target spectrum: scaled to it, or only checked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.findings.hazard import Scaling
from fsopensees.motions import Motion
from fsopensees.motions.checks import MAX_PGA_G
from fsopensees.motions.fitting import fitted
from fsopensees.motions.target_file import TargetSpectrum, read_target
from fsopensees.motions.units import GRAVITY
from fsopensees.study.schema import Target
from fsopensees.wording import listing

Recording = tuple[Motion, ...]
"""One record, or the two of a pair."""

LARGE_FACTOR = 4.0
_RANGE = 0.2, 2.0  # times the shortest main period, and times the longest
_ROUND_OFF = 1e-3  # of a share


@dataclass(frozen=True)
class Targeted:
    recordings: tuple[Recording, ...]
    scaling: Scaling
    warnings: tuple[str, ...]  # about the target's file


def name_of(recording: Recording) -> str:
    return " + ".join(motion.name for motion in recording)


def targeted(recordings: Sequence[Recording], asked: Target, main_periods: Sequence[float]) -> Targeted:
    target = read_target(Path(asked.file))
    span = _span(asked, target, main_periods)
    fit = fitted(recordings, asked.components, target, span, asked.share if asked.fit else None)
    scaled = _scaled(recordings, fit.factors) if asked.fit else tuple(recordings)
    scaling = Scaling(
        least_share=fit.least_share,
        factors={motion.name: motion.scale for recording in scaled for motion in recording},
        file=asked.file,
        fit=asked.fit,
        share=asked.share,
        components=asked.components if recordings[0][1:] else None,
        range=span,
        periods=tuple(fit.periods.tolist()),
        target=_rounded(target.at(fit.periods)),
        mean=_rounded(fit.spectra.mean(axis=0)),
        spectra={name_of(each): _rounded(row) for each, row in zip(scaled, fit.spectra, strict=True)},
    )
    return Targeted(scaled, scaling, target.warnings)


def at_scale(scaling: Scaling, scale: float) -> Scaling:
    """What a level's records reach, where they are only checked."""
    if scale == 1:
        return scaling
    scaled = {
        "level_scale": scale,
        "least_share": scale * scaling.least_share,
        "mean": _rounded(scale * np.array(scaling.mean)),
        "spectra": {name: _rounded(scale * np.array(row)) for name, row in scaling.spectra.items()},
    }
    return scaling.model_copy(update=scaled)


def shortfall(scaling: Scaling, scale: float) -> list[str]:
    """`scaling` is from before the level's `scale`."""
    reached = scale * scaling.least_share
    if reached >= (1 - _ROUND_OFF) * scaling.share:
        return []
    periods, (low, high) = np.array(scaling.periods), scaling.range
    shares = np.where((low <= periods) & (periods <= high), np.divide(scaling.mean, scaling.target), np.inf)
    cure = f"Scale them by {scaling.share / reached:.4g} more"
    if scaling.fit:
        cure = "The scale comes after the fit; leave it out if this target is the level's"
    elif scale >= 1:
        cure += ", or set fit = true"
    counted = f", with the level's scale of {scale:g}" * (scale != 1)
    return [
        f"the records fall short: at {periods[shares.argmin()]:.3g} s their mean is {reached:.3g} of the "
        f"target{counted}, and share asks for {scaling.share:g}. {cure}"
    ]


def large_factors(scaling: Scaling, scale: float) -> list[str]:
    """`scale` is the largest of the levels that use these records."""
    scale = max(scale, 1.0)
    large = [f"{name} ({scale * f:.3g})" for name, f in scaling.factors.items() if scale * f > LARGE_FACTOR]
    if not large:
        return []
    counted = f", with the level's scale of {scale:g}" if scale > 1 else ""
    return [
        f"the factor is above {LARGE_FACTOR:g} on {listing(large)}{counted}. A record that is scaled so far "
        "may not be like the site's earthquakes; choose stronger ones"
    ]


def _span(asked: Target, target: TargetSpectrum, main_periods: Sequence[float]) -> tuple[float, float]:
    low, high = asked.periods or (_RANGE[0] * min(main_periods), _RANGE[1] * max(main_periods))
    if low < target.periods[0] or high > target.periods[-1]:
        origin = "" if asked.periods else ", from 0.2 times the shortest main period to twice the longest"
        raise InputError(
            f"{asked.file} covers periods from {target.periods[0]:g} to {target.periods[-1]:g} s, but the "
            f"range is {low:.4g} to {high:.4g} s{origin}; extend the file, or give periods within it"
        )
    return low, high


def _scaled(recordings: Sequence[Recording], factors: Floats) -> tuple[Recording, ...]:
    """A pair may come twice, turned, and then has one factor both times."""
    made: dict[Motion, Motion] = {}
    for recording, factor in zip(recordings, factors.tolist(), strict=True):
        for motion in recording:
            if (peak := factor * motion.pga / GRAVITY) > MAX_PGA_G:
                raise InputError(
                    f"it takes {motion.name} to a peak of {peak:.3g} g, which no earthquake has (the limit "
                    f"is {MAX_PGA_G:g} g); check that the target is in g, or leave that record out"
                )
            new = replace(motion, acceleration=factor * motion.acceleration, scale=factor * motion.scale)
            if not np.isclose(made.setdefault(motion, new).scale, new.scale, rtol=1e-9):
                raise InputError(
                    f"{motion.name} is in two pairs, which need different factors; keep it in one"
                )
    return tuple(tuple(made[motion] for motion in recording) for recording in recordings)


def _rounded(values: Floats) -> tuple[float, ...]:
    return tuple(float(f"{value:.6g}") for value in values)
