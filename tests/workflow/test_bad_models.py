"""A model that cannot be used ends the command with its cause, and leaves nothing behind."""

import re

import numpy as np
import pytest
from small import run, run_apart
from two_stories import SAMPLES, plane_frame, script

STUDY = """
model = {{ script = "model.py", units = "kN-m", timeout = {timeout} }}
records = {{ files = ["record.txt"], dt = 0.01, units = "m/s2" }}
drifts = {{ limit_ratio = 0.004 }}
dampers = {{ c_max = 2e4 }}
"""
FRAME = plane_frame()
LAST = f"model.py, line {len(FRAME) + 2}"
FAULTS = {
    "no mass": ([c for c in FRAME if c[0] != "mass"], "no mass"),
    "mechanism": ([(*c[:2], 0, 1, 1) if c[0] == "fix" else c for c in FRAME], r"mechanism.*node \d+"),
    "missing node": ([*FRAME, ("element", "twoNodeLink", 9, 1, 23)], f"{LAST}.*node 23 is not in the model"),
    "raises": ([*FRAME, "1 / 0"], f"{LAST}: ZeroDivisionError"),
    "exits": ([*FRAME, "raise SystemExit(0)", "pass"], f"{LAST}: the script exits"),
    "hangs": ([*FRAME, "while True: pass"], "still running after 1 s"),
    "crashes": ([*FRAME, ("nodeEigenvector", 11, 1, 1)], f"{LAST}: OpenSees crashed.*OpenSees said"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_cause_is_named(tmp_path, fault):
    commands, cause = FAULTS[fault]
    script(tmp_path, commands)
    np.savetxt(tmp_path / "record.txt", SAMPLES)
    (tmp_path / "study.toml").write_text(
        STUDY.format(timeout=1 if fault == "hangs" else 60), encoding="utf-8"
    )
    before = set(tmp_path.iterdir())
    done = (run_apart if fault == "crashes" else run)("design", "study.toml", "--out", "out", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert re.search(cause, " ".join(done.stderr.split()))
    assert "Traceback" not in done.stderr and "Terminating" not in done.stderr
    assert set(tmp_path.iterdir()) == before
