"""members.csv, devices.csv and the demand tables."""

import csv
import json

import pytest
from loaded_frames import DIAGONALS, members, plane, study

import fsopensees


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    levels = [{"name": "=design"}, {"name": "rare", "scale": 1.5, "limit_ratio": 0.02, "failures": False}]
    tables = study(tmp_path_factory.mktemp("model"), plane(), levels=levels)
    dampers = {"list": DIAGONALS, "devices": 2, "margin": 1.3}
    return fsopensees.check(tables, {"1": 2500.0, "2": 1500.0, "3": 0.0}, dampers=dampers, validate=False)


def test_the_tables_hold_the_results_figures(result, tmp_path):
    result.save(tmp_path, report=False)
    column = next(row for row in rows(tmp_path / "members.csv") if row["element"] == "11")
    assert float(column["compression"]) == members(result)[11]["compression"]
    assert float(column["moment_without_dampers"]) == members(result)[11]["bare"]["moment"]

    devices = [row for row in rows(tmp_path / "devices.csv") if row["name"] == "1"]
    assert [row["level"] for row in devices] == ["'=design", "rare"]
    assert max(float(row["force"]) for row in devices) == pytest.approx(result.dampers["device_force"]["1"])
    assert max(float(row["stroke"]) for row in devices) == pytest.approx(result.dampers["stroke"]["1"])
    assert devices[0]["force_case"].startswith('1 of 2 at "1" lost')
    assert devices[1]["energy_case"].startswith("intact")
    assert float(devices[0]["c_kN_mm"]) == pytest.approx(1.25)
    assert float(devices[0]["c_kip_in"]) == pytest.approx(1250 * 0.0254 / 4.4482216)
    assert float(devices[1]["power"]) == pytest.approx(1250 * (float(devices[1]["velocity"]) / 1.3) ** 2)

    (units, design), (_, rare) = (rows(tmp_path / name) for name in ("demands.csv", "demands-2.csv"))
    assert (units[""], units["1-PID-3-1"], units["1-PFA-0-1"]) == ("Units", "rad", "g")
    assert float(rare["1-PID-2-1"]) == pytest.approx(1.5 * float(design["1-PID-2-1"]))


def test_a_users_file_of_the_same_name_stays_and_costs_only_that_table(result, tmp_path):
    (tmp_path / "members.csv").write_text("mine", encoding="utf-8")
    result.save(tmp_path, report=False)
    assert (tmp_path / "members.csv").read_text(encoding="utf-8") == "mine"
    assert (tmp_path / "devices.csv").exists()
    assert fsopensees.load(tmp_path).warnings[-1].startswith("members.csv is a file of your own")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("members", 0, "compression"), -1.0, "members.0.compression is -1.0"),
        (("members", 0, "causes", "shear", "scenario"), 99, "scenario is 99, but there are 4"),
        (("review", "duties", 0, "level"), 2, "review.duties.0.level is 2"),
        (("levels", 1, "worst"), [0.5], "levels.1.worst has 1 entries"),
        (("levels", 0, "max_ratio"), 50.0, "but levels gives 50.0"),
        (("review",), None, "only one of members and review"),
    ],
)
def test_a_damaged_review_is_refused(result, tmp_path, path, value, message):
    part = stored = result.to_dict()
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    (tmp_path / "result.json").write_text(json.dumps(stored), encoding="utf-8")
    with pytest.raises(fsopensees.InputError, match=message):
        fsopensees.load(tmp_path)
