"""Linear dampers that fail during a record, against a search of every moment that shares no code with it."""

from dataclasses import replace

import numpy as np
import pytest
from every_moment import states
from hypothesis import given, settings
from hypothesis import strategies as st
from massless import LOCATIONS, braced_frame, designs, record

from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.reference import newmark
from fsopensees.dynamics.structure import Sensors
from fsopensees.problem import Acting, Response, each, peaks_of
from fsopensees.problem.acting import ANY_MOMENT, START

seeds, PLACES = st.integers(0, 10**6), range(LOCATIONS)
RESPONSES = [
    *each("drift", range(3)),
    *each("acceleration", range(2)),
    *(response for kind in ("stroke", "velocity", "force") for response in each(kind, PLACES)),
    Response("compression", 0, above=-np.inf, below=9.0),
    Response("shear", 0, above=5.0, below=-2.0),
]
COUPLE = np.array([[0.5, -0.3, 0.0, 0.2, 1.0]])


def frame(random, seed):
    s = braced_frame(random, seed % 2)
    return replace(s, sensors=Sensors(3e3 * s.drifts[:1], COUPLE, np.zeros((1, 2))))


def failures(random, moments):
    """Two designs under two property factors, with up to three dampers lost or weakened in each row."""
    rows = len(moments)
    installed, scales = designs(random, 2)[random.integers(2, size=rows)], random.choice([1, 0.8], rows)
    left = random.choice([0, 0.5, 1], (rows, LOCATIONS), p=[0.2, 0.2, 0.6])
    return Acting.failing(installed, left * scales[:, None], scales, np.array(moments), np.arange(rows))


def broken(s, before, after, shaking, moments):
    """Each kind of response, as (moments, places, samples)."""
    matrices = dict(zip("MCKLT", (s.mass, s.damping, s.stiffness, s.load, s.dampers), strict=True))
    ground, (distinct, order) = shaking.acceleration, np.unique(moments, return_inverse=True)
    history = [every[:, order] for every in states(matrices, before, after, ground, shaking.dt, distinct)]
    u, v, a = np.split(np.array(history).T, 3, axis=1)
    later = np.arange(len(shaking)) > np.array(moments)[:, None, None]
    return {
        "drift": s.drifts @ u,
        "acceleration": s.floors @ a + s.floor_ground @ ground.T,
        "stroke": s.dampers @ u,
        "velocity": s.dampers @ v,
        "force": np.where(later, after[:, None], before[:, None]) * (s.dampers @ v),
    }


def searched(s, before, after, shaking, moments):
    """(moments, responses, samples) with their signs, the same with gravity as sizes, and the energies."""
    found = broken(s, before, after, shaking, moments)
    moments = np.array(moments)[:, None, None]
    later = (moments > 0) & (np.arange(len(shaking)) > moments)
    velocity = np.where(later & ((after == 0) & (before > 0))[:, None], 0, found["velocity"])
    member = 3e3 * found["drift"][:, :1] + COUPLE @ found["force"]
    parts = found["drift"], found["acceleration"][:, :2], found["stroke"], velocity, found["force"]
    values = np.concatenate([*parts, member, member], axis=1)
    above, below = (np.array([[getattr(r, side)] for r in RESPONSES]) for side in ("above", "below"))
    work = (found["force"][..., 1:] + found["force"][..., :-1]) / 2 * np.diff(found["stroke"])
    return values, np.maximum(above + values, below - values).clip(0), work.sum(axis=2)


def moments_of(acting, row, shaking):
    return range(len(shaking)) if acting.moments[row] == ANY_MOMENT else [acting.moments[row]]


@settings(max_examples=8)
@given(seeds)
def test_no_moment_gives_a_higher_peak_above_the_floor(seed):
    random = np.random.default_rng(seed)
    s, shakings = frame(random, seed), [record(random, dt) for dt in (0.02, 0.01, 0.02)]
    acting = failures(random, [ANY_MOMENT, START, int(random.integers(1, 60)), ANY_MOMENT])
    true = np.array(
        [
            [
                searched(s, acting.before[k], acting.c[k], g, moments_of(acting, k, g))[1].max(axis=(0, 2))
                for g in shakings
            ]
            for k in range(len(acting))
        ]
    )
    engine, found = LinearEngine(s, shakings), np.empty(true.shape)
    assert peaks_of(engine, acting, RESPONSES, range(3)) == pytest.approx(true, rel=1e-7, abs=1e-9)

    floors = true * random.choice([0.999, 1.1, 30], true.shape)
    engine.sweep(
        acting, RESPONSES, range(3), found.__setitem__, lambda batch, seen: np.maximum(seen, floors[batch])
    )
    assert found[true > floors] == pytest.approx(true[true > floors], rel=1e-7, abs=1e-9)
    assert (found <= true * (1 + 1e-7) + 1e-9).all()


@settings(max_examples=8)
@given(seeds)
def test_each_value_is_that_of_its_moment_and_the_peaks_are_the_worst(seed):
    random = np.random.default_rng(seed)
    s, shaking = frame(random, seed), record(random, 0.02)
    acting = failures(random, [ANY_MOMENT, START, int(random.integers(1, 20)), ANY_MOMENT])
    histories = LinearEngine(s, [shaking]).histories(acting, RESPONSES, 0)
    response, sample = np.indices(histories.values.shape[1:]).reshape(2, -1)
    for row, ours in enumerate(np.abs(histories.values)):
        sizes = searched(s, acting.before[row], acting.c[row], shaking, range(len(shaking)))[1]
        peaks = sizes[moments_of(acting, row, shaking)].max(axis=(0, 2))
        assert ours.max(axis=1) == pytest.approx(peaks, rel=1e-7, abs=1e-9)
        true = sizes[histories.moments(np.full(len(sample), row), response, sample), response, sample]
        assert (np.abs(ours.ravel() - true) <= 1e-7 * peaks[response] + 1e-9).all()


@settings(max_examples=8)
@given(seeds)
def test_slopes_across_a_break_match_finite_differences(seed):
    random = np.random.default_rng(seed)
    s, shaking = frame(random, seed), record(random, 0.02).cut(0, 90)
    acting = failures(random, [ANY_MOMENT, int(random.integers(1, len(shaking) - 1)), START])
    chosen = random.permutation(len(RESPONSES))[:3]
    histories = LinearEngine(s, [shaking]).histories(acting, [RESPONSES[k] for k in chosen], 0)
    for row in range(len(acting)):
        tops = np.abs(histories.values[row]).argmax(axis=1)
        response, sample = np.tile(np.arange(3), 2), np.append(tops, [len(shaking) - 1] * 3)
        asked = np.full(6, row), response, sample
        moments, ends = histories.moments(*asked), np.zeros((2, LOCATIONS, 6, len(shaking)))
        for side, k in np.ndindex(2, LOCATIONS):
            step = (0.001, -0.001)[side] * np.eye(LOCATIONS)[k]
            before, after = (
                acting.before[row] + step * acting.scales[row],
                acting.c[row] + step * acting.factors[row],
            )
            ends[side, k] = searched(s, before, after, shaking, moments)[0][range(6), chosen[response]]
        differences, kinds = (ends[0] - ends[1]) / 0.002, [RESPONSES[k] for k in chosen[response]]
        there = [r.kind != "velocity" or acting.before[row, r.place] > 0 for r in kinds]
        errors = np.abs(histories.slopes(*asked) - differences[:, range(6), sample].T).max(axis=1)
        assert (errors <= 1e-4 * np.abs(differences).max(axis=(0, 2)) + 1e-12)[there].all()


def test_the_reference_breaks_between_the_same_two_steps():
    random = np.random.default_rng(0)
    s, shaking, before = frame(random, 0), record(random, 0.02), np.full(LOCATIONS, 500.0)
    after = before * [0, 1, 0.5, 1, 1]
    true = broken(s, before, after, shaking, [12])["drift"][0]
    assert newmark(s, before, shaking, (12, after)).drifts == pytest.approx(true, abs=1e-9 * true.max())


@settings(max_examples=6)
@given(seeds)
def test_the_energy_is_that_of_the_hardest_moment(seed):
    random = np.random.default_rng(seed)
    s, shaking = frame(random, seed), record(random, 0.02).cut(0, 80)
    s = replace(s, damping=s.damping + 4 * s.mass)  # so that the building comes to rest within the record
    shaking = replace(shaking, acceleration=np.pad(shaking.acceleration, ((0, 160), (0, 0))))
    acting = failures(random, [ANY_MOMENT, int(random.integers(1, 20)), ANY_MOMENT])
    found = peaks_of(LinearEngine(s, [shaking]), acting, each("energy", PLACES), [0])[:, 0]
    for row, ours in enumerate(found):
        true = searched(s, acting.before[row], acting.c[row], shaking, moments_of(acting, row, shaking))[2]
        assert ours == pytest.approx(true.max(axis=0), rel=1e-2 if len(true) > 1 else 1e-7, abs=1e-9)
        assert (ours <= true.max(axis=0) * (1 + 1e-7) + 1e-9).all()
