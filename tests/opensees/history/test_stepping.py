"""Springs that lead an iteration astray."""

from dataclasses import replace

import numpy as np
import pytest
from history.by_hand import DT, error, job_of, push, record, script

from fsopensees.opensees import library
from fsopensees.opensees.export import Damper, python_export
from fsopensees.opensees.history import Ground, LoadCase, run_case
from fsopensees.opensees.history.fibres import with_whole_rows
from fsopensees.opensees.model import Recipe

HEIGHT, YIELDS_AT, BREAKS_AT = 150.0, 6e-4, 0.4  # in and rad


def joint_between_springs(folder):
    """A column and a beam, in kip and in, whose joint has no inertia and is held by a spring to each."""
    commands = [("model", "basic", "-ndm", 2, "-ndf", 3), ("geomTransf", "Linear", 1)]
    commands += [("node", 1, 0.0, 0.0), *(("node", k, 0.0, HEIGHT) for k in (2, 3, 4))]
    commands += [
        ("node", 5, 180.0, HEIGHT),
        ("fix", 1, 1, 1, 1),
        ("fix", 5, 0, 1, 0),
        ("mass", 3, 2.0, 0.0, 0.0),
    ]
    for end, stiffness, strength in ((2, 4e7, 12e3), (4, 1.5e7, 9e3)):
        cyclic = *[1000.0] * 4, *[1.0] * 4
        rotations = 0.025, 0.025, 0.3, 0.3, 0.4, 0.4, BREAKS_AT, BREAKS_AT, 1.0, 1.0
        commands += [
            (
                "uniaxialMaterial",
                "Bilin",
                end,
                stiffness,
                5e-4,
                5e-4,
                strength,
                -strength,
                *cyclic,
                *rotations,
            ),
            ("element", "zeroLength", end, 3, end, "-mat", end, "-dir", 6),
            ("equalDOF", 3, end, 1, 2),
        ]
    commands += [("element", "elasticBeamColumn", 1, 1, 2, 40.0, 29e3, 2000.0, 1)]
    commands += [("element", "elasticBeamColumn", 5, 4, 5, 30.0, 29e3, 4000.0, 1)]
    ground = Ground(DT, (0,), record(120))
    return job_of(
        script(folder, commands), [], ((1, 3, 0),), (), ground, yielding=("Bilin",), rayleigh=(1.0, 0.0)
    )


@pytest.mark.parametrize("scale", [14.0, 18.0, 22.0])
def test_no_spring_breaks_far_below_its_capacity(tmp_path, scale):
    """A spring turns by no more than the story does. Under KrylovNewton these turn by 0.7 rad or more."""
    outcome = run_case(joint_between_springs(tmp_path), LoadCase(0, scale=scale, basic=True))
    turned = abs(outcome.basic.deformation).max()
    assert 5 * YIELDS_AT < turned < outcome.drifts[0] / HEIGHT < BREAKS_AT / 10


def test_without_its_watch_the_solver_does_leap(tmp_path):
    job = joint_between_springs(tmp_path)
    blind = "import fsopensees.opensees.history.leaps as leaps\nleaps.LEAP = 1e99\n"
    job = replace(job, export=job.export + blind)
    outcomes = (run_case(job, LoadCase(0, scale=scale, basic=True)) for scale in (14.0, 18.0, 22.0))
    assert any(abs(outcome.basic.deformation).max() > BREAKS_AT for outcome in outcomes)


def portal(folder, extra=()):
    """Fibre columns and braced nonlinear dampers, in kN and m."""
    commands = [("model", "basic", "-ndm", 2, "-ndf", 3), ("geomTransf", "PDelta", 1)]
    commands += [("uniaxialMaterial", "SteelMPF", 1, 25e4, 25e4, 2e8, 0.02, 0.02, 20.0, 0.925, 0.15)]
    commands += [("section", "Fiber", 1), ("patch", "rect", 1, 4, 4, -0.1, -0.005, 0.1, 0.005)]
    commands += [("patch", "quad", 1, 4, 2, -0.12, 0.1, -0.12, -0.1, -0.1, -0.1, -0.1, 0.1)]
    commands += [("patch", "quad", 1, 2, 4, 0.1, -0.1, 0.12, -0.1, 0.12, 0.1, 0.1, 0.1)]
    commands += [("beamIntegration", "Lobatto", 1, 1, 4), ("node", 0, 0.0, 0.0), ("fix", 0, 1, 1, 1)]
    for k in (1, 2):
        commands += [("node", k, 0.0, 3.0 * k), ("fix", k, 0, 0, 1), ("mass", k, 40.0, 0.0, 0.0)]
        commands += [("element", "forceBeamColumn", k, k - 1, k, 1, 1)]
    dampers = [Damper(str(k), (k - 1, k), (1.0, 0.0), 90.0 / k, 0.4, 9e4 / k) for k in (1, 2)]
    ground = Ground(DT, (0,), 2 * record(80) * np.linspace(0, 1, 80)[:, None])
    return script(folder, [*commands, *extra]), dampers, ((0, 1, 0), (1, 2, 0)), (), ground


def plain_history(ops, path, dampers, ground, algorithm, tangent=False):
    """As a user would run it. Returns the drifts for as long as it converges."""
    ops.wipe()
    exec(path.read_text(encoding="utf-8"), {})
    ops.loadConst("-time", 0.0)
    exec(python_export(dampers, "kN-m"), names := {})
    names["add_dampers"](tangent=tangent)
    ops.timeSeries("Path", 9, "-dt", DT, "-values", *ground.acceleration[:, 0].tolist(), 0.0)
    ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm(algorithm)
    ops.analysis("Transient", "-noWarnings")
    sway = [[0.0] * 3]
    while len(sway) < len(ground.acceleration) and ops.analyze(1, DT) == 0:
        sway.append([ops.nodeDisp(k, 1) for k in range(3)])
    ops.wipe()
    return np.diff(sway)


RAYLEIGH = [("rayleigh", 0.3, 0.001, 0.001, 0.001)]
MODAL = [("eigen", "-fullGenLapack", 2), ("modalDamping", 0.03)]
# A support on a tied direction calls for the penalty handler, whose size is found by a push.
TIED = [("node", 9, 1.0, 0.0), ("equalDOF", 0, 9, 1, 2, 3)]


@pytest.mark.parametrize("extra", [RAYLEIGH + push(2, 0.0, -200.0, 0.0), MODAL, RAYLEIGH + TIED])
def test_a_yielding_history_is_the_plain_one_with_the_scripts_own_damping(tmp_path, extra):
    path, dampers, *_, ground = model = portal(tmp_path, extra=extra)
    job = job_of(*model, rayleigh=None, yielding=("SteelMPF",), modal_damping=extra is MODAL)
    outcome = run_case(job, LoadCase(0, traces=True))
    expected = plain_history(library.load(), path, dampers, ground, "KrylovNewton")
    assert outcome.residual[0] > 0.03 * outcome.drifts[0]
    assert error(outcome.traces.drifts, expected) < 1e-3


def test_the_exports_tangent_lets_plain_newton_converge_and_changes_no_answer(tmp_path):
    path, dampers, *_, ground = portal(tmp_path, extra=RAYLEIGH)
    heavy = [replace(damper, c=10 * damper.c, brace_stiffness=1e6) for damper in dampers]
    bare, cured, expected = (
        plain_history(library.load(), path, heavy, ground, *how)
        for how in (("Newton",), ("Newton", True), ("KrylovNewton",))
    )
    assert len(bare) < 5 and len(expected) == len(ground.acceleration)
    assert error(cured, expected) < 1e-4


@pytest.mark.parametrize(
    ("ndm", "section", "patch", "divisions"),
    [
        (2, "Fiber", ("rect", 1, 4, 6, 0, 0, 1, 2), (4, 1)),
        (2, "Fiber", ("quad", 1, 4, 6, 0, 2, 0, 0, 1, 0, 1, 2), (1, 6)),
        (2, "Fiber", ("quad", 1, 4, 6, 0, 0, 1, 0, 1, 2, 0, 2), (4, 1)),
        (2, "Fiber", ("quad", 1, 4, 6, 0, 0, 1, 1, 0, 2, -1, 1), (4, 6)),
        (2, "Fiber", ("circ", 1, 4, 6, 0, 0, 0, 1), (4, 6)),
        (2, "NDFiber", ("rect", 1, 4, 6, 0, 0, 1, 2), (4, 6)),
        (3, "Fiber", ("rect", 1, 4, 6, 0, 0, 1, 2), (4, 6)),
    ],
)
def test_only_fibres_at_one_depth_in_a_plane_are_joined(ndm, section, patch, divisions):
    model = Recipe((("model", ("basic", "-ndm", ndm)), ("section", (section, 1)), ("patch", patch)))
    assert with_whole_rows(model).commands[-1] == ("patch", (*patch[:2], *divisions, *patch[4:]))
