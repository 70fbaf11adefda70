"""Results that commit 8e8d17d wrote. The files stay as they are, and must open in every later release."""

import csv
import html
import json

import pytest
from small import ROOT

import fsopensees

TABLES = ("dampers", "drifts", "limits", "scenarios", "records", "modes")
# The file, the summary's total, and what the figure of convergence counts.
STORED = {
    "sizes": ("format-1-sizes.json", "873.6 kN·s/m in 4 of 4 locations, as 8 devices", "Iteration"),
    "nonlinear": ("format-1-nonlinear.json", "362.5 kN·(s/m)^0.4 in 4 of 4 locations", "Round"),
}


@pytest.fixture(params=STORED)
def released(request):
    name, total, step = STORED[request.param]
    path = ROOT / "tests/storage" / name
    return json.loads(path.read_text(encoding="ascii")), fsopensees.load(path), total, step


def within(stored, loaded):
    """Every stored value is there, whatever keys have been added since."""
    if isinstance(stored, dict):
        return all(key in loaded and within(value, loaded[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(loaded) and all(map(within, stored, loaded))
    return stored == loaded


def test_it_opens_whole_with_its_summary_tables_and_figures(released):
    stored, result, total, step = released
    assert within(stored, result.to_dict())
    assert result.passed
    assert str(result).startswith("Limits met, and confirmed by OpenSees.")
    assert total in str(result)
    assert all(len(result.table(name)) for name in TABLES)
    margin = stored["study"]["dampers"]["margin"]
    assert list(result.dampers["force"]) == [margin * damper["force"] for damper in stored["dampers"]]
    assert result.table("scenarios")["ratio"].max() == stored["max_ratio"]
    assert result.plot("convergence").axes[0].get_xlabel() == step
    assert list(result.plot("hysteresis").axes[0].lines[0].get_ydata()) == stored["trace"]["force"]


def test_it_saves_again_with_its_exports_and_report(released, tmp_path):
    stored, result, total, _ = released
    result.save(tmp_path)
    with (tmp_path / "dampers.csv").open(encoding="utf-8", newline="") as file:
        assert [float(row["c"]) for row in csv.DictReader(file)] == [d["c"] for d in stored["dampers"]]
    for name in ("dampers.py", "dampers.tcl"):
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert all(repr(d[key]) in text for d in stored["dampers"] for key in ("c", "brace_stiffness"))
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert f"<strong>{total.split()[0]}</strong> total, {total.split()[1]}" in page
    assert page.count("<svg") == 9  # the picture, an elevation and seven charts
    del stored["saved_in"], stored["outputs"]
    assert within(stored, fsopensees.load(tmp_path).to_dict())
