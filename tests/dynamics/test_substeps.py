"""The dampers' peaks against those of every case at a very fine step."""

import numpy as np
import pytest
from braced import braced
from small import chain, shaking

from fsopensees.dynamics.nonlinear import FinePeaks, NonlinearEngine
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, Response, each, peaks_of

PARTS = 48
FACTORS = np.array([[1, 1, 1, 1], [0, 1, 1, 1], [1, 1, 0, 1], [0.5, 1, 1, 0.5]])
OWN = [response for kind in ("force", "velocity", "stroke") for response in each(kind, np.arange(4))]


def interpolated(motion):
    times = np.arange((len(motion) - 1) * PARTS + 1) / PARTS
    values = np.interp(times, np.arange(len(motion)), motion.acceleration[:, 0])
    return Shaking(motion.name, motion.dt / PARTS, values[:, None])


def errors(alpha, brace, analyser):
    """Of each damper's largest force, velocity and stroke, by kind."""
    structure, motions = braced(chain([4e4, 3e4], per_story=2), brace), [shaking(k, 80) for k in (1, 2)]
    acting = FACTORS * [40, 20, 25, 10] / 0.1**alpha
    true = peaks_of(
        NonlinearEngine(structure, [*map(interpolated, motions)], alpha), Acting.of(acting), OWN, [0, 1]
    )
    ours = peaks_of(analyser(NonlinearEngine(structure, motions, alpha)), Acting.of(acting), OWN, [0, 1])
    return np.abs(ours.max(axis=(0, 1)) / true.max(axis=(0, 1)) - 1).reshape(3, 4).max(axis=1)


@pytest.mark.parametrize("brace", [2e4, 1e8])
@pytest.mark.parametrize("alpha", [0.15, 0.35, 1.0, 1.5])
def test_the_largest_peaks_are_those_of_a_very_fine_step(alpha, brace):
    assert np.all(errors(alpha, brace, FinePeaks) < [0.02, 0.05, 0.02])


def test_the_record_s_own_step_would_not_do():
    assert errors(0.15, 2e4, lambda engine: engine)[1] > 0.05


def test_what_is_limited_keeps_the_record_s_step():
    engine = NonlinearEngine(braced(chain([4e4, 3e4], per_story=2), 2e4), [shaking(1, 80)], 0.3)
    limited = [Response("drift", 0, 0.01), Response("force", 1, 50.0)]
    acting, responses = 50.0 * FACTORS, [*limited, *OWN]
    coarse, fine = (
        peaks_of(a, Acting.of(acting), responses, [0]) for a in (engine, FinePeaks(engine, limited))
    )
    assert np.array_equal(fine[..., :2], coarse[..., :2])
    assert not np.array_equal(fine[..., 2:], coarse[..., 2:])
