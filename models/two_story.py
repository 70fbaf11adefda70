"""A two-story shear frame with a known global optimum, in kN, m and s."""

import openseespy.opensees as ops

MASS = 25.0
STIFFNESSES = [37500.0, 25000.0]
HEIGHT = 3.0


def build():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.node(0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    for floor, stiffness in enumerate(STIFFNESSES, start=1):
        ops.node(floor, 0.0, floor * HEIGHT)
        ops.fix(floor, 0, 1, 1)
        ops.mass(floor, MASS, 0.0, 0.0)
        # A column whose ends cannot rotate has a stiffness of 12 EI / h^3.
        ops.element("elasticBeamColumn", floor, floor - 1, floor, 1.0, stiffness * HEIGHT**3 / 12, 1.0, 1)
