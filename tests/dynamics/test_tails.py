"""Ending a record early loses no peak that matters."""

from dataclasses import replace

import numpy as np
import pytest
from braced import braced, random_study
from small import chain, noise

from fsopensees.dynamics.nonlinear import NonlinearEngine, tails
from fsopensees.dynamics.nonlinear.march import March
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, each, peaks_of

FRAME = chain([4e4, 3e4])
DRIFTS = each("drift", np.arange(2))
ACTING = np.array([[60.0, 40.0], [0.0, 40.0], [0.0, 0.0]])


@pytest.fixture
def marches(monkeypatch):
    """Those that sweeps have finished."""
    seen, finish = [], tails.finish
    monkeypatch.setattr(tails, "finish", lambda march, *rest: (finish(march, *rest), seen.append(march)))
    return seen


def with_tail(tail):
    return Shaking("tail", 0.02, np.append(noise(1, 100), tail)[:, None])


@pytest.mark.parametrize("damped", [True, False])
def test_a_quiet_tail_is_skipped_if_the_frame_has_damping(marches, damped):
    structure = braced(replace(FRAME, damping=damped * FRAME.damping), 1e5)
    engine = NonlinearEngine(structure, [with_tail(0.01 * noise(2, 600))], 0.4)
    true = np.abs(engine.histories(Acting.of(ACTING), DRIFTS, 0).values).max(axis=2)
    assert peaks_of(engine, Acting.of(ACTING), DRIFTS, [0])[:, 0] == pytest.approx(true, rel=1e-6)
    assert (marches[0].done < 300) == damped


def test_a_weak_tail_that_resonates_is_not_skipped():
    omega = np.sqrt(np.linalg.eigvalsh(FRAME.stiffness)[0] / 25)
    tuned = 2 / 0.02 * np.arctan(omega * 0.02 / 2)  # Newmark lengthens the period
    pulse = np.append([0, 60, -120, 60], np.zeros(200))  # nearly all the record's energy, and little drift
    motion = Shaking("late", 0.02, np.append(20 * pulse, 70 * np.sin(tuned * 0.02 * np.arange(100)))[:, None])
    engine = NonlinearEngine(braced(FRAME, 1e5), [motion], 0.4)
    values = np.abs(engine.histories(Acting.of(ACTING), DRIFTS, 0).values)
    assert values[:, 0].argmax(axis=1).min() > len(pulse)
    assert peaks_of(engine, Acting.of(ACTING), DRIFTS, [0])[:, 0] == pytest.approx(
        values.max(axis=2), rel=1e-6
    )


def test_peaks_above_the_level_that_matters_are_exact(marches):
    motions = [with_tail(0.4 * noise(seed, 500)) for seed in range(3)]
    engine, peaks = NonlinearEngine(braced(FRAME, 1e5), motions, 0.4), np.zeros((3, 3, 2))
    true = np.stack(
        [np.abs(engine.histories(Acting.of(ACTING), DRIFTS, k).values).max(axis=2) for k in range(3)], 1
    )
    for level in np.median(true), 100 * true.max():
        engine.sweep(
            Acting.of(ACTING),
            DRIFTS,
            range(3),
            peaks.__setitem__,
            lambda batch, seen, at=level: 0 * seen + at,
        )
        assert np.maximum(peaks, level) == pytest.approx(np.maximum(true, level), rel=1e-6)
    assert marches[-1].done < marches[-1].steps


def test_energy_grows_by_no_more_than_its_bound_and_bounds_the_drifts(monkeypatch):
    checked = []

    def step_by_step(march: March, intake, levels):
        for k in range(march.steps * (intake is not None)):
            before, peaks = march.energy, march.peaks.copy()
            march.advance(k + 1)
            added = march.matrices.step.h / 16 * intake[0, 0] * march.ground[k, 0] ** 2
            assert np.all(march.energy <= 1.001 * (before + added) + 1e-60)
            bound = np.outer(np.sqrt(march.energy), march.matrices.readings.reach)
            assert np.all(march.peaks <= np.maximum(peaks, 1.000001 * bound))
            checked.append(k)

    monkeypatch.setattr(tails, "finish", step_by_step)
    for seed in range(15):
        structure, alpha, c, motion = random_study(seed)
        drifts = each("drift", np.arange(len(structure.drifts)))
        peaks_of(NonlinearEngine(structure, [motion], alpha), Acting.of(c), drifts, [0])
    assert len(checked) > 1000
