"""The examples, run as a user runs them."""

import re
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest
from small import ROOT, called, noise, run

import fsopensees


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """Their folder, in a checkout whose records are cut to the first eight seconds."""
    checkout = tmp_path_factory.mktemp("checkout")
    for folder in ("examples", "models", "records"):
        shutil.copytree(ROOT / folder, checkout / folder)
    for record in checkout.glob("records/synthetic/*.txt"):
        record.write_bytes(b"".join(record.read_bytes().splitlines(keepends=True)[:402]))
    return checkout / "examples"


def example(path, folder, *arguments):
    done = called(lambda: runpy.run_path(str(path), run_name="__main__"), [path, *arguments], folder)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_live_model(examples, tmp_path):
    """In a process of its own, since the order of its imports matters."""
    command = [sys.executable, "-X", "utf8", examples / "live_model.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert "dampers are now among the model's" in done.stdout and not done.returncode, done.stderr
    assert fsopensees.load(tmp_path / "steel-design").validation["max_relative_error"] < 0.01
    assert (tmp_path / "drifts.png").stat().st_size > 0


def test_own_optimizer(examples, tmp_path):
    printed = example(examples / "own_optimizer.py", tmp_path)
    theirs, ours = map(float, re.findall(r"(\d+) kN s/m at a ratio of 1.000", printed))
    assert ours == pytest.approx(theirs, rel=0.003)


def test_buildable(examples, tmp_path):
    assert example(examples / "buildable.py", tmp_path).startswith("Limits met, and confirmed by OpenSees.")
    c = fsopensees.load(tmp_path / "buildable-design").coefficients
    assert c.pop("E2") == 8000
    assert len(set(c.values()) - {0}) <= 3


def test_nonlinear(examples, tmp_path):
    example(examples / "nonlinear.py", tmp_path)
    validation = fsopensees.load(tmp_path / "nonlinear-design").validation
    assert validation["cases"] == validation["total_cases"]
    assert 0.98 <= validation["max_ratio"] <= 1.001
    assert validation["residual_ratio"] > 0.005


def test_review(tmp_path):
    done = run("design", ROOT / "examples/review.toml", "--out", tmp_path, "--no-validate", "--no-report")
    assert done.returncode == 0, done.stderr
    stored = fsopensees.load(tmp_path).to_dict()
    assert [level["name"] for level in stored["levels"]] == ["design", "maximum"]
    assert stored["scaling"]["least_share"] == pytest.approx(0.9)
    assert {record.get("mass") for record in stored["records"]} == {None, "+x", "-x", "+y", "-y"}
    (column,) = (member for member in stored["members"] if member["limits"])
    assert column["compression"] == pytest.approx(column["limits"]["compression"], rel=0.002)


def test_paper(examples, tmp_path):
    (tmp_path / "records").mkdir()
    for seed in (1, 2):
        table = np.column_stack([0.04 * np.arange(160), noise(seed, 160, peak=6.0)])
        np.savetxt(tmp_path / f"records/r{seed}.txt", table, header="time (s) acceleration (m/s2)")
    printed = example(examples / "paper.py", tmp_path, "records", "--record", "r1", "--quick")
    basic, working, full = map(int, re.search(r"total +(\d+) +(\d+) +(\d+)", printed).groups())
    assert 0 < basic < working == pytest.approx(full, rel=0.05)
    assert len(list((tmp_path / "paper-results").iterdir())) == 7
