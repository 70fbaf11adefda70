"""Dampers that the model has already, against the C that OpenSees gives a linear dashpot in their place."""

import numpy as np
import pytest
from extraction.specimens import chain, dashpot, ops, portal, script, start

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract

SKEW = ("-orient", 1.0, 2.0, 0.5, -2.0, 1.0, 0.3)


def free_nodes(ndm, ndf, far):
    """Nodes 1 and 2 on springs to the ground, in every degree of freedom."""
    start(ndm, ndf)
    ops.uniaxialMaterial("Elastic", 1, 1000.0)
    for node, point in ((1, (0.0, 0.0, 0.0)), (2, far)):
        ops.node(node, *point[:ndm], "-mass", *[float(node)] * ndf)
        ops.node(10 + node, *point[:ndm])
        ops.fix(10 + node, *[1] * ndf)
        ops.element("zeroLength", node, 10 + node, node, "-mat", *[1] * ndf, "-dir", *range(1, ndf + 1))


def cases():
    for ndm, ndf in ((1, 1), (2, 2), (2, 3), (3, 3), (3, 6)):
        yield ndm, ndf, ("Truss", 50, 1, 2, 0.5, 50)
        for direction in range(1, ndf + 1):
            link, skew = (50, 1, 2, "-mat", 50, "-dir", direction), SKEW if ndm == 3 else ()
            flat = ("-orient", 1.0, 2.0, 0.0, -2.0, 1.0, 0.0) if ndm == 2 else ()
            shear = ("-shearDist", *(0.2, 0.7)[: ndm - 1]) if ndf > ndm else ()
            yield ndm, ndf, ("zeroLength", *link, *skew, *flat)
            yield ndm, ndf, ("twoNodeLink", *link, *skew, *shear)


@pytest.mark.parametrize(("ndm", "ndf", "element"), list(cases()))
def test_a_damper_acts_where_a_linear_dashpot_would(ndm, ndf, element):
    models = []
    for material in ("Viscous", 50, 70.0, 1.0), ("ViscousDamper", 50, 1e4, 70.0, 1.0):
        free_nodes(ndm, ndf, (0.0, 0.0, 0.0) if element[0] == "zeroLength" else (3.0, 4.0, 2.0))
        ops.uniaxialMaterial(*material)
        ops.element(*element)
        models.append(extract(None, None))
    linear, model = models
    (damper,), stroke = model.conditions.existing, model.existing_strokes.toarray()
    true = (linear.damping - model.damping).toarray()
    assert damper.c * stroke.T @ stroke == pytest.approx(true, abs=1e-5 * abs(true).max())
    assert damper.stiffness / damper.c == pytest.approx(1e4 / 70) and true.any()
    assert model.conditions.unseen == model.conditions.yielding == ()


@pytest.mark.parametrize("kind", ["Truss", "corotTruss"])
def test_a_truss_turns_stress_and_strain_into_force_and_stroke(kind):
    free_nodes(2, 2, (3.0, 4.0))
    ops.uniaxialMaterial("ViscousDamper", 50, 1e4, 70.0, 0.4)
    ops.element(kind, 50, 1, 2, 0.5, 50)
    (damper,) = extract(None, None).conditions.existing
    assert (damper.c, damper.alpha, damper.stiffness) == pytest.approx(
        (0.5 * 70 / 5**0.4, 0.4, 0.5 * 1e4 / 5)
    )


def test_a_nonlinear_viscous_material_leaves_no_tangent_and_what_is_beside_it_stays(tmp_path):
    lines = [
        "chain([10.0, 10.0])",
        "ops.uniaxialMaterial('Viscous', 2, 50.0, 0.3)",
        "ops.uniaxialMaterial('Parallel', 3, 1, 2, '-factors', 0.5, 3.0)",
        "ops.element('zeroLength', 7, 0, 2, '-mat', 3, 2, '-dir', 1, 1)",
    ]
    model = extract(script(tmp_path, *lines), None)
    chain([10.0, 10.0])
    ops.uniaxialMaterial("Elastic", 3, 500.0)
    ops.element("zeroLength", 7, 0, 2, "-mat", 3, "-dir", 1)
    bare = extract(None, None)
    assert np.allclose(model.damping.toarray(), bare.damping.toarray(), rtol=1e-12)
    assert np.allclose(model.stiffness.toarray(), bare.stiffness.toarray(), rtol=1e-12)
    found = sorted((d.element, d.c, d.alpha, d.stiffness) for d in model.conditions.existing)
    assert found == [(7, 50, 0.3, None), (7, 150, 0.3, None)]
    assert any("2 dampers of its own (element 7)" in note for note in model.notes)
    assert not model.conditions.unseen


@pytest.mark.parametrize(
    ("values", "wrapped", "reason"),
    [
        ((0.5, 0.01), False, "it has a gap"),
        ((3.0,), False, "exponent must be"),
        ((0.5,), True, "inside a Series"),
    ],
)
def test_a_viscous_damper_that_cannot_be_counted_is_named(values, wrapped, reason):
    portal()
    ops.uniaxialMaterial("Elastic", 48, 1e5)
    ops.uniaxialMaterial("ViscousDamper", 49, 1e5, 200.0, *values)
    dashpot(*(("Series", 48, 49) if wrapped else ("Parallel", 49)))
    model = extract(None, None)
    assert not model.conditions.existing
    assert any("ViscousDamper material 49" in warning and reason in warning for warning in model.warnings)


def test_a_viscous_material_that_cannot_be_counted_is_refused(tmp_path):
    lines = ["portal()", "ops.uniaxialMaterial('Viscous', 49, 200.0, 0.5)", "dashpot('Series', 49, 49)"]
    with pytest.raises(InputError, match="material 49 .* exponent 0.5.*inside a Series"):
        extract(script(tmp_path, *lines), None)
    portal()
    dashpot("Viscous", 200.0, 0.5)
    with pytest.raises(InputError, match="material 50 .* pass the function that builds it"):
        extract(None, None)
