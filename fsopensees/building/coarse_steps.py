"""Whether the records' time step is too coarse for the building.

OpenSees takes the same step as the engine, so validation would not show it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.frame import Frame
from fsopensees.building.loading import Loading
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, each, peaks_of
from fsopensees.wording import listing

_FINER = 4
_TOO_LARGE, _AIM = 0.05, 0.015  # errors in a peak drift: that which is warned of, and that after the cure
_OF_INTEREST = 0.5  # of the largest drift over its limit


def coarse_steps(frame: Frame, loading: Loading) -> Iterator[str]:
    """One warning at most: by the steps in a mode's cycle, or else by the error that is measured."""
    if warning := _too_few(frame, loading.shakings) or _measured(frame, loading):
        yield warning


def _too_few(frame: Frame, shakings: Sequence[Shaking]) -> str | None:
    """Newmark lengthens a period by 0.8% at 20 steps a cycle, and by 3% at 10."""
    modes = frame.mode_table
    shares = np.array([list(mode.participation.values()) for mode in modes])
    steps = np.where((shares == shares.max(axis=0)).any(axis=1), 20, 10 * (shares.max(axis=1) >= 0.1))
    needed, period = min((m.period / n, m.period) for m, n in zip(modes, steps.tolist(), strict=True) if n)
    coarse = [shaking for shaking in shakings if shaking.dt > needed]
    if not coarse:
        return None
    dt = max(shaking.dt for shaking in coarse)
    return (
        f"the time step of {listing((shaking.name for shaking in coarse), 1)}, up to {dt:g} s, is too coarse "
        f"for the mode of {period:.3g} s, so its peaks are inaccurate; {_cure(frame, dt / needed)}"
    )


def _measured(frame: Frame, loading: Loading) -> str | None:
    """A lightly damped mode needs more steps than any count can tell, so the bare building is run twice.

    A frame that yields, or that has nonlinear dampers already, is damped by much that is left out here.
    """
    study = frame.study
    if study.model.yielding or frame.full.existing:
        return None
    large = [found for found in _errors(frame, loading) if abs(found[0]) > _TOO_LARGE]
    if not large:
        return None
    error, drift, shaking = max(large, key=lambda found: abs(found[0]))
    return (
        f"the time step of {shaking.name}, {shaking.dt:g} s, is too coarse: without dampers, drift "
        f'"{study.drift_list[drift].name}" is {abs(error):.1%} {"larger" if error > 0 else "smaller"} than '
        f"with a step {_FINER} times shorter; "
        f"{_cure(frame, math.sqrt(abs(error) / _AIM))}"  # the error falls with the square of the step
    )


def _errors(frame: Frame, loading: Loading) -> Iterator[tuple[float, int, Shaking]]:
    """That of each large drift's peak at each level, and the record that causes it."""
    structure = replace(frame.full, sensors=None).projected(frame.modes.shapes)
    limits = np.array([drift.limit for drift in frame.study.drift_list])
    none, drifts = Acting.of(np.zeros(len(frame.study.locations))), each("drift", range(len(limits)))

    def peaks(shaking: Shaking) -> Floats:
        return peaks_of(LinearEngine(structure, [shaking]), none, drifts, [0])[0, 0]

    for level in sorted({suite.level for suite in loading.suites}):
        records = [loading.shakings[k] for s in loading.suites if s.level == level for k in s.records]
        shakings = [shaking for shaking in records if not shaking.mass]
        coarse, fine = (np.array([peaks(s.finer(n)) for s in shakings]) for n in (1, _FINER))
        top = fine.max(axis=0)
        for k in np.flatnonzero(top / limits > _OF_INTEREST * (top / limits).max()).tolist():
            error = coarse[:, k].max() / top[k] - 1
            yield error, k, shakings[(coarse if error > 0 else fine)[:, k].argmax()]


def _cure(frame: Frame, finer: float) -> str:
    records = frame.study.records
    return f"set substeps = {math.ceil(records.substeps * finer)} under [records]"
