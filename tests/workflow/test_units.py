"""The same building gets the same design, however it is written."""

import pytest
from two_stories import UNITS, script, space_frame, tables

import fsopensees


def total(folder, units, up, suffix):
    """In kN s/m."""
    result = fsopensees.design(tables(units, script=script(folder, space_frame(units, up), suffix)), jobs=1)
    assert result.passed and result.validation["max_relative_error"] < 1e-6
    assert result.validation["max_ratio"] == pytest.approx(1, abs=1e-3)
    force, length = UNITS[units]
    return result.total_damping * length / force


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return total(tmp_path_factory.mktemp("reference"), "kN-m", "z", ".py")


@pytest.mark.parametrize(
    ("units", "up", "suffix"), [("N-mm", "y", ".py"), ("kip-in", "z", ".tcl"), ("kN-m", "y", ".tcl")]
)
def test_units_axes_and_language_do_not_change_the_total(tmp_path, reference, units, up, suffix):
    if suffix == ".tcl":
        pytest.importorskip("tkinter")
    assert total(tmp_path, units, up, suffix) == pytest.approx(reference, rel=1e-3)
