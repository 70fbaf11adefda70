"""The blocked engine against closed forms, the plain reference and finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from baseline import adjoint
from hypothesis import given
from hypothesis import strategies as st
from small import as_sparse, chain, shaking

from fsopensees.dynamics.linear import sweep
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.reference import newmark
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, each, peaks_of
from fsopensees.threads import cores

seeds = st.integers(0, 10**6)


def every(kind, s):
    return each(kind, range(len(s.floors if kind == "acceleration" else s.drifts)))


def histories(s, c, ground, kind="drift"):
    return LinearEngine(s, [ground]).histories(Acting.of(np.atleast_2d(c)), every(kind, s), 0)


def random_building(seed, directions=1):
    """Random stories, one of which may have no mass, with random dampers, some of them empty."""
    random = np.random.default_rng(seed)
    n = random.integers(2, 6)
    structure = chain(random.uniform(5e3, 5e4, n), floors=True)
    masses = random.uniform(10, 40, n) * (np.arange(n) != random.integers(0, 2 * n))
    shares = random.uniform(-1, 1, (n, directions))
    heavy = masses > 0
    structure = replace(
        structure,
        mass=np.diag(masses),
        load=-masses[:, None] * shares,
        floors=np.eye(n)[heavy],
        floor_ground=shares[heavy],
    )
    return structure, random.uniform(0, 2000, n) * (random.random(n) > 0.2), random


def test_a_step_of_ground_acceleration_gives_the_textbook_response():
    """Chopra, Dynamics of Structures, section 4.3: a suddenly applied constant force."""
    mass, stiffness, c, dt = 25.0, 1e4, 100.0, 2e-4
    structure = replace(chain([stiffness], mass), damping=np.zeros((1, 1)))
    drift = histories(structure, c, Shaking("step", dt, np.ones((5000, 1)))).values
    omega, t = np.sqrt(stiffness / mass), dt * np.arange(5000)
    zeta = c / (2 * mass * omega)
    damped = omega * np.sqrt(1 - zeta**2)
    decay = np.exp(-zeta * omega * t) * (np.cos(damped * t) + zeta * omega / damped * np.sin(damped * t))
    assert drift[0, 0] == pytest.approx(-(1 - decay) / omega**2, abs=1e-5 / omega**2)


@given(seeds, st.integers(2, 200), st.integers(1, 2))
def test_blocks_give_the_numbers_of_plain_newmark(seed, samples, directions):
    s, c, random = random_building(seed, directions)
    ground = Shaking("any", 0.01, random.standard_normal((samples, directions)))
    plain = newmark(s, c, ground)
    pairs = [
        ("drift", plain.drifts),
        ("stroke", plain.strokes),
        ("velocity", plain.velocities),
        ("acceleration", plain.accelerations),
    ]
    for kind, expected in pairs:
        found = histories(s, c, ground, kind).values[0]
        assert found == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


def test_floor_accelerations_are_in_equilibrium_with_the_story_forces():
    s, c = chain([3e4, 2e4], floors=True), np.array([500.0, 200.0])
    history = newmark(as_sparse(s), c, shaking(0))
    u, v = np.cumsum(history.drifts, axis=0), np.cumsum(history.velocities, axis=0)
    forces = s.stiffness @ u + (s.damping + s.dampers.T @ np.diag(c) @ s.dampers) @ v
    assert s.mass @ history.accelerations == pytest.approx(-forces, abs=1e-8)


@given(seeds)
def test_skipping_blocks_never_changes_a_peak(seed):
    s, c, random = random_building(seed)
    shakings = [
        shaking(seed + k, int(random.integers(20, 700)), random.choice([0.01, 0.02])) for k in range(4)
    ]
    designs = c * random.random((3, len(c)))
    expected = [
        [np.abs(newmark(s, d, ground).drifts).max(axis=1) for ground in shakings] for d in designs[:1]
    ]
    assert peaks_of(LinearEngine(s, shakings), Acting.of(designs), every("drift", s), range(4))[
        :1
    ] == pytest.approx(np.array(expected), rel=1e-9)


@given(seeds, st.sampled_from([0.0, 0.05, 1.0]), st.sampled_from([1, 3, 48]))
def test_nor_does_the_middle_of_a_batch_or_reading_its_rows_in_shares(seed, spread, rows):
    s, c, random = random_building(seed)
    shakings = [shaking(seed + k, int(random.integers(300, 900)), 0.01 + 0.01 * (k % 2)) for k in range(3)]
    acting = Acting.of(c * (1 - spread * random.random((4 * cores(), len(c)))))
    engine, asked = LinearEngine(s, shakings), [*every("drift", s), *every("force", s)]
    expected = np.stack([abs(engine.histories(acting, asked, k).values).max(axis=2) for k in range(3)], 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sweep, "_ALIKE", 10**9)  # which leaves no room, so that a share has the fewest rows
        patch.setattr(sweep, "_LEAST_ROWS", rows)
        assert peaks_of(engine, acting, asked, range(3)) == pytest.approx(expected, rel=1e-9)


@given(seeds)
def test_multiples_of_a_row_keep_their_own_sign_and_gravity(seed):
    s, c, random = random_building(seed)
    nearly = s.drifts + 1e-6 * s.drifts[::-1]
    s = replace(s, drifts=np.vstack([s.drifts, -2.5 * s.drifts, 0 * s.drifts, nearly]))
    sides = [(0.0, 0.0), (0.01, -np.inf), (-np.inf, -0.002), (0.3, -0.3)]
    asked = [replace(r, above=above, below=below) for r in every("drift", s) for above, below in sides]
    acting = Acting.of(c * random.uniform(0.5, 1, (4 * cores(), len(c))))
    engine = LinearEngine(s, [shaking(seed, 400)])
    expected = abs(engine.histories(acting, asked, 0).values).max(axis=2)
    assert peaks_of(engine, acting, asked, [0])[:, 0] == pytest.approx(expected, rel=1e-9, abs=1e-14)


@given(seeds)
def test_slopes_are_the_same_when_records_share_their_impulses(seed):
    s, c, random = random_building(seed)
    acting, rows, ground = Acting.of([c, c + 50]), every("force", s), shaking(seed, 150)
    asked = random.integers(2, size=9), random.integers(len(rows), size=9), random.integers(150, size=9)
    engine = LinearEngine(s, [ground, ground])
    alone, shared = (engine.histories(acting, rows, record).slopes(*asked) for record in (0, 1))
    assert shared == pytest.approx(alone, abs=1e-10 * abs(alone).max())


@given(seeds, st.sampled_from(["drift", "velocity", "acceleration", "force"]))
def test_slopes_match_finite_differences(seed, kind):
    s, c, random = random_building(seed)
    c, ground, rows = c + 50, shaking(seed, 150), every(kind, s)
    row, sample = random.integers(len(rows), size=3), random.integers(20, 150, size=3)
    slopes = histories(s, c, ground, kind).slopes(np.zeros(3, dtype=int), row, sample)
    step = 0.01 * np.eye(len(c))
    up, down = (histories(s, c + sign * step, ground, kind).values[:, row, sample] for sign in (1, -1))
    assert slopes == pytest.approx((up - down).T / 0.02, abs=1e-6 * np.abs(slopes).max())


@given(seeds)
def test_the_backward_adjoint_matches_finite_differences_and_the_blocked_one(seed):
    s, c, random = random_building(seed)
    c, ground = c + 50, shaking(seed, 40)
    weights = random.standard_normal((len(c), 40))
    gradient = adjoint(s, c, ground.dt, newmark(s, c, ground).velocities, weights)

    def value(design):
        return (weights * newmark(s, design, ground).drifts).sum()

    differences = [(value(c + step) - value(c - step)) / 0.02 for step in 0.01 * np.eye(len(c))]
    assert gradient == pytest.approx(differences, abs=1e-6 * np.abs(gradient).max())
    row, sample = np.nonzero(weights)
    slopes = histories(s, c, ground).slopes(0 * row, row, sample)
    assert weights[row, sample] @ slopes == pytest.approx(gradient, abs=1e-9 * np.abs(gradient).max())
