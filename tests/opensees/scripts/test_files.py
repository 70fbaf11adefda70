"""Scripts find their files, and change none."""

import pytest
from pytest import approx
from scripts.probes import BARE_PERIOD, COLUMN, GRAVITY, see, snapshot, write

from fsopensees.errors import InputError

READER = """
import os, sys
from pathlib import Path
sys.path.append("../lib")
import shared, sibling
assert __name__ == "__main__" and sys.argv == [__file__] and Path.cwd() == Path(__file__).parent
mass = float((Path(__file__).parent.parent / "data" / "mass.txt").read_text())
Path("out/new.txt").write_text("")
os.chdir("../data")
with open("extra.txt") as file:
    ops.mass(2, mass + float(file.read()) + shared.MASS + sibling.MASS, 0.0, 0.0)
ops.timeSeries("Path", 1, "-dt", 0.1, "-filePath", "motion.txt")
"""
NEEDED = {
    "lib/shared.py": "MASS = 4",
    "frame/sibling.py": "MASS = 6",
    "data/mass.txt": "20",
    "data/extra.txt": "10",
    "data/motion.txt": "0 1 0",
}


@pytest.fixture
def project(tmp_path):
    for name, text in (NEEDED | {"data/unread.txt": "", "frame/out/old.txt": "old"}).items():
        write(tmp_path / "project", text, name)
    return tmp_path.resolve() / "project"


def test_files_are_found_and_listed(project):
    source = write(project, COLUMN + READER, "frame/model.py")
    before = snapshot(project)
    seen = see(source)
    assert seen.period == approx(2 * BARE_PERIOD)
    assert set(seen.recipe.files) == {project / name for name in (*NEEDED, "frame/model.py")}
    assert snapshot(project) == before


def test_what_a_script_writes_it_can_read_back_but_the_folder_stays_as_it_was(project):
    script = """
import glob, os, shutil, tempfile
from pathlib import Path
here = Path(__file__).parent
shutil.rmtree("out")
assert not os.path.exists("out/old.txt")
os.makedirs("out/deep")
assert os.listdir("out") == ["deep"]
with open(here / "../data/mass.txt", "a") as file:
    file.write("0")
shutil.copy2("../data/mass.txt", "out/deep")
os.rename("out/deep/mass.txt", "out/mass.txt")
os.remove("../data/extra.txt")
assert Path("out/mass.txt").read_text() == "200"
assert glob.glob("*.txt", root_dir="out") == [p.name for p in here.glob("out/*.txt")] == ["mass.txt"]
assert sorted(next(os.walk("../data"))[2]) == ["mass.txt", "motion.txt", "unread.txt"]
Path("made.py").write_text("WEIGHT = 1")
import made
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "scrap").write_text("")
ops.logFile(str(here / "log.txt"))
ops.printModel("-JSON", "-file", str(here / "model.json"))
ops.printModel("-file", str(here / "model.txt"))
ops.recorder("Node", "-file", str(here / "out/top.txt"), "-node", 2, "-dof", 2, "disp")
"""
    check = 'ops.remove("recorders")\nassert float(open("out/top.txt").read().split()[-1]) == -0.003\n'
    source = write(project, COLUMN + script + GRAVITY + check, "frame/model.py")
    before = snapshot(project)
    assert "temporary folder" in see(source).notes
    assert snapshot(project) == before


def test_a_write_that_cannot_be_redirected_is_refused(project):
    with pytest.raises(InputError, match="line 10: PermissionError"):
        see(write(project, COLUMN + "import io; io.FileIO(__file__ + '.bak', 'w')"))
    assert not (project / "model.py.bak").exists()


def test_plots_are_ignored(project):
    script = """
import matplotlib, numpy as np
matplotlib.use("TkAgg")
import matplotlib.pyplot as plt
import opsvis, vfo.vfo as vfo, eSEESminiPy
from openseespy.postprocessing.Get_Rendering import *
plot_model(); opsvis.plot_model(); vfo.plot_model(); eSEESminiPy.drawModel()
np.savetxt("mass.txt", [40.0])
ops.mass(2, float(np.loadtxt("mass.txt")), 0.0, 0.0)
plt.plot([0, 1]); plt.savefig("plot.png"); plt.pause(1000); plt.show()
"""
    source = write(project, COLUMN + script)
    before = snapshot(project)
    seen = see(source)
    assert seen.period == approx(2 * BARE_PERIOD)
    assert "package vfo was ignored" in seen.notes
    assert snapshot(project) == before
