"""What the page says. Expected numbers are the findings' own."""

import html
import re

import pytest
from report.studies import NAMES, RECORDS

from fsopensees.findings.quantities import DRIFT, quantities
from fsopensees.report import verdict
from fsopensees.report.page import notebook, page


def words(markup):
    markup = re.sub(r"<head>.*</head>|<style>.*?</style>", "", markup, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def section(markup, title):
    return next(text for text in map(words, markup.split("<section>")[1:]) if text.startswith(title))


def labels(markup, figure):
    drawing = re.search(f'<figure id="{figure}">(.*?)</svg>', markup, re.S)[1]
    return [html.unescape(text) for text in re.findall(r"<text[^>]*>([^<]*)</text>", drawing)]


def test_the_sections_come_in_order(pages):
    titles = [title.split()[0].strip(",") for title in re.findall(r"<h2[^>]*>(.*)</h2>", pages("names"))]
    order = "Verdict Building Damper Other Drift Forces Scenarios Histories Spectra Assumptions Appendix:"
    assert " ".join(titles) == order


@pytest.mark.parametrize(
    ("name", "start"),
    [("names", "Limits met, and confirmed"), ("infeasible", "Limits NOT met"), ("empty", "Not validated")],
)
def test_the_verdict_comes_first(findings, pages, name, start):
    assert words(pages(name)).startswith(start)
    assert words(notebook(findings(name))).startswith(start)


def test_only_a_failed_design_warns_against_ordering(pages):
    assert "Do not order" in section(pages("infeasible"), "Damper")
    assert "Do not order" not in pages("names")


def test_a_failure_in_opensees_is_said_first_and_listed(findings):
    passed = findings("names")
    lost = {"max_relative_error": None, "max_ratio": None, "force_error": None, "governing": None}
    failures = tuple(f"history <{k}> diverged" for k in range(25))
    validation = passed.validation.model_copy(update=lost | {"agrees": False, "failures": failures})
    trace = passed.trace.model_copy(update={"opensees": None})
    text = page(passed.model_copy(update={"validation": validation, "trace": trace}))
    assert words(text).startswith("NOT confirmed")
    assert "Do not order" in section(text, "Damper")
    assert "history <19> diverged result.json lists 5 more" in section(text, "Histories")
    assert "OpenSees" not in labels(text, "history")


def test_names_stay_text(findings, pages):
    text = pages("names")
    for markup in (text, notebook(findings("names"))):
        assert "<b>" not in markup
        assert [name for name in NAMES if name not in words(markup)] == []
    for figure in ("elevations", "drifts"):
        assert set(NAMES) <= {label.partition(" (")[0] for label in labels(text, figure)}
    assert set(RECORDS) <= set(labels(text, "records"))
    assert any(label.endswith(findings("names").trace.record) for label in labels(text, "spectra"))


def test_the_page_refers_to_nothing_outside_it_and_repeats_no_id(pages):
    text = pages("options")
    ids = re.findall(r' id="([^"]*)"', text)
    targets = set(re.findall(r'(?:href="|src="|url\()([^")]*)', text)) - {"data:,"}
    assert len(ids) == len(set(ids))
    assert targets and targets <= {f"#{name}" for name in ids}


def test_the_same_findings_give_the_same_page(findings, pages):
    assert page(findings("empty")) == pages("empty")


def test_the_schedule_counts_devices_and_includes_the_margin(findings, pages):
    text, damper = section(pages("options"), "Damper"), findings("options").dampers[0]
    units = quantities(findings("options"))
    peaks = [
        units.force(1.2 * damper.device_force),
        f"{1.2 * damper.velocity:.3f}",
        f"{1.2 * damper.stroke:.4f}",
    ]
    row = [
        "south 0 to 11 its line 2",
        units.coefficient(damper.c / 2),
        *peaks,
        units.force(1.2 * damper.force),
    ]
    row += ["100,000"]
    assert " ".join(row) in text
    assert "margin of 1.2" in text
    for choice in findings("options").search.alternatives:
        assert f"{choice.sizes or 'any'} {units.coefficient(choice.total)}" in text


def test_a_mean_still_shows_the_worst_record(findings, pages):
    assert f"alone reaches {max(findings('options').design.records):.3f}" in section(
        pages("options"), "Verdict"
    )
    assert "Mean peak drift, % of the story's height" in labels(pages("options"), "drifts")


def test_a_nonlinear_study_claims_only_what_opensees_ran(findings, pages):
    found, text = findings("nonlinear"), pages("nonlinear")
    ran = f"ran {found.validation.cases} of {found.validation.total_cases}"
    assert found.validation.cases < found.validation.total_cases
    assert [
        k for k in ("Verdict", "Damper", "Drift", "Forces", "Scenarios") if ran not in section(text, k)
    ] == []
    series = {"No dampers (OpenSees)", "Basic design (estimate)"}
    series.add(f"Fail-safe design (OpenSees, {ran.removeprefix('ran ')} cases)")
    assert series <= set(labels(text, "drifts"))
    assert "Engine (estimate)" in labels(text, "history")
    assert "the frame can yield" in section(text, "Histories")
    assert found.validation.residual_share == pytest.approx(found.validation.residual_ratio * 0.02 / 3)
    assert f"drift reaches {DRIFT.text(100 * found.validation.residual_share)} of a" in section(
        text, "Verdict"
    )
    first = found.search.rounds[0]
    assert f"1 {quantities(found).coefficient(first.total)} {first.cases}" in section(text, "Appendix")
    assert "(estimate)" not in pages("names")


def test_the_page_holds_what_a_checker_needs(findings, pages):
    found, text = findings("options"), words(pages("options"))
    wanted = [*found.notes, *found.warnings, *(item.sha256 for item in found.inputs)]
    wanted += [f"{name} {version}" for name, version in found.versions.items()]
    wanted += [
        "strength of members",
        "Connections",
        "Foundations",
        "Vertical shaking",
        "both directions at once",
    ]
    assert [item for item in wanted if " ".join(item.split()) not in text] == []
    assert "that of the complex mode that is most like each" in section(pages("options"), "Spectra")


def test_a_large_study_stays_small_and_says_what_it_leaves_out(pages):
    text = pages("large")
    assert len(text.encode()) < 1e6
    assert "10 highest of 3,241 scenarios" in text
    assert "20 highest of 200" in text


def test_a_notebook_gets_the_verdict_and_schedule_without_figures(findings):
    markup = notebook(findings("names"))
    assert all(text in words(markup) for _, text in verdict.grounds(findings("names")))
    assert quantities(findings("names")).force(1.5 * findings("names").dampers[0].force) in markup
    assert "<svg" not in markup
