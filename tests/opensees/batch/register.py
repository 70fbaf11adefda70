"""A job whose export tells which cases ran, and can crash or hold a case."""

import time
from dataclasses import replace

import numpy as np
from history.by_hand import Shear

from fsopensees.opensees.history import LoadCase

CRASHING = LoadCase(0, (("2", 0.125),))
HELD = LoadCase(0, (("2", 0.25),))  # until `release`

_SIGNING = """
import os, time
add = add_dampers
def add_dampers(remaining, **options):
    case = {0.125: "crash", 0.25: "held"}.get(remaining.get("2"), remaining.get("1"))
    os.mkdir(os.path.join(REGISTER, f"{os.getpid()} {case}"))
    if case == "crash":
        os._exit(3)
    while case == "held" and not os.path.exists(REGISTER + ".go"):
        time.sleep(0.02)
    return add(remaining, **options)
"""


def cases(count):
    return [LoadCase(0, (("1", float(k)),)) for k in range(count)]


def job_in(folder):
    """Its script reads a file beside it."""
    model, register = folder / "model", folder / "register"
    model.mkdir()
    register.mkdir()
    (model / "mass.txt").write_text("25.0", encoding="ascii")
    reading = "ops.mass(2, float(open('mass.txt', encoding='ascii').read()), 0.0, 0.0)"
    job = Shear.job(model, [*Shear.commands(), reading])
    export = f"{job.export}\nREGISTER = {str(register)!r}{_SIGNING}"
    return replace(job, export=export)


def signatures(folder):
    """(process, "crash", "held" or the factor on damper 1) for each run."""
    return [entry.name.split() for entry in (folder / "register").iterdir()]


def runs(folder):
    return sorted(factor for _, factor in signatures(folder))


def release(folder):
    (folder / "register.go").touch()


def until(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def newmark_drifts(count):
    return np.array(
        [abs(Shear.response((300.0 * k, 100.0))[0] @ Shear.T.T).max(axis=0) for k in range(count)]
    )
