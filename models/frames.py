"""The concrete frames of Pollini (2020), after Tso and Yao (1994), in kN, m and s.

Spans, modulus and layout are a reconstruction fitted to the paper's tables. Each of `asymmetric`,
`setback` and `tall` builds one frame.
"""

import openseespy.opensees as ops

X = [0.0, 9.0, 15.0, 24.0]  # frames 1 to 4, which run along y
Y = [0.0, 6.0, 12.0, 18.0]
HEIGHT = 3.5
E = 24.9e6
FLOOR_MASS = 0.75  # t/m2
COLUMN, BEAM = 1, 2  # geometric transformations


def tag(floor, frame, line):
    """Node 231 is on floor 2, in frame 3, on the first column line along y."""
    return 100 * floor + 10 * frame + line


def member(i, j, width, depth, transformation, axial=1.0):
    """A gross rectangular section without torsional stiffness."""
    area, strong, weak = axial * width * depth, width * depth**3 / 12, depth * width**3 / 12
    number = len(ops.getEleTags()) + 1
    ops.element("elasticBeamColumn", number, i, j, area, E, E / 2.4, 0.0, strong, weak, transformation)


def story(floor, frames, columns, beam):
    """Columns, beams and a rigid floor over the given frames."""
    grid = [(frame, line) for frame in frames for line in (1, 2, 3, 4)]
    for frame, line in grid:
        node, side = tag(floor, frame, line), columns[frame - 1]
        ops.node(node, X[frame - 1], Y[line - 1], floor * HEIGHT)
        member(tag(floor - 1, frame, line), node, side, side, COLUMN, axial=1e4)
        if line > 1:
            member(tag(floor, frame, line - 1), node, *beam, BEAM)
        if frame > frames[0]:
            member(tag(floor, frame - 1, line), node, *beam, BEAM)

    left, right, length = X[frames[0] - 1], X[frames[-1] - 1], Y[-1]
    mass = FLOOR_MASS * (right - left) * length
    centre = tag(floor, 0, 0)
    ops.node(centre, (left + right) / 2, length / 2, floor * HEIGHT)
    ops.fix(centre, 0, 0, 1, 1, 1, 0)
    ops.mass(centre, mass, mass, 0.0, 0.0, 0.0, mass * ((right - left) ** 2 + length**2) / 12)
    ops.rigidDiaphragm(3, centre, *[tag(floor, frame, line) for frame, line in grid])


def foundation():
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", COLUMN, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", BEAM, 0.0, 0.0, 1.0)
    for frame, x in enumerate(X, start=1):
        for line, y in enumerate(Y, start=1):
            ops.node(tag(0, frame, line), x, y, 0.0)
            ops.fix(tag(0, frame, line), 1, 1, 1, 1, 1, 1)


def asymmetric():
    foundation()
    for floor in range(1, 9):
        story(floor, (1, 2, 3, 4), columns=(0.5, 0.5, 0.7, 0.7), beam=(0.4, 0.6))


def setback():
    foundation()
    for floor in range(1, 9):
        story(floor, (1, 2, 3, 4) if floor <= 4 else (3, 4), columns=(0.5, 0.5, 0.7, 0.7), beam=(0.4, 0.6))


def tall():
    foundation()
    for floor in range(1, 21):
        story(floor, (1, 2, 3, 4), columns=(0.7, 0.7, 0.9, 0.9), beam=(0.4, 0.8))
