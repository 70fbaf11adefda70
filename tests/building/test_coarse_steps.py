"""A step that has enough samples in each cycle, and is too coarse all the same."""

import re

import numpy as np
import pytest
from small import frame

import fsopensees


def test_a_lightly_damped_building_is_warned_of_by_its_measured_error(tmp_path):
    """At 23 steps a cycle Newmark lengthens the period by 0.6%, which at 0.5% damping detunes a resonance."""
    study = frame(tmp_path)
    study["model"]["damping"] = {"ratio": 0.005}
    period = fsopensees.inspect(study).periods[0]
    times = 0.02 * np.arange(1500)
    hum = fsopensees.Motion.from_array(np.sin(2 * np.pi * times / period), dt=0.02, units="m/s2")
    assert period / hum.dt > 20

    def bare(substeps):
        records = {"files": hum, "substeps": substeps}
        result = fsopensees.check(study, {"1a": 0}, records=records, validate=False)
        return result.max_ratio, "".join(text for text in result.warnings if "too coarse" in text)

    coarse, warning = bare(1)
    error, cure = re.search(r"is ([\d.]+)% smaller .* set substeps = (\d+) under", warning).groups()
    assert float(error) / 100 == pytest.approx(1 - coarse / bare(4)[0], abs=0.005)
    assert not bare(int(cure))[1]
