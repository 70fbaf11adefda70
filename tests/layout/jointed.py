"""A two-story, two-bay frame with a leaning column, and its joints modelled in three ways."""

from itertools import count

import openseespy.opensees as ops

LINES = (0.0, 6.0, 12.0)
LEANING = 15.0
LEVELS = (0.0, 4.0, 7.0)
HALF_WIDTH, HALF_DEPTH = 0.2, 0.3
SPRING = 1

tags = count(1)


def node(x, y):
    tag = next(tags)
    ops.node(tag, x, y)
    return tag


def member(i, j, inertia=1e-3):
    ops.element("elasticBeamColumn", next(tags), i, j, 0.05, 2e8, inertia, 1)


def hinge(master):
    twin = node(*ops.nodeCoord(master))
    ops.element("zeroLength", next(tags), master, twin, "-mat", SPRING, "-dir", 3)
    ops.equalDOF(master, twin, 1, 2)
    return twin


def sides(x, y):
    """Nodes below, right of, above and left of a point."""
    return [
        node(x, y - HALF_DEPTH),
        node(x + HALF_WIDTH, y),
        node(x, y + HALF_DEPTH),
        node(x - HALF_WIDTH, y),
    ]


def hinged_joint(x, y):
    centre = node(x, y)
    ops.mass(centre, 10.0, 0.0, 0.0)
    return [hinge(centre) for _ in range(4)]


def joint2d(x, y):
    around = sides(x, y)
    ops.element("Joint2D", next(tags), *around, next(tags), SPRING, 0)
    ops.mass(around[1], 10.0, 0.0, 0.0)
    return around


def parallelogram(x, y):
    around = sides(x, y)
    for index, (right, up) in enumerate([(1, -1), (1, 1), (-1, 1), (-1, -1)]):
        corner = node(x + right * HALF_WIDTH, y + up * HALF_DEPTH)
        member(around[index], corner, inertia=1.0)
        member(hinge(corner), around[(index + 1) % 4], inertia=1.0)
    ops.mass(around[1], 10.0, 0.0, 0.0)
    return around


def build(joint):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", SPRING, 1e6)
    bases = [node(x, 0.0) for x in LINES]
    leaning = node(LEANING, 0.0)
    ops.fix(leaning, 1, 1, 0)
    for base in bases:
        ops.fix(base, 1, 1, 1)
    feet = [hinge(base) for base in bases]
    for level in LEVELS[1:]:
        joints = [joint(x, level) for x in LINES]
        for foot, around in zip(feet, joints, strict=True):
            member(foot, around[0])
        for left, right in zip(joints, joints[1:], strict=False):
            member(left[1], right[3])
        head = node(LEANING, level)
        member(leaning, head)
        ops.element("Truss", next(tags), joints[-1][1], head, 100.0, SPRING)
        feet, leaning = [around[2] for around in joints], hinge(head)


def hinges():
    build(hinged_joint)


def joint_elements():
    build(joint2d)


def eight_elements():
    build(parallelogram)
