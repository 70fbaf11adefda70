"""Springs that lead an iteration astray."""

import pytest
from history.by_hand import DT, job_of, record, script

from fsopensees.opensees.history import Ground, LoadCase, run_case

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
