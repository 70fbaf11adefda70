import numpy as np
import pytest

from fsopensees.errors import InputError
from fsopensees.motions import Motion


def test_an_array_is_converted_scaled_and_copied():
    values = np.array([0.0, 100.0, -200.0])
    motion = Motion.from_array(values, dt=0.01, units="Gal", scale=1.5)
    values[1] = 0
    assert motion.acceleration == pytest.approx([0, 1.5, -3])
    assert (motion.units, motion.samples, motion.duration, motion.pga) == ("cm/s2", 3, 0.02, 3)
    with pytest.raises(ValueError, match="read-only"):
        motion.acceleration[0] = 1


@pytest.mark.parametrize(
    ("values", "dt", "cause"),
    [
        ([0, np.nan], 0.01, "sample 2 is nan"),
        ([[0, 1], [0.01, 2]], 0.01, "shape"),
        ([1], 0.01, "two or more"),
        ([1j, 2], 0.01, "real numbers"),
        (["a", "b"], 0.01, "real numbers"),
        ([0, 0], 0.01, "zero"),
        ([0, 300], 0.01, "no earthquake has"),
        ([0, 1], 10, "in seconds"),
        ([0, 1], "0.01", "give a number"),
    ],
)
def test_both_ways_of_making_a_motion_check_it(values, dt, cause):
    with pytest.raises(InputError, match=f"mine: .*{cause}"):
        Motion("mine", dt, values)
    with pytest.raises(InputError, match=f"mine: .*{cause}"):
        Motion.from_array(values, dt=dt, units="m/s2", name="mine")
