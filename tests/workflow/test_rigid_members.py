"""Members of vast stiffness cost digits. Validation allows for that, and for no more."""

from dataclasses import replace

import pytest
from small import motion

import fsopensees
from fsopensees.building import frame
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.model import Source

SCRIPT = """\
import openseespy.opensees as ops
L = {length}
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
for k in range(3):
    for n in range(10 * k + 1, 10 * k + 4):
        ops.node(n, 6.1 * L * (n % 10), 3.3 * L * k, "-mass", 21.0, 0.0, 0.0)
        if not k:
            ops.fix(n, 1, 1, 1)
            continue
        ops.element("elasticBeamColumn", n, n - 10, n, 0.02 * L**2, 2e8 / L, 4e-4 * L**4, 1)
        if n % 10 > 1:
            ops.element("elasticBeamColumn", 100 + n, n - 1, n, 0.02 * L**2, {modulus} / L, 6e-4 * L**4, 1)
            ops.equalDOF({master}, n, 1)
"""


def script(folder, modulus, length=1.0, master="10 * k + 1"):
    """In kN and m, or with a `length` of 1000 in N and mm."""
    path = folder / "frame.py"
    path.write_text(SCRIPT.format(modulus=modulus, length=length, master=master), encoding="utf-8")
    return path


def validation(path, units="kN-m"):
    places = [{"name": "a", "nodes": [1, 12]}]
    study = {
        "model": {"script": str(path), "units": units},
        "records": {"files": [motion(1, 200)]},
        "drifts": {"limit_ratio": 0.05},
        "dampers": {"c_max": 1e3, "list": places},
    }
    return fsopensees.check(study, {"a": 100.0}, jobs=1).validation


def test_round_off_follows_the_rigid_member_and_not_the_units(tmp_path):
    stiff, stiffer, in_mm = (
        extract(Source(script(tmp_path, *options)), None).round_off
        for options in ((2e14,), (2e16,), (2e16, 1000.0))
    )
    assert [100 * stiff, in_mm] == pytest.approx([stiffer] * 2, rel=1e-3)


def test_an_ordinary_frame_is_held_to_six_digits(tmp_path):
    assert validation(script(tmp_path, 2e8))["tolerance"] == 1e-6


@pytest.mark.parametrize(("units", "length", "master"), [("kN-m", 1.0, "10 * k + 1"), ("N-mm", 1e3, "n - 1")])
def test_rigid_beams_agree(tmp_path, units, length, master):
    found = validation(script(tmp_path, 6e17, length, master), units)
    assert found["agrees"]
    assert 1e-6 < found["tolerance"] < 1e-3


def test_an_engine_that_is_a_little_wrong_still_disagrees(tmp_path, monkeypatch):
    def heavier(*arguments):
        model = extract(*arguments)
        return replace(model, load=1.001 * model.load)

    monkeypatch.setattr(frame, "extract", heavier)
    assert not validation(script(tmp_path, 6e17))["agrees"]
