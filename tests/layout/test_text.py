"""The study that `init` writes must load back to the same layout."""

import re
import tomllib

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from layout.sketch import found, frame, grid

from fsopensees.errors import InputError
from fsopensees.layout import resolve, study_text
from fsopensees.study.schema import Study

PLAIN = found(frame())
LETTERS = [*map(chr, range(161)), *"é\u2028\ufeff楼🏢"]


def loaded(text):
    return Study.model_validate(tomllib.loads(text))


@pytest.mark.parametrize(
    ("plan", "direction", "tables"),
    [
        ((0, 6), (), {}),
        ((0,), (), {"drifts": {"limit": 0.03}, "dampers": {"catalogue": [1e-5, 1e20], "devices": 2}}),
        (grid((0, 6), (0, 6)), "y", {}),
        (grid((0, 6), (0, 6)), ("x", "y"), {"accelerations": {"limit_g": 0.7}}),
    ],
)
def test_round_trip(plan, direction, tables):
    sketch = frame(plan)
    first = found(sketch, direction, **tables)
    again = resolve(loaded(study_text(first.study, "frame.py", first.notes)), sketch.geometry)
    for table in ("records", "drifts", "dampers", "accelerations"):
        assert getattr(again.study, table) == getattr(first.study, table)
    assert again.warnings == ()


@given(st.text(LETTERS, min_size=1), st.text(LETTERS))
@example('C:\\new "x"\\é\x7f\n#.py', "a\nb = 1\x00")
def test_any_path_and_note(script, note):
    assert loaded(study_text(PLAIN.study, script, [note])).model.script == script


def test_path_that_is_not_unicode_is_refused():
    with pytest.raises(InputError, match="rename"):
        study_text(PLAIN.study, "caf\udce9.py", [])


def test_edits_to_the_tables_reach_every_entry():
    text = study_text(PLAIN.study, "frame.py", PLAIN.notes)
    assert "# Floors were found at y = 4, 7, 10 m." in text
    text = text.replace("limit_ratio = 0.01", "limit_ratio = 0.02").replace("c_max = 1000", "c_max = 7")
    edited = resolve(loaded(text.replace("# devices", "devices")), frame().geometry).study
    assert {drift.limit for drift in edited.drifts.list} == {0.08, 0.06}
    assert {(place.c_max, place.devices) for place in edited.dampers.list} == {(7, 2)}


def test_commented_keys_are_valid():
    resolved = found(frame(grid((0, 6), (0, 6))), ("x", "y")).study
    study = loaded(re.sub(r"(?m)^# (?=\w+ = |\[)", "", study_text(resolved, "frame.py", [])))
    assert (study.records.files, study.dampers.sizes, study.accelerations.limit_g) == (("records",), 3, 1)


@pytest.mark.parametrize(("levels", "groups"), [((0, 4), [(1, 0)]), ((0, 4, 7), [(1, 0), (2, 0.5)])])
def test_failure_groups_fit_the_locations(levels, groups):
    study = loaded(study_text(found(frame(levels=levels)).study, "frame.py", []))
    assert [(failure.count, failure.remaining) for failure in study.failures] == groups
