"""Excluded locations, and designs that stay near an earlier one. The frame's two diagonals are alike."""

import pytest
from small import frame, motion, prepared

import fsopensees
from fsopensees import InputError, layout
from fsopensees.storage.given import Schedule
from fsopensees.study.request import request

QUICK = {"validate": False, "rivals": False}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    records = {"files": [motion(1, samples=250)]}
    return frame(tmp_path_factory.mktemp("frame")) | {"records": records, "failures": []}


def used(result):
    return [name for name, c in result.coefficients.items() if c]


def told(result):
    return result.to_dict()["search"]["near"]


def test_locations_are_excluded_by_name_from_those_listed_or_found(study):
    geometry = prepared(study).building.geometry

    def resolved(tables, **more):
        return layout.resolve(request(tables, more).study, geometry).study

    for tables in (study, study | {"dampers": {"c_max": 3000}}):
        first, *rest = resolved(tables).locations
        without = resolved(tables, dampers={"exclude": first.name})
        assert (
            list(without.locations) == list(resolved(without.written() | {"records": {}}).locations) == rest
        )

    for message, tables in {
        'no location "1A"; the nearest names are "1a"': {"dampers": {"exclude": ["1A"]}},
        "names every location": {"dampers": {"exclude": ["1a", "1b", "2a", "2b"]}},
        '"1a" is under dampers.exclude': {"dampers": {"exclude": "1a"}, "failures": [{"dampers": ["1a"]}]},
    }.items():
        with pytest.raises(InputError, match=message):
            resolved(study, **tables)

    without = resolved(study, dampers={"exclude": "1a"})
    assert list(Schedule.of({"1a": 0, "1b": 300}).coefficients(without, ["1a"])[0]) == [300, 0, 0]
    with pytest.raises(InputError, match='"1a": the study excludes this location'):
        Schedule.of({"1a": 5}).coefficients(without, ["1a"])


def test_an_earlier_design_is_kept_whole_within_two_percent_and_otherwise_resized(study):
    least = fsopensees.design(study, **QUICK)
    c = least.coefficients
    for factor in (1.01, 1.5):
        one_side = {f"{story}b": factor * (c[f"{story}a"] + c[f"{story}b"]) for story in "12"}
        earlier = fsopensees.check(study, one_side, validate=False)
        found = fsopensees.design(study, near=earlier, **QUICK)
        assert found.feasible
        assert used(found) == used(earlier) == told(found)["kept"]
        assert (found.coefficients == earlier.coefficients) == (factor < 1.02) == (not told(found)["resized"])
        assert told(found)["cost"] == found.total_damping <= 1.02 * least.total_damping

    moved = fsopensees.design(study, dampers={"exclude": "1b"}, near=earlier, **QUICK)
    assert 'no longer in the study: "1b"; new: "1a"' in str(moved)
    with pytest.raises(InputError, match="none of the study's locations"):
        fsopensees.design(study, dampers={"list": [{"name": "x", "nodes": [1, 12]}]}, near=earlier)


def test_a_dearer_bay_is_kept_for_up_to_two_percent(study):
    priced = study | {"prices": {"location": 1000, "size": 500}}
    earlier = fsopensees.design(priced, **QUICK)
    for dearer, keeps in ((0.015, True), (0.03, False)):
        bay, extra = used(earlier)[0], dearer * earlier.price
        places = [p | {"price": 1000 + extra * (p["name"] == bay)} for p in study["dampers"]["list"]]
        found = fsopensees.design(priced, dampers={"list": places}, near=earlier, **QUICK)
        assert (bay in used(found)) == keeps
        assert (found.price, told(found)["least_cost"]) == (earlier.price + extra * keeps, earlier.price)
        assert ("costs 1.5% more than the least price" in str(found)) == keeps
