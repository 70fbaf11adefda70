import numpy as np
import pytest
from extraction.specimens import (
    E,
    chain,
    dashpot,
    deck,
    disagreement,
    gravity,
    ops,
    portal,
    script,
    start,
)

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.extraction.matrices import MAX_DENSE, MAX_SPARSE, check_size, has_sparse


def test_no_mass_names_the_script(tmp_path):
    with pytest.raises(InputError, match=r"model\.py: the model has no mass.*`mass` command"):
        extract(script(tmp_path, "portal(mass=0.0)"), None)


def test_mass_on_supports_alone_is_no_mass():
    portal(mass=0.0)
    ops.mass(1, 5.0, 5.0, 0.0)
    with pytest.raises(InputError, match="no mass"):
        extract(None, None)


def test_negative_mass():
    portal()
    ops.mass(22, -5.0, 0.0, 0.0)
    with pytest.raises(InputError, match=r"mass at node 22, degree of freedom 1 .* is negative"):
        extract(None, None)


def test_a_frame_on_rollers():
    portal()
    for node in (1, 2):
        ops.remove("sp", node, 1)
    with pytest.raises(InputError, match=r"mechanism.*node \d+, degree of freedom 1 \(along x\)"):
        extract(None, None)


def test_a_story_of_pinned_columns():
    portal()
    ops.uniaxialMaterial("Elastic", 1, E)
    for node in (21, 22):
        ops.remove("element", node)
        ops.element("Truss", node, node - 10, node, 0.01, 1)
    with pytest.raises(InputError, match=r"mechanism.*node 2[12], degree of freedom 1"):
        extract(None, None)


def test_a_mass_connected_to_nothing():
    portal()
    ops.node(99, 3.0, 3.0, "-mass", 1.0, 0.0, 0.0)
    with pytest.raises(InputError, match=r"mechanism.*node 99, degree of freedom 1"):
        extract(None, None)


def test_a_node_held_by_dashpots_alone():
    chain([1.0])
    ops.node(2, 0.0)
    ops.uniaxialMaterial("Viscous", 2, 5.0, 1.0)
    ops.element("zeroLength", 2, 1, 2, "-mat", 2, "-dir", 1)
    with pytest.raises(InputError, match=r"mechanism.*node 2"):
        extract(None, None)


@pytest.mark.parametrize("token", [0.0, 1e-9])
def test_an_unconnected_node_is_harmless_until_it_is_used(token):
    portal()
    expected = extract(None, None).periods
    ops.node(99, 3.0, 3.0, "-mass", token, token, token)
    model = extract(None, None)
    assert model.periods == pytest.approx(expected)
    assert model.conditions.loose == ((99, 0), (99, 1), (99, 2))
    with pytest.raises(InputError, match="nothing holds node 99"):
        model.motion(99)
    assert disagreement(model, 21) < 1e-9


@pytest.mark.parametrize("rotary", [0.0, 5.0])
def test_the_rotation_of_a_truss_node_is_harmless(rotary):
    portal()
    ops.node(30, 3.0, 8.0, "-mass", 1.0, 1.0, rotary)
    ops.uniaxialMaterial("Elastic", 1, E)
    for node in (21, 22):
        ops.element("Truss", node + 10, node, 30, 1e-3, 1)
    model = extract(None, None)
    assert model.conditions.loose == ((30, 2),)
    assert disagreement(model, 30) < 1e-9


def test_many_braces_with_a_loose_node_at_midspan():
    def braced(count):
        portal()
        ops.uniaxialMaterial("Elastic", 1, E)
        for node in range(100, 100 + count):
            ops.node(node, 3.0, 1.5)
            ops.element("Truss", node, 1, node, 1e-4, 1)
            ops.element("Truss", node + 100, node, 12, 1e-4, 1)

    braced(0)
    ops.element("Truss", 100, 1, 12, 9e-4, 1)
    expected = extract(None, None).periods
    braced(9)
    model = extract(None, None)
    assert model.periods == pytest.approx(expected, rel=1e-10)
    assert len(model.conditions.loose) == 18
    assert set(filter(model.geometry.adrift, model.geometry.nodes)) == set(range(100, 109))


def test_a_diaphragm_master_left_free_out_of_plane_is_harmless():
    deck()
    expected = extract(None, None)
    for dof in (3, 4, 5):
        ops.remove("sp", 100, dof)
    model = extract(None, None)
    assert model.periods == pytest.approx(expected.periods)
    assert model.motion(11).toarray() == pytest.approx(expected.motion(11).toarray())
    assert [(n, a) for n in model.geometry.nodes if (a := model.geometry.adrift(n))] == [(100, [2])]


@pytest.mark.parametrize(("rigid", "warned"), [(1e12, False), (1e16, True)])
def test_a_very_stiff_spring_is_no_mechanism(rigid, warned):
    chain([1.0], options=("-doRayleigh", 1))
    ops.node(2, 0.0, "-mass", 1.0)
    ops.uniaxialMaterial("Elastic", 2, rigid)
    ops.element("zeroLength", 2, 1, 2, "-mat", 2, "-dir", 1)
    model = extract(None, None)
    assert model.periods[0] == pytest.approx(2 * np.pi * np.sqrt(2 / 1000), rel=1e-3)
    assert any("nearly singular" in warning for warning in model.warnings) == warned


def test_a_stiffness_that_is_not_a_number():
    portal()
    dashpot("Elastic", float("nan"))
    with pytest.raises(InputError, match=r"node 1\b.*not (a number|numbers)"):
        extract(None, None)


def bearing(weight):
    """A link whose P-delta moment couples its rotation to its shear, but not the other way round."""
    start(2, 3)
    ops.node(0, 0.0, 0.0)
    ops.node(1, 0.0, 1.0, "-mass", 1.0, 1.0, 0.0)
    ops.fix(0, 1, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, 1000.0)
    ops.element("twoNodeLink", 1, 0, 1, "-mat", 1, 1, 1, "-dir", 1, 2, 3, "-pDelta", 0.5, 0.5)
    gravity({1: weight})


def test_a_clearly_unsymmetric_stiffness():
    bearing(400.0)
    with pytest.raises(InputError, match="stiffness is not symmetric at node 1"):
        extract(None, None)


def test_a_slightly_unsymmetric_stiffness_gets_a_warning():
    bearing(4.0)
    model = extract(None, None)
    assert any("symmetric part" in warning for warning in model.warnings)
    assert model.conditions.geometric


def test_a_model_beyond_the_size_limit():
    deck()
    limit = MAX_SPARSE if has_sparse(ops) else MAX_DENSE
    for node in range(1000, 1000 + limit // 6):
        ops.node(node, 0.0, 0.0, 0.0)
    with pytest.raises(InputError, match=f"the limit is {limit:,}"):
        extract(None, None)


def test_modal_damping_has_the_dense_limit():
    with pytest.raises(InputError, match=f"limit is {MAX_DENSE:,}.*modalDamping needs"):
        check_size(MAX_DENSE + 1, sparse=True, dense_for="modalDamping")
