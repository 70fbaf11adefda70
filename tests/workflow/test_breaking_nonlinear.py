"""Nonlinear dampers and frames that yield, designed for a break at any moment and tried in plain OpenSees."""

import numpy as np
import pytest
from plain_opensees import drifts
from small import frame, motion

import fsopensees


@pytest.mark.parametrize("yielding", [False, True])
def test_a_design_stands_breaks_at_moments_that_it_did_not_choose(tmp_path, yielding):
    record, dampers = motion(1 + yielding, 100), {"alpha": 0.4, "brace_stiffness": 3e4}
    study = frame(tmp_path, yielding=yielding) | {"records": {"files": [record]}}
    study["drifts"]["limit"] = limit = 0.008
    tables = {"dampers": dampers, "model": {"yielding": yielding}}
    result = fsopensees.design(study, failures=[{"count": 1, "when": "any"}], rivals=False, **tables)
    assert result.passed

    def ratio(name, moment):
        return np.abs(drifts(study, result, {}, record, lost=(name, moment))).max() / limit

    random, names = np.random.default_rng(0), [name for name, c in result.coefficients.items() if c]
    found = list(map(ratio, random.choice(names, 50), random.integers(0, record.samples, 50)))
    assert 0.9 < max(found) <= 1.005

    start = fsopensees.check(study, result.coefficients, **tables)
    assert start.max_ratio < 0.997
    assert start.to_dict()["ratio_if_breaking"] == pytest.approx(
        result.max_ratio, rel=0.02 if yielding else 1e-3
    )
