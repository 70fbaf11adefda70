"""Compiling once, saying so, and doing without a cache. Each run is a process of its own."""

import os
import subprocess
import sys

import numpy as np
from small import ROOT

from fsopensees.dynamics.compiled import kernel
from fsopensees.dynamics.nonlinear.kernels.lanes import vectors
from fsopensees.dynamics.nonlinear.kernels.packing import packed
from fsopensees.dynamics.nonlinear.kernels.powers import exp2, log2

KERNEL = """\
from fsopensees.dynamics.compiled import kernel
from part import factor

@kernel("f8(f8)")
def scaled(x):
    return factor() * x

scaled.load(print)
print(scaled(2.0))
"""
PART = "from fsopensees.dynamics.compiled import inner\nfactor = inner(lambda: {})\n"


def start(folder, **variables):
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    env |= {"PYTHONPATH": str(ROOT), **variables}
    return subprocess.Popen([sys.executable, folder / "main.py"], stdout=subprocess.PIPE, text=True, env=env)


def write(folder, factor):
    (folder / "main.py").write_text(KERNEL, encoding="utf-8")
    (folder / "part.py").write_text(PART.format(factor), encoding="utf-8")


def test_one_of_two_processes_compiles_and_a_change_to_a_neighbour_compiles_again(tmp_path):
    write(tmp_path, 3.0)
    first, second = sorted(run.communicate()[0] for run in [start(tmp_path), start(tmp_path)])
    assert first == "6.0\n" and second.startswith("Compiling") and second.endswith("\n6.0\n")
    write(tmp_path, 40.0)
    assert start(tmp_path).communicate()[0].endswith("will not need to.\n80.0\n")


def test_nothing_need_be_writable(tmp_path):
    """Files stand where the folders would go, since permissions do not stop an administrator."""
    write(tmp_path, 3.0)
    (blocked := tmp_path / "__pycache__").touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked / "home"))
    said = start(tmp_path, **homes).communicate()[0]
    assert said.endswith("\n6.0\n")
    assert "NUMBA_CACHE_DIR" in said or sys.platform == "win32"  # which finds its cache by other means


def test_a_linear_study_imports_neither_numba_nor_what_fits_hinges(tmp_path):
    code = (
        "import sys, small, fsopensees; "
        "result = fsopensees.design(small.frame(sys.argv[1]), validate=False); "
        "print(result.total_damping > 0, 'numba' in sys.modules or 'scipy.optimize' in sys.modules)"
    )
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])}
    done = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True, env=env)
    assert done.stdout.split() == ["True", "False"], done.stderr


@kernel("void(f8[:, ::1], f8[:, ::1])")
def logs_and_powers(x, y):
    for i in range(len(x)):
        vectors(x)[i], vectors(y)[i] = log2(vectors(x)[i]), exp2(vectors(y)[i])


def test_logarithms_and_powers_are_right_over_their_whole_range():
    x, y = packed(500), packed(500)
    exponents = np.random.default_rng(0).uniform(-1, 1, x.shape) * np.geomspace(1e-3, 990, 500)[:, None]
    x[...], y[...] = 2**exponents, exponents
    logs_and_powers(x, y)
    assert np.abs(x - exponents).max() < 2e-13
    assert np.abs(y / 2**exponents - 1).max() < 1e-13
