"""Records scaled to a target spectrum, against spectra from SciPy's filters and from pyrotd."""

import sys
from importlib import metadata
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import signal
from small import motion

from fsopensees.building.targets import large_factors, shortfall, targeted
from fsopensees.errors import InputError
from fsopensees.motions import Motion
from fsopensees.motions.spectra import accelerations
from fsopensees.study.schema import Target

SITE = np.array([(0, 0.3), (0.12, 0.75), (0.43, 0.75), (0.7, 0.46), (1, 0.2), (2, 0.05), (3, 0.02)])
RECORDS = [motion(seed, 300 + 20 * seed, peak=1.0 + seed) for seed in range(4)]
PAIRS = [tuple(RECORDS[:2]), tuple(RECORDS[2:])]
SINGLES = [(record,) for record in RECORDS]


@pytest.fixture
def site(tmp_path):
    np.savetxt(tmp_path / "site.csv", SITE, delimiter=",")
    return str(tmp_path / "site.csv")


def spectrum(recording, period, components):
    """In g, by a filter for the oscillator on the record at an eighth of its step."""
    omega, samples = 2 * np.pi / period, np.arange(8 * max(m.samples for m in recording) - 7) / 8
    b, a, _ = signal.cont2discrete(([omega**2], [1, 0.1 * omega, omega**2]), 0.02 / 8, "foh")
    grounds = [np.interp(samples, np.arange(m.samples + 1), [*m.acceleration, 0]) for m in recording]
    sways = signal.lfilter(b.ravel(), a, grounds) / 9.80665
    if components == "rotd100":
        turns = np.radians(np.arange(0, 180, 2))
        return np.abs(np.column_stack([np.cos(turns), np.sin(turns)]) @ sways).max()
    peaks = np.abs(sways).max(axis=1)
    return np.linalg.norm(peaks) if components == "srss" else np.prod(peaks) ** (1 / len(peaks))


@pytest.mark.parametrize(
    ("recordings", "components"),
    [(SINGLES, "geomean"), (PAIRS, "rotd100"), (PAIRS, "srss"), (PAIRS, "geomean")],
)
def test_the_mean_reaches_its_share_throughout_and_touches_it(site, recordings, components):
    done = targeted(recordings, Target(file=site, share=0.9, components=components), [0.8, 0.6])
    assert done.scaling.range == pytest.approx((0.12, 1.6)) and done.scaling.least_share == 0.9
    periods = np.append(np.geomspace(0.12, 1.6, 120), [0.43, 0.7, 1])
    shares = np.array([[spectrum(each, t, components) for t in periods] for each in done.recordings])
    shares /= np.interp(periods, *SITE.T)
    assert 0.9 * 0.997 < shares.mean(axis=0).min() < 0.9 * 1.01
    # Least squares on the logarithms leaves each record with the same mean logarithm.
    assert np.ptp(np.log(shares[:, :120]).mean(axis=1)) < 0.01
    for old, new in zip(RECORDS, (m for each in done.recordings for m in each), strict=True):
        assert new.acceleration == pytest.approx(done.scaling.factors[old.name] * old.acceleration)


@pytest.mark.parametrize("seed", range(3))
def test_no_period_between_those_looked_at_falls_short(site, seed):
    """One record alone has the sharpest dips."""
    done = targeted([(motion(seed + 10),)], Target(file=site, periods=(0.2, 0.9)), [1.0])
    periods = np.geomspace(0.2, 0.9, 1500)
    least = (accelerations(done.recordings[0], periods, "srss") / np.interp(periods, *SITE.T)).min()
    assert 0.9997 < least < 1.004


def test_rotd100_is_pyrotds(monkeypatch):
    # It asks pkg_resources for its own version, and setuptools no longer has that module.
    monkeypatch.setitem(sys.modules, "pkg_resources", SimpleNamespace(get_distribution=metadata.distribution))
    import pyrotd

    pyrotd.processes = 1
    # It takes a record as periodic and smooth between samples, so these are fine and end in a long rest.
    grounds = [
        np.pad(signal.resample(m.acceleration[:300] * np.hanning(300), 1200), (0, 7000)) for m in PAIRS[0]
    ]
    pair = [Motion.from_array(ground, dt=0.005, units="m/s2") for ground in grounds]
    periods = np.array([0.1, 0.25, 0.6, 1.3, 2.5])
    theirs = pyrotd.calc_rotated_spec_accels(0.005, *grounds, 1 / periods, 0.05, [100], max_freq_ratio=40)
    assert accelerations(pair, periods, "rotd100") == pytest.approx(theirs.spec_accel / 9.80665, rel=0.01)


def test_without_fit_the_records_are_only_checked(site):
    done = targeted(SINGLES, Target(file=site, periods=(0.5, 0.5), fit=False), [1.0])
    wanted = np.mean([spectrum(each, 0.5, "geomean") for each in SINGLES]) / np.interp(0.5, *SITE.T)
    assert done.scaling.least_share == pytest.approx(wanted, rel=0.005) and wanted < 1
    assert done.recordings == tuple(SINGLES) and set(done.scaling.factors.values()) == {1.0}
    assert "fall short: at 0.5 s" in shortfall(done.scaling, 1.0)[0]


def test_a_factor_is_the_whole_one_and_is_warned_of_above_4(site):
    weak = Motion.from_array(RECORDS[0].acceleration / 6, dt=0.02, units="m/s2", name="weak", scale=3.0)
    scaling = targeted([(weak,), SINGLES[0]], Target(file=site, periods=(0.2, 0.4), share=0.5), [1.0]).scaling
    assert scaling.factors["weak"] == pytest.approx(6 * scaling.factors["r0"])
    (warning,) = large_factors(scaling, 1.0)
    assert "above 4 on weak" in warning and "r0" not in warning and "r0" in large_factors(scaling, 4.0)[0]


def test_what_cannot_be_fitted_is_refused(site):
    with pytest.raises(InputError, match=r"covers periods from 0 to 3 s, but the range is 0\.4 to 4 s, from"):
        targeted(SINGLES, Target(file=site), [2.0])
    narrow = Target(file=site, periods=(0.3, 0.35))
    with pytest.raises(InputError, match="r0 is in two pairs"):
        targeted([PAIRS[0], (RECORDS[0], RECORDS[3])], narrow, [1.0])
    turned = targeted([PAIRS[0], PAIRS[0][::-1]], narrow, [1.0]).recordings
    assert turned[0] == turned[1][::-1]
