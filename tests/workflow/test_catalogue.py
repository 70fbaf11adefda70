"""A maker's catalogue, a choice of devices and a budget, from the study to the files."""

import csv
import json

import numpy as np
import pytest
from catalogues import MAKER, PRICES, shopping
from small import frame, motion, noise

import fsopensees
from fsopensees import InputError
from fsopensees.storage.given import Schedule

ODD = "=<b>x</b> [exit] é\\"
MIXED = {"1a": "S-120", "1b": "L-300", "2a": "M-150", "2b": ODD}
CLASSES = [[25, 2500], [50, 3200], [100, 4400], [200, 6400], [400, 9000]]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("frame")
    np.savetxt(folder / "r1.txt", noise(1, 150))
    records = {"files": [str(folder / "r1.txt")], "dt": 0.02, "units": "m/s2"}
    return shopping(folder, MAKER + f"{ODD},170,0.3,130,0.03,9000\n") | {"records": records}


@pytest.fixture(scope="module")
def cheapest(study):
    return fsopensees.design(study, dampers={"devices": [1, 2]}, jobs=1)


@pytest.fixture(scope="module")
def any_size(tmp_path_factory):
    study = frame(tmp_path_factory.mktemp("plain")) | {"records": {"files": [motion(1, 100)]}}
    return study | {"prices": {"location": 20000, "size": 5000, "device": CLASSES}}


def quickly(study, **tables):
    return fsopensees.design(study, validate=False, rivals=False, **tables)


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_design_is_within_its_ratings_and_costs_what_its_schedule_says(study, cheapest, tmp_path):
    cheapest.save(tmp_path, report=False)
    maker = {row["model"]: row for row in rows(study["dampers"]["catalogue"])}
    used = [(row, maker[row["model"]]) for row in rows(tmp_path / "dampers.csv") if row["model"]]
    for row, model in used:
        assert float(row["c"]) == int(row["devices"]) * float(model["c"])
        assert float(row["device_force"]) <= float(model["force"])
        assert float(row["stroke"]) <= float(model["stroke"])
    devices = sum(int(row["devices"]) * float(model["price"]) for row, model in used)
    models = len({row["model"] for row, _ in used})
    assert cheapest.passed
    assert cheapest.price == devices + PRICES["location"] * len(used) + PRICES["size"] * models
    assert cheapest.price < min(
        quickly(study, dampers={"devices": 1}).price, 1 + quickly(study, dampers={"devices": 2}).price
    )
    for design in (tmp_path / "dampers.csv", cheapest.dampers):
        again = fsopensees.check(
            study | {"dampers": study["dampers"] | {"devices": [1, 2]}}, design, validate=False
        )
        assert (again.price, again.max_ratio) == (cheapest.price, pytest.approx(cheapest.max_ratio, rel=0.01))


def test_mixed_exponents_agree_with_opensees_and_names_stay_text(study, tmp_path):
    result = fsopensees.check(study, MIXED, records={"substeps": 3}, jobs=1)
    result.save(tmp_path)
    found = fsopensees.load(tmp_path).to_dict()
    assert result.validation["agrees"]
    assert [(d["model"], d["alpha"]) for d in found["dampers"]] == list(
        zip(MIXED.values(), (0.3, 1, 0.5, 0.3), strict=True)
    )
    assert found["total_damping"] == pytest.approx(sum(d["linear_c"] for d in found["dampers"]))
    assert "as linear equivalents" in str(result)
    assert rows(tmp_path / "dampers.csv")[3]["model"] == f"'{ODD}"
    assert (
        fsopensees.check(study, tmp_path / "dampers.csv", validate=False).coefficients == result.coefficients
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x" in page
    assert "<b>x" not in page
    for export in ("dampers.py", "dampers.tcl"):
        lines = (tmp_path / export).read_text(encoding="ascii").splitlines()
        assert "#   1b: 1 x L-300" in lines
        assert all(line.startswith("#") for line in lines if "[exit]" in line)

    stored = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    stored["dampers"][0]["model"] = "S-60"
    (tmp_path / "result.json").write_text(json.dumps(stored), encoding="utf-8")
    with pytest.raises(InputError, match=r"dampers\.0\.model"):
        fsopensees.load(tmp_path)


def test_validation_runs_the_same_models_and_notices_a_changed_table(study, tmp_path):
    (tmp_path / "maker.csv").write_text(MAKER, encoding="utf-8")
    own = study | {"dampers": study["dampers"] | {"catalogue": tmp_path / "maker.csv", "devices": [1, 2]}}
    result = fsopensees.check(
        own, {"1a": ("S-120", 2), "2a": ("M-150", 1)}, records={"substeps": 3}, validate=False
    )
    result.save(tmp_path / "out", report=False)
    again = fsopensees.validate(tmp_path / "out", jobs=1)
    assert again.validation["agrees"]
    assert (again.price, again.max_ratio) == (result.price, pytest.approx(result.max_ratio, rel=0.01))
    history = again.history(record="r1", engine=True)
    for name, c, alpha in (("1a", 360, 0.3), ("2a", 330, 0.5)):
        force, velocity = (history[f"{kind} {name}"].abs().max() for kind in ("force", "velocity"))
        assert force == pytest.approx(c * velocity**alpha, rel=1e-3)
    (tmp_path / "maker.csv").write_text(MAKER.replace("0.03,4500", "0.01,4500"), encoding="utf-8")
    with pytest.raises(InputError, match=r"maker\.csv has changed"):
        fsopensees.validate(tmp_path / "out")


def test_a_device_over_its_rating_fails_a_design_that_meets_the_limits(study):
    design = dict.fromkeys(MIXED, "L-300")
    plain = fsopensees.check(study, design, validate=False)
    over = fsopensees.check(study | {"dampers": study["dampers"] | {"margin": 4}}, design, validate=False)
    assert plain.passed
    assert over.max_ratio == plain.max_ratio
    assert not over.feasible
    assert "is over its rating" in str(over)


@pytest.mark.parametrize(
    ("design", "words"),
    [({"1a": ("S-12", 1)}, 'no model "S-12"; its names are like S-120'), ({"1a": "S-60"}, "say how many"),
     ({"1a": ("S-60", 3)}, "3 devices, but 1 or 2"), ({"1a": 180}, "may be any of"),
     ({"1a": 7}, "no model in")],
)  # fmt: skip
def test_a_design_that_does_not_say_what_it_has_is_refused(cheapest, design, words):
    with pytest.raises(InputError, match=words):
        Schedule.of(design).coefficients(cheapest._findings.study)


def test_the_rules_hold_among_models(study):
    keys = [{"group": "1"}, {"group": "1"}, {"fixed": 330}, {"fixed": 0}]
    places = [place | own for place, own in zip(study["dampers"]["list"], keys, strict=True)]
    found = quickly(study, dampers={"list": places, "sizes": 1, "c_max": 1500}, failures=[]).to_dict()
    first, second, third, fourth = found["dampers"]
    assert first["model"] == second["model"]
    assert (third["model"], fourth["model"]) == ("M-150", "")
    assert first["linear_c"] <= 1500


def test_a_larger_budget_buys_a_lower_ratio_and_a_small_one_buys_nothing(study, cheapest):
    devices = {"devices": [1, 2]}
    none, less, same, more = (
        quickly(study, dampers=devices, prices={"budget": share * cheapest.price})
        for share in (0.2, 0.99, 1, 1.3)
    )
    assert none.max_ratio >= less.max_ratio > 1 >= same.max_ratio > more.max_ratio
    assert (none.passed, less.passed, same.passed) == (False, False, True)
    assert (none.price, less.price < cheapest.price, more.price <= 1.3 * cheapest.price) == (0, True, True)
    assert "buys nothing that helps" in str(none)
    assert 'is left; drift "S' in str(more)


def test_devices_and_a_budget_need_no_catalogue(any_size):
    one, either = (quickly(any_size, dampers={"devices": devices}) for devices in (1, [1, 2]))
    assert either.passed
    assert either.price < one.price
    less, same = (quickly(any_size, prices={"budget": share * one.price}) for share in (0.8, 1))
    assert less.price <= 0.8 * one.price
    assert same.price <= one.price
    assert less.max_ratio > 1 >= same.max_ratio


def test_a_frame_that_yields_is_held_to_the_ratings_in_opensees(tmp_path):
    study = shopping(tmp_path, samples=120, yielding=True, devices=[1, 2], margin=1.1)
    study["model"]["yielding"], study["drifts"]["limit"] = True, 0.007
    result = fsopensees.design(study, jobs=1, rivals=False)
    found = result.to_dict()
    ratings = {product["model"]: product for product in found["catalogue"]["products"]}
    assert result.passed
    assert found["design"]["source"] == "opensees"
    assert all(1.1 * d["device_force"] <= ratings[d["model"]]["force"] for d in found["dampers"] if d["c"])
    assert result.price
