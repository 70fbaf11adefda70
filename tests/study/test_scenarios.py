from itertools import combinations
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsopensees import InputError
from fsopensees.study import reading
from fsopensees.study.scenarios import Scenarios, count
from fsopensees.study.schema import Study


def tables(devices, failures, **dampers):
    places = [{"name": k + 1, "nodes": [k, k + 1], "devices": n} for k, n in enumerate(devices)]
    return {
        "model": {"units": "kN-m"},
        "drifts": {},
        "dampers": {"list": places, **dampers},
        "failures": failures,
    }


def scenarios(*arguments, **options):
    return Scenarios.of(Study.model_validate(tables(*arguments, **options)))


def test_the_paper_has_137():
    made = scenarios([1] * 16, [{"count": 1}, {"count": 2, "remaining": 0.5}])
    assert len(made) == 137
    assert [made.label(k) for k in (0, 1, 17)] == ["intact", '"1" lost', '"1" and "2" at 50%']


@given(st.lists(st.integers(1, 3), min_size=1, max_size=4), st.integers(1, 5), st.sampled_from([0, 0.25]))
def test_failures_are_every_choice_of_single_devices(devices, failing, remaining):
    owners = np.repeat(np.arange(len(devices)), devices)
    expected = {(1.0,) * len(devices)}
    for chosen in combinations(range(len(owners)), failing):
        strengths = np.where(np.isin(np.arange(len(owners)), chosen), remaining, 1)
        expected.add(tuple((np.bincount(owners, strengths) / devices).round(9)))
    study = Study.model_validate(tables(devices, [{"count": failing, "remaining": remaining}]))
    assert sorted(map(tuple, Scenarios.of(study).factors().round(9))) == sorted(expected)
    assert count(study) == len(expected)


def test_a_named_location_fails_whole_and_a_device_leaves_its_twin_at_full_strength():
    made = scenarios([2, 2], [{"dampers": ["2"]}, {"count": 1}])
    assert made.factors().tolist() == [[1, 1], [1, 0], [0.5, 1], [1, 0.5]]
    assert made.device_shares().tolist() == [[0.5, 0.5], [0.5, 0], [1, 0.5], [0.5, 1]]
    assert made.label(2) == '1 of 2 at "1" lost'


def test_property_factors_repeat_every_scenario():
    made = scenarios([1], [{"count": 1, "remaining": 0.5}], property_factors=[0.8, 1.2])
    assert made.factors()[:, 0] == pytest.approx([1, 0.5, 0.8, 0.4, 1.2, 0.6])


def test_twelve_failures_among_80_are_refused_with_the_count():
    with pytest.raises(InputError, match=f"{comb(80, 12) + 1:,} scenarios among 80"):
        reading.checked(tables([1] * 80, [{"count": 12}]), "study.toml")
