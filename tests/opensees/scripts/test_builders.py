import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import pytest
from pytest import approx
from scripts.probes import BARE_PERIOD, COLUMN, SHAKING, see, write

from fsopensees.errors import InputError
from fsopensees.opensees.model import Source
from fsopensees.opensees.scripts import pickled

MAIN = """
import pathlib, shutil, sys
sys.path.append(sys.argv[1])
from scripts import probes
from fsopensees.opensees import library, replay, scripts
library.preload()
from openseespy.opensees import *
import parts
from os import remove

def build():
    parts.column()
    import late
    mass(2, parts.MASS + late.MASS + float(open("mass.txt").read()), 0.0, 0.0)
    remove(pathlib.Path("mass.txt").resolve())
    wipe()

parts.MASS = 25.0
source = probes.Source(builder=scripts.pickled(build))
seen = probes.see(source)
for name in ("parts.py", "late.py", "mass.txt"):
    pathlib.Path(name).unlink()
print(seen.period, replay.run_on_model("", seen.recipe, probes.look).period, seen.recipe.notes[0])
"""


def test_a_function_in_main_travels_with_its_siblings_as_they_are_now(tmp_path):
    parts = "from openseespy.opensees import *\nMASS = 0.0\ndef column():\n"
    write(tmp_path, parts + textwrap.indent(COLUMN, "    "), "parts.py")
    write(tmp_path, "MASS = 10.0", "late.py")
    write(tmp_path, "5", "mass.txt")
    command = [sys.executable, write(tmp_path, MAIN, "main.py").script, Path(__file__).parents[1]]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout
    assert [float(word) for word in output.split()[:2]] == approx([2 * BARE_PERIOD] * 2)
    assert "main.py, line 16, before it is wiped" in output


def test_a_function_from_a_notebook_cell_is_stopped_like_a_script():
    cell = {"__name__": "__main__"}
    exec(compile("def build():\n" + textwrap.indent(COLUMN + SHAKING, "    "), "<cell 3>", "exec"), cell)
    seen = see(Source(builder=pickled(cell["build"])))
    assert seen.top_later == (0, 0, 0)
    assert "<cell 3>, line 15, where its earthquake starts" in seen.notes


def test_what_cannot_be_pickled_is_explained():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent.*lock"):
        pickled(lambda: lock)
