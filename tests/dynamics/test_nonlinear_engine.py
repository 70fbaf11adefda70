"""The nonlinear engine against its twin, the linear steps, finite differences and OpenSees."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from braced import awkward, both_ways, braced, every_response, random_study
from small import chain, shaking

from fsopensees.dynamics.nonlinear import NonlinearEngine
from fsopensees.dynamics.nonlinear.reference import plain_history
from fsopensees.dynamics.reference import newmark
from fsopensees.dynamics.structure import Dashpots, Shaking
from fsopensees.errors import AnalysisError
from fsopensees.opensees import library
from fsopensees.problem import Acting, NotConverged
from fsopensees.problem.analyser import peaks_of
from fsopensees.problem.responses import Response

SOFT, STIFF = 3e4, 1e8
SHARES = np.array([1.0, 0.6, 0.0, 0.8, 0.5, 1e-9])  # one location is empty, and one nearly so


def design(alpha):
    """About 30 kN at 0.1 m/s."""
    return 30 * SHARES / 0.1**alpha


def assert_close(ours, true, responses, tolerance):
    """Each response's error, over the largest value of its kind."""
    kinds = np.array([response.kind for response in responses])
    for kind in set(kinds):
        error = np.abs(ours - true)[kinds == kind].max() / np.abs(true[kinds == kind]).max()
        assert error < tolerance, kind


def slope_errors(alpha, brace, responses, locations, offsets, weights):
    """At each response's peak, against differences of fully converged steps, over its largest slope."""
    structure, motion, c = awkward(brace), both_ways(2, 80), design(alpha)
    histories = NonlinearEngine(structure, [motion], alpha).histories(
        Acting.of(np.array([0 * c, c])), responses, 0
    )
    which, samples = np.arange(len(responses)), np.abs(histories.values[1, :, 1:]).argmax(axis=1) + 1
    slopes = histories.slopes(np.ones_like(which), which, samples)
    converged, errors = NonlinearEngine(structure, [motion], alpha, tolerance=1e-12), []
    for k in locations:
        moved = c + np.outer(offsets, np.eye(len(c))[k]) * c.max()
        values = converged.histories(Acting.of(moved), responses, 0).values[:, which, samples]
        errors.append(np.abs(slopes[:, k] - weights @ values / c.max()) / np.abs(slopes).max(axis=1))
    return np.array(errors)


@pytest.mark.parametrize("brace", [SOFT, STIFF])
@pytest.mark.parametrize("alpha", [0.15, 0.35, 1.0, 1.5])
def test_slopes_match_finite_differences(alpha, brace):
    offsets, weights = 5e-5 * np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / 12 / 5e-5
    errors = slope_errors(alpha, brace, every_response(awkward(brace)), [0, 1, 3, 4], offsets, weights)
    assert errors.max() < 1e-6


@pytest.mark.parametrize("brace", [SOFT, STIFF])
@pytest.mark.parametrize("alpha", [0.35, 1.0, 1.5])
def test_slopes_at_empty_locations_match_finite_differences(alpha, brace):
    """The step is too small for accelerations, whose round-off is larger."""
    responses = [r for r in every_response(awkward(brace)) if r.kind != "acceleration"]
    offsets, weights = 1e-6 * np.arange(4), np.array([-11, 18, -9, 2]) / 6 / 1e-6
    assert slope_errors(alpha, brace, responses, [2, 5], offsets, weights).max() < 1e-6


@pytest.mark.parametrize("brace", [SOFT, STIFF, np.inf])
def test_an_exponent_of_one_gives_the_linear_steps(brace):
    structure, motion, c = awkward(brace), both_ways(2), design(1)
    responses, true = every_response(structure), newmark(structure, c, motion)
    ours = NonlinearEngine(structure, [motion], 1.0).histories(Acting.of(c), responses, 0).values[0]
    parts = true.drifts, true.accelerations, c[:, None] * true.velocities, true.velocities, true.strokes
    assert_close(ours, np.vstack(parts), responses, 1e-10)


@pytest.mark.parametrize("classical", [False, True])
@pytest.mark.parametrize("alpha", [0.15, 2.0, [0.3, 1.0, 0.5, 1.5, 0.1, 0.3]])
def test_the_kernels_agree_with_their_twin(alpha, classical):
    structure, motion, alpha = awkward(1e5), both_ways(3, 100), np.broadcast_to(alpha, 6)
    if classical:
        structure = replace(structure, damping=0.4 * structure.mass)
    responses, c = every_response(structure), design(alpha)
    ours = NonlinearEngine(structure, [motion], alpha).histories(Acting.of(c), responses, 0).values[0]
    assert_close(ours, np.vstack([*plain_history(structure, alpha, c, motion).values()]), responses, 1e-6)
    assert not ours[responses.index(Response("force", 2))].any()


def test_a_sweep_gives_the_peaks_of_the_histories_for_records_of_any_step_and_length(monkeypatch):
    monkeypatch.setattr("fsopensees.dynamics.nonlinear.engine._BATCH_NUMBERS", 1)
    structure = awkward(1e5)
    motions = [both_ways(1, 90), both_ways(2, 130, 0.01), both_ways(3, 31), both_ways(4, 60)]
    engine, responses = NonlinearEngine(structure, motions, 0.35), every_response(structure)
    acting = design(0.35) * np.random.default_rng(0).choice([0, 0.5, 1], (11, 6))
    peaks = peaks_of(engine, Acting.of(acting), responses, [2, 1, 0])
    for column, record in enumerate([2, 1, 0]):
        true = np.abs(engine.histories(Acting.of(acting), responses, record).values).max(axis=2)
        assert_close(peaks[:, column].T, true.T, responses, 1e-6)
    whole, cut = (engine.histories(Acting.of(acting), responses, 0, samples).values for samples in (None, 20))
    assert np.array_equal(cut, whole[:, :, :20])


def test_existing_dampers_act_in_every_design_and_have_no_slopes():
    structure, motion, alpha = awkward(1e5), both_ways(4, 60), [0.4] * 4 + [0.7, 1.0]
    responses, c = (
        every_response(structure, 4),
        np.array([[70.0, 0, 50, 20, 100, 300], [0, 0, 0, 0, 100, 300]]),
    )
    free = NonlinearEngine(structure, [motion], alpha).histories(Acting.of(c), responses, 0)
    own = Dashpots(structure.dampers[4:], c[0, 4:], np.array(alpha[4:]))
    older = replace(structure, dampers=structure.dampers[:4], existing=own)
    held = NonlinearEngine(older, [motion], 0.4).histories(Acting.of(c[:, :4]), responses, 0)
    crests = np.array([0, 1]), np.array([0, 2]), np.array([50, 59])
    assert np.array_equal(held.values, free.values)
    assert np.array_equal(held.slopes(*crests), free.slopes(*crests)[:, :4])


@pytest.mark.parametrize("alpha", [0.3, 1.0, 2.0])
def test_an_existing_damper_that_cannot_move_changes_nothing(alpha):
    structure, motion, drifts = awkward(1e5), both_ways(4, 60), [Response("drift", 0), Response("drift", 2)]
    still = replace(structure, existing=Dashpots(0 * structure.dampers[:1], np.ones(1), np.full(1, alpha)))
    ours, true = (NonlinearEngine(s, [motion], 0.4) for s in (still, structure))
    acting = design(0.4)[None]
    assert peaks_of(ours, Acting.of(acting), drifts, [0]) == pytest.approx(
        peaks_of(true, Acting.of(acting), drifts, [0]), rel=1e-6
    )


@pytest.mark.parametrize("alpha", [0.15, 0.5, 1.5])
def test_drifts_match_viscous_damper(alpha):
    stiffnesses, motion, c, brace = [4e4, 3e4], shaking(5, 200), np.array([50, 30]) / 0.1**alpha, 6e4
    frame = chain(stiffnesses, mass=250.0)
    engine = NonlinearEngine(braced(replace(frame, damping=0.4 * frame.mass), brace), [motion], alpha)
    ours = peaks_of(engine, Acting.of(c), [Response("drift", 0), Response("drift", 1)], [0])

    ops = library.load()
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for story in (1, 2):
        ops.node(story, 0.0, "-mass", 250.0)
        ops.uniaxialMaterial("Elastic", story, stiffnesses[story - 1])
        ops.uniaxialMaterial(
            "ViscousDamper", 10 + story, brace, float(c[story - 1]), alpha, 0.0, 1, 1e-4, 1e-4, 8
        )
        ops.element("zeroLength", story, story - 1, story, "-mat", story, 10 + story, "-dir", 1, 1)
    ops.rayleigh(0.4, 0.0, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", motion.dt, "-values", *motion.acceleration[:, 0].tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.test("NormDispIncr", 1e-7, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient", "-noWarnings")
    drifts = []
    for _ in range(len(motion) - 1):
        assert ops.analyze(1, motion.dt) == 0
        drifts.append([ops.nodeDisp(1, 1), ops.nodeDisp(2, 1) - ops.nodeDisp(1, 1)])
    ops.wipe()
    assert ours[0, 0] == pytest.approx(np.abs(drifts).max(axis=0), rel=0.01)


def test_every_step_converges_onto_the_law_over_wide_ranges():
    for seed in range(80):
        structure, alpha, c, motion = random_study(seed)
        responses = [Response(kind, k) for kind in ("force", "velocity") for k in range(len(alpha))]
        histories = NonlinearEngine(structure, [motion], alpha).histories(Acting.of(c), responses, 0)
        force, velocity = np.split(histories.values, 2, axis=1)
        free = newmark(structure, 0 * alpha, motion).velocities
        slack = 1e-3 * max(np.abs(free).max(), np.abs(velocity).max())
        for side in (-1, 1):
            w = velocity + side * slack
            assert np.all(side * (c[..., None] * np.sign(w) * abs(w) ** alpha[:, None] - force) >= 0), seed
        assert np.isfinite(histories.slopes(np.arange(8), np.zeros(8, int), np.full(8, 100))).all(), seed


def test_a_step_that_fails_names_its_design_record_time_and_damper():
    broken = shaking(1, 60).acceleration.copy()
    broken[25] = np.nan
    engine = NonlinearEngine(braced(chain([4e4, 3e4]), 1e5), [shaking(2), Shaking("bad", 0.02, broken)], 0.3)
    with pytest.raises(NotConverged, match="damper 2 .* 0.5 s of record 2, in design 1") as caught:
        peaks_of(engine, Acting.of(np.array([[0.0, 50.0]])), [Response("drift", 0)], [0, 1])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.design, error.record, error.time, error.damper) == (0, 1, 0.5, 1)
    with pytest.raises(AnalysisError, match="not finite"):
        peaks_of(engine, Acting.of(np.zeros((1, 2))), [Response("drift", 0)], [1])


def test_no_shaking_gives_no_response():
    structure = awkward(1e5)
    engine = NonlinearEngine(structure, [Shaking("still", 0.02, np.zeros((20, 2)))], 0.2)
    assert peaks_of(engine, Acting.of(design(0.2)), every_response(structure), [0]).max() < 1e-40
