"""Small models in kN, m and s, and the references that extraction is held to."""

from pathlib import Path

import numpy as np

from fsopensees.opensees.history import ground
from fsopensees.opensees.library import load
from fsopensees.opensees.model import Source

ops = load()
MODELS = Path(__file__).resolve().parents[3] / "models"
E, HEIGHT, SPAN = 2e8, 3.0, 6.0


def script(folder, *lines):
    """A script that runs `lines`, with this module's names at hand."""
    path = folder / "model.py"
    path.write_text("\n".join(["from extraction.specimens import *", *lines]), encoding="utf-8")
    return Source(path)


def start(ndm, ndf):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", ndf)


def chain(masses, stiffness=1000.0, options=()):
    """Masses on equal springs, in one dimension. Node 0 is the ground."""
    start(1, 1)
    ops.uniaxialMaterial("Elastic", 1, stiffness)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for node, mass in enumerate(masses, start=1):
        ops.node(node, 0.0, "-mass", mass)
        ops.element("zeroLength", node, node - 1, node, "-mat", 1, "-dir", 1, *options)


def springs_to_ground(count):
    """Node n has a mass of n, and a spring of 100 n^2 to the ground."""
    chain([])
    for node in range(1, count + 1):
        ops.node(node, 0.0, "-mass", float(node))
        ops.uniaxialMaterial("Elastic", 10 + node, 100.0 * node**2)
        ops.element("zeroLength", node, 0, node, "-mat", 10 + node, "-dir", 1)


def beam(tag, i, j, *options):
    ops.element("elasticBeamColumn", tag, i, j, 0.01, E, 2e-4, 1, *options)


def fibre_member(tag, i, j):
    if tag == 11:
        ops.uniaxialMaterial("Concrete01", 1, -3e4, -0.002, -2e4, -0.005)
        ops.uniaxialMaterial("Steel02", 2, 4e5, E, 0.01)
        ops.uniaxialMaterial("ElasticPP", 3, E, 0.002)  # never used
        ops.section("Fiber", 1)
        ops.patch("rect", 1, 8, 1, -0.2, -0.2, 0.2, 0.2)
        ops.layer("straight", 2, 2, 1e-3, -0.16, 0.0, 0.16, 0.0)
        ops.beamIntegration("Lobatto", 1, 1, 3)
    if tag % 10:
        ops.element("forceBeamColumn", tag, i, j, 1, 1)
    else:
        beam(tag, i, j)


def portal(transformation="Linear", options=(), mass=20.0, member=beam):
    """Two stories of one bay. Node 21 is on floor 2 in column 1."""
    start(2, 3)
    ops.geomTransf(transformation, 1)
    for floor in range(3):
        for column in (1, 2):
            node = 10 * floor + column
            ops.node(node, SPAN * (column - 1), HEIGHT * floor)
            if floor == 0:
                ops.fix(node, 1, 1, 1)
            else:
                ops.mass(node, mass, mass, 0.0)
                member(node, node - 10, node, *options)
        if floor:
            member(10 * floor, 10 * floor + 1, 10 * floor + 2, *options)


def dashpot(*material, element="twoNodeLink", options=()):
    """Across the portal's first story."""
    ops.uniaxialMaterial(material[0], 50, *material[1:])
    ops.element(element, 50, 1, 12, "-mat", 50, "-dir", 1, *options)


def deck(metre=1.0, newton=1.0):
    """Four columns under an eccentric rigid floor, whose master is node 100."""
    start(3, 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.node(100, 31 * metre, 17 * metre, 4 * metre)
    ops.fix(100, 0, 0, 1, 1, 1, 0)
    mass = 100 * newton / metre
    ops.mass(100, mass, mass, 0.0, 0.0, 0.0, 400 * mass * metre**2)
    modulus = E * newton / metre**2
    for n, (x, y) in enumerate([(0, 0), (70, 0), (70, 40), (0, 40)], start=1):
        ops.node(n, x * metre, y * metre, 0.0)
        ops.node(10 + n, x * metre, y * metre, 4 * metre)
        ops.fix(n, 1, 1, 1, 1, 1, 1)
        inertias = [value * metre**4 for value in (1e-4, n * 3e-4, 5e-4)]
        ops.element("elasticBeamColumn", n, n, 10 + n, 0.02 * metre**2, modulus, modulus / 2.6, *inertias, 1)
    ops.rigidDiaphragm(3, 100, 11, 12, 13, 14)


def jointed_column():
    start(2, 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 1, 1e4)
    points = [(0.0, 0.0), (0.0, 2.7), (0.3, 3.0), (0.0, 3.3), (-0.3, 3.0), (0.0, 6.0)]
    for node, point in enumerate(points, start=1):
        ops.node(node, *point)
    ops.fix(1, 1, 1, 1)
    ops.mass(6, 10.0, 10.0, 0.0)
    beam(1, 1, 2)
    beam(2, 4, 6)
    ops.element("Joint2D", 3, 2, 3, 4, 5, 99, 1, 0)


def settings(penalty=None):
    ops.wipeAnalysis()
    ops.constraints(*(("Penalty", penalty, penalty) if penalty else ("Plain",)))
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-12, 50)
    ops.algorithm("Newton")


def gravity(loads):
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in loads.items():
        ops.load(node, 0.0, -force, 0.0)
    settings()
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    assert ops.analyze(4) == 0
    ops.loadConst("-time", 0.0)


def eigen_periods(count, penalty=None):
    """OpenSees's own periods. Only the Penalty handler is right for every constraint."""
    settings(penalty)
    solver = "-genBandArpack" if penalty else "-fullGenLapack"  # which adds penalties to the mass too
    return 2 * np.pi / np.sqrt(ops.eigen(solver, count))


DT = 0.01
SHAKING = np.sin(0.25 * np.arange(80)) + np.sin(0.7 * np.arange(80))


def opensees_history(node, axis=0, conditions=None, as_loads=False):
    """The node's displacement under SHAKING, which starts from zero so that rest is equilibrium."""
    series = "Path", "-dt", DT, "-values", *(-SHAKING).tolist(), 0.0
    if as_loads:
        ground.load(ops, ground.inertia(ops, axis), *series)
    else:
        ops.timeSeries(series[0], 900, *series[1:], "-factor", -1.0)
        ops.pattern("UniformExcitation", 900, axis + 1, "-accel", 900)
    if conditions:
        if conditions.rayleigh:
            ops.rayleigh(*conditions.rayleigh, 0.0, 0.0)
        for loose, dof in conditions.loose:
            ops.fix(loose, *[int(number == dof) for number in range(len(ops.nodeDisp(loose)))])
    settings()
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    origin, history = ops.nodeDisp(node, axis + 1), []
    for _ in SHAKING[1:]:
        assert ops.analyze(1, DT) == 0
        history.append(ops.nodeDisp(node, axis + 1) - origin)
    return np.array(history)


def newmark_history(model, node, axis=0):
    """The same from extracted matrices, by the trapezoidal rule."""
    m, c, k = model.mass.toarray(), model.damping.toarray(), model.stiffness.toarray()
    u, v, history = np.zeros(len(m)), np.zeros(len(m)), []
    for pair in SHAKING[:-1] + SHAKING[1:]:
        force = model.load[:, axis] * pair + 4 / DT * m @ v - 2 * k @ u
        step = np.linalg.solve(k + 2 / DT * c + 4 / DT**2 * m, force)
        u, v = u + step, 2 / DT * step - v
        history.append((model.motion(node) @ u)[axis])
    return np.array(history)


def disagreement(model, node, axis=0):
    """Between the matrices and the live model, shaken as the model's conditions say."""
    doubled = any("UniformExcitation" in warning for warning in model.warnings)
    theirs = opensees_history(node, axis, model.conditions, as_loads=doubled)
    return np.abs(newmark_history(model, node, axis) - theirs).max() / np.abs(theirs).max()
