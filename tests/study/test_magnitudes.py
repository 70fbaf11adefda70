"""Every numeric key, at any size, is refused with its name or gives a result that opens."""

from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel
from small import STUDY, frame, motion, project

import fsopensees
from fsopensees import InputError
from fsopensees.storage.result_json import json_bytes, read_findings
from fsopensees.study import reading
from fsopensees.study.request import request
from fsopensees.study.schema import Study

C = {"1a": 200, "1b": 200, "2a": 60, "2b": 60}
NO_BOUND = {"c_max", "timeout", "minutes", "p_start", "p_step", "p_max", "step_tolerance"}


def numeric_keys(annotation, path=()):
    """The path of each key that holds numbers, with no indices."""
    if annotation in (int, float):
        yield path
    elif isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            yield from numeric_keys(field.annotation, (*path, key))
    else:
        for inner in get_args(annotation):
            yield from numeric_keys(inner, path)


KEYS = list(dict.fromkeys(numeric_keys(Study)))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("magnitudes")
    (folder / "site.csv").write_text("period (s),Sa (g)\n0,0.4\n0.2,1\n0.6,1\n4,0.15\n", encoding="utf-8")
    return frame(folder) | {"records": {"files": [motion(1, 120)]}}, folder


def changed(study, path, value):
    """With the first entry of each list on the path, and whatever else that key needs."""
    base, folder = study
    tables = reading.anchored(base, folder, "study")
    needs = {
        "accelerations": {"limit_g": 2, "list": [{"name": "roof", "node": 21}]},
        "members": {"list": [{"element": 11}]},
        "levels": [{"name": "rare"}],
        "target": {"file": folder / "site.csv"},
    }
    table = tables
    for step in path[:-1]:
        table = table.setdefault(step, needs.get(step, {}))
        table = table[0] if isinstance(table, list) else table
    key = path[-1]
    lists = {"nodes": [1, value], "modes": [1, value], "catalogue": [100, value], "device": [[1e4, value]]}
    table[key] = (lists | {"periods": sorted([value, 1])}).get(key, value)
    if key == "limit_ratio":
        table.pop("limit", None)
    if key == "price":
        tables["prices"] = {"location": 1}
    if key == "residual_limit_ratio":
        tables["model"]["yielding"] = True
    return tables


@pytest.mark.parametrize("value", [1e308, 10**400, -(10**5000)], ids=["1e308", "10^400", "-10^5000"])
def test_a_huge_number_is_refused_by_its_key_before_any_analysis(study, value):
    assert len(KEYS) > 60
    for path in KEYS:
        if value == 1e308 and path[-1] in NO_BOUND:
            request(changed(study, path, value), {})
            continue
        with pytest.raises(InputError, match=rf"{path[0]}\S*\.{path[-1]}\S*: "):
            request(changed(study, path, value), {})


@settings(max_examples=25)
@given(
    st.sampled_from(
        [path for path in KEYS if path[0] not in ("paper", "nonlinear") and "timeout" not in path]
    ),
    st.sampled_from([5e-324, 1e-300, 1e-99, 1e-30, 1e-12, 10**12, 2**63, 10**22, 10**99]),
)
def test_any_number_is_refused_or_gives_a_result_that_opens(study, path, value):
    try:
        result = fsopensees.check(changed(study, path, value), C, validate=False)
    except InputError:
        return
    (study[1] / "result.json").write_bytes(json_bytes(result._findings))
    assert read_findings(study[1] / "result.json").max_ratio == result.max_ratio


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (
            ("levels", "limit"),
            1e-300,
            r'levels\["rare"\].limit: is 1e-300, which is too small .* the largest',
        ),
        (("accelerations", "limit_g"), 1e-9, "accelerations.limit_g: is 1e-09, which is too small"),
        (("model", "timeout"), 1e-300, "model.timeout: .* give seconds"),
        (("dampers", "brace_stiffness"), 1e-12, "dampers.brace_stiffness: is 1e-12, .* in kN/m$"),
        (("dampers", "list", "force_limit"), 1e-30, r'dampers.list\["1a"\].force_limit: is 1e-30'),
        (("dampers", "stroke_limit"), 1e-12, "dampers.stroke_limit: is 1e-12, which is too small .* stroke"),
        (("dampers", "catalogue"), 1e20, "dampers.catalogue: is 1e.20, which is too large .* in kN·s/m$"),
        (("members", "list", "shear"), 1e-12, "element 11: its limit on shear leaves 1e-12"),
    ],
)
def test_a_number_that_would_break_the_search_is_refused_with_its_cure(study, path, value, words):
    with pytest.raises(InputError, match=words):
        fsopensees.design(changed(study, path, value), validate=False)


def test_a_locked_damper_is_analysed_rightly_or_refused(study):
    """Round-off would make a damper of 1e22 act as if it were not there."""
    ratios = [fsopensees.check(study[0], C | {"1a": c}, validate=False).max_ratio for c in (1e8, 1e14)]
    assert ratios[1] == pytest.approx(ratios[0], rel=1e-3)
    for c in (1e22, 1e308, 10**5000):
        with pytest.raises(InputError, match=r'damper "1a": c is .*too large to compute with'):
            fsopensees.check(study[0], C | {"1a": c}, validate=False)


def test_a_nonlinear_damper_too_small_for_opensees_is_refused(study):
    with pytest.raises(InputError, match=r'damper "1a": c is 1e-300, .* too small .* kN·\(s/m\)\^0.5'):
        fsopensees.check(study[0], C | {"1a": 1e-300}, dampers={"alpha": 0.5, "brace_stiffness": 1e5})


def test_a_c_max_of_any_size_means_no_limit(study):
    totals = [
        fsopensees.design(
            study[0], dampers={"c_max": c_max}, drifts={"limit": 0.01}, validate=False, rivals=False
        ).total_damping
        for c_max in (3000, 1e308)
    ]
    assert totals[0] > 0
    assert totals[1] == pytest.approx(totals[0], rel=1e-3)


@pytest.mark.parametrize("units", ["N-mm", "MN-m", "kip-in"])
def test_usual_ways_to_say_no_limit_are_accepted(study, units):
    tables = {"members": {"list": [{"element": 101, "compression": 1e9, "tension": 1e99}]}}
    tables |= {"dampers": {"c_max": 1e12, "force_limit": 1e30}, "model": {"units": units}}
    assert request(study[0], tables).study.dampers.c_max == 1e12


def test_a_number_too_long_for_python_is_refused_with_its_line(tmp_path):
    with pytest.raises(InputError, match="line 12: a number has too many digits"):
        request(project(tmp_path, STUDY.replace("3000", "9" * 5000)), {})
