import pytest
from extraction.specimens import ops


@pytest.fixture(autouse=True)
def _no_model_left_behind():
    yield
    ops.wipe()
