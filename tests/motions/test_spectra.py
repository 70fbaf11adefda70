import numpy as np
import pytest
from make_synthetic import TARGET

from fsopensees.errors import InputError
from fsopensees.motions import Motion, read_records, spectrum


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_step_overshoots_by_the_closed_form(damping):
    periods = np.array([0.03, 0.11, 1.0, 4.0])
    overshoot = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    found = spectrum(Motion("step", 0.02, np.ones(200)), periods, damping)
    np.testing.assert_allclose(found, overshoot * (periods / (2 * np.pi)) ** 2, rtol=5e-3)


def test_a_ramp_matches_the_closed_form_to_round_off():
    times, omega = 0.01 * np.arange(131), 2 * np.pi / 0.7
    exact = (times[-1] - np.sin(omega * times[-1]) / omega) / omega**2
    assert spectrum(Motion("ramp", 0.01, times), [0, 0.7], 0) == pytest.approx([0, exact], rel=1e-10)


@pytest.mark.parametrize(("periods", "damping"), [([-1], 0.05), ([np.nan], 0.05), (["a"], 0.05), ([1], 5)])
def test_bad_arguments(periods, damping):
    with pytest.raises(InputError):
        spectrum(Motion("step", 0.02, np.ones(9)), periods, damping)


def test_the_sac_records_have_the_target_spectrum(real_records):
    periods = np.array(list(TARGET))
    spectra = [spectrum(motion, periods) for motion in read_records([real_records / "sac-la-10in50"]).motions]
    mean = np.exp(np.log(spectra).mean(axis=0)) * (2 * np.pi / periods) ** 2 / 9.80665
    excess = mean / list(TARGET.values()) - 1
    # The table holds peaks at the samples; at short periods the true ones fall between them.
    assert np.all(abs(excess) < np.where(periods < 0.3, 0.05, 0.006))
