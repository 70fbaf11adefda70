"""Small frames that yield, in kN, m and s: three stories, with gravity and P-delta.

Their proportions are ordinary ones, chosen to try the fitted hinges. They describe no real building.
"""

from itertools import product

import openseespy.opensees as ops

STORIES, BAYS, HEIGHT, SPAN = 3, 2, 3.5, 6.0
MASS, WEIGHT, BEAM_LOAD = 30.0, 210.0, 20.0  # at each joint, and along each beam
COLUMN, BEAM = 1, 2  # the tags of their sections and transformations


def joint(floor, line):
    return 10 * floor + line + 1


def steel():
    """Wide-flange members of steel fibres."""
    _grid()
    ops.uniaxialMaterial("Steel02", 1, 250e3, 200e6, 0.01, 18.0, 0.925, 0.15)
    _wide_flange(COLUMN, 0.36, 0.25, 0.020, 0.012)
    _wide_flange(BEAM, 0.45, 0.18, 0.013, 0.009)
    _fibre_members()
    _gravity()


def concrete():
    """Reinforced concrete of fibres that crack and crush. The beams have more steel on top."""
    _grid()
    ops.uniaxialMaterial("Concrete02", 1, -30e3, -0.0022, -24e3, -0.012, 0.1, 2.0e3, 0.2e6)
    ops.uniaxialMaterial("Steel02", 2, 420e3, 200e6, 0.01, 18.0, 0.925, 0.15)
    _reinforced(COLUMN, 0.50, 0.50, top=20e-4, bottom=20e-4)
    _reinforced(BEAM, 0.55, 0.30, top=16e-4, bottom=11e-4)
    _fibre_members()
    _gravity()


def pinching():
    """Elastic members with springs at beam ends and column feet, which pinch and lose strength."""
    _grid()
    modulus, column, beam = 25e6, (0.25, 3.2e-3), (0.165, 2.2e-3)
    for tag, strength, stiffness in ((COLUMN, 480.0, 1.4e6), (BEAM, 280.0, 5.5e5)):
        backbone = strength, strength / stiffness, 1.1 * strength, 0.010, 0.4 * strength, 0.06
        ops.uniaxialMaterial("Hysteretic", tag, *backbone, *(-x for x in backbone), 0.6, 0.3, 0.0, 0.0, 0.0)
    for floor in range(1, STORIES + 1):
        for line in range(BAYS + 1):
            foot = joint(floor - 1, line) if floor > 1 else _spring(joint(0, line), 100, COLUMN)
            tag = joint(floor, line)
            ops.element("elasticBeamColumn", tag, foot, tag, column[0], modulus, column[1], COLUMN)
        for bay in range(BAYS):
            ends = _spring(joint(floor, bay), 100, BEAM), _spring(joint(floor, bay + 1), 200, BEAM)
            ops.element("elasticBeamColumn", ends[0], *ends, beam[0], modulus, beam[1], BEAM)
            ops.eleLoad("-ele", ends[0], "-type", "-beamUniform", -BEAM_LOAD)
    _gravity()


def spatial():
    """Two stories of one bay each way, of steel fibres, under rigid floors whose mass is off centre."""
    _start(3, 6)
    ops.geomTransf("PDelta", COLUMN, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", BEAM, 0.0, 0.0, 1.0)
    ops.uniaxialMaterial("Steel02", 1, 250e3, 200e6, 0.01, 18.0, 0.925, 0.15)
    ops.section("Fiber", COLUMN, "-GJ", 4e4)
    for y, z in product((-0.15, 0.0, 0.15), repeat=2):  # a box
        if y or z:
            ops.fiber(y, z, 18e-4, 1)
    ops.beamIntegration("Lobatto", COLUMN, COLUMN, 4)
    corners = (0.0, 0.0), (SPAN, 0.0), (SPAN, SPAN), (0.0, SPAN)
    for floor, (line, corner) in product(range(3), enumerate(corners)):
        ops.node(joint(floor, line), *corner, HEIGHT * floor)
    ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)
    for floor in (1, 2):
        centre, joints = joint(floor, 4), [joint(floor, line) for line in range(4)]
        ops.node(centre, 0.6 * SPAN, 0.6 * SPAN, HEIGHT * floor, "-mass", 100.0, 100.0, 0.0, 0.0, 0.0, 600.0)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, centre, *joints)
        for tag, following in zip(joints, [*joints[1:], joints[0]], strict=True):
            ops.load(tag, 0.0, 0.0, -250.0, 0.0, 0.0, 0.0)
            ops.element("forceBeamColumn", tag, tag - 10, tag, COLUMN, COLUMN)
            ops.element(
                "elasticBeamColumn", 100 + tag, tag, following, 0.01, 2e8, 8e7, 1e-6, 5e-4, 2e-5, BEAM
            )
    _gravity()


def wall():
    """A slender concrete wall of MVLEM panels, tied to an elastic frame that carries the dampers."""
    _grid()
    ops.uniaxialMaterial("Concrete02", 1, -30e3, -0.0022, -24e3, -0.012, 0.1, 2.0e3, 0.2e6)
    ops.uniaxialMaterial("Steel02", 2, 420e3, 200e6, 0.01, 18.0, 0.925, 0.15)
    ops.uniaxialMaterial("Elastic", 3, 1e6)
    strips = {"-thick": 0.25, "-width": 0.25, "-rho": 0.012, "-matConcrete": 1, "-matSteel": 2}
    panel = [word for flag, value in strips.items() for word in (flag, *[value] * 8)]
    ops.node(500, -SPAN, 0.0)
    ops.fix(500, 1, 1, 1)
    for k in range(1, 3 * STORIES + 1):
        ops.node(500 + k, -SPAN, HEIGHT * k / 3)
        ops.element("MVLEM", 500 + k, 0.0, 499 + k, 500 + k, 8, 0.4, *panel, "-matShear", 3)
    for floor, line in product(range(1, STORIES + 1), range(BAYS + 1)):
        tag = joint(floor, line)
        ops.element("elasticBeamColumn", tag, joint(floor - 1, line), tag, 0.16, 25e6, 8e-4, COLUMN)
        if line:
            ops.element("elasticBeamColumn", 100 + tag, tag - 1, tag, 0.12, 25e6, 4e-4, BEAM)
        else:
            ops.equalDOF(tag, 500 + 3 * floor, 1)
            ops.load(500 + 3 * floor, 0.0, -WEIGHT, 0.0)
    _gravity()


def _start(ndm, ndf):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", ndf)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)


def _grid():
    _start(2, 3)
    ops.geomTransf("PDelta", COLUMN)
    ops.geomTransf("Linear", BEAM)
    for floor, line in product(range(STORIES + 1), range(BAYS + 1)):
        ops.node(joint(floor, line), SPAN * line, HEIGHT * floor)
        if floor:
            ops.mass(joint(floor, line), MASS, 0.0, 0.0)
            ops.load(joint(floor, line), 0.0, -WEIGHT, 0.0)
        else:
            ops.fix(joint(floor, line), 1, 1, 1)


def _wide_flange(tag, depth, width, flange, web):
    ops.section("Fiber", tag)
    inner = depth / 2 - flange
    ops.patch("rect", 1, 4, 1, -inner, -web / 2, inner, web / 2)
    for side in (-1, 1):
        ops.fiber(side * (depth - flange) / 2, 0.0, width * flange, 1)


def _reinforced(tag, depth, width, top, bottom):
    ops.section("Fiber", tag)
    ops.patch("rect", 1, 8, 1, -depth / 2, -width / 2, depth / 2, width / 2)
    ops.fiber(depth / 2 - 0.05, 0.0, top, 2)
    ops.fiber(0.05 - depth / 2, 0.0, bottom, 2)


def _fibre_members():
    for tag in (COLUMN, BEAM):
        ops.beamIntegration("Lobatto", tag, tag, 4)
    for floor, line in product(range(1, STORIES + 1), range(BAYS + 1)):
        tag = joint(floor, line)
        ops.element("forceBeamColumn", tag, joint(floor - 1, line), tag, COLUMN, COLUMN)
        if line:
            ops.element("forceBeamColumn", 100 + tag, tag - 1, tag, BEAM, BEAM)
            ops.eleLoad("-ele", 100 + tag, "-type", "-beamUniform", -BEAM_LOAD)


def _spring(node, offset, material):
    """A new node that turns against `node` on a spring."""
    ops.node(node + offset, *ops.nodeCoord(node))
    if node < joint(1, 0):
        ops.fix(node + offset, 1, 1, 0)
    else:
        ops.equalDOF(node, node + offset, 1, 2)
    ops.element("zeroLength", 1000 + node + offset, node, node + offset, "-mat", material, "-dir", 3)
    return node + offset


def _gravity():
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 30)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.2)
    ops.analysis("Static")
    ops.analyze(5)
    ops.loadConst("-time", 0.0)
