"""Layouts of models that OpenSees has really built."""

import tomllib
from pathlib import Path

import pytest
from layout.sketch import places, study

from fsopensees.layout import resolve
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.model import Source
from fsopensees.study.schema import Study

HERE = Path(__file__).parent
MODELS = HERE.parents[1] / "models"


@pytest.mark.parametrize(
    ("function", "side"), [("hinges", 0), ("joint_elements", 0.2), ("eight_elements", 0.2)]
)
def test_joints_give_true_story_heights(function, side):
    geometry = extract(Source(script=HERE / "jointed.py", function=function), None).geometry
    resolved = resolve(study(), geometry)
    assert resolved.warnings == ()
    assert [(drift.name, drift.limit) for drift in resolved.study.drifts.list] == [
        ("L1", 0.04), ("L2", 0.03), ("R1", 0.04), ("R2", 0.03),
    ]  # fmt: skip
    assert places(resolved.study.dampers.list, geometry) == {
        "1a": ((0, 0), (6 - side, 4)),
        "1b": ((12, 0), (6 + side, 4)),
        "2a": ((side, 4), (6 - side, 7)),
        "2b": ((12 - side, 4), (6 + side, 7)),
    }


def test_setback_frame_is_checked_where_the_paper_checks_it():
    geometry = extract(Source(script=MODELS / "frames.py", function="setback"), None).geometry
    paper = Study.model_validate(tomllib.loads((MODELS / "setback.toml").read_text(encoding="utf-8")))
    listed, found = resolve(paper, geometry), resolve(study("y"), geometry)

    def frames(result):
        ends = places(result.study.drifts.list, geometry)
        return [(name, low[0], low[2], high[2]) for name, (low, high) in ends.items()]

    assert frames(found) == frames(listed)
    assert found.warnings == listed.warnings == ()
    assert len(found.study.dampers.list) == 32
