"""Linear histories against plain Newmark on matrices written by hand."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from history.by_hand import DT, RAYLEIGH, Shear, error, newmark, push, record

from fsopensees.errors import InputError
from fsopensees.opensees.export import Damper, python_export
from fsopensees.opensees.history import Ground, LoadCase, run_case

TRACED = LoadCase(0, traces=True)


def peak(history):
    return abs(history).max(axis=0)


@pytest.mark.parametrize("suffix", [".py", ".tcl"])
def test_every_response_after_a_load_that_sways_the_frame(tmp_path, suffix):
    if suffix == ".tcl":
        pytest.importorskip("tkinter")
    loads = push(2, 40.0, -100.0, 0.0)
    if suffix == ".tcl":
        loads[1:3] = [(*loads[1], "{", *loads[2], "}")]
    odd = 'Süd "3" [$x_{ \\ \U0001f600'
    dampers = (
        replace(Shear.DAMPERS[0], name=odd),
        Shear.DAMPERS[1],
        Damper("lost", (0, 2), (1.0, 0.0), 500.0),
        Damper("empty", (0, 2), (1.0, 0.0), 0.0),
    )
    job = Shear.job(tmp_path, Shear.commands() + loads, dampers, suffix)
    outcome = run_case(job, LoadCase(0, ((odd, 0.5), ("lost", 0.0), ("empty", 0.0)), scale=2.0, traces=True))

    u, v, a = (2 * x for x in Shear.response((150.0, 100.0)))
    ends = np.array([*Shear.T, [0, 1], [0, 0]]).T
    assert outcome.failure is None
    assert error(outcome.traces.drifts, u @ Shear.T.T) < 1e-10
    assert error(outcome.traces.force, v @ ends * [150, 100, 0, 0]) < 1e-10
    assert error(outcome.traces.stroke, u @ ends) < 1e-10
    assert outcome.drifts == pytest.approx(peak(u @ Shear.T.T), rel=1e-10)
    assert outcome.accelerations == pytest.approx(peak(a + 2 * record()), rel=1e-10)
    assert outcome.force == pytest.approx(peak(v @ ends) * [150, 100, 0, 0], rel=1e-10)
    assert outcome.velocity == pytest.approx(peak(v @ ends), rel=1e-10)
    assert outcome.stroke == pytest.approx(peak(u @ ends), rel=1e-10)
    assert outcome.residual.tolist() == [0, 0]


def test_the_last_sample_counts(tmp_path):
    samples = np.array([[0.0], [0.0], [0.0], [1.0]])
    job = replace(Shear.job(tmp_path, dampers=(), rayleigh=None), grounds=(Ground(DT, (0,), samples),))
    u, _, _ = newmark(Shear.M, 0 * Shear.K, Shear.K, -samples * [25, 25])
    assert run_case(job, LoadCase(0)).drifts == pytest.approx(peak(u @ Shear.T.T), rel=1e-10)


@pytest.mark.parametrize(("options", "shares"), [((), (0.5, 0.0)), (("-cMass",), (156 / 420, 54 / 420))])
def test_element_mass_is_shaken_once(tmp_path, options, shares):
    own, shared = 12.0 * np.array(shares)  # 4 t/m over 3 m
    M = Shear.M + [[2 * own, shared], [shared, own]]
    u, _, _ = Shear.response(M=M, inertia=M.sum(axis=1) + [shared, 0])
    outcome = run_case(Shear.job(tmp_path, Shear.commands("-mass", 4.0, *options)), TRACED)
    assert error(outcome.traces.drifts, u @ Shear.T.T) < 1e-10


def test_the_scripts_own_damping_is_kept(tmp_path):
    job = Shear.job(tmp_path, [*Shear.commands(), ("rayleigh", 1.5, 0.0, 0.0, 0.0)], rayleigh=None)
    assert error(run_case(job, TRACED).traces.drifts, Shear.response(C=1.5 * Shear.M)[0] @ Shear.T.T) < 1e-10


def braced(C, stiffness):
    """A third coordinate between the first story's brace and its dashpot."""
    M, K, C = (np.pad(matrix, (0, 1)) for matrix in (Shear.M, Shear.K, C))
    K[2, 2] = stiffness
    dashpots = np.array([[1.0, 0, -1], [-1, 1, 0]])
    u, v, _ = newmark(M, C + dashpots.T @ np.diag([300.0, 100.0]) @ dashpots, K, -record() * [25, 25, 0])
    return u[:, :2] @ Shear.T.T, u @ dashpots.T, v @ dashpots.T


@pytest.mark.parametrize("stiffness", [10.0, 5e3, 1e12])
def test_a_brace_is_a_spring_in_series_that_gravity_does_not_strain(tmp_path, stiffness):
    dampers = (replace(Shear.DAMPERS[0], brace_stiffness=stiffness), Shear.DAMPERS[1])
    outcome = run_case(Shear.job(tmp_path, Shear.commands() + push(2, 40.0, 0.0, 0.0), dampers), TRACED)
    drifts, stroke, velocity = braced(RAYLEIGH[0] * Shear.M + RAYLEIGH[1] * Shear.K, stiffness)
    assert error(outcome.traces.drifts, drifts) < 1e-8
    assert outcome.stroke == pytest.approx(peak(stroke), rel=1e-7)
    assert outcome.velocity == pytest.approx(peak(velocity), rel=1e-7)
    assert outcome.force == pytest.approx(peak(velocity) * [300, 100], rel=1e-7)


def test_modal_damping_with_the_node_of_a_brace(tmp_path):
    commands = [*Shear.commands(), ("eigen", "-fullGenLapack", 2), ("modalDamping", 0.05)]
    dampers = (replace(Shear.DAMPERS[0], brace_stiffness=5e3), Shear.DAMPERS[1])
    outcome = run_case(Shear.job(tmp_path, commands, dampers, rayleigh=None, modal_damping=True), TRACED)
    squares, shapes = np.linalg.eigh(Shear.K / 25)
    C = 25 * shapes * 2 * 0.05 * np.sqrt(squares) @ shapes.T
    assert error(outcome.traces.drifts, braced(C, 5e3)[0]) < 1e-9


def test_loose_degrees_of_freedom_are_fixed(tmp_path):
    job = Shear.job(tmp_path, [*Shear.commands(), ("node", 9, 5.0, 5.0)], loose=((9, 0), (9, 1), (9, 2)))
    assert error(run_case(job, TRACED).traces.drifts, Shear.response()[0] @ Shear.T.T) < 1e-10


def test_what_the_export_adds_is_what_is_analysed(tmp_path):
    wrong = python_export(
        [replace(damper, c=2 * damper.c) for damper in Shear.DAMPERS], "kN-m", rayleigh=RAYLEIGH
    )
    outcome = run_case(replace(Shear.job(tmp_path), export=wrong), LoadCase(0))
    u, v, _ = Shear.response((600.0, 200.0))
    assert outcome.drifts == pytest.approx(peak(u @ Shear.T.T), rel=1e-10)
    assert outcome.force == pytest.approx(peak(v @ Shear.T.T) * [600, 200], rel=1e-10)


def test_an_export_that_is_not_linear_is_not_stepped_as_if_it_were(tmp_path):
    wrong = python_export([replace(x, alpha=0.5, brace_stiffness=1e3) for x in Shear.DAMPERS], "kN-m")
    assert (
        "other than a linear dashpot"
        in run_case(replace(Shear.job(tmp_path), export=wrong), LoadCase(0)).failure
    )


@pytest.mark.parametrize(
    ("change", "words", "crashed"),
    [
        ({"export": "import os; os._exit(0)"}, "", True),
        ({"export": "def add_dampers(remaining): raise KeyError('typo')"}, "could not be added", False),
        ({"drifts": ((0, 77, 0),)}, "no node 77", False),
    ],
)
def test_a_history_that_cannot_run_is_a_failure_without_numbers(tmp_path, change, words, crashed):
    outcome = run_case(replace(Shear.job(tmp_path), **change), LoadCase(0))
    assert outcome.failure and words in outcome.failure
    assert outcome.crashed == crashed
    assert np.isnan(outcome.drifts).all() and np.isnan(outcome.force).all()


@pytest.mark.parametrize("case", [LoadCase(1), LoadCase(-1), LoadCase(0, scale=float("nan"))])
def test_a_senseless_case_is_refused(tmp_path, case):
    with pytest.raises(InputError, match="ground motion"):
        run_case(Shear.job(tmp_path), case)


def test_a_child_loads_neither_the_engine_nor_slow_libraries():
    code = "import sys, fsopensees.opensees.history; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split()
    assert not {b"scipy", b"pydantic", b"fsopensees.dynamics"} & set(loaded)
