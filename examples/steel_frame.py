"""A four-story steel moment frame under gravity, in kN, m and s: the model of the other examples.

`build` keeps the steel elastic, and `build_yielding` lets its fibres yield.
"""

import openseespy.opensees as ops

STORIES, BAYS = 4, 2
HEIGHT, SPAN = 3.6, 7.0
E, FY = 200e6, 235e3
NODE_MASS = 30.0
COLUMN = (0.40, 0.016, 0.35, 0.026)  # depth, web thickness, flange width, flange thickness
BEAM = (0.50, 0.010, 0.20, 0.016)


def node(floor, line):
    return 10 * floor + line + 1


def wide_flange(tag, depth, web, width, flange):
    inner = depth / 2 - flange
    ops.section("Fiber", tag)
    ops.patch("rect", 1, 1, 1, inner, -width / 2, depth / 2, width / 2)
    ops.patch("rect", 1, 4, 1, -inner, -web / 2, inner, web / 2)
    ops.patch("rect", 1, 1, 1, -depth / 2, -width / 2, -inner, width / 2)
    ops.beamIntegration("Lobatto", tag, tag, 4)


def build(steel=("Elastic", E)):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial(steel[0], 1, *steel[1:])
    wide_flange(1, *COLUMN)
    wide_flange(2, *BEAM)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for floor in range(STORIES + 1):
        for line in range(BAYS + 1):
            tag = node(floor, line)
            ops.node(tag, line * SPAN, floor * HEIGHT)
            if floor == 0:
                ops.fix(tag, 1, 1, 1)
                continue
            ops.mass(tag, NODE_MASS, 0.0, 0.0)
            ops.load(tag, 0.0, -9.81 * NODE_MASS, 0.0)
            ops.element("forceBeamColumn", tag, node(floor - 1, line), tag, 1, 1)
            if line > 0:
                ops.element("forceBeamColumn", 100 + tag, node(floor, line - 1), tag, 2, 2)

    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.2)
    ops.analysis("Static")
    ops.analyze(5)
    ops.loadConst("-time", 0.0)


def build_yielding():
    build(("Steel01", FY, E, 0.02))


if __name__ == "__main__":
    build()
