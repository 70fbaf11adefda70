"""From `init` to a confirmed design, on models whose layout is not that of a plain frame."""

import pytest
from layout.test_kinds import filled_in
from small import motion, run

import fsopensees

STICK = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.uniaxialMaterial("Elastic", 1, 2e4)
ops.node(1, 0.0, 0.0)
ops.fix(1, 1, 1, 1)
for node in (11, 21):
    ops.node(node, 0.0, {height} * (node // 10), "-mass", 20.0, 1e-15, 1e-15)
    ops.element("zeroLength", node, node - 10, node, "-mat", 1, "-dir", 1, "-doRayleigh", 1)
"""
BRANCH = """\
ops.node(12, 0.0, 0.0, "-mass", 5.0, 0.0, 0.0)
ops.element("zeroLength", 12, 11, 12, "-mat", 1, "-dir", 1, "-doRayleigh", 1)
"""


@pytest.mark.parametrize(
    ("script", "limit", "blanks"),
    [
        (STICK.format(height=3.0), ("--limit-ratio", 0.005), []),
        (STICK.format(height=0.0), ("--limit-ratio", 0.005), ["drifts.limit"]),
        (STICK.format(height=0.0) + BRANCH, ("--limit", 0.015), ["drifts.list", "dampers.list"]),
    ],
    ids=["spaced", "coincident", "branched"],
)
def test_stick_whose_vertical_motion_is_left_free(tmp_path, script, limit, blanks):
    (tmp_path / "stick.py").write_text(script, encoding="utf-8")
    done = run("init", tmp_path, "--model", tmp_path / "stick.py", "--units", "kN-m", *limit)
    assert done.returncode == 0, done.stderr
    assert [key for key in ("drifts.limit", "drifts.list", "dampers.list") if key in done.stdout] == blanks

    path = tmp_path / "study.toml"
    text = filled_in(path.read_text(encoding="utf-8")).replace("limit = 0.03", "limit = 0.015")
    path.write_text(text.replace("[1, 12] }", '[1, 11], direction = "x" }'), encoding="utf-8")
    result = fsopensees.design(path, records=[motion(1, 200)], jobs=1)
    assert result.passed
    assert result.total_damping > 0
    assert result.validation["max_ratio"] == pytest.approx(1, abs=0.002)
