"""The least state and the skipping of blocks, on frames whose dampers stand on parts without mass."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from massless import FLOORS, LOCATIONS, braced_frame, designs, record

from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.linear.state import Modal
from fsopensees.dynamics.reference import newmark
from fsopensees.problem import Acting, each, peaks_of

seeds = st.integers(0, 10**6)
STEPS = 0.001 * np.eye(LOCATIONS)


RESPONSES = [
    *each("drift", range(3)),
    *each("acceleration", range(3)),
    *(response for kind in ("stroke", "velocity", "force") for response in each(kind, range(LOCATIONS))),
]


def plain(s, c, shaking):
    h = newmark(s, c, shaking)
    return np.vstack([h.drifts, h.accelerations, h.strokes, h.velocities, c[:, None] * h.velocities])


@settings(max_examples=25)
@given(seeds)
def test_any_mix_of_responses_is_that_of_plain_newmark(seed):
    random = np.random.default_rng(seed)
    s, c, shaking = braced_frame(random, seed % 2), designs(random, 2), record(random, 0.01)
    chosen = random.permutation(len(RESPONSES))[: random.integers(1, 9)]
    found = LinearEngine(s, [shaking]).histories(Acting.of(c), [RESPONSES[k] for k in chosen], 0).values
    expected = np.array([plain(s, design, shaking)[chosen] for design in c])
    assert (np.abs(found - expected) <= 1e-8 * np.abs(expected).max(axis=2, keepdims=True)).all()


@settings(max_examples=15)
@given(seeds)
def test_slopes_match_finite_differences_at_empty_locations_too(seed):
    """The records share one time step, so the later ones lengthen the adjoints of the first."""
    random = np.random.default_rng(seed)
    s, c = braced_frame(random, seed % 2), designs(random, 1)
    shakings = [record(random, 0.02).cut(0, samples) for samples in (20, 90, 50)]
    engine, chosen = LinearEngine(s, shakings), random.permutation(len(RESPONSES))[:2]
    for k, shaking in enumerate(shakings):
        histories = engine.histories(Acting.of(c), [RESPONSES[j] for j in chosen], k)
        slopes = histories.slopes(np.zeros(2, int), np.arange(2), np.full(2, len(shaking) - 1))
        ends = np.array([[plain(s, c[0] + sign * step, shaking) for step in STEPS] for sign in (1, -1)])
        differences = (ends[0] - ends[1])[:, chosen].T / 0.002  # (samples, responses, locations)
        assert (
            np.abs(slopes - differences[-1]) <= 1e-5 * np.abs(differences).max(axis=(0, 2))[:, None]
        ).all()


@settings(max_examples=15)
@given(seeds)
def test_no_peak_above_its_floor_is_skipped(seed):
    random = np.random.default_rng(seed)
    s, c = braced_frame(random, seed % 2), designs(random, 5)
    shakings = [record(random, dt) for dt in (0.02, 0.01, 0.02)]
    true = np.array([[np.abs(plain(s, d, shaking)).max(axis=1) for shaking in shakings] for d in c])
    engine, found = LinearEngine(s, shakings), np.empty(true.shape)
    assert peaks_of(engine, Acting.of(c), RESPONSES, range(3)) == pytest.approx(true, rel=1e-8)

    floors = true * random.choice([0.999, 3, 30], true.shape)
    engine.sweep(
        Acting.of(c),
        RESPONSES,
        range(3),
        found.__setitem__,
        lambda batch, seen: np.maximum(seen, floors[batch]),
    )
    assert found[true > floors] == pytest.approx(true[true > floors], rel=1e-8)
    assert (found <= true * (1 + 1e-8)).all()


def test_a_block_that_cannot_matter_is_not_read():
    random = np.random.default_rng(0)
    s, c, found = braced_frame(random), designs(random, 2), np.empty((2, 1, 3))
    engine = LinearEngine(s, [record(random, 0.02)])
    engine.sweep(Acting.of(c), RESPONSES[:3], [0], found.__setitem__, lambda batch, seen: seen + 1e3)
    assert not found.any()


def test_only_modes_have_velocities_and_empty_locations_have_no_state():
    modal = Modal.of(braced_frame(np.random.default_rng(0), classical=True))
    used = np.arange(LOCATIONS) < 2
    assert modal.state(used, each("drift", [0, 1]), slopes=True).size == 2 * FLOORS + 2 * 2
    assert modal.state(used, each("force", [0]), slopes=True).size == 2 * FLOORS + 2 * 2 + 1


def test_designs_shared_among_threads_give_the_same_numbers(monkeypatch):
    random = np.random.default_rng(1)
    s, c, shaking = braced_frame(random), designs(random, 5), record(random, 0.02)
    asked = np.array([4, 0, 2, 4]), np.array([20, 0, 12, 4]), np.array([19, 7, 0, 11])
    alone = LinearEngine(s, [shaking]).histories(Acting.of(c), RESPONSES, 0)
    monkeypatch.setattr("fsopensees.dynamics.linear.engine._WORTH_A_THREAD", 1)
    monkeypatch.setattr("fsopensees.dynamics.linear.engine.cores", lambda: 3)
    shared = LinearEngine(s, [shaking]).histories(Acting.of(c), RESPONSES, 0)
    assert shared.values == pytest.approx(alone.values, rel=1e-12)
    assert shared.slopes(*asked) == pytest.approx(alone.slopes(*asked), rel=1e-12)


def test_a_locked_dashpot_elsewhere_hides_no_shape_of_a_damper():
    s, used = braced_frame(np.random.default_rng(0), classical=True), np.arange(LOCATIONS) < 2
    s.damping[0, 0] += 1e15
    assert Modal.of(s).state(used, each("drift", [0]), slopes=False).size >= 2 * FLOORS + 2 * 2
