"""Leaning columns that only their forces tell from a bay of the frame."""

import pytest
from layout.sketch import study

from fsopensees.layout import resolve
from fsopensees.opensees import library
from fsopensees.opensees.extraction import extract

ops = library.load()


def member(i, j, ndm, *options, inertia=1e-3):
    tag = len(ops.getEleTags()) + 1
    section = (2e8, inertia) if ndm == 2 else (2e8, 8e7, 1e-3, inertia, inertia)
    ops.element("elasticBeamColumn", tag, i, j, 0.05, *section, 1, *options)


def link(i, j, ndm, kind):
    if kind == "hinge":
        ops.node(100 + j, *ops.nodeCoord(j))
        ops.equalDOF(j, 100 + j, *range(1, ndm + 1))
        member(i, 100 + j, ndm)
    elif kind == "release":
        member(i, j, ndm, *(("-release", 3) if ndm == 2 else ("-releasez", 3, "-releasey", 3)))
    else:
        member(i, j, ndm, inertia=1e-10 if kind == "tiny" else 1e-3)


def locations(ndm, kind, fixed, first="rigid", braced=False):
    """Three column lines with the same bases, joined by beams of the `first` kind and then of `kind`."""
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
    ops.geomTransf("Linear", 1, *[0.0, 0.0, 1.0] * (ndm - 2))
    for floor in range(3):
        for line in (1, 2, 3):
            node = 10 * floor + line
            ops.node(node, *(6.0 * line, 3.5 * floor, 0.0)[:ndm])
            if floor:
                ops.mass(node, 10.0, *[0.0] * (3 * ndm - 4))
                member(node - 10, node, ndm)
            else:
                ops.fix(node, *[1] * (3 * ndm - 4), fixed)
        if floor:
            link(10 * floor + 1, 10 * floor + 2, ndm, first)
            start = 10 * floor + 2
            if braced:
                ops.node(start + 3, 15.0, 3.5 * floor)
                member(start, start + 3, ndm)
                member(start - 10, start + 3, ndm)
                start += 3
            link(start, 10 * floor + 3, ndm, kind)
    geometry = extract(None, None).geometry
    ops.wipe()
    return [place.nodes for place in resolve(study("x"), geometry).study.dampers.list]


@pytest.mark.parametrize("fixed", [0, 1])
@pytest.mark.parametrize("kind", ["hinge", "release", "tiny"])
@pytest.mark.parametrize("ndm", [2, 3])
def test_a_column_on_pinned_beams_takes_no_damper(ndm, kind, fixed):
    assert sorted(locations(ndm, kind, fixed)) == [(1, 12), (2, 11), (11, 22), (12, 21)]


@pytest.mark.parametrize("ndm", [2, 3])
def test_a_rigid_connection_makes_it_a_bay(ndm):
    assert sorted(locations(ndm, "rigid", 0)) == [(1, 12), (3, 12), (11, 22), (13, 22)]


def test_a_pinned_beam_that_carries_a_brace_makes_a_bay():
    assert sorted(locations(2, "hinge", 0, braced=True)) == [(1, 12), (3, 12), (11, 22), (13, 22)]


def test_a_frame_is_never_reduced_to_one_column():
    assert (1, 12) in locations(2, "release", 1, first="hinge")
