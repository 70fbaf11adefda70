from functools import cache

import pytest
from report.studies import Studies, enlarged

from fsopensees.report.page import page


@pytest.fixture(scope="session")
def findings(tmp_path_factory):
    """The findings of a study in studies.py, by its name."""
    studies = Studies(tmp_path_factory.mktemp("studies"))
    return cache(lambda name: enlarged(studies.get("infeasible")) if name == "large" else studies.get(name))


@pytest.fixture(scope="session")
def pages(findings):
    return cache(lambda name: page(findings(name)))
