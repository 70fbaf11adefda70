"""A three-story steel building of two bays by two, with rigid floors. Units are kN, m and s, and z is up."""

from itertools import product

import openseespy.opensees as ops

E, G, BAY, STORY = 2.0e8, 7.7e7, 7.0, 3.8
COLUMN = (0.025, E, G, 4e-6, 4.5e-4, 4.5e-4)  # area, moduli, and the torsional and two bending constants
BEAM = (0.012, E, G, 1e-6, 5.0e-4, 3.0e-5)
WEIGHT = 6.0  # of a floor, in kN/m²
GRID = list(product(range(3), range(3)))


def node(floor, i, j):
    return 100 * floor + 10 * (i + 1) + j + 1


ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("PDelta", 1, 1, 0, 0)
ops.geomTransf("Linear", 2, 0, 0, 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for floor, (i, j) in product(range(4), GRID):
    ops.node(node(floor, i, j), BAY * i, BAY * j, STORY * floor)
for i, j in GRID:
    ops.fix(node(0, i, j), 1, 1, 1, 1, 1, 1)
for floor in (1, 2, 3):
    for i, j in GRID:
        here = node(floor, i, j)
        ops.element("elasticBeamColumn", here, here - 100, here, *COLUMN, 1)  # tagged as its upper node
        for first, to in ((1000, (i + 1, j)), (2000, (i, j + 1))):
            if to in GRID:
                ops.element("elasticBeamColumn", first + here, here, node(floor, *to), *BEAM, 2)
        ops.load(here, 0, 0, -WEIGHT * BAY**2 / (1 + (i != 1)) / (1 + (j != 1)), 0, 0, 0)
    master, mass = 100 * floor, WEIGHT * (2 * BAY) ** 2 / 9.81
    ops.node(master, BAY + 0.4, BAY, STORY * floor)
    ops.fix(master, 0, 0, 1, 1, 1, 0)
    ops.mass(master, mass, mass, 0, 0, 0, mass * (2 * BAY) ** 2 / 6)
    ops.rigidDiaphragm(3, master, *[node(floor, i, j) for i, j in GRID])

ops.constraints("Transformation")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
ops.loadConst("-time", 0.0)
ops.rayleigh(0.3, 0, 0.002, 0)
