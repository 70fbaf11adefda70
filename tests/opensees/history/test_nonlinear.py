"""Histories that need iteration, against closed forms and SciPy's integrator."""

import math
from dataclasses import replace

import numpy as np
import pytest
from history.by_hand import DT, Shear, Space, error, interfering, job_of, push, record, script
from scipy.integrate import solve_ivp

from fsopensees.opensees.export import Damper
from fsopensees.opensees.history import Ground, LoadCase, run_case
from fsopensees.opensees.history.constraints import MAX_BANDED
from fsopensees.opensees.model import ExistingDamper

TRACED = LoadCase(0, traces=True)


def oscillator(folder, material, dampers, samples, dt, mass=1.0, extra=(), **conditions):
    commands = [("model", "basic", "-ndm", 1, "-ndf", 1), ("node", 1, 0.0), ("node", 2, 0.0), ("fix", 1, 1)]
    commands += [("mass", 2, mass), ("uniaxialMaterial", material[0], 1, *material[1:])]
    commands += [("element", "zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1), *extra]
    ground = Ground(dt, (0,), np.reshape(samples, (-1, 1)))
    return job_of(script(folder, commands), dampers, ((1, 2, 0),), (), ground, **conditions)


@pytest.mark.parametrize("alpha", [0.3, 0.5])
def test_energy_of_a_harmonic_cycle(tmp_path, alpha):
    """A stiff spring makes the stroke follow the ground, and the brace is stiff enough to ignore."""
    omega, t = 2 * math.pi, np.arange(601) / 200
    shaking = 1e3 * np.sin(omega * t) * np.sin(np.minimum(t, 1) * math.pi / 2) ** 2
    damper = Damper("1", (1, 2), (1.0,), 5.0, alpha, 2e4)
    job = oscillator(tmp_path, ("Elastic", 2e4), [damper], shaking, 1 / 200, rayleigh=(100.0, 0.0))
    outcome = run_case(job, TRACED)
    force, stroke = outcome.traces.force[-201:, 0], outcome.traces.stroke[-201:, 0]
    energy = (force[1:] + force[:-1]) @ np.diff(stroke) / 2
    velocity = omega * np.ptp(stroke) / 2
    shape = 2 ** (2 + alpha) * math.gamma(1 + alpha / 2) ** 2 / math.gamma(2 + alpha)
    assert energy == pytest.approx(shape * 5.0 * velocity ** (1 + alpha) / omega, rel=0.01)


@pytest.mark.parametrize(("length", "scale"), [(1.0, 1.0), (1e3, 1e-3)])
def test_a_heavy_nonlinear_damper_on_a_soft_brace(tmp_path, length, scale):
    dt, m, k, c, brace = 0.005, 1.0, 40.0, 3.0, 300.0
    t = dt * np.arange(301)
    shaking = 4 * np.sin(7 * t)

    def rates(time, state):
        u, v, f = state
        a = -scale * np.interp(time, t, shaking) - (k * u + f) / m
        return v, a, brace * (v - np.sign(f) * (f / c) ** 2)

    u, _, f = solve_ivp(rates, t[[0, -1]], [0, 0, 0], t_eval=t, rtol=1e-7, atol=1e-12).y
    damper = Damper("1", (1, 2), (1.0,), c / length**0.5, 0.5, brace / length)
    job = oscillator(
        tmp_path, ("Elastic", k / length), [damper], length * shaking, dt, m / length, rayleigh=None
    )
    outcome = run_case(job, LoadCase(0, scale=scale))
    found = [
        outcome.drifts[0] / length,
        outcome.force[0],
        outcome.stroke[0] / length,
        outcome.velocity[0] / length,
    ]
    expected = [abs(x).max() for x in (u, f, u - f / brace, (f / c) ** 2)]
    assert found[:2] == pytest.approx(expected[:2], rel=0.005)
    assert found[2:] == pytest.approx(expected[2:], rel=0.01)


@pytest.mark.parametrize("scale", [1.0, 1e-6])
def test_p_delta_softens_each_story_by_its_load_over_its_height(tmp_path, scale):
    commands = Shear.commands(transformation="PDelta") + push(2, 0.0, -3000.0, 0.0)
    outcome = run_case(Shear.job(tmp_path, commands, geometric=True), LoadCase(0, scale=scale, traces=True))
    u, _, _ = Shear.response(K=Shear.K - 1000.0 * Shear.T.T @ Shear.T)
    assert error(outcome.traces.drifts / scale, u @ Shear.T.T) < 1e-6


def test_residual_drift_of_an_elastoplastic_spring(tmp_path):
    """After one excursion it rests at its peak less the yield displacement."""
    pulse = np.r_[0, np.full(20, 6.0), np.zeros(80)]
    job = oscillator(
        tmp_path, ("ElasticPP", 100.0, 0.02), [], pulse, 0.01, yielding=("ElasticPP",), rayleigh=(1.0, 0.0)
    )
    outcome = run_case(job, TRACED)
    assert outcome.drifts[0] > 0.1
    assert outcome.residual[0] == pytest.approx(outcome.drifts[0] - 0.02, rel=0.003)
    assert outcome.traces.drifts.shape == (len(pulse), 1)


STICKY = Damper("1", (1, 2), (1.0,), 0.6, 0.15, 500.0)
OWN = ExistingDamper(2, 2, (1, 2), ((-1.0,), (1.0,)), 0.6, 0.5, 500.0, 1.0)


@pytest.mark.parametrize(
    ("dampers", "own"),
    [([STICKY], ()), ([replace(STICKY, alpha=1.0, c=4.0)], ()), ([], (OWN,)), ([], ())],
    ids=["sticking", "linear", "the model's own", "undamped"],
)
def test_no_damper_holds_the_residual_drift_aside(tmp_path, dampers, own):
    """The record ends as the spring yields. It rests at its peak less the yield displacement."""
    extra = [("uniaxialMaterial", "ViscousDamper", 2, 500.0, 0.6, 0.5)]
    extra += [("element", "zeroLength", 2, 1, 2, "-mat", 2, "-dir", 1)]
    pulse, conditions = np.r_[0, np.full(20, 6.0), 0], {"yielding": ("ElasticPP",), "rayleigh": None}
    spring = "ElasticPP", 100.0, 0.02
    job = oscillator(
        tmp_path, spring, dampers, pulse, 0.01, extra=extra * len(own), existing=own, **conditions
    )
    longer = replace(job, grounds=(Ground(0.01, (0,), np.r_[pulse, np.zeros(100)][:, None]),))
    cut, whole = run_case(job, LoadCase(0)), run_case(longer, LoadCase(0, residual=False))
    assert whole.drifts[0] > 1.3 * cut.drifts[0] and not whole.residual.any()
    assert cut.residual[0] == pytest.approx(whole.drifts[0] - 0.02, rel=0.003)


def test_a_frame_that_only_its_damper_holds_up_collapses_in_the_end(tmp_path):
    """Past 0.025 the spring no longer outweighs gravity, which here is a negative stiffness."""
    leaning = [("uniaxialMaterial", "Elastic", 2, -4.0)]
    leaning += [("element", "zeroLength", 2, 1, 2, "-mat", 2, "-dir", 1)]
    pulse, spring = np.r_[0, np.full(20, 4.0), np.zeros(300)], ("ElasticPP", 100.0, 0.001)
    job = oscillator(tmp_path, spring, [replace(STICKY, c=1.5)], pulse, 0.01, extra=leaning, yielding=("x",))
    assert 0.03 < run_case(job, LoadCase(0, residual=False)).drifts[0] < 0.3
    assert "collapsed after the record" in run_case(job, LoadCase(0)).failure
    (ground,) = job.grounds
    longer = replace(ground, acceleration=np.pad(ground.acceleration, ((0, 3000), (0, 0))))
    assert "had collapsed by" in run_case(replace(job, grounds=(longer,)), LoadCase(0)).failure


def test_a_collapse_is_a_failure_or_a_vast_drift(tmp_path):
    job = oscillator(tmp_path, ("Steel01", 1.0, 100.0, -40.0), [], record(400), DT, yielding=("Steel01",))
    outcome = run_case(job, LoadCase(0))
    assert outcome.failure or (outcome.drifts[0] > 1 and outcome.residual[0] > 1)


def test_slaves_stay_with_their_masters_through_a_failed_step(tmp_path):
    ties = [("equalDOF", f + 1, f + 5, 1, 2, 3, 4, 5, 6) for f in (10, 20)]
    frame = Space((*ties, *(("rigidDiaphragm", 3, f, f + 2, f + 3, f + 4) for f in (10, 20))))
    outcome = run_case(interfering(frame.job(tmp_path), "len(calls) % 7 == 0"), TRACED)
    assert error(outcome.traces.drifts, frame.drifts()) < 1e-6


def test_a_step_that_fails_is_cut_and_the_history_keeps_its_times(tmp_path):
    job = interfering(Shear.job(tmp_path), "0.5 < ops.getTime() < 0.55 and dt > 0.002")
    drifts = run_case(job, TRACED).traces.drifts
    assert 1e-6 < error(drifts, Shear.response()[0] @ Shear.T.T) < 0.02


def test_an_instant_without_exact_equilibrium_does_not_end_the_history(tmp_path):
    """As where a material's force jumps: no step from there meets the usual tolerance, of 1.4e-8."""
    job = interfering(Shear.job(tmp_path), "abs(ops.getTime() - 0.5) < 1e-6 and asked[1] < 1e-7")
    drifts = run_case(job, TRACED).traces.drifts
    assert 1e-6 < error(drifts, Shear.response()[0] @ Shear.T.T) < 0.02


def test_a_step_that_always_fails_is_a_failure_without_numbers(tmp_path):
    outcome = run_case(interfering(Shear.job(tmp_path), "ops.getTime() > 0.49"), LoadCase(0))
    assert "did not converge at 0.5 s" in outcome.failure
    assert np.isnan(outcome.drifts).all()


def test_a_model_too_large_for_the_banded_solver_survives_failed_steps(tmp_path):
    """OpenSees's SuperLU corrupts its memory if it is sized again. The cantilevers only add size."""
    idle = []
    for node in range(10, 10 + MAX_BANDED):
        idle += [("node", node, 1.0 + node % 7, 0.01 * node)]
        idle += [("element", "elasticBeamColumn", node, node - 1 if node % 5 else 0, node, 1.0, 1e6, 1.0, 1)]
    job = interfering(Shear.job(tmp_path, Shear.commands() + idle), "len(calls) % 20 == 0")
    outcome = run_case(job, TRACED)
    assert outcome.failure is None
    assert error(outcome.traces.drifts, Shear.response()[0] @ Shear.T.T) < 1e-6
