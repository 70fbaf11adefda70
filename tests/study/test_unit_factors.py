"""Conversions between units, against the definitions of the inch and the pound."""

import pytest

from fsopensees.study.units import MAKERS_UNITS, Units


@pytest.mark.parametrize("alpha", [0.15, 0.3, 1.0, 2.0])
def test_a_damper_gives_the_same_force_in_any_units(alpha):
    """At 0.254 m/s, which is 254 mm/s and 10 in/s."""
    force = 800 * 0.254**alpha
    metres, millimetres, inches = (Units("N", "m").coefficient_in(8e5, alpha, to) for to in MAKERS_UNITS)
    assert metres == pytest.approx(800)
    assert millimetres * 254**alpha == pytest.approx(force)
    assert inches * 10**alpha == pytest.approx(force / (0.45359237 * 9.80665))


def test_a_moment_has_a_force_and_a_length():
    assert Units("kip", "ft").factor(Units("kN", "m"), force=1, length=1) == pytest.approx(1.3558179)
