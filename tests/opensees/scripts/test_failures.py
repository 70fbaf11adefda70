"""Each way in which a script can fail names the line, and the cause."""

import pytest
from scripts.probes import COLUMN, GRAVITY, see, write

from fsopensees.errors import InputError
from fsopensees.opensees.model import Source

LINE_TEN = {
    "raises": ("1 / 0", "ZeroDivisionError"),
    "syntax": ("if True print()", "SyntaxError"),
    "exits": ("raise SystemExit(3)", "exits, with 3"),
    "exits-early": ("import sys; sys.exit()\nops.node(3, 0.0, 6.0)", "before its end"),
    "asks": ("input('How many?')", "typed input"),
    "import": ("import steel_tables_of_mine", "steel_tables_of_mine.*Install"),
    "refused": (
        "import io, sys; sys.stderr = io.StringIO(); ops.node(2, 1.0, 1.0)",
        "OpenSees said.*already exists",
    ),
    "numpy-tag": ("import numpy; ops.node(numpy.int64(3), 1.0, 1.0)", "NumPy integers"),
    "link": (
        "ops.element('twoNodeLink', 2, 2, 9, '-mat', 1, '-dir', 1)",
        "node 9 is not in the model.*1 and 2",
    ),
    "tie": ("ops.equalDOF(2, 9, 1)", "node 9 is not in the model"),
    "exit-0": ("ops.nodeEigenvector(2, 1, 1)", "exit code 0.*eigenvectors have not been set"),
    "exit-255": (
        "ops.element('elasticBeamColumn', 2, 2, 2, 1.0, 1.0, 1.0, 1)",
        "exit code.*OpenSees said.*length",
    ),
    "segfault": ("import faulthandler; faulthandler._sigsegv()", "crashed"),
    "window": ("import tkinter; tkinter.Tk()", "no window|tkinter"),
}


@pytest.mark.parametrize(("line", "cause"), LINE_TEN.values(), ids=LINE_TEN)
def test_line_and_cause(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"(?s)model.py, line 10: .*({cause})"):
        see(write(tmp_path, COLUMN + line))


def test_a_hang_is_placed_even_in_a_folder_with_accents(tmp_path):
    with pytest.raises(InputError, match=r"bâti.model.py, line 10: .*still running.*timeout"):
        see(write(tmp_path / "bâti", COLUMN + "while True: ops = str(1)", timeout=0.5))


def test_an_error_in_a_sibling_names_the_sibling(tmp_path):
    write(tmp_path, "def size():\n    return {}['W14']", "sections.py")
    with pytest.raises(InputError, match="sections.py, line 2: KeyError"):
        see(write(tmp_path, "import sections; sections.size()"))


def test_a_mechanism_under_gravity_is_refused(tmp_path):
    with pytest.raises(InputError, match="(?s)line 15: .*gravity analysis failed.*mechanism.*OpenSees said"):
        see(write(tmp_path, COLUMN.replace("ops.fix(1, 1, 1, 1)", "ops.fix(1, 1, 0, 1)") + GRAVITY))


@pytest.mark.parametrize(("function", "cause"), [(None, "no model.*function ="), ("biuld", "defines build")])
def test_a_function_must_be_named_rightly(tmp_path, function, cause):
    with pytest.raises(InputError, match=cause):
        see(write(tmp_path, "def build(): pass", function=function))


def test_the_script_must_be_a_script(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        see(Source(tmp_path / "absent.py"))
    with pytest.raises(InputError, match=".py or .tcl"):
        see(write(tmp_path, "{}", "model.json"))
