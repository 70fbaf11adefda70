"""An engine scaled to measured peaks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small import chain, shaking

from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.problem import Acting, each, peaks_of
from fsopensees.surrogate.scaling import Scaled, Scales

ENGINE = LinearEngine(chain([9e3, 6e3]), [shaking(1, 100), shaking(2, 100)])
DRIFTS = each("drift", range(2))


def scaled(random, count=5):
    acting, records = random.uniform(100, 900, (count, 2)), random.integers(2, size=count)
    logs = random.uniform(-0.2, 0.2, (count, 2))
    scales = Scales.through(Acting.of(acting), records, DRIFTS, logs, np.zeros(count))
    return Scaled(ENGINE, scales, np.eye(2)), logs


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_it_gives_the_measured_peaks_where_they_were_measured(seed):
    analyser, logs = scaled(np.random.default_rng(seed))
    for acting, record, log in zip(analyser.scales.acting.c, analyser.scales.records, logs, strict=True):
        plain, found = (peaks_of(a, Acting.of(acting), DRIFTS, [record])[0, 0] for a in (ENGINE, analyser))
        assert found == pytest.approx(plain * np.exp(log), rel=1e-5)


def test_one_measurement_scales_every_case_alike():
    analyser, logs = scaled(np.random.default_rng(0), count=1)
    acting = np.array([[0.0, 0.0], [5e3, 10.0]])
    plain, found = (peaks_of(a, Acting.of(acting), DRIFTS, [0, 1]) for a in (ENGINE, analyser))
    assert found == pytest.approx(plain * np.exp(logs))


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_slopes_match_finite_differences(seed):
    random = np.random.default_rng(seed)
    analyser, c = scaled(random)[0], random.uniform(100, 900, (1, 2))
    response, sample = np.arange(2), np.array([40, 70])
    slopes = analyser.histories(Acting.of(c), DRIFTS, 1).slopes(0 * response, response, sample)
    up, down = (
        analyser.histories(Acting.of(c + s * np.eye(2)), DRIFTS, 1).values[:, response, sample]
        for s in (0.01, -0.01)
    )
    assert slopes == pytest.approx((up - down).T / 0.02, abs=1e-6 * np.abs(slopes).max())
