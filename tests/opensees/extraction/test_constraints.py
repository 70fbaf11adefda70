import numpy as np
import pytest
from extraction.specimens import (
    beam,
    deck,
    eigen_periods,
    jointed_column,
    ops,
    portal,
    script,
    springs_to_ground,
    start,
)

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract


@pytest.mark.parametrize(
    "ties",
    [
        [(1, 2), (2, 3)],
        [(2, 3), (1, 2)],
        [(3, 2), (2, 1)],
        [(1, 3), (2, 3)],
        [(1, 2), (2, 3), (3, 1)],
        [(1, 2), (2, 1), (2, 3)],
        [(1, 2), (1, 2), (1, 3)],
    ],
    ids=str,
)
def test_tied_masses_move_as_one(ties):
    springs_to_ground(3)
    for retained, constrained in ties:
        ops.equalDOF(retained, constrained, 1)
    model = extract(None, None)
    assert model.periods == pytest.approx([2 * np.pi * np.sqrt(6 / 1400)], rel=1e-12)
    assert model.total_mass == pytest.approx([6])
    assert model.motion(3).toarray() == pytest.approx(model.motion(1).toarray())
    assert set(model.geometry.ties) == set(ties)


@pytest.mark.parametrize("fixed", [1, 2], ids=["retained", "constrained"])
def test_fixing_either_end_of_a_tie_holds_both(fixed):
    springs_to_ground(3)
    ops.equalDOF(1, 2, 1)
    ops.fix(fixed, 1)
    model = extract(None, None)
    assert model.periods == pytest.approx([2 * np.pi * np.sqrt(3 / 900)], rel=1e-12)
    assert model.motion(1).nnz == model.motion(2).nnz == 0
    assert model.total_mass == pytest.approx([3])


def test_an_imposed_displacement_is_a_support():
    springs_to_ground(2)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.sp(1, 1, 0.02)
    model = extract(None, None)
    assert model.periods == pytest.approx([2 * np.pi * np.sqrt(2 / 400)], rel=1e-12)
    assert model.geometry.fixed == {0: (0,), 1: (0,)}


@pytest.mark.skipif(not hasattr(ops, "equationConstraint"), reason="new in OpenSees 3.8")
def test_an_equation_constraint(tmp_path):
    # In a child, since `wipe` leaves these constraints behind. This one says u2 = 3 u1.
    source = script(tmp_path, "springs_to_ground(2)", "ops.equationConstraint(2, 1, 1.0, 1, 1, -3.0)")
    model = extract(source, None)
    assert model.periods == pytest.approx([2 * np.pi * np.sqrt((1 + 2 * 9) / (100 + 400 * 9))], rel=1e-12)


def test_a_mass_on_a_rigid_arm():
    start(2, 3)
    ops.geomTransf("Linear", 1)
    for node, y in enumerate([0.0, 3.0, 4.0, 5.0]):
        ops.node(node, 0.0, y)
    ops.fix(0, 1, 1, 1)
    beam(1, 0, 1)
    ops.rigidLink("beam", 1, 2)
    ops.rigidLink("beam", 2, 3)
    ops.mass(3, 10.0, 0.0, 0.0)
    flexibility = (3**3 / 3 + 2 * 3**2 + 2**2 * 3) / 4e4  # (L^3 / 3 + a L^2 + a^2 L) / EI
    assert extract(None, None).periods == pytest.approx([2 * np.pi * np.sqrt(10 * flexibility)], rel=1e-12)


def hang_a_mass():
    ops.node(200, 75.0, 3.0, 5.0, "-mass", 30.0, 30.0, 30.0, 0.0, 0.0, 0.0)
    ops.rigidLink("beam", 12, 200)


DECKS = {
    "plain": lambda: None,
    "fixed slave": lambda: ops.fix(11, 1, 0, 0, 0, 0, 0),
    "fixed slave rotation": lambda: ops.fix(11, 0, 0, 0, 0, 0, 1),
    "chained link": hang_a_mass,
    "second tie on a slave": lambda: ops.equalDOF(11, 13, 1, 3),
    "second tie on a pair": lambda: ops.equalDOF(100, 13, 1),
    "bar": lambda: ops.rigidLink("bar", 11, 12),
}


@pytest.mark.parametrize("change", DECKS.values(), ids=DECKS)
def test_diaphragms_against_opensees_with_penalties(change):
    deck()
    change()
    for node in (11, 12, 13, 14):
        ops.mass(node, 5.0, 5.0, 5.0, 1.0, 1.0, 1.0)
    periods = extract(None, None).periods
    assert periods[:2] == pytest.approx(eigen_periods(2, penalty=1e12), rel=2e-5)


@pytest.mark.parametrize("name", ["plain", "fixed slave", "fixed slave rotation", "second tie on a slave"])
def test_millimetres_give_the_same_model(name):
    models = []
    for units in [(1.0, 1.0), (1000.0, 1000.0)]:
        deck(*units)
        DECKS[name]()
        models.append(extract(None, None))
    metres, millimetres = models
    assert len(metres.periods) == (3 if name == "plain" else 2)
    assert millimetres.periods == pytest.approx(metres.periods, rel=1e-11)
    assert millimetres.conditions.rayleigh == pytest.approx(metres.conditions.rayleigh, rel=1e-11)


def test_a_slave_follows_its_master_alone():
    deck()
    model = extract(None, None)
    master, corner = model.motion(100).toarray(), model.motion(13).toarray()
    assert np.count_nonzero(master, axis=1).tolist() == [1, 1, 0]
    assert (corner - master)[:2].sum(axis=1) == pytest.approx([-(40 - 17), 70 - 31])
    assert np.count_nonzero(corner) == 5


def test_round_off_in_coordinates_adds_no_constraint():
    deck()
    ops.node(200, 5.0, 1e-15, 4.0)
    ops.fix(200, 1, 0, 1, 1, 1, 0)
    ops.rigidDiaphragm(3, 100, 200)
    ops.fix(11, 1, 0, 0, 0, 0, 0)
    assert len(extract(None, None).periods) == 2


def test_hinges_on_a_tied_floor():
    """The chain of ties for which the Transformation handler gives wrong periods."""
    portal()
    ops.uniaxialMaterial("Elastic", 1, 2e4)
    ops.remove("element", 20)
    for joint, hinge in [(21, 31), (22, 32)]:
        ops.node(hinge, *ops.nodeCoord(joint))
        ops.equalDOF(joint, hinge, 1, 2)
        ops.element("zeroLength", hinge, joint, hinge, "-mat", 1, "-dir", 3)
    beam(20, 31, 32)
    ops.equalDOF(21, 22, 1)
    assert extract(None, None).periods[:2] == pytest.approx(eigen_periods(2, penalty=1e12), rel=1e-6)


def test_a_panel_zone_joint(tmp_path):
    """Its constraints crash the Penalty handler, and Transformation is right for them."""
    model = extract(script(tmp_path, "jointed_column()"), None)
    jointed_column()
    with pytest.raises(InputError, match=r"element 3 is a Joint2D.*pass the function"):
        extract(None, None)
    ops.constraints("Transformation")
    assert model.periods == pytest.approx(2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", 2)), rel=1e-9)
