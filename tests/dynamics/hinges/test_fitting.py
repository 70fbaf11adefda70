"""Laws fitted to the loops of OpenSees's own materials, and judged on other loops."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsopensees.dynamics.hinges.fitting import fit_law
from fsopensees.dynamics.hinges.growth import fit_growth
from fsopensees.dynamics.hinges.loops import Loops
from fsopensees.opensees import library
from fsopensees.surrogate.ductility import ductility_of


def swings(seed, reach):
    """Irregular cycles that grow and then fade, from zero to `reach` at most."""
    random, along = np.random.default_rng(seed), np.linspace(0, 1, 900)
    waves = np.sin(np.outer(along, random.uniform(30, 110, 5)) + random.uniform(0, 6, 5)).sum(axis=1)
    x = waves * np.sin(np.pi * along) ** 2
    return reach * x / np.abs(x).max()


def history(material, x):
    """Of a material with a unit stiffness, as (forces, plastic deformations)."""
    ops = library.load()
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.testUniaxialMaterial(1)
    q = np.array([(ops.setStrain(float(strain)), ops.getStress())[1] for strain in x])
    ops.wipe()
    return q[None], (x - q)[None]


def unseen_misfit(material, reach):
    law = fit_law(Loops.of([history(material, swings(seed, reach)) for seed in (1, 2)], 0, ()), ())
    unseen = Loops.of([history(material, swings(3, 0.9 * reach))], 0, ())
    return np.linalg.norm(unseen.misfit(law)) / unseen.size


def hysteretic(last, *pinching):
    return (
        "Hysteretic",
        1.0,
        1.0,
        1.2,
        4.0,
        last,
        12.0,
        -1.0,
        -1.0,
        -1.2,
        -4.0,
        -last,
        -12.0,
        *pinching,
        0.0,
        0.0,
    )


@pytest.mark.parametrize(
    ("material", "reach", "allowed"),
    [
        (("Steel01", 1.0, 1.0, 0.02), 6, 0.005),
        (("Steel01", 1.0, 1.0, 1e-6), 1e5, 0.005),  # all but rigid until it yields
        (("ElasticPP", 1.0, 1.0, -0.3), 6, 0.01),  # weaker one way
        (("ElasticBilin", 1.0, 0.2, 1.0), 6, 0.005),  # no loops at all
        (("Steel02", 1.0, 1.0, 0.02, 18.0, 0.925, 0.15), 6, 0.12),
        (hysteretic(1.4, 0.7, 0.2), 8, 0.23),
        (hysteretic(0.4, 0.7, 0.2), 10, 0.23),
    ],
)
def test_a_law_follows_loops_that_it_has_not_seen(material, reach, allowed):
    assert unseen_misfit(material, reach) < allowed


def test_a_loss_of_strength_is_found_only_where_there_is_one():
    laws = [
        fit_law(Loops.of([history(hysteretic(last, 1.0, 1.0), swings(1, 10))], 0, ()), ())
        for last in (0.4, 1.4)
    ]
    assert 0.04 < laws[0].loss < 0.2  # the backbone loses a twelfth of its strength for each unit
    assert laws[1].loss == 0


@pytest.mark.parametrize("reach", [3, 5, 25, 100])
@pytest.mark.parametrize(
    ("material", "allowed"),
    [
        (("Steel01", 1.0, 1.0, 0.02), 0.02),
        (("Steel02", 1.0, 1.0, 0.004, 18.0, 0.925, 0.15), 0.05),
        (("Hysteretic", 1.0, 1.0, 1.3, 100.0, -1.0, -1.0, -1.3, -100.0, 0.7, 0.2, 0.0, 0.0), 0.05),
    ],
)
def test_ductility_is_the_peak_over_the_materials_own_yield_deformation(material, allowed, reach):
    for seed in (1, 2, 3):
        q, p = history(material, swings(seed, reach))
        found = ductility_of(fit_law(Loops.of([(q, p)], 0, ()), ()), q[0], p[0])
        assert found == pytest.approx(reach, rel=allowed)


@pytest.mark.parametrize(
    "material",
    [("Elastic", 1.0, 0.0, 1e-5), ("ElasticBilin", 1.0, 0.05, 1.0)],
    ids=["slack", "bilinear"],
)
def test_a_spring_that_is_nonlinear_and_elastic_has_no_ductility(material):
    q, p = history(material, swings(1, 6))
    assert np.abs(p).max() > 1
    assert ductility_of(fit_law(Loops.of([(q, p)], 0, ()), ()), q[0], p[0]) == 0


def test_a_hinge_that_breaks_is_fitted_up_to_then():
    q, p = history(("Steel01", 1.0, 1.0, 0.02), x := swings(1, 6))
    broken = np.where(np.arange(900) < 500, q, 0)
    laws = [
        fit_law(Loops.of([loops], 0, ()), ()) for loops in ((broken, x - broken), (q[:, :500], p[:, :500]))
    ]
    assert np.allclose(laws[0].plays, laws[1].plays)


def test_a_member_that_lengthens_as_it_bends_is_told_from_one_that_does_not():
    q, p = history(("Steel01", 1.0, 1.0, 0.02), swings(1, 6))
    lengthening = 0.5 * np.abs(np.roll(p, 1))
    law = fit_growth([(np.vstack([q, q]), np.vstack([lengthening, p]))], 0, (1,))
    assert law.growth[0] == pytest.approx([0.5, -0.5, 0], abs=0.03)
    assert fit_growth([(np.vstack([q, q]), np.vstack([swings(5, 1), p[0]]))], 0, (1,)) is None


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    decades=st.floats(-2, 6),
    gravity=st.floats(-3, 3),
    samples=st.integers(2, 300),
)
def test_whatever_the_loops_the_force_never_falls_within_a_step(seed, decades, gravity, samples):
    random = np.random.default_rng(seed)
    q, p = np.cumsum(random.standard_normal((2, 3, samples)), axis=2)
    law = fit_law(Loops.of([(q + gravity, 10**decades * (p - p[:, :1]))], 0, (1, 2)), (1, 2))
    assert (law.weights > 0).all()
    assert (np.append(law.plays[:, 1:], law.bends[:, 1]) > 0).all()
    assert np.isfinite([law.loss, *law.gains.ravel()]).all()
    for side in (1, -1):
        assert law.plays[:, 0].sum() + law.bends[law.bends[:, 3] == side, 0].sum() < 1
