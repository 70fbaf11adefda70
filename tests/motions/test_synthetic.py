from pathlib import Path

import numpy as np
import pytest
from make_synthetic import TARGET, write_suite

from fsopensees.motions import read_records, spectrum


@pytest.fixture(scope="module")
def bundled():
    suite = read_records([Path(__file__).resolve().parents[2] / "records" / "synthetic"])
    assert (len(suite.motions), suite.notes, suite.warnings) == (5, (), ())
    return suite.motions


def test_the_files_are_what_the_seed_gives(bundled, tmp_path):
    write_suite(tmp_path)
    for kept, fresh in zip(bundled, read_records([tmp_path]).motions, strict=True):
        assert (kept.name, kept.dt) == (fresh.name, fresh.dt)
        np.testing.assert_allclose(kept.acceleration, fresh.acceleration, atol=1e-4)


def test_the_mean_spectrum_matches_the_target(bundled):
    periods = np.array(list(TARGET))
    spectra = np.array([spectrum(motion, periods) for motion in bundled]) * (2 * np.pi / periods) ** 2
    np.testing.assert_allclose(
        np.exp(np.log(spectra).mean(axis=0)) / 9.80665, list(TARGET.values()), rtol=0.05
    )


def test_the_ground_starts_and_ends_at_rest(bundled):
    for motion in bundled:
        velocity = motion.dt * np.cumsum(motion.acceleration)
        assert 20 <= motion.duration <= 25
        assert motion.acceleration[0] == motion.acceleration[-1] == 0
        assert abs(velocity[-1]) < 1e-4
        assert abs(motion.dt * velocity.sum()) < 1e-3
