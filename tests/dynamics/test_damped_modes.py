"""Complex modes, against closed forms and the roots of the characteristic polynomial."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from small import as_sparse, chain

from fsopensees.dynamics.damped_modes import damped_modes
from fsopensees.dynamics.modes import lowest_modes
from fsopensees.dynamics.structure import Structure

MASS, STIFFNESS = 25.0, 4e4
OMEGA = (STIFFNESS / MASS) ** 0.5
ROOT = Polynomial([0, 1])


def found(structure, *c):
    full = as_sparse(replace(structure, damping=0 * structure.damping))
    modes = lowest_modes(full.mass, full.stiffness, 5)
    return damped_modes(full, modes, modes, np.array(c, dtype=float))


def of_roots(polynomial):
    roots = sorted((root for root in polynomial.roots() if root.imag > 0), key=abs)
    return 2 * np.pi / np.abs(roots), -np.real(roots) / np.abs(roots)


@pytest.mark.parametrize(("ratio", "period"), [(0.05, 1.0), (0.9, 1.0), (1.5, np.inf)])
def test_an_oscillator_has_c_over_twice_m_omega_until_it_stops_swinging(ratio, period):
    periods, ratios = found(chain([STIFFNESS], MASS), 2 * ratio * MASS * OMEGA)
    assert (*periods, *ratios) == pytest.approx((period * 2 * np.pi / OMEGA, min(ratio, 1)))


def test_dampers_in_proportion_to_stiffness_keep_the_modes():
    omega = OMEGA * np.sqrt([(3 - 5**0.5) / 2, (3 + 5**0.5) / 2])
    periods, ratios = found(chain([STIFFNESS] * 2, MASS), 0.01 * STIFFNESS, 0.01 * STIFFNESS)
    assert (*periods, *ratios) == pytest.approx((*(2 * np.pi / omega), *(0.01 * omega / 2)))


def test_a_damper_in_one_story_gives_the_roots_of_the_determinant():
    c, story = 900.0, MASS * ROOT**2 + STIFFNESS
    expected = of_roots((story + STIFFNESS + c * ROOT) * story - STIFFNESS**2)
    periods, ratios = found(chain([STIFFNESS] * 2, MASS), c, 0)
    assert (*periods, *ratios) == pytest.approx((*expected[0], *expected[1]))


def test_a_damper_that_locks_on_its_brace_adds_stiffness_and_little_damping():
    """On the undamped shape it would seem to give 200%. The second coordinate is the dashpot's stroke."""
    c, brace, sway = 4000.0, 2e4, np.array([[1.0, 0.0]])
    stiffness = np.array([[STIFFNESS + brace, -brace], [-brace, brace]])
    mass, stroke = np.diag([MASS, 0.0]), sway[:, ::-1]
    braced = Structure(mass, mass, stiffness, -MASS * sway.T, stroke, sway, sway[:0], np.zeros((0, 1)))
    expected = of_roots((MASS * ROOT**2 + STIFFNESS + brace) * (brace + c * ROOT) - brace**2)
    periods, ratios = found(braced, c)
    assert (*periods, *ratios) == pytest.approx((*expected[0], *expected[1]))
    assert ratios[0] < 0.02
