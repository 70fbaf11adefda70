"""Records cut to their strong part: the window, the ease, and what a result says of them."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid
from small import frame, noise

import fsopensees
from fsopensees import Motion
from fsopensees.building.loading import loading
from fsopensees.findings.schema import Mode
from fsopensees.motions.trimming import strong_part, trimmed, window
from fsopensees.study.request import request

DT = 0.02
C = {"1a": 200, "1b": 200, "2a": 60, "2b": 60}


def record(values, name="r"):
    return Motion.from_array(values, dt=DT, units="m/s2", name=name)


def burst(seed, before=300, after=400, hum=0.02):
    """Eight strong seconds amid a weak hum."""
    strong = np.pad(noise(seed), (before, after))
    return record(strong + hum * np.sin(9 * DT * np.arange(len(strong))), f"b{seed}")


def loaded(records, **tables):
    tables |= {"model": {"units": "kN-mm", "vertical": "z"}, "drifts": {}, "dampers": {}}
    asked = request(tables | {"records": {"direction": "x"} | records}, {})
    mode = Mode(period=0.5, participation={"x": 0.9, "y": 0.9}, inherent=0.05, added=0)
    return loading(asked.study, asked, [mode])


@pytest.mark.parametrize("share", [0.5, 0.9, 0.99])
def test_the_strong_part_is_that_of_the_closed_form(share):
    """Under a = t / T, the Arias intensity grows as (t / T)³."""
    first, last = strong_part(record(np.linspace(0, 1, 5001)), share)
    assert 0 <= 5000 * ((1 - share) / 2) ** (1 / 3) - first <= 1
    assert 0 <= last - 5000 * ((1 + share) / 2) ** (1 / 3) <= 1


@given(st.integers(0, 99), st.floats(0.5, 1), st.floats(0.1, 3), st.integers(0, 500), st.integers(0, 500))
def test_each_component_keeps_its_share_and_the_ground_its_velocity(seed, share, period, before, after):
    pair = [burst(seed, before, after, 0.1), burst(seed + 1, after, before, 0.1)]
    kept, whole = window(pair, share, period), np.column_stack([m.acceleration for m in pair])
    cut = np.zeros_like(whole)
    cut[kept.start : kept.end + 1] = trimmed(whole, kept)
    strong = slice(kept.first, kept.last + 1)
    assert (cut[strong] == whole[strong]).all()
    assert ((whole[strong] ** 2).sum(axis=0) >= (share - 1e-4) * (whole**2).sum(axis=0)).all()
    was, now = (cumulative_trapezoid(a, dx=DT, axis=0, initial=0) for a in (whole, cut))
    same = [*range(kept.first, kept.last), -1]
    assert np.abs(now - was)[same].max() < 1e-3 * np.abs(was).max()
    assert np.abs(now).max() < 1.001 * np.abs(was).max()
    assert not (kept.start and cut[kept.start].any())
    assert kept.end == len(whole) - 1 or (
        not cut[kept.end].any() and DT * (kept.end - kept.last) > 1.99 * period
    )


def test_a_pair_shares_its_window_at_every_level_and_with_substeps():
    records = {"files": [burst(1, 200, 500), burst(2, 350, 250)], "direction": ["x", "y"], "trim": 0.99}
    records |= {"pairs": [["b1", "b2"]]}
    plain = loaded(records)
    found = loaded(records | {"substeps": 3}, levels=[{"name": "a"}, {"name": "b", "scale": 2}])
    alone = loaded(records | {"pairs": []})
    assert plain.kept(0) == pytest.approx((alone.kept(0)[0], alone.kept(1)[1]))
    assert found.kept(0) == found.kept(1) == pytest.approx(plain.kept(0))
    ours = plain.shakings[0].acceleration
    assert found.shakings[1].acceleration[::3] == pytest.approx(2 * ours, abs=1e-4 * ours.max())
    assert re.findall(r"b1 \+ b2 \([\d.]+ to [\d.]+ s, of 21.98\)", found.notes[-1]) == re.findall(
        r"b1 .*\)", plain.notes[-1]
    )


def test_a_record_with_nothing_to_cut_stays_as_it_is():
    found = loaded({"files": [burst(1, 0, 0)], "trim": 0.999})
    assert found.kept(0) is None
    assert (found.shakings[0].acceleration == found.wholes[0].acceleration).all()
    assert "no record was cut" in found.notes[-1]


def test_the_whole_records_are_fitted_to_a_target(tmp_path):
    (tmp_path / "site.csv").write_text(
        "period (s),Sa (g)\n0.05,0.4\n0.2,1\n0.6,1\n4,0.15\n", encoding="utf-8"
    )
    records = {"files": [burst(1), burst(2)], "target": {"file": tmp_path / "site.csv"}}
    assert loaded(records | {"trim": 0.5}).scaling == loaded(records).scaling


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return frame(tmp_path_factory.mktemp("trim")) | {"records": {"files": [burst(1), burst(2, 200)]}}


def test_a_result_keeps_the_peaks_and_the_clock_of_the_whole_records(study, tmp_path):
    whole = fsopensees.check(study, C, validate=False).to_dict()
    fsopensees.check(study, C, records={"trim": 0.99}, jobs=1).save(tmp_path, report=False)
    result = fsopensees.load(tmp_path)
    cut = result.to_dict()
    assert result.validation["max_relative_error"] < 1e-6
    assert cut["max_ratio"] == pytest.approx(whole["max_ratio"], rel=1e-3)
    assert (cut["spectra"], cut["warnings"]) == (whole["spectra"], whole["warnings"])
    assert "window" not in whole["records"][0] and "start" not in whole["trace"]
    start, end = next(r["window"] for r in cut["records"] if r["name"] == cut["trace"]["record"])
    assert 0 < start == cut["trace"]["start"] and end - start < 12
    line = result.plot("history").axes[0].lines[1]
    peak = line.get_xdata()[np.abs(line.get_ydata()).argmax()]
    assert peak == pytest.approx(DT * np.abs(whole["trace"]["engine"]).argmax())


def test_the_engines_history_has_the_clock_of_the_whole_record(study):
    whole, cut = (fsopensees.inspect(study, records={"trim": t}).history([*C.values()]) for t in (1, 0.99))
    assert cut.index[0] > 3
    assert cut["S1"].abs().idxmax() == pytest.approx(whole["S1"].abs().idxmax())


@pytest.mark.parametrize(
    "tables",
    [{}, {"dampers": {"alpha": 0.5, "brace_stiffness": 1e5}, "drifts": {"over_records": "mean"}}],
    ids=["linear", "nonlinear under a mean"],
)
def test_a_peak_that_the_cut_loses_is_warned_of(study, tables):
    """A rattle holds the intensity, and a weak swell at the building's period follows it."""
    times = DT * np.arange(900)
    rattle = 9 * np.sin(90 * times) * np.sin(np.pi * times / 6) * (times < 6)
    swell = 1.5 * np.sin(13.4 * times) * (abs(times - 13) < 2)
    records = {"files": [record(rattle + swell, "late"), record(noise(1, peak=0.8), "weak")]}
    whole = fsopensees.check(study, C, records=records, validate=False, **tables)
    cut = fsopensees.check(study, C, records=records | {"trim": 0.9}, validate=False, **tables)
    (warning,) = (text for text in cut.warnings if "trim" in text)
    assert whole.max_ratio > 1.2 * cut.max_ratio
    assert re.search(
        r'the ratio of drift "S\d" is [\d.]+ and not [\d.]+, and the \w+ of damper .* higher', warning
    )
    assert f"is {whole.max_ratio:.3f} and not" in warning
