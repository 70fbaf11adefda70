import numpy as np
import pytest
from extraction.specimens import (
    E,
    chain,
    dashpot,
    deck,
    disagreement,
    eigen_periods,
    gravity,
    ops,
    portal,
    script,
    start,
)
from scipy.linalg import eigh

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.study.schema import Rayleigh


def ratios(model):
    """Of critical damping in each mode, lowest first."""
    flexibility, shapes = eigh(model.mass.toarray(), model.stiffness.toarray())
    flexibility, shapes = flexibility[::-1][: len(model.periods)], shapes[:, ::-1][:, : len(model.periods)]
    return np.diag(shapes.T @ model.damping @ shapes) / (2 * np.sqrt(flexibility))


def test_without_damping_the_first_two_modes_get_five_percent():
    portal()
    model = extract(None, None)
    assert ratios(model)[:2] == pytest.approx([0.05, 0.05])
    assert "5% on modes 1 and 2" in model.conditions.damping
    assert disagreement(model, 21) < 1e-9


def test_the_study_chooses_ratio_and_modes():
    chain([1.0] * 15, options=("-doRayleigh", 1))
    assert ratios(extract(None, Rayleigh(ratio=0.02, modes=(3, 1))))[[0, 2]] == pytest.approx([0.02, 0.02])
    assert ratios(extract(None, Rayleigh(ratio=0.02, modes=(2, 14))))[1] == pytest.approx(0.02)
    assert extract(None, Rayleigh(ratio=0.0)).damping.count_nonzero() == 0
    with pytest.raises(InputError, match="mode 16, but the model has only 15"):
        extract(None, Rayleigh(modes=(1, 16)))


@pytest.mark.parametrize("asked", [None, Rayleigh()])
def test_a_model_with_one_mode(asked):
    chain([10.0], options=("-doRayleigh", 1))
    model = extract(None, asked)
    assert model.damping.toarray().item() == pytest.approx(2 * 0.05 * np.sqrt(1000 * 10))
    assert "on mode 1," in model.conditions.damping


def test_springs_that_take_no_rayleigh_damping_are_reported():
    chain([10.0, 10.0])
    model = extract(None, None)
    assert model.damping.toarray() == pytest.approx(model.conditions.rayleigh[0] * model.mass.toarray())
    assert any("-doRayleigh" in warning for warning in model.warnings)
    assert disagreement(model, 2) < 1e-9


def test_a_truss_takes_rayleigh_damping_neither_on_its_stiffness_nor_on_its_mass():
    portal()
    ops.uniaxialMaterial("Elastic", 1, E)
    ops.element("Truss", 50, 1, 12, 1e-4, 1, "-rho", 3.0)
    assert disagreement(extract(None, None), 21) < 1e-9


OWN = {
    "current": lambda: ops.rayleigh(0.3, 0.004, 0.0, 0.0),
    "initial": lambda: ops.rayleigh(0.0, 0.0, 0.004, 0.0),
    "committed": lambda: ops.rayleigh(0.0, 0.0, 0.0, 0.004),
    "region": lambda: ops.region(1, "-ele", 11, 12, "-rayleigh", 0.5, 0.01, 0.0, 0.0),
    "modal": lambda: (eigen_periods(3), ops.modalDamping(0.03)),
    "both": lambda: (eigen_periods(3), ops.modalDamping(0.03), ops.rayleigh(0.0, 0.002, 0.0, 0.0)),
}


@pytest.mark.parametrize("with_dashpot", [False, True])
@pytest.mark.parametrize("name", OWN)
def test_the_scripts_own_damping_is_kept(name, with_dashpot):
    portal()
    if with_dashpot:
        dashpot("Viscous", 200.0, 1.0)
    OWN[name]()
    model = extract(None, None)
    assert model.conditions.rayleigh is None
    assert model.conditions.modal_damping == (name in ("modal", "both"))
    assert model.conditions.unseen == ()
    assert disagreement(model, 21) < 1e-8


def test_modal_damping_with_a_master_below_its_slaves():
    deck()
    ops.node(200, 0.0, 20.0, 4.0, "-mass", 30.0, 30.0, 0.0, 0.0, 0.0, 0.0)
    ops.fix(200, 0, 0, 1, 1, 1, 0)
    ops.rigidDiaphragm(3, 100, 200)
    ops.constraints("Penalty", 1e12, 1e12)
    ops.eigen(2)
    ops.modalDamping(0.03)
    assert ratios(extract(None, None)) == pytest.approx([0.03, 0.03, 0.0], abs=1e-6)


def test_rayleigh_damping_includes_p_delta():
    portal("PDelta")
    gravity({21: 3000.0, 22: 3000.0})
    dashpot("Viscous", 0.0, 1.0)  # so that C is read from OpenSees and not formed from M and K
    model = extract(None, None)
    a, b = model.conditions.rayleigh
    assert model.damping.toarray() == pytest.approx((a * model.mass + b * model.stiffness).toarray())


def test_the_study_replaces_rayleigh_damping_and_regions_but_keeps_dashpots(tmp_path):
    lines = [
        "portal()",
        "dashpot('Viscous', 200.0, 1.0)",
        "ops.rayleigh(2.0, 0.0, 0.01, 0.0)",
        "ops.region(1, '-ele', 11, 12, '-rayleigh', 0.5, 0.0, 0.0, 0.02)",
    ]
    source = script(tmp_path, *lines)
    model = extract(source, Rayleigh(ratio=0.05))
    assert "in place of" in model.conditions.damping
    assert model.conditions.unseen == ()
    portal()
    dashpot("Viscous", 200.0, 1.0)
    assert model.damping.toarray() == pytest.approx(extract(None, None).damping.toarray())
    exec(source.script.read_text(encoding="utf-8"), {})
    assert disagreement(model, 21) < 1e-9


@pytest.mark.parametrize("material", [("Viscous", 200.0, 1.0), ("Elastic", 0.0, 200.0)])
def test_dashpots_alone_are_not_the_scripts_damping(material):
    portal()
    bare = extract(None, None)
    dashpot(*material)
    model = extract(None, None)
    assert model.conditions.rayleigh == pytest.approx(bare.conditions.rayleigh)
    assert np.trace((model.damping - bare.damping).toarray()) == pytest.approx(200)
    assert "dashpots are kept" in model.conditions.damping
    assert model.conditions.yielding == model.conditions.unseen == ()
    assert disagreement(model, 21) < 1e-9


def test_the_study_cannot_replace_modal_damping(tmp_path):
    source = script(tmp_path, "portal()", "ops.eigen(2)", "ops.modalDamping(0.03)")
    with pytest.raises(InputError, match=r"model\.py.*cannot replace the model's modalDamping"):
        extract(source, Rayleigh())


@pytest.mark.parametrize("also", [lambda: None, OWN["current"], lambda: dashpot("Viscous", 1e4, 1.0)])
def test_modal_damping_q_is_refused(also):
    portal()
    also()
    ops.eigen(2)
    ops.modalDampingQ(0.03)
    with pytest.raises(InputError, match="modalDampingQ"):
        extract(None, None)


def test_a_maxwell_damper_is_refused_for_its_misleading_tangent():
    portal()
    dashpot("Maxwell", 1e4, 200.0, 1.0, 1.0)
    with pytest.raises(InputError, match="material 50.*Maxwell"):
        extract(None, None)


def test_a_damper_that_is_in_no_matrix_gets_a_warning(tmp_path):
    lines = ["portal(options=('-mass', 1.0))", "dashpot('BilinearOilDamper', 1e5, 200.0)"]
    model = extract(script(tmp_path, *lines), None)
    assert model.conditions.unseen == ("BilinearOilDamper",)
    assert any("BilinearOilDamper out of its matrices" in warning for warning in model.warnings)
    assert any("UniformExcitation" in warning for warning in model.warnings)


def test_a_dashpot_that_opensees_leaves_out_of_its_matrix_is_put_in(tmp_path):
    lines = [
        "chain([10.0, 10.0], options=('-doRayleigh', 1))",
        "ops.uniaxialMaterial('Viscous', 2, 50.0, 1.0)",
        "ops.element('zeroLength', 7, 0, 2, '-mat', 2, '-dir', 1, '-doRayleigh', 1)",
    ]
    source = script(tmp_path, *lines)
    model = extract(source, None)
    exec(source.script.read_text(encoding="utf-8"), {})
    assert model.conditions.misstated == ("element 7 (ZeroLength)",)
    assert model.conditions.unseen == ()
    assert disagreement(model, 2) < 1e-9


def test_negative_damping_is_refused():
    portal()
    ops.rayleigh(-0.5, 0.0, 0.0, 0.0)
    with pytest.raises(InputError, match="negative in mode 1"):
        extract(None, None)


@pytest.mark.parametrize("ndm", [2, 3])
@pytest.mark.parametrize("kind", ["elasticBeamColumn", "forceBeamColumn", "dispBeamColumn"])
def test_beams_whose_damping_is_formed_without_asking_opensees(kind, ndm):
    start(ndm, 3 * ndm - 3)
    ops.geomTransf("Linear", 1, *[0.0, 0.0, 1.0][: 3 * (ndm - 2)])
    ops.section("Elastic", 1, E, 0.01, 2e-4, *[1e-4, E / 2.6, 1e-4][: 3 * (ndm - 2)])
    ops.beamIntegration("Legendre", 1, 1, 3)
    for node in range(3):
        ops.node(node, *[0.0, 3.0 * node, 0.0][:ndm])
    ops.fix(0, *[1] * (3 * ndm - 3))
    for node in (1, 2):
        ops.element(kind, node, node - 1, node, 1, 1, "-mass", 2.0)
    model = extract(None, None)
    ops.rayleigh(*model.conditions.rayleigh, 0.0, 0.0)
    asked = extract(None, None)
    assert asked.conditions.rayleigh is None
    assert model.damping.toarray() == pytest.approx(asked.damping.toarray())
    assert model.conditions.yielding == ()


def test_damping_objects_are_refused(tmp_path):
    lines = ["portal()", "ops.damping('Uniform', 1, 0.05, 1.0, 10.0)", "beam(50, 1, 12, '-damp', 1)"]
    with pytest.raises(InputError, match="`damping` command"):
        extract(script(tmp_path, *lines), None)
