"""The reduced basis against the full model."""

from dataclasses import replace

import numpy as np
import pytest
from small import as_sparse, chain, shaking

from fsopensees.dynamics.basis import reduce, refined
from fsopensees.dynamics.modes import lowest_modes
from fsopensees.dynamics.reference import newmark


def true_error(full, reduced, c, ground):
    true, ours = (np.abs(newmark(s, c, ground).drifts).max(axis=1) for s in (full, reduced.structure))
    return np.abs(true - ours).max() / true.max()


def mostly_massless():
    """Twelve springs in a row with mass at every fourth node, and dampers on nodes without mass."""
    s, masses = chain(np.linspace(2e5, 1e5, 12)), np.tile([0, 0, 0, 25.0], 3)
    mass = np.diag(masses)
    return replace(
        s,
        mass=mass,
        damping=0.4 * mass + 0.002 * s.stiffness,
        load=-masses[:, None],
        dampers=s.dampers[[1, 6]],
    )


@pytest.mark.parametrize("stories", [5, 1200])
def test_modes_of_a_uniform_shear_building_have_their_closed_form(stories):
    s = as_sparse(chain(np.full(stories, 1e4)))
    expected = 2 * np.sqrt(1e4 / 25) * np.sin((2 * np.arange(1, 5) - 1) * np.pi / (4 * stories + 2))
    assert lowest_modes(s.mass, s.stiffness, 4).omega == pytest.approx(expected, rel=1e-8)


def test_static_shapes_make_the_basis_exact_for_dampers_on_massless_nodes():
    full, c = as_sparse(mostly_massless()), np.array([3000.0, 800.0])
    reduced = reduce(full, c, shaking(0))
    assert (reduced.error, reduced.structure.size) == (None, 5)
    assert true_error(full, reduced, c, shaking(1)) < 1e-10


def test_damping_that_is_not_proportional_adds_the_shapes_that_it_needs():
    s, c = mostly_massless(), np.array([3000.0, 800.0])
    full = as_sparse(replace(s, damping=s.damping + 2000 * np.outer(s.drifts[9], s.drifts[9])))
    reduced = reduce(full, c, shaking(0))
    assert reduced.structure.size == 6
    assert true_error(full, reduced, c, shaking(1)) < 1e-10


def test_dropped_modes_have_a_measured_error():
    s = chain(np.full(200, 4e6), mass=1.0)
    stories = np.add.reduceat(s.drifts, np.arange(0, 200, 40))
    full, c, ground = as_sparse(replace(s, dampers=stories, drifts=stories)), np.full(5, 900.0), shaking(0)
    reduced = reduce(full, c, ground)
    assert reduced.structure.size < 50
    assert 0 < true_error(full, reduced, c, ground) <= reduced.error <= 0.002
    other = np.array([9e3, 0, 0, 4e3, 0])
    assert true_error(full, reduced, other, ground) <= refined(full, reduced, other, ground).error <= 0.004


def test_a_break_rings_dropped_modes_so_its_error_is_measured_too():
    s = chain(np.full(200, 4e6), mass=1.0)
    stories, floors = np.add.reduceat(s.drifts, np.arange(0, 200, 40)), np.eye(200)[39::40]
    s = replace(s, dampers=stories, drifts=stories, damping=s.damping / 20, floors=floors)
    full, before, ground = as_sparse(replace(s, floor_ground=np.ones((5, 1)))), np.full(5, 900.0), shaking(0)
    reduced, after = reduce(full, before, ground), before * [0, 1, 1, 1, 1]
    calm, broken = (refined(full, reduced, after, ground, c) for c in (None, before))
    assert 2 * calm.error < broken.error <= 0.004
