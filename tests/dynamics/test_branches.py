"""Dampers that fail in the middle of a record, in both compiled engines."""

from dataclasses import replace

import numpy as np
import pytest
from braced import awkward, both_ways, braced, every_response, with_hinges
from small import chain, shaking

from fsopensees.dynamics.hinges.engine import HingedEngine
from fsopensees.dynamics.hinges.reference import PlainHinges
from fsopensees.dynamics.nonlinear import FinePeaks, NonlinearEngine
from fsopensees.dynamics.nonlinear.reference import plain_history
from fsopensees.dynamics.structure import Dashpots
from fsopensees.opensees import library
from fsopensees.problem import Acting, Response, each, peaks_of
from fsopensees.problem.acting import ANY_MOMENT

SHARES = np.array([1.0, 0.6, 0.0, 0.8, 0.5, 0.3])
LEFT = np.array([[0, 1, 1, 1, 1, 1], [1, 0.5, 1, 0.5, 1, 1], [1, 1, 1, 1, 0, 0.0]])
KINDS = [(False, 0.35), (False, 1.5), (True, 0.35), (True, 1.0)]


def design(alpha):
    return 30 * SHARES / 0.1**alpha


def engine_for(hinged, alpha, motions, seed=1, **named):
    if not hinged:
        return NonlinearEngine(structure := awkward(1e5), motions, alpha, **named), structure
    structure, hinges = with_hinges(seed, motions[0])
    return HingedEngine(hinges, (), structure, motions, alpha, **named), structure


def failing(c, moments, scale=1.0):
    """With a property factor on every damper."""
    rows = len(LEFT)
    return Acting.failing(
        np.tile(c, (rows, 1)),
        scale * LEFT,
        np.full(rows, scale),
        np.broadcast_to(moments, rows),
        np.arange(rows),
    )


def at_every_moment(engine, acting, responses, record):
    """(rows, moments, responses)."""
    moments = np.arange(len(engine.shakings[record]))
    every = acting[np.repeat(np.arange(len(acting)), len(moments))].at(np.tile(moments, len(acting)))
    return peaks_of(engine, every, responses, [record]).reshape(len(acting), len(moments), -1)


@pytest.mark.parametrize(("hinged", "alpha"), KINDS[::3])
def test_the_kernels_agree_with_their_twin(hinged, alpha):
    motion = both_ways(3, 24)
    engine, structure = engine_for(hinged, alpha, [motion])
    acting, responses = failing(design(alpha), [9, 14, 22]), every_response(structure)
    kinds = np.array([response.kind for response in responses])
    for row, ours in enumerate(engine.histories(acting, responses, 0).values):
        twin = PlainHinges(with_hinges(1, motion)[1], structure.hinges, motion.dt) if hinged else None
        c = np.where(np.arange(23)[:, None] < acting.moments[row], acting.before[row], acting.c[row])
        true = plain_history(structure, np.full(6, alpha), c, motion, twin)
        for kind in ("drift", "acceleration", "force", "stroke"):
            assert ours[kinds == kind] == pytest.approx(true[kind], abs=1e-6 * np.abs(true[kind]).max())


def test_a_failed_damper_has_its_own_peaks_first_and_then_no_velocity_from_its_recoil():
    engine, _ = engine_for(False, 0.35, [both_ways(2, 60)])
    responses = [Response("force", 0), Response("velocity", 0), Response("drift", 0)]
    acting = Acting.of(design(0.35), [LEFT[0], (1 + LEFT[0]) / 2, np.ones(6)], 30)
    broken, halved, intact = engine.histories(acting, responses, 0).values
    assert broken[:, :31] == pytest.approx(intact[:, :31], rel=1e-6)
    assert np.abs(broken[:2, 31:]).max() < 1e-40 < np.abs(broken[0, 30])
    assert (halved[1, 31:-1] + halved[1, 32:]) / 2 == pytest.approx(np.diff(halved[2, 31:]) / 0.02)


@pytest.mark.parametrize(("hinged", "alpha"), KINDS)
def test_slopes_match_finite_differences(hinged, alpha):
    """One-sided, which serves the empty location too. Some of the samples come before the break."""
    engine, structure = engine_for(hinged, alpha, [both_ways(2, 70)], tolerance=1e-12)
    responses = [r for r in every_response(structure) if r.kind != "acceleration"]
    c, moments, step = design(alpha), [20, 33, 45], 1e-6 * design(alpha).max()
    histories = engine.histories(failing(c, moments, 1.2), responses, 0)
    row, response = np.nonzero(np.abs(histories.values[:, :, -1]) > 1e-30)
    crests = row, response, np.random.default_rng(0).integers(25, 70, len(row))
    slopes = histories.slopes(*crests)
    for k, moved in enumerate(step * np.eye(6)):
        values = [
            engine.histories(failing(c + j * moved, moments, 1.2), responses, 0).values for j in range(3)
        ]
        true = np.array([-1.5, 2, -0.5]) @ [each[crests] for each in values] / step
        assert (np.abs(slopes[:, k] - true) < 1e-4 * np.abs(slopes).max(axis=1)).all()


@pytest.mark.parametrize("hinged", [False, True])
def test_a_sweep_breaks_at_the_same_time_in_records_of_any_length_and_at_any_step(hinged):
    motions = [both_ways(1, 90), both_ways(2, 70, 0.01), both_ways(3, 31)]
    engine, structure = engine_for(hinged, 0.35, motions)
    acting, responses = failing(design(0.35), [12, 0, 50]), every_response(structure)
    peaks = peaks_of(engine, acting, responses, range(3))
    for record in range(3):
        true = np.abs(engine.histories(acting, responses, record).values).max(axis=2)
        assert peaks[:, record] == pytest.approx(true, rel=1e-4)
    fine = engine_for(hinged, 0.35, [motions[0], motions[2].finer(2)])[0]
    assert engine.peaks(acting, responses, np.arange(3), np.full(3, 2), 2) == pytest.approx(
        peaks_of(fine, acting.at(2 * acting.moments), responses, [1])[:, 0], rel=1e-4
    )


@pytest.mark.parametrize(("alpha", "left"), [(0.35, 0.5), (0.35, 0.0), (1.5, 0.0)])
def test_drifts_match_a_viscous_damper_that_breaks(alpha, left):
    motion, c, brace, frame = shaking(5, 120).finer(2), 60 / 0.1**alpha, 6e4, chain([4e4], mass=250.0)
    engine = NonlinearEngine(braced(replace(frame, damping=0.4 * frame.mass), brace), [motion], alpha)
    moment = np.abs(engine.histories(Acting.of([c]), each("force", [0]), 0).values[0, 0, :140]).argmax()
    acting = Acting.of([c], [[left]] * 3, [moment, moment - 3, moment + 3])
    ours, *others = engine.histories(acting, each("drift", [0]), 0).values[:, 0, 1:]

    ops = library.load()
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    ops.node(1, 0.0, "-mass", 250.0)
    ops.uniaxialMaterial("Elastic", 1, 4e4)
    ops.uniaxialMaterial("ViscousDamper", 2, brace, c, alpha)
    for tag in (1, 2):
        ops.element("zeroLength", tag, 0, 1, "-mat", tag, "-dir", 1)
    ops.rayleigh(0.4, 0.0, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", motion.dt, "-values", *motion.acceleration[:, 0].tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.test("NormDispIncr", 1e-7, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient", "-noWarnings")
    drifts = []
    for step in range(len(motion) - 1):
        if step == moment and left:
            ops.setParameter("-val", left * c, "-ele", 2, "material", "1", "C")
        elif step == moment:
            ops.remove("element", 2)
        assert ops.analyze(1, motion.dt) == 0
        drifts.append(ops.nodeDisp(1, 1))
    ops.wipe()
    error = np.abs(ours - drifts).max()
    assert error < 0.01 * np.abs(drifts).max()
    assert error < 0.5 * min(np.abs(other - drifts).max() for other in others)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("hinged", "alpha"), KINDS)
def test_the_search_finds_what_every_moment_gives(hinged, alpha, seed):
    engine, structure = engine_for(hinged, alpha, [both_ways(seed, 120).finer(2)], seed)
    responses = [r for r in every_response(structure) if r.kind != "acceleration"]
    responses += [Response("energy", 1), Response("drift", 0, above=-0.001, below=-np.inf)]
    acting = failing(design(alpha), ANY_MOMENT, 0.9)
    true = at_every_moment(engine, acting, responses, 0)
    assert (true.max(axis=1) > 1.02 * np.maximum(true[:, 0], true[:, -1])).any()
    assert peaks_of(engine, acting, responses, [0])[:, 0] == pytest.approx(true.max(axis=1), rel=2e-3)


@pytest.mark.parametrize("hinged", [False, True])
def test_an_envelope_has_the_values_and_slopes_of_its_moments(hinged):
    engine, structure = engine_for(hinged, 0.35, [both_ways(4, 150)])
    responses, acting = every_response(structure), failing(design(0.35), [ANY_MOMENT, 40, ANY_MOMENT])
    envelope = engine.histories(acting, responses, 0)
    sizes = np.abs(envelope.values)
    assert sizes.max(axis=2) == pytest.approx(peaks_of(engine, acting, responses, [0])[:, 0], rel=1e-3)
    row, response = np.nonzero(sizes.any(axis=2))
    for sample in sizes.argmax(axis=2)[row, response], np.random.default_rng(0).integers(1, 150, len(row)):
        given = engine.histories(acting[row].at(envelope.moments(row, response, sample)), responses, 0)
        crests = np.arange(len(row)), response, sample
        error = envelope.values[row, response, sample] - given.values[crests]
        assert (np.abs(error) < 1e-4 * sizes.max(axis=2)[row, response]).all()
        assert envelope.slopes(row, response, sample) == pytest.approx(
            given.slopes(*crests), rel=1e-4, abs=1e-9
        )


def test_peaks_above_the_threshold_are_found_beside_existing_dampers():
    motions, whole = [both_ways(seed, 150) for seed in range(2)], awkward(1e5)
    own = Dashpots(whole.dampers[:1], np.array([20.0]), np.array([0.7]))
    engine, drifts = NonlinearEngine(replace(whole, existing=own), motions, 0.35), each("drift", range(3))
    acting = Acting.joined([failing(design(0.35), ANY_MOMENT, scale) for scale in (0.8, 1, 1, 1)])
    true = np.stack([at_every_moment(engine, acting, drifts, k).max(axis=1) for k in range(2)], axis=1)
    peaks, level = np.zeros(true.shape), np.median(true, axis=(0, 1))
    engine.sweep(acting, drifts, range(2), peaks.__setitem__, lambda batch, seen: 0 * seen + level)
    assert np.maximum(peaks, level) == pytest.approx(np.maximum(true, level), rel=2e-3)


def test_the_schedule_has_the_dampers_peaks_at_a_fine_step_and_the_worst_moment():
    motion, acting = both_ways(1, 40), failing(design(0.35), ANY_MOMENT)[[0]]
    responses = [r for kind in ("force", "velocity", "stroke") for r in each(kind, [1, 3, 4])]
    ours = peaks_of(FinePeaks(engine_for(False, 0.35, [motion])[0]), acting, responses, [0]).max(axis=(0, 1))
    true = at_every_moment(engine_for(False, 0.35, [motion.finer(8)])[0], acting, responses, 0).max(
        axis=(0, 1)
    )
    assert (np.abs(ours / true - 1) < np.repeat([0.02, 0.05, 0.02], 3)).all()
