"""One design of a frame that yields, with the histories that OpenSees gave for it."""

import numpy as np
import pytest
from small import evidence_of, frame, motion, prepared

from fsopensees.problem import Trial
from fsopensees.surrogate.yielding_parts import read_yielding_parts

DESIGN = np.array([500.0, 300.0, 200.0, 0.0])  # with one location empty, so it has four distinct scenarios


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    tables = frame(tmp_path_factory.mktemp("frame"), yielding=True)
    tables["model"]["yielding"] = True
    return tables | {"records": {"files": [motion(1, 120), motion(2, 120)]}}


@pytest.fixture(scope="session")
def surrogate(study):
    return prepared(study)


@pytest.fixture(scope="session")
def parts(surrogate):
    return read_yielding_parts(surrogate.building.frame)


@pytest.fixture(scope="session")
def engine(surrogate):
    return surrogate.assess(DESIGN)


@pytest.fixture(scope="session")
def evidence(surrogate):
    return evidence_of(surrogate, DESIGN, *(Trial(k, record) for k in range(4) for record in range(2)))


@pytest.fixture(scope="session")
def bare(surrogate):
    return evidence_of(surrogate, 0 * DESIGN, Trial(0, 0), Trial(0, 1))
