"""Scripts whose earthquake is hard to reach, or absent. Expected values are the cantilever's own."""

import json
import textwrap

import pytest
from pytest import approx
from scripts.probes import BARE_PERIOD, COLUMN, SHAKING, see, write

from fsopensees.errors import InputError
from fsopensees.opensees.scripts import record

HEAVIER = "ops.mass(2, 40.0, 0.0, 0.0)\n"
PUSHOVER = """\
ops.timeSeries("Linear", 2); ops.pattern("Plain", 2, 2); ops.load(2, 1.0, 0.0, 0.0); ops.analysis("Static")
for step in range(300): ops.integrator("DisplacementControl", 2, 1, 1e-4); ops.analyze(1)
ops.remove("loadPattern", 2); ops.reset()
"""
FROM_VALUES = SHAKING.replace('"Trig", 7, 0.0, 9.0, 0.5', '"Path", 7, "-dt", 0.01, "-values", *values')
TCL_COLUMN = """\
wipe; model basic -ndm 2 -ndf 3; node 1 0 0; node 2 0 3; fix 1 1 1 1; mass 2 10 0 0; geomTransf Linear 1
element elasticBeamColumn 1 1 2 1 3e5 0.03 1
"""
TCL_SHAKING = (
    "pattern UniformExcitation 7 1 -accel {Sine 0 9 0.5}; analysis Transient; analyze 2000000000 0.01\n"
)


def mass(loaded):
    return dict(loaded.commands)["mass"][1]


def function(body, name="build"):
    return f"def {name}():\n{textwrap.indent(body, '    ')}"


def test_a_pushover_is_no_part_of_the_model_and_the_earthquake_never_runs(tmp_path):
    loaded = record(write(tmp_path, COLUMN + PUSHOVER + HEAVIER + SHAKING.replace("50,", "2_000_000_000,")))
    assert mass(loaded) == 40
    assert len(loaded.commands) < 25 and "analyze" not in dict(loaded.commands)


def test_a_long_pushover_is_passed_over_unless_something_follows_it(tmp_path):
    """The script's clock is the child's too, so moving it on stands for a long wait."""
    wait = "import time; now = time.monotonic; time.monotonic = lambda: now() + 1000 * (step > 0)\n"
    slow = COLUMN + "step = 0\n" + wait + PUSHOVER
    assert "passed over" in " ".join(record(write(tmp_path, slow)).notes)
    from_results = slow.replace("ops.remove(", "ops.mass(2, ops.getTime() + 10, 0.0, 0.0); ops.remove(")
    assert mass(record(write(tmp_path, from_results + SHAKING))) == approx(40)


CUT_SHORT = {
    "raises": "1 / 0",
    "shares-out": "import multiprocessing; multiprocessing.Pool(1)",
    "crashes": "ops.nodeEigenvector(2, 1, 1)",
}


@pytest.mark.parametrize("line", CUT_SHORT.values(), ids=CUT_SHORT)
def test_an_earthquake_out_of_reach_leaves_the_model_without_a_witness(tmp_path, line):
    loaded = record(write(tmp_path, f"{COLUMN}{PUSHOVER}{line}\n{HEAVIER}{SHAKING}"))
    assert mass(loaded) == 10
    assert "no witness" in loaded.warnings[0] and "line 13" in loaded.warnings[0]


def test_without_an_earthquake_late_mass_counts_and_nothing_is_amiss(tmp_path):
    loaded = record(write(tmp_path, COLUMN + PUSHOVER + HEAVIER))
    assert (mass(loaded), loaded.warnings) == (40, ())


def test_an_oscillator_is_not_the_building(tmp_path):
    loaded = record(write(tmp_path, COLUMN + "ops.node(3, 0.0, 6.0)\n" + COLUMN + HEAVIER + SHAKING))
    assert mass(loaded) == 10
    assert "oscillator" in " ".join(loaded.notes)


@pytest.mark.parametrize("empty", [False, True])
def test_a_record_that_the_script_cannot_read_does_not_hide_what_follows(tmp_path, empty):
    if empty:
        write(tmp_path, "\n", "a.txt")
    reading = "values = [float(word) for word in open('a.txt')]\npeak = max(values)\n"
    loaded = record(write(tmp_path, reading + COLUMN + HEAVIER + FROM_VALUES))
    assert (mass(loaded), loaded.warnings) == (40, ())
    assert (tmp_path / "a.txt").exists() == empty


@pytest.mark.parametrize("reading", ["ops.mass(2, float(next(file)), 0.0, 0.0)", "file.read()"])
def test_a_missing_file_that_may_shape_the_model_is_refused(tmp_path, reading):
    with pytest.raises(InputError, match="line 10: FileNotFoundError.*floors.txt"):
        record(write(tmp_path, f"{COLUMN}with open('floors.txt') as file: {reading}\n{SHAKING}"))


@pytest.mark.parametrize("shaken", ["other()", "build(more=True)"])
def test_a_function_has_no_witness_in_another_model(tmp_path, shaken):
    script = function(COLUMN + "if more: ops.node(3, 0.0, 6.0)\n").replace("build()", "build(more=False)")
    script += function(COLUMN.replace("0.03", "0.06"), "other") + COLUMN.partition("\n")[0]
    script += "\nif __name__ == '__main__':\n" + textwrap.indent(f"{shaken}\n{HEAVIER}{SHAKING}", "    ")
    loaded = record(write(tmp_path, script, function="build"))
    assert mass(loaded) == 10
    assert "another model than build" in loaded.warnings[0]


def test_a_proc_is_witnessed_by_an_earthquake_too_long_to_run(tmp_path):
    pytest.importorskip("tkinter")
    script = f"proc build {{}} {{{TCL_COLUMN}}}\nbuild; mass 2 40 0 0\n{TCL_SHAKING}expr 1 / 0"
    loaded = record(write(tmp_path, script, "model.tcl", function="build"))
    assert (mass(loaded), loaded.warnings) == (40, ())
    script = f"proc build {{{{m 10}}}} {{{TCL_COLUMN}mass 2 $m 0 0}}\nbuild 40\n{TCL_SHAKING}"
    assert mass(record(write(tmp_path, script, "model.tcl", function="build"))) == 10


def test_a_second_build_may_leave_out_the_model_command(tmp_path):
    again = COLUMN.replace('ops.model("basic", "-ndm", 2, "-ndf", 3)', "")
    assert see(write(tmp_path, COLUMN + again + HEAVIER + SHAKING)).period == approx(2 * BARE_PERIOD)


SECOND_STORY = """\
    ops.node(3, 0.0, 6.0); ops.element("elasticBeamColumn", 2, 2, 3, 1.0, 3e5, 0.03, 1)
"""


def test_a_share_of_a_model_is_refused(tmp_path):
    first = "import openseespy.opensees as ops\nif ops.getPID() == 0:\n" + textwrap.indent(COLUMN, "    ")
    second = 'else:\n    ops.model("basic", "-ndm", 2); ops.geomTransf("Linear", 1); ops.node(2, 0.0, 3.0)\n'
    with pytest.raises(InputError, match="several processes.*process 1 defines element 2"):
        record(write(tmp_path, first + second + SECOND_STORY))


def test_a_whole_model_in_each_process_is_taken(tmp_path):
    assert mass(record(write(tmp_path, COLUMN + "if ops.getPID() == 1:\n" + SECOND_STORY))) == 10


def notebook(folder, *cells):
    code = [{"cell_type": "code", "source": cell.splitlines(keepends=True)} for cell in cells]
    return write(
        folder, json.dumps({"cells": [{"cell_type": "markdown", "source": "# 1 / 0"}, *code]}), "a.ipynb"
    )


def test_a_notebook_runs_without_its_magics_under_the_name_of_xara(tmp_path):
    cells = (
        "%matplotlib inline\n!exit 1\n" + COLUMN.replace("openseespy.opensees", "opensees.openseespy"),
        "%%writefile more.py\nmore = 30.0",
        "%%time\n%run more.py\neach = (110\n% 100)\nif each:\n    %time ops.mass(2, each + more, 0.0, 0.0)",
        "%%bash\nexit 1",
        "display(each)\nops.mass?",
    )
    assert see(notebook(tmp_path, *cells)).period == approx(2 * BARE_PERIOD)


def test_a_notebooks_errors_name_the_cell(tmp_path):
    with pytest.raises(InputError, match="a.ipynb, cell 3, line 2: ZeroDivisionError"):
        record(notebook(tmp_path, COLUMN, "%%time\n1 / 0"))
    with pytest.raises(InputError, match="not a notebook"):
        record(write(tmp_path, "{}", "a.ipynb"))
