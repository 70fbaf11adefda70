"""The mass that the product moves, against models whose mass was moved by hand."""

from dataclasses import replace

import numpy as np
import pytest
from towers import Tower
from two_stories import plane_frame, script

from fsopensees.building.torsion import moved_masses
from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.model import Source
from fsopensees.study.schema import Study

REGIONS = (
    ("region", 1, "-nodeRange", 11, 16, "-rayleigh", 0.9, 0.0, 0.0, 0.0),
    ("region", 2, "-nodeOnly", 10, "-rayleigh", 0.9, 0.0, 0.0, 0.0),
)
MODAL = (("eigen", "-fullGenLapack", 6), ("modalDamping", 0.03))


def study(direction="x", up="z", share=0.05):
    model = {"units": "kN-m", "vertical": up, "eccentricity": share}
    return Study.model_validate(
        {"model": model, "records": {"direction": direction}, "drifts": {}, "dampers": {}}
    )


def moved(path, *arguments, **options):
    return moved_masses(extract(Source(path), None), study(*arguments, **options), path.name)


def swaying(model, nodes=(11, 16, 21, 24)):
    """The steady response of the corners to harmonic shaking along each axis, near each of the periods."""
    m, c, k = (matrix.toarray() for matrix in (model.mass, model.damping, model.stiffness))
    rows = np.vstack([model.motion(node).toarray() for node in nodes])
    return np.array([rows @ np.linalg.solve(k + 1j * w * c - w**2 * m, model.load) for w in (8, 11, 14, 30)])


@pytest.mark.parametrize(
    ("tower", "direction", "position", "suffix"),
    [
        (Tower("master"), "x", "+y", ".py"),
        (Tower("slaves", up="y"), "z", "-x", ".py"),
        (Tower("slaves", damping=REGIONS), "y", "+x", ".py"),
        (Tower("master", up="y", damping=MODAL), "x", "-z", ".py"),
        (Tower("rigid beams"), "x", "-y", ".py"),
        (Tower("flexible"), "y", "-x", ".tcl"),
        (Tower("flexible beams", up="y"), "x", "+z", ".py"),
    ],
    ids=lambda value: getattr(value, "floors", value),
)
def test_it_is_the_model_with_its_mass_moved_by_hand(tmp_path, tower, direction, position, suffix):
    if suffix == ".tcl":
        pytest.importorskip("tkinter")
    original = extract(Source(tower.script(tmp_path, suffix=suffix)), None)
    found = moved_masses(original, study(direction, tower.up), "tower")
    assert set(found) == {"+" + position[1], "-" + position[1]}
    wanted = swaying(extract(Source(tower.script(tmp_path, position)), None))
    assert np.abs(swaying(found[position]) - wanted).max() < 1e-6 * np.abs(wanted).max()
    assert np.abs(swaying(original) - wanted).max() > 0.01 * np.abs(wanted).max()
    assert not found[position].warnings


def test_the_assumed_rayleigh_factors_stay(tmp_path):
    original = extract(Source(Tower(damping=()).script(tmp_path)), None)
    new = moved_masses(original, study(), "tower")["+y"]
    a, b = original.conditions.rayleigh
    assert new.conditions.rayleigh == (a, b) and new.periods[0] != pytest.approx(original.periods[0], 1e-4)
    assert new.damping.toarray() == pytest.approx((a * new.mass + b * new.stiffness).toarray(), abs=1e-7)
    assert "is 0.25 in" in new.notes[0] and "2 of 2" in new.notes[0]


def test_mass_that_cannot_be_taken_off_is_made_up_for(tmp_path):
    """The beams' consistent mass stays. The floor's total, centre and inertia are still as defined."""
    tower = Tower("rigid beams", beam_options=("-cMass",))
    slab = [("mass", master, 40.0, 40.0, 0.0, 0.0, 0.0, 500.0) for master in (10, 20)]
    original = extract(Source(script(tmp_path, tower.commands() + slab)), None)

    def body(model):
        rows = model.freedoms[[model.rows[10][dof] for dof in (0, 1, 5)]]
        m = (rows @ model.mass @ rows.T).toarray()
        return (
            m[0, 0],
            m[1, 1],
            -m[0, 2] / m[0, 0],
            m[1, 2] / m[1, 1],
            m[2, 2] - m[0, 2] ** 2 / m[0, 0] - m[1, 2] ** 2 / m[1, 1],
        )

    change = np.subtract(body(moved_masses(original, study(), "tower")["+y"]), body(original))
    assert change == pytest.approx([0, 0, 0.05 * 5, 0, 0], abs=1e-8)


def test_floors_that_cannot_twist_and_mass_on_no_floor_are_told(tmp_path):
    held = [("fix", master, 0, 0, 0, 0, 0, 1) for master in (10, 20)]
    mast = [("node", 31, 0.0, 0.0, 8.0), ("mass", 31, 4.0, 4.0, 0.0, 0.0, 0.0, 0.0)]
    mast += [("element", "elasticBeamColumn", 31, 21, 31, 0.2, 3e7, 1e7, 1e-3, 1e-3, 1e-3, 2)]
    commands = Tower().commands()
    mast[0] = ("node", 31, -1.0, 0.0, 8.0)
    at = commands.index(("timeSeries", "Linear", 1))
    stray, idle = moved(script(tmp_path, commands[:at] + held + mast))["+y"].warnings
    assert "4% of the mass is on no floor, such as that of node 31" in stray and "changes nothing" in idle


def test_what_cannot_be_moved_is_refused(tmp_path):
    with pytest.raises(InputError, match="model.eccentricity: a 2-D model cannot twist"):
        moved(script(tmp_path, plane_frame()), up="y")
    flexible = extract(Source(Tower("flexible").script(tmp_path)), None)
    with pytest.raises(
        InputError, match=r"floor of node 11, at z = 4, is not rigid.*along x by at most 0\.3"
    ):
        moved_masses(flexible, study("y", share=0.4), "tower")
    with pytest.raises(InputError, match="live model cannot be built again"):
        moved_masses(replace(flexible, recipe=None), study(), "tower")
    with pytest.raises(InputError, match="too much of its mass in elements"):
        moved(Tower("rigid beams", beam_options=("-cMass",)).script(tmp_path))
    with pytest.raises(InputError, match="all its mass in elements that do not lump it"):
        moved(Tower("flexible beams", beam_options=("-cMass",)).script(tmp_path))
    assert moved_masses(flexible, study(share=0), "tower") == {}
