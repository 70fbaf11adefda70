"""dampers.py in real OpenSees. Expected forces are c times the relative velocity along the axis."""

import subprocess
import sys

import numpy as np
import pytest

from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.live import call_export
from fsopensees.opensees.scripts.tcl.interpreter import Interpreter

ops = library.load()
NAMES = ["<b>", "=1+1", "$x_{", "[red]", 'Süd "3"', "a\\b\\", "'''", "\U0001f600"]


def exported(dampers, remark=""):
    names = {}
    exec(python_export(dampers, "kN-m", remark).encode("ascii"), names)
    return names["add_dampers"]


def pair(ndm=2, ndf=3, far=(3.0, 4.0, 12.0)):
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", ndf)
    ops.node(1, *[0.0] * ndm)
    ops.node(2, *far[:ndm])


@pytest.fixture(autouse=True)
def wiped():
    yield
    ops.wipe()


def matrices():
    """Stiffness and damping of all degrees of freedom, with Rayleigh damping asked of everything."""
    ops.rayleigh(1.0, 1.0, 1.0, 1.0)
    ops.constraints("Penalty", 0.0, 0.0)
    ops.numberer("Plain")
    ops.system("FullGeneral")
    found = []
    for factors in ((0.0, 0.0, 1.0), (0.0, 1.0, 0.0)):
        ops.integrator("GimmeMCK", *factors)
        ops.analysis("Transient", "-noWarnings")
        ops.initialize()
        found.append(np.reshape(ops.printA("-ret"), (ops.systemSize(), -1)))
    return found


@pytest.mark.parametrize("far", [(3.0, 4.0, 12.0), (0.0, 0.0, 0.0)])
@pytest.mark.parametrize(
    ("ndf", "axis"),
    [
        (1, (-1.0,)),
        (2, (0.0, 1.0)),
        (3, (1.0, 0.0)),
        (3, (0.6, 0.8)),
        (3, (0.0, 0.0, -1.0)),
        (6, (0.0, 1.0, 0.0)),
        (6, (0.6, 0.0, 0.8)),
        (6, (-3 / 13, 4 / 13, 12 / 13)),
    ],
)
def test_a_damper_acts_along_its_axis_alone_and_in_silence(capfd, ndf, axis, far):
    pair(len(axis), ndf, far)
    tags = exported([Damper("1", (np.int64(1), np.int64(2)), tuple(np.array(axis)), np.float64(8.0))])(
        {"1": 0.5}
    )
    assert capfd.readouterr() == ("", "")
    assert tags == {"1": ops.getEleTags()[0]}
    along = np.pad(axis, (0, ndf - len(axis)))
    K, C = matrices()
    assert not K.any()
    assert pytest.approx(4.0 * np.outer([*-along, *along], [*-along, *along])) == C


@pytest.mark.parametrize(("ndf", "axis"), [(1, (-1.0,)), (2, (0.6, -0.8)), (6, (3 / 13, -4 / 13, 12 / 13))])
def test_a_brace_and_its_dashpot_share_one_free_coordinate(ndf, axis):
    pair(len(axis), ndf)
    exported([Damper("1", (1, 2), axis, 8.0, 1.0, 50.0)])()
    along, none = np.pad(axis, (0, ndf - len(axis))), np.zeros(ndf)
    spring, dashpot = np.r_[-along, none, along], np.r_[none, along, -along]
    K, C = matrices()
    assert pytest.approx(50.0 * np.outer(spring, spring)) == K
    assert pytest.approx(8.0 * np.outer(dashpot, dashpot)) == C
    (free,) = set(range(1, ndf + 1)) - set(ops.getFixedDOFs(ops.getNodeTags()[-1]))
    assert abs(axis[free - 1]) == max(map(abs, axis))


def test_tags_in_use_are_skipped_each_time_the_model_is_built(capfd):
    add = exported([Damper("1", (1, 2), (1.0, 0.0), 8.0, 1.0, 50.0), Damper("2", (1, 2), (0.0, 1.0), 3.0)])
    pair()
    first = min(add().values())
    taken = [first - 1, first]
    for _ in range(2):
        pair()
        for tag in taken:
            ops.node(tag, 0.0, 0.0)
            ops.uniaxialMaterial("Elastic", tag, 0.0)
            ops.element("zeroLength", tag, 1, tag, "-mat", tag, "-dir", 1)
        assert not set(add().values()) & set(taken)
        assert capfd.readouterr() == ("", "")
        assert len(ops.getEleTags()) == len(taken) + 3
        assert [np.trace(matrix) for matrix in matrices()] == pytest.approx([100.0, 22.0])


@pytest.mark.parametrize("brace", [None, 50.0])
def test_a_second_call_is_refused_until_the_links_are_removed(brace):
    design = [Damper("1", (1, 2), (1.0, 0.0), 8.0, 1.0, brace)]
    pair()
    tags, elements = exported(design)(), ops.getEleTags()
    with pytest.raises(ValueError, match="in the model already"):
        exported(design)({"1": 0.5})
    assert ops.getEleTags() == elements
    ops.remove("element", tags["1"])
    assert list(exported(design)()) == ["1"]


def test_another_design_may_join_the_first():
    pair()
    for c in (8.0, 3.0):
        exported([Damper("1", (1, 2), (1.0, 0.0), c)])()
    assert np.trace(matrices()[1]) == pytest.approx(2 * 11.0)


def test_names_and_remarks_stay_text():
    pair()
    dampers = [Damper(name, (1, 2), (1.0, 0.0), 1.0) for name in NAMES] + [
        Damper("empty", (8, 9), (1.0, 0.0), 0.0)
    ]
    remark = "coding: utf-16 \\\nraise SystemExit\r\x00 Süd"
    assert list(exported(dampers, remark)({NAMES[0]: 0, "empty": 0.5})) == NAMES[1:]
    assert "# raise SystemExit" in python_export(dampers, "kN-m", remark).splitlines()[:5]


@pytest.mark.parametrize(
    "remaining", [{"2": 1.0}, *({"1": x} for x in (-1, np.nan, np.inf, "0.5", None, True))]
)
def test_bad_factors_are_refused_before_anything_is_added(remaining):
    pair()
    with pytest.raises(ValueError, match="no location is named|the factor is"):
        exported([Damper("0", (1, 2), (1.0, 0.0), 1.0), Damper("1", (1, 2), (1.0, 0.0), 1.0)])(remaining)
    assert ops.getEleTags() == []


@pytest.mark.parametrize(
    ("node", "axis", "words"),
    [
        (9, (1.0, 0.0), "node 9 is not in"),
        (3, (1.0, 0.0), "cannot join"),
        (2, (0.0, 0.0, 1.0), "cannot join"),
    ],
)
def test_what_would_crash_opensees_is_refused(node, axis, words):
    pair()
    ops.node(3, 1.0, 1.0, "-ndf", 2)
    with pytest.raises(ValueError, match=words):
        exported([Damper("1", (1, node), axis, 1.0)])()


@pytest.mark.parametrize("export", [python_export, tcl_export])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"name": "0"}, "two locations"),
        ({"nodes": (1, 1)}, "both ends"),
        ({"axis": (1.0, 1.0)}, "unit vector"),
        ({"c": np.nan}, "c is nan"),
        ({"alpha": 0.0}, "alpha is"),
        ({"alpha": 0.5}, "give brace_stiffness"),
        ({"brace_stiffness": 0.0}, "brace_stiffness is"),
    ],
)
def test_a_senseless_damper_is_not_exported(export, fault, words):
    sound = {"name": "0", "nodes": (1, 2), "axis": (1.0, 0.0), "c": 1.0}
    with pytest.raises(InputError, match=words):
        export([Damper(**sound), Damper(**sound | {"name": "1"} | fault)], "kN-m")


def test_the_file_needs_openseespy_alone(tmp_path):
    (tmp_path / "dampers.py").write_text(python_export([], "kN-m"), encoding="ascii")
    code = "import sys, dampers; print(dampers.add_dampers(), {'fsopensees', 'numpy'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, check=True)
    assert done.stdout.split() == [b"{}", b"set()"]


@pytest.mark.parametrize("language", ["python", "tcl"])
@pytest.mark.parametrize(("assumed", "factor"), [(None, 0.25), ((0.75, 0.0), 0.75)])
def test_the_damping_that_was_assumed_is_given_and_named(language, assumed, factor):
    """A mass of 2 with the factor a on it has a dashpot of 2 a."""
    ops = library.load()
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 2.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, 100.0)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.rayleigh(0.25, 0.0, 0.0, 0.0)
    if language == "tcl":
        pytest.importorskip("tkinter")
        text = tcl_export([], "kN-m", rayleigh=assumed)
        Interpreter().evaluate(f"{text}\naddDamping")
    else:
        text = python_export([], "kN-m", rayleigh=assumed)
        call_export(text, "add_damping")
    ops.system("FullGeneral")
    ops.integrator("GimmeMCK", 0.0, 1.0, 0.0)
    ops.analysis("Transient")
    ops.initialize()
    assert ops.printA("-ret") == pytest.approx([2 * factor])
    assert ("ASSUMES" in text) == bool(assumed) != ("does nothing" in text)
    ops.wipe()
