"""Records' scale factors, from the folder to the summary, the report and a later validation."""

import re

import pytest
from small import project

import fsopensees

SEARCH = "Scale Factor, Horizontal-1 Acc. Filename\n1.25, r1.AT2\n0.75, r2.AT2\n"


@pytest.fixture
def study(tmp_path):
    path = project(tmp_path)
    for name in ("r1", "r2"):
        (tmp_path / f"records/{name}.txt").rename(tmp_path / f"records/{name}.AT2")
    listing = "file,dt,units\nr1.AT2,0.02,m/s2\nr2.AT2,0.02,m/s2\n"
    (tmp_path / "records/records.csv").write_text(listing, encoding="utf-8")
    return path


def test_each_factor_is_stored_and_shown(study):
    (study.parent / "records/_SearchResults.csv").write_text(SEARCH, encoding="utf-8")
    result = fsopensees.design(study, validate=False)
    result.save(study.parent / "out")
    assert "scaled by 1.25 (r1), 0.75 (r2)" in " ".join(str(fsopensees.load(study.parent / "out")).split())
    page = (study.parent / "out/report.html").read_text(encoding="utf-8")
    assert re.search(r"record r1 1\.25 .*record r2 0\.75 ", " ".join(re.sub("<[^>]*>", " ", page).split()))


def test_a_result_is_not_validated_under_factors_that_it_was_not_made_with(study):
    fsopensees.design(study, validate=False).save(study.parent / "out", report=False)
    (study.parent / "records/_SearchResults.csv").write_text(SEARCH, encoding="utf-8")
    with pytest.raises(
        fsopensees.InputError, match=r"the factor, .* with which .*r1.AT2 is read has changed"
    ):
        fsopensees.validate(study.parent / "out")
