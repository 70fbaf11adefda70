"""The matrices and the verdict on yielding, against elements whose right answer is known."""

import numpy as np
import pytest
from extraction.specimens import dashpot, disagreement, gravity, ops, portal, script

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.extraction.nonlinear_parts import without_geometry

DASHPOTS = [
    "portal()",
    "ops.uniaxialMaterial('Viscous', 1, 900.0, 1.0); ops.uniaxialMaterial('Elastic', 2, 1e4, 300.0)",
    "ops.element(kind, 50, 1, 12, 1.0, 1); ops.element(kind, 51, 12, 21, 1.0, 2)",
]


def test_dashpots_in_corotational_trusses_count_as_in_plain_ones(tmp_path):
    exec("\n".join(DASHPOTS), {"kind": "Truss", "portal": portal, "ops": ops})
    plain = extract(None, None)
    exec("\n".join(DASHPOTS), {"kind": "corotTruss", "portal": portal, "ops": ops})
    for model in (extract(None, None), extract(script(tmp_path, "kind = 'corotTruss'", *DASHPOTS), None)):
        assert model.damping.toarray() == pytest.approx(plain.damping.toarray(), abs=1e-8)
        assert model.conditions.misstated == ("elements 50, 51 (CorotTruss)",)
        assert model.conditions.unseen == model.conditions.yielding == model.warnings == ()


def test_trying_a_live_models_dashpots_leaves_it_as_it_was():
    def built():
        portal("PDelta")
        ops.uniaxialMaterial("Steel01", 1, 2e3, 2e8, 0.1)
        ops.element("Truss", 60, 2, 11, 1e-3, 1)
        dashpot("Viscous", 200.0, 1.0)
        gravity({21: 900.0})

    built()
    model = extract(None, None)
    after_reading = disagreement(model, 21)
    built()
    assert after_reading == pytest.approx(disagreement(model, 21), rel=1e-9)


def test_friction_is_not_taken_for_a_vast_dashpot(tmp_path):
    source = script(tmp_path, "portal()", "dashpot('CoulombDamper', 0.0, 40.0)")
    exec(source.script.read_text(encoding="utf-8"), {})
    for way in (source, None):
        with pytest.raises(
            InputError, match=r"element 50 \(TwoNodeLink of CoulombDamper\) is not in proportion"
        ):
            extract(way, None)


def test_a_brace_that_takes_only_tension_is_named_with_its_share_of_the_stiffness(tmp_path):
    lines = [
        "chain([10.0]); ops.uniaxialMaterial('Elastic', 2, 3000.0, 0.0, 0.0)",
        "ops.element('zeroLength', 7, 0, 1, '-mat', 2, '-dir', 1)",
        "ops.rayleigh(0.5, 0.0, 0.0, 0.0)",
    ]
    (warning,) = extract(script(tmp_path, *lines), None).warnings
    assert "75.0% below" in warning and "element 7 (ZeroLength of Elastic)" in warning


def test_only_the_elements_whose_forces_are_not_linear_can_yield(tmp_path):
    linear = [
        ("ElasticMultiLinear", "-strain", -1.0, 0.0, 1.0, "-stress", -1e3, 0.0, 1e3),
        ("ElasticBilin", 1e3, 1e3, 0.01),
        ("Elastic", 1e3, 20.0),
    ]
    nonlinear = [
        ("ElasticPPGap", 1e3, 1e9, 50.0),  # a wide gap that closes one way
        ("Steel01", 10.0, 1e3, 0.999),
        ("MinMax", 1, "-min", -30.0),
        ("BilinearOilDamper", 1e5, 200.0, 50.0, 0.1),  # which answers only as time passes
    ]
    lines = [
        "portal('PDelta'); ops.uniaxialMaterial('Elastic', 1, 1e3); ops.uniaxialMaterial('Elastic', 2, 1e9)"
    ]
    for tag, (kind, *numbers) in enumerate([*linear, *nonlinear], start=50):
        lines.append(f"ops.uniaxialMaterial({kind!r}, {tag}, *{numbers})")
        lines.append(f"ops.element('twoNodeLink', {tag}, 1, 12, '-mat', 2, {tag}, '-dir', 1, 2)")
    model = extract(script(tmp_path, *lines, "gravity({21: 900.0})"), None)
    assert model.recipe.yielding == (53, 54, 55, 56)
    assert model.conditions.yielding == ("BilinearOilDamper", "ElasticPPGap", "MinMax", "Steel01")


@pytest.mark.parametrize(
    ("material", "yielding"),
    [
        ("'ElasticIsotropic', 1, 2e7, 0.2", ()),
        ("'J2Plasticity', 1, 1e7, 1e7, 3e4, 3e4, 0.0, 0.0", ("PlateFiber",)),
    ],
)
def test_a_slab_yields_only_if_its_material_does(tmp_path, material, yielding):
    lines = [
        f"deck(); ops.nDMaterial({material}); ops.section('PlateFiber', 1, 1, 0.1)",
        "ops.element('ShellMITC4', 50, 11, 12, 13, 14, 1)",
    ]
    assert extract(script(tmp_path, *lines), None).conditions.yielding == yielding


def test_a_crash_under_the_trials_leaves_the_names_to_decide(tmp_path, monkeypatch):
    monkeypatch.setattr("fsopensees.opensees.extraction.against_forces.try_built", crash)
    model = extract(script(tmp_path, "portal()", "dashpot('ElasticBilin', 1e3, 1e3, 0.01)"), None)
    assert model.conditions.yielding == ("ElasticBilin",)
    assert any("failed under the trial motions" in warning for warning in model.warnings)
    assert np.isfinite(model.periods).all()


def crash(*_):
    ops.nodeEigenvector(11, 1, 1)  # before any `eigen`, this ends the process


def test_p_delta_is_taken_off_a_link_with_its_numbers():
    words = "twoNodeLink", 1, 1, 2, "-mat", 1, "-dir", 1
    assert without_geometry(("element", (*words, "-pDelta", 0.5, 0.5, "-mass", 1.0)))[1] == (
        *words,
        "-mass",
        1.0,
    )
