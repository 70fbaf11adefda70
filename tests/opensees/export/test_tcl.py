"""dampers.tcl against dampers.py, in the package's Tcl bridge and in a Tcl build of OpenSees."""

import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from history.by_hand import DT, RAYLEIGH, error, job_of, record, script

from fsopensees.opensees import library
from fsopensees.opensees.export import Damper, tcl_export
from fsopensees.opensees.history import Ground, LoadCase, run_case

NAMES = ["$x_{", "[red] <b> =1+1", 'Süd "3"', "a\\b\\", "}"]
REMAINING = ((NAMES[0], 0.5), (NAMES[2], 0.8), (NAMES[4], 0.0))
SAMPLES = record(80) * np.linspace(0, 1, 80)[:, None]
REMARK = "a brace { and a backslash \\"


def frame(ndm):
    """A leaning cantilever beside a support. The export's first tags are all taken."""
    ndf, first = 3 * ndm - 3, 900000001
    section = (0.1, 3e7, 2e-3) if ndm == 2 else (0.1, 3e7, 1e7, 1e-3, 2e-3, 3e-3)
    points = {1: (0.0, 0.0, 0.0), 2: (0.5, 3.0, 0.2), 3: (1.0, 6.0, 1.0), first: (-3.5, 0.0, 0.2)}
    made = [
        ("model", "basic", "-ndm", ndm, "-ndf", ndf),
        ("geomTransf", "Linear", 1, *[0.0, 0.0, 1.0][: 3 * ndm - 6]),
    ]
    made += [("node", tag, *point[:ndm]) for tag, point in points.items()]
    made += [("fix", tag, *[1] * ndf) for tag in (1, first)]
    made += [("mass", tag, *[5.0] * ndm, *[0.0] * (ndf - ndm)) for tag in (2, 3)]
    made += [("uniaxialMaterial", "Elastic", first, 1.0)]
    made += [("element", "elasticBeamColumn", first + k, k + 1, k + 2, *section, 1) for k in (0, 1)]
    level, diagonal = (1.0, 0.0, 0.0)[:ndm], (0.8, 0.6, 0.0)[:ndm]
    return made, [
        Damper(NAMES[0], (first, 2), diagonal, 60.0),
        Damper(NAMES[1], (2, 3), level, 20.0),
        Damper(NAMES[2], (first, 2), diagonal, 80.0, 1.0, 900.0),
        Damper(NAMES[3], (1, 3), level, 3.0, 0.5, 400.0),
        Damper(NAMES[4], (1, 3), level, 50.0),
        Damper("empty", (1, 3), level, 0.0),
    ]


def job(folder, ndm, suffix):
    commands, dampers = frame(ndm)
    return job_of(
        script(folder, commands, suffix), dampers, ((1, 2, 0), (2, 3, 0)), (), Ground(DT, (0,), SAMPLES)
    )


@pytest.mark.parametrize("ndm", [2, 3])
def test_both_files_give_the_same_history(tmp_path, ndm):
    pytest.importorskip("tkinter")
    python, tcl = (
        run_case(job(tmp_path, ndm, x), LoadCase(0, REMAINING, traces=True)) for x in (".py", ".tcl")
    )
    assert (python.failure, tcl.failure) == (None, None)
    assert python.force[:4].all() and not python.force[4:].any()
    assert error(tcl.traces.drifts, python.traces.drifts) < 1e-9
    assert error(tcl.traces.force, python.traces.force) < 1e-9


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("addDampers {2 0.5}", "no location is named"),
        *((f"addDampers {{1 {factor}}}", "the factor is") for factor in ("-1", "NaN", "Inf", "half", "{}")),
        ("addDampers", "node 9 is not in the model"),
    ],
)
def test_bad_calls_are_refused_before_any_opensees_command_that_builds(call, words):
    tkinter = pytest.importorskip("tkinter")
    tcl = tkinter.Tcl()
    tcl.eval(tcl_export([Damper("1", (9, 2), (1.0, 0.0), 1.0)], "kN-m", REMARK))
    ops = library.load()
    ops.wipe()
    tcl.createcommand("getNodeTags", lambda: tuple(ops.getNodeTags()))
    with pytest.raises(tkinter.TclError, match=words):
        tcl.eval(call)


def test_a_second_call_is_refused(tmp_path):
    pytest.importorskip("tkinter")
    once = job(tmp_path, 2, ".tcl")
    assert (
        "in the model already"
        in run_case(replace(once, export=f"{once.export}\naddDampers"), LoadCase(0)).failure
    )


@pytest.mark.parametrize("ndm", [2, 3])
def test_in_a_tcl_build_of_opensees(tmp_path, ndm):
    interpreter = os.environ.get("FSOPENSEES_TCL_PYTHON")
    if not interpreter:
        pytest.skip("needs FSOPENSEES_TCL_PYTHON to name a Python that has opensees==0.1.27")
    commands, dampers = frame(ndm)
    (tmp_path / "dampers.tcl").write_text(tcl_export(dampers, "kN-m", REMARK), encoding="ascii")
    analysis = [
        ("source", "dampers.tcl"),
        ("rayleigh", *RAYLEIGH, 0, 0),
        (r'addDampers [dict create "\$x_\{" 0.5 "S\u00fcd \"3\"" 0.8 "\}" 0]',),
        ("timeSeries Path 1 -dt", DT, "-values {", *SAMPLES[:, 0].tolist(), "0}"),
        ("pattern UniformExcitation 1 1 -accel 1",),
        ("constraints Transformation; numberer RCM; system BandGeneral; test NormDispIncr 1e-11 50",),
        ("algorithm Newton; integrator Newmark 0.5 0.25; analysis Transient; set out [open sway.txt w]",),
        (f"for {{set k 1}} {{$k < {len(SAMPLES)}}} {{incr k}} {{",),
        (f'if {{[analyze 1 {DT}] != 0}} break; puts $out "[nodeDisp 2 1] [nodeDisp 3 1]"}}; close $out',),
    ]
    path = script(tmp_path, commands + analysis, ".tcl")
    subprocess.run([interpreter, "-m", "opensees", path.name], cwd=tmp_path, check=True, timeout=60)
    drifts = np.diff(np.loadtxt(tmp_path / "sway.txt"), prepend=0)
    expected = run_case(job(tmp_path, ndm, ".py"), LoadCase(0, REMAINING, traces=True)).traces.drifts
    assert error(drifts, expected[1:]) < 1e-6
