"""The differences between OpenSees's Tcl and OpenSeesPy, against plain forms and real interpreters."""

import os
import random
import subprocess

import numpy as np
import pytest
from pytest import approx
from scripts.tcl_forms import FORMS, PLANE, REFUSALS, SHAKE

from fsopensees.errors import AnalysisError
from fsopensees.opensees.scripts.tcl.interpreter import Interpreter

pytest.importorskip("tkinter", reason="Tcl models need tkinter")

# The package `opensees` has parsers of its own, which depart from OpenSees's source in these forms.
PACKAGE_DEPARTS = {
    "another rule after model",
    "wipe without model",
    "mass after another ndf",
    "fix twice",
    "a hole",
    "-noCentroid after -GJ",
    "a layer after the brace",
    "an unknown rule",
    "an unknown option",
    "a number after the transformation",
    "a list of sections",
    "unsorted points",
    "an option in one word",
    "the word after -orient",
    "its own y",
    "its own y, and a rotation",
    "its own y, inclined",
    "x along z",
    "a quad with two of four numbers",
    "a quad with all four",
    "a brick with one of three numbers",
    "-dT and -tStart",
    "a pattern's factor",
    "the old uniform pattern",
    "a varying load in 3-D",
    "modal damping after wipeAnalysis",
    "setParameter -value",
    "updateParameter",
    "the analysis that eigen leaves",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "pulse.txt").write_text("0 5 -3 0\n", encoding="ascii")
    monkeypatch.chdir(tmp_path)


def shaken(code):
    """The tip's displacements, and the notes."""
    tcl, notes = Interpreter(), []
    tcl.note = notes.append
    return [float(word) for word in tcl.evaluate(f"wipe\n{SHAKE}{code}\nshake").split()], "\n".join(notes)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_form_means_what_its_plain_twin_does(form):
    (written, notes), (plain, plain_notes) = shaken(form.base + form.written), shaken(form.base + form.plain)
    assert written == approx(plain, rel=1e-7, abs=1e-12)
    assert form.note in notes if form.note else not notes
    assert not plain_notes


@pytest.mark.parametrize(("code", "cure"), REFUSALS.items())
def test_a_refusal_names_the_command_and_the_cure(code, cure):
    with pytest.raises(AnalysisError, match=f'refused ".+": .+\\. .*{cure}'):
        shaken(PLANE + code)


def test_an_element_whose_readers_were_not_compared_says_so():
    assert "have not been compared" in shaken(PLANE + "uniaxialMaterial PySimple1 5 1 10 0.01 0.1")[1]


@pytest.mark.parametrize("seed", range(20))
def test_a_spring_deforms_along_the_axes_that_it_is_given(seed):
    """The axes are those of OpenSees's manual: z is x cross y, and y is z cross x."""
    draw = random.Random(seed)
    angle, flip = draw.uniform(0, 2 * np.pi), draw.choice([1, -1])
    along, across = (
        np.array([np.cos(angle), np.sin(angle), 0]),
        flip * np.array([-np.sin(angle), np.cos(angle), 0]),
    )
    x, y = draw.sample([along, across, np.array([0, 0, draw.choice([1, -1])])], 2)
    given = " ".join(map(repr, [*(2 * x).tolist(), *(y + draw.uniform(-1, 1) * x).tolist()]))
    motion = np.array([draw.uniform(-1, 1) for _ in range(3)])
    tcl = Interpreter()
    tcl.evaluate(f"wipe; {PLANE}; element zeroLength 5 3 2 -mat 1 1 1 1 1 -dir 1 2 4 5 6 -orient {given}")
    imposed = "; ".join(f"sp 2 {dof + 1} {part}" for dof, part in enumerate(motion))
    tcl.evaluate(f"pattern Plain 1 Linear {{{imposed}}}; constraints Lagrange; system FullGeneral")
    found = tcl.evaluate("analysis Static; analyze 1; eleResponse 5 deformation").split()
    move, turn = motion * [1, 1, 0], motion * [0, 0, 1]
    assert list(map(float, found)) == approx(
        [x @ move, y @ move, x @ turn, y @ turn, np.cross(x, y) @ turn], abs=1e-9
    )


def agrees(command, names, tmp_path):
    lines = [SHAKE, "set out [open tips.txt w]"]
    for name in names:
        lines += ["wipe", FORMS[name].base + FORMS[name].written, "puts $out [shake]; flush $out"]
    (tmp_path / "forms.tcl").write_text("\n".join([*lines, "close $out\n"]), encoding="ascii")
    run = subprocess.run([*command, "forms.tcl"], capture_output=True, text=True, timeout=120)
    tips = (tmp_path / "tips.txt").read_text(encoding="ascii").splitlines()
    assert len(tips) == len(names), f"{names[len(tips)]}: {run.stderr[-2000:]}"
    for name, tip in zip(names, tips, strict=True):
        ours, _ = shaken(FORMS[name].base + FORMS[name].written)
        assert ours == approx(list(map(float, tip.split())), rel=1e-6, abs=1e-12), name


def test_against_the_package_opensees(tmp_path):
    python = os.environ.get("FSOPENSEES_TCL_PYTHON")
    if not python:
        pytest.skip("needs FSOPENSEES_TCL_PYTHON to name a Python that has opensees==0.1.27")
    agrees([python, "-m", "opensees"], [name for name in FORMS if name not in PACKAGE_DEPARTS], tmp_path)


def test_against_the_program_opensees(tmp_path):
    program = os.environ.get("FSOPENSEES_TCL_PROGRAM")
    if not program:
        pytest.skip("needs FSOPENSEES_TCL_PROGRAM to name the Tcl program of OpenSees 3.8")
    agrees([program], list(FORMS), tmp_path)
