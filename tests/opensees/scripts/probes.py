"""Tasks and small models for the tests. Children import this file, so it stays light."""

import math
import os
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.model import Recipe, Source
from fsopensees.opensees.process.running import opensees_said

# A cantilever: 3EI/L^3 = 1000, EA/L = 1e5, a mass of 10. Its weight of 300 takes P/L = 100 off the stiffness.
COLUMN = """\
import openseespy.opensees as ops
ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.node(1, 0.0, 0.0)
ops.node(2, 0.0, 3.0)
ops.fix(1, 1, 1, 1)
ops.mass(2, 10.0, 0.0, 0.0)
ops.geomTransf("PDelta", 1)
ops.element("elasticBeamColumn", 1, 1, 2, 1.0, 3e5, 0.03, 1)
"""
WEIGHT = """\
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(2, 0.0, -300.0, 0.0)
"""
STATIC = """\
ops.integrator("LoadControl", 0.25)
ops.analysis("Static")
ops.analyze(4)
"""
GRAVITY = WEIGHT + STATIC
SHAKING = """\
ops.timeSeries("Trig", 7, 0.0, 9.0, 0.5)
ops.pattern("UniformExcitation", 7, 1, "-accel", 7)
ops.wipeAnalysis()
ops.analysis("Transient")
ops.analyze(50, 0.01)
"""
BARE_PERIOD = 2 * math.pi * math.sqrt(10 / 1000)
LOADED_PERIOD = 2 * math.pi * math.sqrt(10 / 900)
SHORTENING = -300 / 1e5


@dataclass(frozen=True)
class Seen:
    recipe: Recipe
    period: float
    time: float
    top: tuple[float, ...]  # node 2's displacements, before and after a second without shaking
    top_later: tuple[float, ...]

    @property
    def notes(self):
        return "\n".join(self.recipe.notes)


def write(folder, text, name="model.py", **options):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return Source(path, **options)


def see(source):
    from fsopensees.opensees.scripts import run_in_child

    return run_in_child(source, look)


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def look(recipe):
    ops = library.load()
    time, top = ops.getTime(), tuple(ops.nodeDisp(2))
    ops.constraints("Transformation")
    ops.system("FullGeneral")
    ops.analysis("Transient")
    assert ops.analyze(10, 0.1) == 0
    period = 2 * math.pi / math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    return Seen(recipe, period, time, top, tuple(ops.nodeDisp(2)))


def echo(recipe, *args):
    return args


def imported(recipe):
    return set(sys.modules), sys.modules["fsopensees"].__file__


def median(recipe):
    import statistics

    return statistics.median([1, 2, 9])


def refuse(recipe):
    raise InputError("as it is")


def crash(recipe):
    library.load().nodeEigenvector(2, 1, 1)


def misuse(recipe):
    library.load().node(1, 0.0, 0.0)


def said_after_misuse(recipe):
    try:
        misuse(recipe)
    except Exception:
        return opensees_said()


def analyse_for_ever(recipe, marker=None):
    ops = library.load()
    ops.analysis("Transient")
    if marker is not None:
        Path(f"{marker}.part").write_text(str(os.getpid()), encoding="utf-8")
        os.replace(f"{marker}.part", marker)
    ops.analyze(2_000_000_000, 0.01)


def tcl(recipe, code):
    from fsopensees.opensees.scripts.tcl.interpreter import run_tcl

    return run_tcl(code)
