"""What each level takes from the study and what is its own, from the study's file to the shakings."""

import shutil

import numpy as np
import pytest
from small import STUDY, motion, noise, project

import fsopensees
from fsopensees.building.loading import loading
from fsopensees.errors import InputError
from fsopensees.findings.schema import Mode
from fsopensees.study.request import request

LEVELS = r"""
[[levels]]
name = "design"

[[levels]]
name = "maximum"
files = ["near\r3.txt"]
target = { file = "near\target.csv", periods = [0.3, 0.4] }
scale = 1.5
limit = 0.03
failures = false
"""


def loaded(records, levels, **model):
    tables = {"model": {"units": "kN-m", "vertical": "z", **model}, "drifts": {}, "dampers": {}}
    asked = request(tables | {"records": {"direction": "x"} | records, "levels": levels}, {})
    mode = Mode(period=0.5, participation={"x": 0.9, "y": 0.9}, inherent=0.05, added=0)
    return loading(asked.study, asked, [mode])


def test_there_is_a_shaking_for_each_level_position_and_record():
    records = {"files": [motion(1), motion(2)], "direction": ["x", "y"], "scale": 0.5}
    levels = [{"name": "a", "over_records": "mean"}, {"name": "b", "files": motion(3), "scale": 3}]
    found = loaded(records, levels, eccentricity=0.05)
    assert [(suite.name, suite.level) for suite in found.suites if suite.records[1:]] == [
        (f'2 records along {words}, level "a"', 0)
        for words in ("x", "y", "y, mass at +x", "y, mass at -x", "x, mass at +y", "x, mass at -y")
    ]
    assert [k for suite in found.suites for k in suite.records] == list(range(18))
    last = found.shakings[-1]
    assert (last.name, last.mass, found.suites[-1].level) == ('r3 along x, mass at -y, level "b"', "-y", 1)
    assert last.acceleration == pytest.approx(np.outer(1.5 * noise(3), [1, 0]))


def test_levels_share_out_the_records_in_pairs_and_each_is_fitted(tmp_path):
    (site := tmp_path / "site.csv").write_text("0.1,0.5\n1,0.2\n", encoding="utf-8")
    records = {"files": [motion(k, 100) for k in range(4)], "direction": ["x", "y"], "pairs": [["r0", "r1"]]}
    records |= {"target": {"file": site, "periods": [0.4, 0.5]}, "scale": 0.7}
    found = loaded(records, [{"name": "a", "scale": 2}, {"name": "b", "pairs": [["r2", "r3"]]}])
    assert [shaking.name for shaking in found.shakings] == ['r0 + r1, level "a"', 'r2 + r3, level "b"']
    assert [*found.scaling.factors] == ["r0", "r1"] and found.scalings[0] is None
    assert found.shakings[0].acceleration[:, 1] == pytest.approx(
        2 * found.scaling.factors["r1"] * noise(1, 100)
    )
    assert found.shakings[1].acceleration[:, 0] == pytest.approx(
        found.scalings[1].factors["r2"] * noise(2, 100)
    )
    assert any("records.scale = 0.7 changes nothing" in warning for warning in found.warnings)


def test_records_may_be_in_the_levels_alone_and_others_are_then_told_of():
    levels = [{"name": "a", "files": [motion(1)]}]
    assert not loaded({}, levels).warnings
    assert "are not used" in loaded({"files": [motion(2)]}, levels).warnings[0]


@pytest.mark.parametrize(
    ("records", "levels", "words"),
    [
        ({}, [{"name": "a"}, {"name": "a"}], 'levels: the name "a" is used 2 times'),
        ({}, [{"name": "a", "files": "nowhere"}], r'levels\["a"\].files: nothing is found at .*nowhere'),
        ({"target": {"file": "nowhere"}}, None, "records.target.file: nothing is found"),
        ({}, [{"name": "a", "target": {"fil": "x"}}], r'levels\["a"\].target.fil: .*did you mean "file"'),
        ({}, [{"name": "a", "pairs": [["r1", "r2"]]}], "pairs need two directions"),
        ({}, [{"name": "a", "files": motion(1)}, {"name": "b"}], r'levels\["b"\]: it has no records'),
        ({"files": motion(1)}, [{"name": "a", "scale": 150}], "scale: it takes r1 to a peak of 61.2 g"),
        (
            {"files": [motion(1), motion(2)], "direction": ["x", "y"], "pairs": [["r1", "r2"]]},
            [{"name": "a"}, {"name": "b", "files": [motion(3), motion(4)]}],
            r'levels\["b"\].pairs: no record is called "r1".*its own pairs',
        ),
    ],
)
def test_mistakes(records, levels, words):
    with pytest.raises(InputError, match=words):
        loaded(records, levels)


def test_a_moved_project_is_validated_with_its_own_files_until_its_target_changes(tmp_path):
    (old := tmp_path / "old" / "near").mkdir(parents=True)
    study = project(old.parent, STUDY + LEVELS)
    (old / "r3.txt").write_text("dt = 0.02\nunits: m/s2\n" + "\n".join(map(str, noise(3))), encoding="utf-8")
    (old / "target.csv").write_text("0.1,0.5\n1,0.2\n", encoding="utf-8")
    given = dict.fromkeys(("1a", "1b", "2a", "2b"), 900.0)
    fsopensees.check(study, given, validate=False).save(old.parent / "result", report=False)
    new = shutil.move(old.parent, tmp_path / "new")

    result = fsopensees.validate(new / "result", jobs=1).to_dict()
    assert result["validation"]["total_cases"] == 5 * 2 + 1
    assert result["levels"][1]["scaling"]["file"] == str(new / "near" / "target.csv")
    (new / "near" / "target.csv").write_text("0.1,0.6\n1,0.2\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"target\.csv has changed"):
        fsopensees.validate(new / "result", jobs=1)


def test_each_level_is_checked_against_the_target_at_its_own_scale(tmp_path):
    (site := tmp_path / "site.csv").write_text("T,Sa (g)\n0.1,0.5\n1,0.2\n", encoding="utf-8")
    target = {"file": site, "periods": [0.4, 0.5], "fit": False}
    plain = loaded({"files": [motion(1, 100)], "target": target}, [{"name": "a"}])
    assert plain.scalings == (None,) and plain.scaling.level_scale is None
    reached = plain.scaling.least_share
    target |= {"share": 0.9 * reached}
    levels = [{"name": "a"}, {"name": "b", "scale": 0.3}, {"name": "c", "scale": 0.5, "target": target}]
    levels += [{"name": "d", "scale": 0.5, "target": target | {"fit": True}}]
    found = loaded({"files": [motion(1, 100)], "target": target}, levels)
    assert [s.least_share / reached for s in found.scalings] == pytest.approx([1, 0.3, 0.5, 0.9])
    assert found.scaling == found.scalings[1]
    assert found.scaling.mean == pytest.approx(0.3 * np.array(plain.scaling.mean), rel=1e-5)
    b, c, d = (warning for warning in found.warnings if "fall short" in warning)
    assert 'at level "b"' in b and f"is {0.3 * reached:.3g} of" in b
    assert 'levels["c"]' in c and f"is {0.5 * reached:.3g} of" in c
    assert f"is {0.45 * reached:.3g} of" in d and "comes after the fit" in d
