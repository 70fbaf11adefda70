"""The public engine with the study's exponent, and with failures at a moment."""

import numpy as np
import pytest
from small import frame, motion

import fsopensees
from fsopensees import InputError

C = np.array([300.0, 200.0, 100.0, 50.0])


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    tables = frame(tmp_path_factory.mktemp("frame")) | {"records": {"files": [motion(1, samples=150)]}}
    return tables | {"dampers": tables["dampers"] | {"alpha": 0.5, "brace_stiffness": 1e5}}


@pytest.fixture(scope="module")
def engine(study):
    return fsopensees.inspect(study)


@pytest.mark.parametrize("moment", [None, 0.7, "any"])
@pytest.mark.parametrize("nonlinear", [False, True])
def test_slopes_match_finite_differences(engine, nonlinear, moment):
    def peaks(c):
        return engine.peaks(c, 0, 1, nonlinear=nonlinear, moment=moment)

    differences = [(peaks(C + e)[0] - peaks(C - e)[0]) / 0.02 for e in 0.01 * np.eye(4)]
    slopes = peaks(C)[1]
    assert slopes == pytest.approx(np.transpose(differences), abs=1e-3 * np.abs(slopes).max())


def test_the_exponent_is_followed_only_on_request(study, engine):
    checked = fsopensees.check(study, dict(zip(engine.dampers, C, strict=True)), validate=False)
    ratios = [engine.peaks(C, 0, k, nonlinear=True)[0].max() for k in range(len(engine.scenarios))]
    assert ratios == pytest.approx(checked.to_dict()["design"]["scenarios"], rel=1e-3)
    assert engine.peaks(C)[0].max() != pytest.approx(ratios[0], rel=0.05)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_history_is_the_intact_one_until_its_moment(engine, nonlinear):
    def drifts(scenario, moment=None):
        return engine.history(C, 0, scenario, nonlinear=nonlinear, moment=moment)

    apart = (drifts(1, 0.7) - drifts(0)).abs().max(axis=1)
    assert apart[apart > 1e-9].index[0] == pytest.approx(0.72)
    assert drifts(1, 0).equals(drifts(1))
    worst = drifts(1, "any")
    assert worst.equals(drifts(1, worst.attrs["moment"]))
    top = engine.peaks(C, 0, 1, nonlinear=nonlinear, moment="any")[0].max()
    assert worst.abs().max().max() / 0.015 == pytest.approx(top, rel=1e-4)
    assert top >= (1 - 1e-4) * max(drifts(1, t).abs().max().max() / 0.015 for t in np.arange(0, 3, 0.1))


@pytest.mark.parametrize("moment", [-1, 3.5, "worst", True, float("nan")])
def test_a_moment_outside_the_record_is_refused(engine, moment):
    with pytest.raises(InputError, match="give seconds from 0 to"):
        engine.peaks(C, moment=moment)
