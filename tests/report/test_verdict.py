"""What the summary and the page both say of costs, near misses and failures that were left out."""

import html

import pytest
from small import ROOT, frame

import fsopensees
from fsopensees.report import assumptions, page_tables
from fsopensees.report.summary import summary
from fsopensees.storage.folder import load
from fsopensees.study.schema import Study

C = {"1a": 300.0, "1b": 300.0, "2a": 200.0, "2b": 0.0}
SINGLE = "the failure of a single damper, which can give larger forces"


@pytest.fixture(scope="module")
def sized():
    return load(ROOT / "tests/storage/format-1-sizes.json")


def with_failures(findings, *failures):
    listed = [{"remaining": 0.0} | failure for failure in failures]
    study = Study.model_validate(findings.study.written() | {"failures": listed})
    return findings.model_copy(update={"study": study})


def test_with_only_pairs_of_failures_a_single_one_is_listed_as_not_checked(tmp_path):
    result = fsopensees.check(frame(tmp_path) | {"failures": [{"count": 2}]}, C, validate=False)
    assert str(result).split("Not checked:")[1].split("\n")[0].strip() == SINGLE
    assert SINGLE in html.unescape(result._repr_html_())


@pytest.mark.parametrize(
    ("failures", "unchecked"),
    [
        ([{"count": 1}], []),
        ([{"count": 1}, {"count": 2, "remaining": 0.5}], []),
        ([{"count": 2}], [SINGLE]),
        ([{"count": 1}, {"count": 3}], ["the failure of exactly 2 dampers, which can give larger forces"]),
        ([{"count": 1, "remaining": 0.5}, {"count": 2}], [SINGLE.replace("failure", "loss")]),
        ([{"count": 1, "remaining": 0.5}], ["the complete loss of a damper"]),
        ([{"dampers": ["1a"]}, {"dampers": ["2a", "2b"]}], ['the single failure of "1b", "2a", "2b"']),
    ],
)
def test_failures_that_the_study_leaves_out_are_listed(sized, failures, unchecked):
    findings = with_failures(sized, *failures)
    listed = [text for text in assumptions.not_checked(findings) if "failure" in text or "of a" in text]
    assert listed == [f"T{text[1:]}." for text in unchecked]
    assert ("Not checked" in summary(findings)) == bool(unchecked)
    assert all(text in summary(findings) for text in unchecked)


@pytest.mark.parametrize(("ratio", "misses"), [(1.0008, False), (1.0012, True)])
def test_a_choice_of_sizes_is_judged_as_the_design_is(sized, ratio, misses):
    choices = [choice.model_copy(update={"max_ratio": ratio}) for choice in sized.search.alternatives]
    findings = sized.model_copy(update={"search": sized.search.model_copy(update={"alternatives": choices})})
    assert ("misses the limits" in summary(findings)) == misses
    assert ("misses the limits" in page_tables.sizes(findings).rows[0][2]) == misses


def test_the_price_of_being_fail_safe_counts_the_cost_weights(tmp_path):
    """Two dampers share one story's stroke. The basic design buys c of the cheap one; either may be lost,
    so the fail-safe design buys c of both, which is twice the total and 1 + 5 times the cost."""
    study = frame(tmp_path, stories=1)
    study["drifts"]["limit"] = 0.003
    study["dampers"]["list"][1]["cost"] = 5
    result = fsopensees.design(study, validate=False)
    assert result.total_damping == pytest.approx(2 * result.to_dict()["basic"]["total"], rel=1e-3)
    assert "costs 6.00 times as much, with the cost weights" in str(result)


def test_with_prices_being_fail_safe_costs_the_ratio_of_the_prices(tmp_path):
    """As above: one device or two, of one size, and each in the only force class."""
    study = frame(tmp_path, stories=1)
    study["drifts"]["limit"] = 0.003
    prices = {"location": 200, "size": 500, "device": [[1000, 100]]}
    result = fsopensees.design(study, prices=prices, validate=False, rivals=False)
    found = result.to_dict()
    assert (found["basic"]["price"], found["price"]) == (800, 1100)
    assert result.total_damping == pytest.approx(2 * found["basic"]["total"], rel=1e-3)
    assert "its price is 800, so being fail-safe costs 1.38 times as much" in str(result)
