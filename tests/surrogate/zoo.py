"""Models whose every element can yield, one of each common kind."""

import openseespy.opensees as ops


def _materials(ndm):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
    ops.uniaxialMaterial("Steel01", 1, 250e3, 200e6, 0.02)
    ops.uniaxialMaterial("Steel01", 2, 100.0, 4e4, 0.02)
    ops.section("Fiber", 1, "-GJ", 1e4)
    for y, z, area in ((0.2, 0.1, 2e-3), (-0.2, 0.15, 3e-3), (0.1, -0.2, 1e-3), (-0.1, -0.1, 2e-3)):
        ops.fiber(y, z, area, 1)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.beamIntegration("HingeRadau", 2, 1, 0.3, 1, 0.3, 1)


def _frame(ndm):
    _materials(ndm)
    ndf, upright = 3 * ndm - 3, (0.0, 0.6, 0.8)[: 3 * (ndm - 2)]
    points = [(0, 0, 0), (5, 0, 1), (0.5, 3, 0), (5, 3.5, 0.5), (5, 3.5, 0.5), (0.5, 3, 0)]
    for tag, point in enumerate(points, 1):
        ops.node(tag, *map(float, point[:ndm]), "-mass", *[10.0] * ndf)
    ops.fix(1, *[1] * ndf)
    ops.fix(2, *[1] * ndf)
    ops.geomTransf("Linear", 1, *upright)
    ops.geomTransf("Corotational", 2, *upright)
    ops.element("forceBeamColumn", 1, 1, 3, 1, 1)
    ops.element("dispBeamColumn", 2, 2, 4, 1, 1)
    ops.element("forceBeamColumn", 3, 6, 5, 2, 2)
    ops.element("zeroLength", 4, 4, 5, "-mat", *[2] * ndf, "-dir", *range(1, ndf + 1), "-doRayleigh", 1)
    ops.element("zeroLengthSection", 5, 3, 6, 1)
    ops.element("Truss", 6, 1, 4, 1e-3, 1)
    ops.element("corotTruss", 7, 2, 3, 1e-3, 1, "-doRayleigh", 1)
    ops.element(
        "twoNodeLink", 8, 1, 6, "-mat", 2, 2, "-dir", 1, 2, *("-orient", 0.0, 0.0, 1.0)[: 4 * (ndm - 2)]
    )
    ops.element("zeroLength", 9, 3, 6, "-mat", 2, 2, "-dir", 2, ndm)
    ops.rayleigh(0.0, 0.002, 0.0, 0.0)
    ops.region(1, "-eleOnlyRange", 2, 3, "-rayleigh", 0.0, 0.001, 0.0, 0.003)


def plane():
    _frame(2)


def space():
    _frame(3)


def with_a_wall():
    """The wall can yield, and has no basic forces. The frame is damped on its initial stiffness."""
    _frame(2)
    ops.rayleigh(0.1, 0.0, 0.002, 0.0)
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    for tag, point in enumerate([(6.0, 0.0), (7.0, 0.0), (7.0, 3.5), (6.0, 3.5)], 11):
        ops.node(tag, *point)
    ops.fix(11, 1, 1)
    ops.fix(12, 1, 1)
    ops.equalDOF(4, 14, 1)
    ops.nDMaterial("J2Plasticity", 1, 1e7, 5e6, 3e3, 3e3, 0.0, 1e4)
    ops.element("quad", 10, 11, 12, 13, 14, 0.1, "PlaneStrain", 1)


def chain(strength=200.0, hardening=0.05):
    """Two stories of bilinear springs."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for story in (1, 2):
        ops.node(story, 0.0, "-mass", 25.0)
        ops.uniaxialMaterial("Steel01", story, strength / story, 2e4, hardening)
        ops.element("zeroLength", story, story - 1, story, "-mat", story, "-dir", 1, "-doRayleigh", 1)
    ops.rayleigh(0.5, 0.0, 0.002, 0.0)


def brittle():
    """Once it has yielded, its stiffness is so negative that the drifts soon overflow."""
    chain(hardening=-5.0)
