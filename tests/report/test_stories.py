"""Drifts in an engineer's words, and what the terminal leaves to the page."""

import pytest
from report.test_page import words
from small import frame, motion, project, run

import fsopensees
from fsopensees.opensees.process import places
from fsopensees.report import page_tables, stories, verdict
from fsopensees.report.summary import summary


def places_of(findings):
    return {r.name: stories.place(findings, k) for k, r in enumerate(findings.responses) if r.kind == "drift"}


def test_a_found_drift_is_placed_as_its_name_says(findings):
    found = places_of(findings("options"))
    compass = {"N": "north", "S": "south", "E": "east", "W": "west"}
    assert len(found) == 8
    assert found == {name: f"story {name[1]}, {compass[name[0]]} edge" for name in found}


def test_a_story_is_numbered_only_where_that_is_certain(tmp_path):
    study = frame(tmp_path, stories=3) | {"records": {"files": [motion(1, 60)]}, "failures": []}

    def placed(**nodes):
        listed = [{"name": name, "nodes": ends} for name, ends in nodes.items()]
        result = fsopensees.check(study, {"1a": 100}, drifts={"list": listed}, validate=False)
        return list(places_of(result._findings).values())

    assert placed(S9=[1, 11], top=[11, 21]) == ["story 1", "story 2"]
    assert placed(L2=[11, 21], R2=[12, 22]) == ["story 2, left edge", "story 2, right edge"]
    assert placed(a=[11, 21], b=[21, 31]) == ["3 to 6 m up", "6 to 9 m up"]


def test_percentages_are_of_the_height_and_a_stick_without_one_has_none(findings):
    plane = findings("infeasible")
    share = f"{100 * plane.max_ratio * 0.02 / 3:.2f}%"
    assert f"or {share} of the story's height" in summary(plane, whole=False)
    assert "drifts within 0.67% of the story's height (0.0200 m)" in summary(plane)
    assert share[:-1] in {cell for row in page_tables.responses(plane, "drift").rows for cell in row}
    assert "height" not in summary(findings("names"))


@pytest.mark.parametrize("name", ["names", "review", "nonlinear"])
def test_the_page_says_each_line_of_the_verdict_at_most_once(findings, pages, name):
    text = words(pages(name))
    assert all(
        text.count(line) == 1
        for _, line in (*verdict.grounds(findings(name)), *verdict.scope(findings(name)))
    )
    assert text.count("Compliance with any building code") == 1


def test_the_terminal_has_one_screen_and_the_rest_on_request(tmp_path):
    study = project(tmp_path)
    with study.open("a", encoding="utf-8") as file:
        file.write("[prices]\nlocation = 1000\n")
    (tmp_path / "order.csv").write_text("name,c\n1a,900\n1b,900\n2a,500\n2b,500\n", encoding="utf-8")
    options = study, tmp_path / "order.csv", "--out", tmp_path / "out", "--no-validate", "--no-report"
    short, whole = run("check", *options), run("check", *options, "--verbose")
    assert short.stdout.splitlines()[0].endswith("The price is 4,000.")
    assert len((short.stdout + short.stderr).splitlines()) <= 24
    assert ("Records:" in short.stdout, "Notes:" in short.stderr) == (False, False)
    assert ("Records:" in whole.stdout, "Notes:" in whole.stderr) == (True, True)


def test_no_note_names_a_path_inside_the_package(tmp_path, monkeypatch):
    monkeypatch.setattr(places, "_BUNDLED", f"{tmp_path}{places.os.sep}")
    notes = fsopensees.check(frame(tmp_path), {"1a": 100}, validate=False).to_dict()["notes"]
    assert any("taken at frame.py" in note for note in notes)
