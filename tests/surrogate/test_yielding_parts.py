"""What is read of the elements that can yield, against the matrices that OpenSees assembles."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from fsopensees.building.frame import read_frame
from fsopensees.progress import Reporter
from fsopensees.study.request import request
from fsopensees.surrogate.yielding_parts import read_yielding_parts


@cache
def read(function):
    study = {
        "model": {"script": str(Path(__file__).with_name("zoo.py")), "function": function, "units": "kN-m"},
        "records": {"direction": "x"},
        "drifts": {"limit": 0.03, "list": [{"name": "1", "nodes": [1, 3], "direction": "x"}]},
        "dampers": {"c_max": 100, "list": [{"name": "1", "nodes": [1, 4]}]},
    }
    frame = read_frame(request(study, {}), Reporter())
    return frame, read_yielding_parts(frame)


@pytest.mark.parametrize("function", ["plane", "space"])
def test_the_members_add_up_to_the_stiffness_and_the_damping(function):
    frame, members = read(function)
    rows, shapes = members.rows.toarray(), (members.flexibility @ members.rows).toarray()
    assert {component.element for component in members.components} == {*range(1, 10)}
    for factors, true in ((1, frame.full.stiffness), (members.tangent_damping, frame.full.damping)):
        sizes = np.sqrt(true.diagonal())
        assert np.abs((rows.T * factors @ shapes - true) / np.outer(sizes, sizes)).max() < 1e-6


def test_a_moment_is_placed_at_its_own_end():
    column = [(c.action, c.point) for c in read("plane")[1].components if c.element == 1]
    assert column == [("axial force", (0.25, 1.5)), ("moment", (0, 0)), ("moment", (0.5, 3))]


def test_an_element_without_basic_forces_is_named_and_initial_stiffness_sheds_no_damping():
    members = read("with_a_wall")[1]
    assert members.left_elastic == ((10, "FourNodeQuad"),)
    assert not members.tangent_damping.any()
