"""The engine's hinges against their twin, the elastic engine and finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from braced import both_ways, every_response, with_hinges
from scipy import sparse

from fsopensees.dynamics.hinges.engine import COLLAPSED, HingedEngine
from fsopensees.dynamics.hinges.law import Hinges, Law
from fsopensees.dynamics.hinges.reference import PlainHinges
from fsopensees.dynamics.nonlinear import NonlinearEngine
from fsopensees.dynamics.nonlinear.reference import plain_history
from fsopensees.dynamics.structure import Sensors, Shaking, Structure
from fsopensees.problem import Acting, Response
from fsopensees.problem.analyser import peaks_of

SHARES = np.array([1.0, 0.6, 0.0, 0.8, 0.5, 0.0])


def design(alpha):
    return 30 * SHARES / 0.1**alpha


def errors(ours, true, responses):
    kinds = np.array([response.kind for response in responses])
    return [np.abs(ours - true)[kinds == k].max() / (np.abs(true[kinds == k]).max() or 1) for k in set(kinds)]


@pytest.mark.parametrize(("alpha", "size", "stiffer"), [(0.35, 1, 1), (1.0, 1, 100), (0.5, 0, 10)])
def test_the_kernels_agree_with_their_twin(alpha, size, stiffer):
    motion, c = both_ways(3, 24), size * design(alpha)
    structure, hinges = with_hinges(1, motion, stiffer)
    responses, twin = every_response(structure), PlainHinges(hinges, structure.hinges, motion.dt)
    true = np.vstack([*plain_history(structure, np.full(6, alpha), c, motion, twin).values()])
    ours = (
        HingedEngine(hinges, (), structure, [motion], alpha).histories(Acting.of(c), responses, 0).values[0]
    )
    elastic = NonlinearEngine(structure, [motion], alpha).histories(Acting.of(c), responses, 0).values[0]
    assert max(errors(ours, true, responses)) < 1e-6
    assert max(errors(elastic, true, responses)) > 0.05


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("alpha", "size"), [(0.35, 1), (1.0, 1), (1.5, 1), (0.5, 0)])
def test_slopes_match_finite_differences(alpha, size, seed):
    """The differences are one-sided, which serves empty locations too."""
    motion = both_ways(seed, 120)
    structure, hinges = with_hinges(seed, motion, 10.0**seed)
    engine, c = HingedEngine(hinges, (), structure, [motion], alpha, tolerance=1e-12), size * design(alpha)
    responses = [r for r in every_response(structure) if r.kind in ("drift", "stroke", "force")]
    histories = engine.histories(Acting.of(np.array([2 * c, c])), responses, 0)
    which = np.flatnonzero(histories.values[1].any(axis=1))
    samples = np.abs(histories.values[1, which]).argmax(axis=1)
    slopes, step = histories.slopes(np.ones_like(which), which, samples), 1e-6 * design(alpha).max()
    for k in range(6):
        values = engine.histories(Acting.of(c + step * np.outer(range(3), np.eye(6)[k])), responses, 0).values
        true = np.array([-1.5, 2, -0.5]) @ values[:, which, samples] / step
        assert (np.abs(slopes[:, k] - true) < 1e-4 * np.abs(slopes).max(axis=1)).all()


def test_hinges_that_never_yield_leave_the_elastic_engine():
    motion, c = both_ways(2, 60), design(0.4)[None]
    structure, hinges = with_hinges(0, motion)
    strong, responses = (
        replace(hinges, laws=(Law(np.array([[0.9, 1e9, 1e9]])),) * 5),
        every_response(structure),
    )
    ours = HingedEngine(strong, (), structure, [motion], 0.4).histories(Acting.of(c), responses, 0).values[0]
    true = NonlinearEngine(structure, [motion], 0.4).histories(Acting.of(c), responses, 0).values[0]
    assert max(errors(ours, true, responses)) < 1e-7


def test_a_sweep_gives_the_peaks_of_the_histories():
    motions = [both_ways(1, 90), both_ways(2, 130, 0.01), both_ways(3, 31)]
    structure, hinges = with_hinges(4, motions[0], 1000)
    engine, responses = HingedEngine(hinges, (), structure, motions, 0.35), every_response(structure)
    acting = design(0.35) * np.random.default_rng(0).choice([0, 0.5, 1], (11, 6))
    peaks = peaks_of(engine, Acting.of(acting), responses, range(3))
    for record in range(3):
        true = np.abs(engine.histories(Acting.of(acting), responses, record).values).max(axis=2)
        assert max(errors(peaks[:, record].T, true.T, responses)) < 1e-4


def leaning(mass=1.0, geometric=20.0):
    """A spring of stiffness 100 that yields at a drift of 0.01, less its weight's geometric stiffness."""
    one, none = np.ones((1, 1)), np.zeros((0, 1))
    structure = Structure(
        mass * one, 0.3 * mass * one, (100 - geometric) * one, -one, one, one, none, none, 10 * one
    )
    return structure, Hinges((Law(np.array([[0.999, 0.1, 0.1]])),), sparse.csr_array(one), np.zeros(1))


def pulse(size):
    return Shaking("pulse", 0.02, size * (np.arange(1500) < 25)[:, None])


def test_a_collapse_is_a_huge_ratio_that_more_damping_lowers():
    (structure, hinges), drift = leaning(), [Response("drift", 0, 0.03)]
    engine, c = (
        HingedEngine(hinges, drift, structure, [pulse(2.0)], 1.0),
        np.array([[0], [1], [1.001], [200]]),
    )
    ratios = peaks_of(engine, Acting.of(c), drift, [0])[:, 0, 0] / 0.03
    assert 1e4 > ratios[0] > ratios[1] > 10 * COLLAPSED
    assert ratios[3] < 1
    histories, last = engine.histories(Acting.of(c), drift, 0), np.array([1499])
    slope = histories.slopes(np.array([1]), np.array([0]), last)[0, 0]
    assert slope == pytest.approx(np.diff(histories.values[1:3, 0, -1])[0] / 0.001, rel=1e-3)


def test_a_case_that_does_not_converge_spoils_no_other():
    """Without mass, the yielded spring has no equilibrium that a step can find, unless a dashpot holds it."""
    (structure, hinges), drift = leaning(mass=1e-6), [Response("drift", 0, 0.03)]
    engine, c = HingedEngine(hinges, drift, structure, [pulse(2.0)], 1.0), np.array([[0.0], [200.0]])
    histories, peaks = (
        engine.histories(Acting.of(c), drift, 0),
        peaks_of(engine, Acting.of(c), drift, [0])[:, 0, 0],
    )
    assert 1e3 < peaks[0] / 0.03 < 1e4
    assert np.abs(histories.values).max(axis=(1, 2)) == pytest.approx(peaks)
    assert peaks[1] == pytest.approx(peaks_of(engine, Acting.of(c[1:]), drift, [0])[0, 0, 0])
    assert not histories.slopes(np.array([0]), np.array([0]), np.array([30])).any()


def test_a_sensor_reads_the_force_of_a_hinge_that_yields():
    """The spring's force is 10 (10 u - p), which its strength of 1 holds but for its hardening."""
    structure, hinges = leaning(geometric=0.0)
    sensors = Sensors(np.array([[100.0]]), np.zeros((1, 1)), np.zeros((1, 1)), np.array([[-10.0]]))
    engine = HingedEngine(hinges, (), replace(structure, sensors=sensors), [pulse(2.0)], 1.0, tolerance=1e-12)
    drift, force = peaks_of(
        engine, Acting.of(np.ones((1, 1))), [Response("drift", 0), Response("shear", 0)], [0]
    )[0, 0]
    assert drift > 0.1
    assert force == pytest.approx(1 + 0.1 * (drift - 0.01))
    histories = engine.histories(
        Acting.of(np.array([[1 - 1e-5], [1], [1 + 1e-5]])), [Response("shear", 0)], 0
    )
    for sample in (20, 60, 100):
        slope = histories.slopes(np.array([1]), np.array([0]), np.array([sample]))[0, 0]
        assert slope == pytest.approx(np.diff(histories.values[::2, 0, sample])[0] / 2e-5, rel=1e-4)
