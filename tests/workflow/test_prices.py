"""Prices, c_min, groups and the hand methods, from the study to the schedule."""

import csv
import re

import numpy as np
import pytest
from small import frame, motion

import fsopensees
from fsopensees import InputError

CLASSES = [[25, 2500], [50, 3200], [100, 4400], [200, 6400], [400, 9000]]
PRICES = {"location": 20000, "size": 15000, "device": CLASSES}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return frame(tmp_path_factory.mktemp("frame")) | {"records": {"files": [motion(1, samples=250)]}}


@pytest.fixture(scope="module")
def plain(study):
    return fsopensees.design(study, validate=False)


def quickly(study, **tables):
    return fsopensees.design(study, validate=False, rivals=False, **tables)


def with_each(study, **keys):
    return {"list": [place | keys.get(f"_{place['name']}", {}) for place in study["dampers"]["list"]]}


def rivals(result):
    return {rival["name"]: rival for rival in result.to_dict()["rivals"]}


def by_hand(result, folder, prices, own=None):
    """The price as a user works it out from dampers.csv."""
    result.save(folder, report=False)
    with open(folder / "dampers.csv", encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if float(row["c"])]
    total = prices["size"] * len({f"{float(row.get('device_c', row['c'])):.10g}" for row in rows})
    for row in rows:
        force = float(row.get("device_force", row["force"]))
        each = next(price for covered, price in prices["device"] if covered >= force)
        total += (own or {}).get(row["name"], prices["location"]) + int(row.get("devices", 1)) * each
    return total


def test_the_cheapest_design_passes_in_opensees_and_costs_what_its_schedule_says(study, plain, tmp_path):
    result = fsopensees.design(study, prices=PRICES)
    found, least = result.to_dict(), rivals(result)["least damping"]
    assert result.passed
    assert found["price"] == by_hand(result, tmp_path / "ours", PRICES)
    assert found["price"] == sum(found["bill"][part] for part in ("locations", "sizes", "devices"))
    assert least["c"] == list(plain.coefficients.values())
    given = fsopensees.check(study, plain.coefficients, prices=PRICES, validate=False)
    assert found["price"] < least["price"] == given.to_dict()["price"] == by_hand(given, tmp_path, PRICES)
    assert plain.to_dict().get("price") is None


def test_a_much_cheaper_design_that_only_just_misses_is_told(study, tmp_path):
    """The bound is a hair below the size that the cheapest design needs."""
    prices = PRICES | {"size": 1e5}
    cheapest = quickly(study, prices=prices)
    bounded = {"c_max": 0.995 * max(cheapest.coefficients.values())}
    tables = {"prices": prices, "dampers": bounded}
    result = quickly(study, **tables)
    result.save(tmp_path, report=False)
    found = fsopensees.load(tmp_path).to_dict()
    miss = found["near_miss"]
    given = fsopensees.check(
        study, dict(zip(result.coefficients, miss["c"], strict=True)), validate=False, **tables
    )
    assert found["max_ratio"] <= 1 < miss["max_ratio"] == pytest.approx(given.max_ratio)
    assert miss["price"] == given.to_dict()["price"] <= 0.95 * found["price"]
    rise = re.search(r"needs limits ([\d.]+)% higher", " ".join(str(result).split()))
    assert 0 <= float(rise[1]) / 100 - (miss["max_ratio"] - 1) < 1e-4
    assert "near_miss" not in given.to_dict()


OPTIONS = {
    "devices": {"dampers": {"devices": 2, "margin": 1.3, "property_factors": [0.85, 1.2]}},
    "catalogue": {"dampers": {"catalogue": [100, 250, 600, 1500], "c_min": 200}},
    "one size": {"dampers": {"sizes": 1}, "prices": PRICES | {"size": 0}},
    "nonlinear": {"dampers": {"alpha": 0.5, "brace_stiffness": 2e5, "c_max": 700}, "failures": []},
    "levels": {
        "levels": [{"name": "low"}, {"name": "high", "scale": 1.5, "limit": 0.02, "failures": False}],
        "records": {"files": [motion(1, samples=250), motion(2, samples=250)]},
        "drifts": {"over_records": "mean"},
    },
}


@pytest.mark.parametrize("option", OPTIONS)
def test_prices_combine_with_other_options(study, tmp_path, option):
    tables = {"prices": PRICES} | OPTIONS[option]
    result, table = fsopensees.design(study, validate=False, **tables), tables.get("dampers", {})
    found, sizes = result.to_dict(), set(result.coefficients.values()) - {0}
    assert result.max_ratio <= 1
    assert found["price"] == by_hand(result, tmp_path, tables["prices"])
    assert found["price"] <= rivals(result)["least damping"]["price"]
    assert len(sizes) <= table.get("sizes", 4)
    assert sizes <= set(table.get("catalogue", sizes))
    assert min(sizes) >= table.get("c_min", 0)
    assert max(damper["linear_c"] for damper in found["dampers"]) <= table.get("c_max", 3000) * (1 + 1e-9)


def test_a_fixed_damper_is_priced_like_any_other_and_lends_its_size(study, tmp_path):
    places = with_each(study, _1a={"fixed": 700.0, "price": 0}, _2a={"price": 90000}, _2b={"price": 90000})
    result = quickly(study, dampers=places, prices=PRICES)
    assert list(result.coefficients.values()) == [700, 700, 0, 0]
    assert result.to_dict()["price"] == by_hand(result, tmp_path, PRICES, {"1a": 0})


def test_the_largest_class_is_a_limit(study, plain):
    force = max(damper["force"] for damper in plain.to_dict()["dampers"])
    prices = PRICES | {"device": [[0.96 * force, 5000]]}
    held = fsopensees.design(study, prices=prices, validate=False)
    assert held.passed
    assert max(damper["force"] for damper in held.to_dict()["dampers"]) <= 0.96 * force
    assert rivals(held)["least damping"]["price"] is None

    near = fsopensees.check(study, plain.coefficients, prices={"device": [[1.01 * force, 1]]}, validate=False)
    assert near.passed
    assert "binds" in str(near)

    given = fsopensees.check(study, plain.coefficients, prices=prices, validate=False)
    assert not given.passed
    assert given.to_dict().get("price") is None
    assert "does not cover" in str(given)

    unable = quickly(study, prices=PRICES | {"device": [[0.3 * force, 5000]]}, failures=[])
    assert not unable.passed
    assert "add a larger class" in str(unable)


@pytest.mark.parametrize(
    "tables",
    [{}, {"dampers": {"sizes": 2}}, {"dampers": {"catalogue": [50, 200, 400, 800]}}, {"prices": PRICES}],
    ids=["continuous", "sizes", "catalogue", "prices"],
)
def test_every_search_keeps_to_groups_and_to_c_min(study, tables):
    places = with_each(study, _1a={"group": "a", "cost": 2}, _2a={"group": "a", "c_max": 450})
    tables = tables | {"dampers": tables.get("dampers", {}) | places | {"c_min": 300}}
    result = quickly(study, **tables)
    c = result.coefficients
    assert result.max_ratio <= 1
    assert 0 < c["1a"] == c["2a"] <= 450
    assert all(each == 0 or each >= 300 for each in c.values())


def test_hand_layouts_are_the_least_multiples_that_pass(study, plain):
    engine, (uniform, shear) = fsopensees.inspect(study), rivals(plain).values()
    assert len(set(uniform["c"])) == 1
    # Equal masses on stories of nearly equal stiffness sway as 2 to 3, so the upper shear is 3/5.
    assert np.divide(shear["c"], shear["c"][0]) == pytest.approx([1, 1, 0.6, 0.6], abs=0.02)
    for rival in (uniform, shear):
        ratios = [
            max(engine.peaks(c, 0, s)[0].max() for s in range(5)) for c in np.outer([1, 0.99], rival["c"])
        ]
        assert ratios[0] == pytest.approx(rival["max_ratio"])
        assert ratios[0] <= 1 < ratios[1]
        assert rival["total"] > plain.total_damping


def test_a_hand_layout_that_cannot_pass_says_so(study):
    result = fsopensees.design(study, dampers=with_each(study, _2a={"c_max": 20}), validate=False)
    assert result.passed
    assert all(rival["max_ratio"] > 1.001 for rival in rivals(result).values())


MISTAKES = [
    ({"dampers": {"c_min": 4000}}, {}, "c_min = 4000 is above c_max"),
    ({"dampers": {"c_min": 500, "catalogue": [100, 4000]}}, {}, "no size from c_min"),
    ({"dampers": {"c_min": 500}}, {"_1a": {"fixed": 100}}, '"1a": fixed = 100 is below c_min'),
    ({}, {"_1a": {"group": 1, "fixed": 100}, "_1b": {"group": 1}}, "differ in `fixed`"),
    ({}, {"_1a": {"group": 1, "devices": 2}, "_1b": {"group": 1}}, "differ in `devices`"),
    ({}, {"_1a": {"price": 5}}, r"no \[prices\] table"),
    ({"prices": {"device": [[500, 1], [250, 2]]}}, {}, "250 comes after that of 500"),
    ({"prices": PRICES, "method": "paper"}, {}, "does not cover prices"),
    ({"dampers": {"c_min": 5}, "method": "paper"}, {"_1a": {"group": 1}}, "c_min, a damper's group"),
]


@pytest.mark.parametrize(("tables", "keys", "message"), MISTAKES)
def test_keys_that_contradict_each_other_are_refused(study, tables, keys, message):
    with pytest.raises(InputError, match=message):
        fsopensees.design(study, **tables | {"dampers": tables.get("dampers", {}) | with_each(study, **keys)})


def test_where_opensees_decides_the_price_comes_from_its_forces(tmp_path):
    study = frame(tmp_path, yielding=True) | {"records": {"files": [motion(1, 120)]}, "failures": []}
    result = fsopensees.design(study, model={"yielding": True}, drifts={"limit": 0.008}, prices=PRICES)
    assert result.passed
    assert result.to_dict()["design"]["source"] == "opensees"
    assert result.to_dict()["price"] == by_hand(result, tmp_path / "out", PRICES)
    assert result.to_dict()["price"] <= rivals(result)["least damping"]["price"]


def test_the_design_without_the_member_limits_shows_what_they_cost(study):
    free = fsopensees.design(study, members={"list": [{"element": 11}]}, validate=False, rivals=False)
    shear = next(member["shear"] for member in free.to_dict()["members"] if member["element"] == 11)
    held = fsopensees.design(study, members={"list": [{"element": 11, "shear": 0.9 * shear}]}, validate=False)
    without = rivals(held)["without the member limits"]
    assert not free.to_dict().get("rivals")
    assert without["total"] == pytest.approx(free.total_damping, rel=1e-3)
    assert without["max_ratio"] <= 1
    assert held.total_damping > 1.05 * without["total"]
