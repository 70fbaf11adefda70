import subprocess
import sys

import numpy as np
import pytest
from extraction.specimens import (
    MODELS,
    E,
    beam,
    chain,
    disagreement,
    eigen_periods,
    fibre_member,
    gravity,
    newmark_history,
    opensees_history,
    ops,
    portal,
    script,
    start,
)

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.model import Element, Source


@pytest.mark.parametrize(
    ("file", "function", "periods", "mass"),
    [
        ("frames.py", "asymmetric", [1.2238, 1.1505, 0.8868, 0.3870], 8 * 0.75 * 24 * 18),
        ("frames.py", "setback", [0.9458, 0.8547, 0.6115, 0.4222], 4 * 0.75 * (24 + 9) * 18),
        ("two_story.py", "build", [0.2810, 0.1147], 50),
    ],
)
def test_the_examples_have_the_periods_of_an_independent_implementation(file, function, periods, mass):
    model = extract(Source(MODELS / file, function), None)
    assert model.periods[:4] == pytest.approx(periods, abs=5e-5)
    assert model.total_mass[0] == pytest.approx(mass)
    assert model.conditions.yielding == model.warnings == ()
    assert MODELS / file in model.files
    for matrix in (model.mass, model.damping, model.stiffness):
        assert (matrix != matrix.T).nnz == 0


def test_a_long_chain_has_the_closed_form_periods():
    chain([2.0] * 20)
    omega = 2 * np.sqrt(1000 / 2) * np.sin((2 * np.arange(1, 13) - 1) * np.pi / (2 * 41))
    model = extract(None, None)
    assert model.periods == pytest.approx(2 * np.pi / omega, rel=1e-11)
    assert model.load.tolist() == [[-2.0]] * 20
    assert model.conditions.stiffness_scale == 2000
    assert model.geometry.elements[3] == Element("ZeroLength", (2, 3))


def test_nodes_with_different_numbers_of_freedoms():
    portal()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.node(5, 12.0, 0.0)
    ops.fix(5, 1, 1)
    ops.node(15, 12.0, 3.0, "-mass", 7.0, 7.0)
    ops.uniaxialMaterial("Elastic", 1, E)
    ops.element("Truss", 5, 5, 15, 1e-3, 1)
    ops.equalDOF(12, 15, 1)
    model = extract(None, None)
    assert model.total_mass == pytest.approx([87, 87])
    assert (model.motion(15) - model.motion(12)).toarray().any(axis=1).tolist() == [False, True]
    assert model.periods[:3] == pytest.approx(eigen_periods(3), rel=1e-9)


@pytest.mark.parametrize("options", [("-mass", 2.0), ("-mass", 2.0, "-cMass")], ids=["lumped", "consistent"])
def test_element_mass_and_its_doubled_ground_load(tmp_path, options):
    model = extract(script(tmp_path, f"portal(options={options}, mass=0.0)"), None)
    assert model.total_mass == pytest.approx([2.0 * (24 - 3)] * 2)
    assert model.geometry.masses[21] == pytest.approx((9.0, 9.0))
    assert any("UniformExcitation" in warning for warning in model.warnings)
    portal(options=options, mass=0.0)
    assert model.periods[:3] == pytest.approx(eigen_periods(3), rel=1e-9)
    assert disagreement(model, 21) < 1e-9
    portal(options=options, mass=0.0)
    ops.rayleigh(*model.conditions.rayleigh, 0.0, 0.0)
    assert opensees_history(21) == pytest.approx(2 * newmark_history(model, 21), rel=1e-7)


def test_consistent_mass_draws_load_from_its_support(tmp_path):
    lines = [
        "start(1, 1)",
        "ops.node(0, 0.0); ops.node(1, 2.0); ops.fix(0, 1)",
        "ops.uniaxialMaterial('Elastic', 1, 100.0)",
        "ops.element('Truss', 1, 0, 1, 1.0, 1, '-rho', 3.0, '-cMass', 1)",
    ]
    model = extract(script(tmp_path, *lines), None)
    assert model.mass.toarray().item() == pytest.approx(6 / 3)
    assert model.load.item() == pytest.approx(-6 / 2)
    assert not any("UniformExcitation" in warning for warning in model.warnings)


def column(transformation, weight):
    start(2, 3)
    ops.geomTransf(transformation, 1)
    ops.node(0, 0.0, 0.0)
    ops.node(1, 0.0, 4.0, "-mass", 10.0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    beam(1, 0, 1)
    gravity({1: weight})


@pytest.mark.parametrize(("transformation", "loss"), [("Linear", 0), ("PDelta", 250), ("Corotational", 250)])
def test_gravity_softens_a_column_by_p_over_l(transformation, loss):
    column(transformation, 1000.0)
    model = extract(None, None)
    accuracy = 1e-3 if transformation == "Corotational" else 1e-10  # which also shortens the column
    assert model.periods == pytest.approx([2 * np.pi * np.sqrt(10 / (3 * 4e4 / 4**3 - loss))], rel=accuracy)
    assert model.conditions.geometric == bool(loss)
    assert model.conditions.yielding == ()


def test_a_column_past_its_buckling_load_is_refused():
    column("PDelta", 8000.0)
    with pytest.raises(InputError, match=r"negative at node 1.*P-delta"):
        extract(None, None)


def test_fibre_sections_stand_at_their_tangent_after_gravity():
    portal("PDelta", member=fibre_member)
    unloaded = eigen_periods(1)[0]
    gravity({21: 2000.0, 22: 2000.0})
    expected = eigen_periods(3)
    model = extract(None, None)
    assert model.periods[:3] == pytest.approx(expected, rel=1e-7)
    assert model.periods[0] > 1.05 * unloaded
    assert model.conditions.yielding == ("Concrete01", "Steel02")


def test_a_hinge_that_gravity_has_yielded_keeps_its_lower_stiffness(tmp_path):
    lines = [
        "start(2, 3)",
        "ops.node(0, 0.0, 0.0); ops.node(1, 0.0, 0.0, '-mass', 0.0, 1.0, 0.0)",
        "ops.fix(0, 1, 1, 1); ops.fix(1, 1, 0, 1)",
        "ops.uniaxialMaterial('Steel01', 1, 10.0, 1000.0, 0.1)",
        "ops.element('zeroLength', 1, 0, 1, '-mat', 1, '-dir', 2)",
        "gravity({1: 15.0})",
    ]
    model = extract(script(tmp_path, *lines), None)
    assert model.periods == pytest.approx([2 * np.pi / np.sqrt(100)])
    assert model.conditions.yielding == ("Steel01",)


@pytest.mark.parametrize(
    ("material", "yielding"),
    [
        (("Elastic", 50, 1e3), ()),
        (("Parallel", 50, 1, 1), ()),
        (("Elastic", 50, 1e3, 0.0, 2e3), ("Elastic",)),
        (("Series", 50, 1, 2), ("ElasticPP",)),
        (("MinMax", 50, 1, "-max", 0.1), ("MinMax",)),
        (("MinMax", 50, 2, "-max", 0.1), ("ElasticPP inside MinMax",)),
        (("InitStrainMaterial", 50, 1, 0.0), ()),
        (("MultiLinear", 50, 0.01, 10.0, 0.1, 20.0), ("MultiLinear",)),
    ],
    ids=lambda value: value[0] if value else "elastic",
)
def test_only_materials_known_to_be_linear_count_as_elastic(material, yielding):
    portal()
    ops.uniaxialMaterial("Elastic", 1, 1e3)
    ops.uniaxialMaterial("ElasticPP", 2, 1e3, 0.1)
    ops.uniaxialMaterial(*material)
    ops.element("Truss", 50, 1, 12, 1.0, 50)
    assert extract(None, None).conditions.yielding == yielding


@pytest.mark.parametrize("core", ["Concrete01", "IMKBilin"])
def test_a_material_is_named_inside_its_wrappers_at_any_depth(tmp_path, core):
    """OpenSees itself prints IMKBilin under another name."""
    numbers = {
        "Concrete01": [-3e4, -0.002, -2e4, -0.005],
        "IMKBilin": [1e3, *[0.02, 0.1, 0.4, 9.0, 1.1, 0.4] * 2],
    }
    lines = [
        "portal()",
        f"ops.uniaxialMaterial({core!r}, 1, *{numbers[core] + [1.0] * 8 * (core == 'IMKBilin')})",
        "ops.uniaxialMaterial('Fatigue', 2, 1); ops.uniaxialMaterial('Multiplier', 3, 2, 2.0)",
        "ops.uniaxialMaterial('Parallel', 4, 3, 3); ops.uniaxialMaterial('MinMax', 5, 4, '-max', 0.1)",
        "ops.element('Truss', 50, 1, 12, 1e-3, 5)",
    ]
    model = extract(script(tmp_path, *lines), None)
    assert model.conditions.yielding == (f"{core} inside Fatigue inside Multiplier inside MinMax",)
    assert any("takes no tension" in warning for warning in model.warnings) == (core == "Concrete01")


@pytest.mark.parametrize(("torsion", "yielding"), [("'-GJ', 4e4", ()), ("'-torsion', 2", ("Steel01",))])
def test_a_fibre_sections_torsion_yields_only_if_its_material_does(tmp_path, torsion, yielding):
    lines = [
        "start(3, 6); ops.node(1, 0, 0, 0); ops.node(2, 0, 0, 3); ops.fix(1, *[1] * 6)",
        "ops.mass(2, 9, 9, 9, 1, 1, 1); ops.geomTransf('Linear', 1, 1, 0, 0)",
        "ops.uniaxialMaterial('Elastic', 1, 3e7); ops.uniaxialMaterial('Steel01', 2, 50, 4e4, 0.02)",
        f"ops.section('Fiber', 1, {torsion}); ops.patch('rect', 1, 2, 2, -0.2, -0.2, 0.2, 0.2)",
        "ops.beamIntegration('Lobatto', 1, 1, 3); ops.element('forceBeamColumn', 1, 1, 2, 1, 1)",
    ]
    assert extract(script(tmp_path, *lines), None).conditions.yielding == yielding


def test_a_missing_node_is_named_with_its_neighbours():
    portal()
    with pytest.raises(InputError, match=r"node 13 is not in the model.*11 and 12"):
        extract(None, None).motion(13)


def test_the_child_side_needs_only_the_standard_library():
    code = (
        "import sys, fsopensees.opensees.extraction.reading; "
        "print(sorted({'numpy', 'scipy', 'pydantic'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, cwd=MODELS.parent)
    assert done.stdout.strip() == b"[]"
