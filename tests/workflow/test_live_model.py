"""Designing from inside the script that builds the model."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from two_stories import plane_frame, script, tables, text

import fsopensees
from fsopensees.errors import InputError
from fsopensees.opensees import library

ops = library.load()
LOADED = [
    *plane_frame(),
    ("timeSeries", "Linear", 1),
    ("pattern", "Plain", 1, 1),
    ("load", 21, 0.0, -300.0, 0.0),
    ("analysis", "Static", "-noWarnings"),
    ("analyze", 1),
    ("loadConst", "-time", 0.0),
    ("rayleigh", 0.4, 0.001, 0.0, 0.0),
]


def build():
    exec(text(LOADED), {})


def state():
    """The damping is read as OpenSees's own matrix."""
    motion = {
        node: (ops.nodeDisp(node), ops.nodeVel(node), ops.nodeAccel(node)) for node in ops.getNodeTags()
    }
    ops.wipeAnalysis()
    ops.system("FullGeneral")
    ops.integrator("GimmeMCK", 0.0, 1.0, 0.0)
    ops.analysis("Transient", "-noWarnings")
    ops.initialize()
    return motion, ops.getEleTags(), ops.getPatterns(), ops.getTime(), ops.printA("-ret")


@pytest.fixture(autouse=True)
def built():
    build()
    yield
    ops.wipe()


def test_without_a_way_to_rebuild_the_result_says_that_it_is_not_validated():
    before = state()
    result = fsopensees.design(tables())
    assert state() == before
    assert result.feasible and result.validation is None
    assert "did not validate" in str(result) and "-damp" in str(result)

    tags = result.add_dampers()
    assert set(tags) == {name for name, c in result.coefficients.items() if c} != set()
    with pytest.raises(InputError, match="in the model already"):
        result.add_dampers()
    assert sorted(ops.getEleTags()) == sorted([*before[1], *tags.values()])


def test_a_function_lets_opensees_validate():
    before = state()
    result = fsopensees.design(tables(function=build), jobs=1)
    assert state() == before
    assert result.passed and result.validation["max_relative_error"] < 1e-6
    assert result.total_damping == pytest.approx(fsopensees.design(tables()).total_damping, rel=1e-6)


def test_a_script_may_name_itself(tmp_path):
    lines = [
        "import json, fsopensees",
        "from two_stories import tables",
        "result = fsopensees.design(tables(script=__file__), jobs=1)",
        "print(json.dumps([result.passed, result.validation, result.total_damping, result.add_dampers()]))",
    ]
    path = script(tmp_path, [*LOADED, *lines])
    path.write_text("import fsopensees\n" + path.read_text(encoding="utf-8"), encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, path], env=environment, capture_output=True, check=True, timeout=120
    )
    passed, validation, total, tags = json.loads(done.stdout)
    assert passed and tags and validation["max_relative_error"] < 1e-6
    assert total == pytest.approx(fsopensees.design(tables()).total_damping, rel=1e-6)
