"""One format for one quantity."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsopensees.findings.quantities import Quantity, factor, ratio
from fsopensees.findings.schema import CONFIRMED, FEASIBLE

SIZES = st.floats(1e-9, 1e12)


@given(st.lists(SIZES, min_size=1, max_size=6))
def test_a_column_has_one_number_of_decimals_and_its_large_values_three_figures(values):
    unit = Quantity.of("kN", values)
    assert len({len(unit(value).partition(".")[2]) for value in values}) == 1
    for value in values:
        assert "e" not in unit(value)
        assert float(unit(value).removeprefix("< ").replace(",", "")) > 0
        if value >= max(values) / 10:
            assert float(unit(value).replace(",", "")) == pytest.approx(value, rel=5.01e-3)


@given(st.floats(0.99, 1.02))
def test_a_ratio_is_shown_on_its_own_side_of_each_threshold(value):
    shown = float(ratio(value))
    assert abs(shown - value) < 1e-3
    assert [shown > bound for bound in (FEASIBLE, CONFIRMED)] == [value > FEASIBLE, value > CONFIRMED]


def test_examples():
    force = Quantity.of("kN", [1110.2, 329.1])
    assert [force(value) for value in (1110.2, 329.1, 0.2, 0)] == ["1,110", "329", "< 1", "0"]
    assert Quantity.of("m", [0.035]).span([0.07, 0.035, 0.05]) == "0.0350 to 0.0700 m"
    assert [factor(value) for value in (1, 1.25, 1.38149, 12345.6)] == ["1", "1.25", "1.381", "12,350"]
