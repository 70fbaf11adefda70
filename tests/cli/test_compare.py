"""`fsopensees compare`, on one frame in two systems of units and on the results of the release."""

import html
import shutil

import pytest
from small import FRAME, ROOT, frame, run

import fsopensees
from fsopensees.cli.comparing import comparison, write_page
from fsopensees.errors import InputError
from fsopensees.report.comparison.differences import differences
from fsopensees.storage.folder import load
from fsopensees.study.schema import Study
from fsopensees.study.units import Units

RELEASED = sorted((ROOT / "tests/storage").glob("format-1*.json"))
C = {"1a": 300.0, "1b": 300.0, "2a": 200.0, "2b": 0.0}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """In N and mm a mass in tonnes, a stiffness and a linear coefficient keep their numbers."""
    folder = tmp_path_factory.mktemp("results")
    study = frame(folder) | {"prices": {"location": 1000, "device": [[100, 50], [900, 80]]}}
    study["dampers"] |= {"force_limit": 500, "brace_stiffness": 9e4}
    fsopensees.check(study, C, validate=False).save(folder / "metres", report=False)
    other = {"drifts": {"limit": 0.001}, "failures": [], "validate": False}
    fsopensees.check(study, C | {"2b": 400}, **other).save(folder / "R&D 'tight'", report=False)
    script = (
        FRAME.format(stories=2, spring=("Elastic", 1, 4e4)).replace("6.0", "6e3").replace("3.0 *", "3e3 *")
    )
    script = script.replace("1.0, 2000.0 * (5 - floor), 1.0", "1e6, 2.0 * (5 - floor), 1e12")
    (folder / "small.py").write_text(script.replace("right, 1.0, 1,", "right, 1e3, 1,"), encoding="utf-8")
    study["model"] = {"script": folder / "small.py", "units": "N-mm"}
    study["drifts"]["limit"], study["dampers"]["force_limit"] = 15, 5e5
    study["prices"]["device"] = [[1e5, 50], [9e5, 80]]
    fsopensees.check(study, C, validate=False).save(folder / "millimetres", report=False)
    return folder


def rows(table):
    return {label: cells for label, *cells in table.rows}


@pytest.mark.parametrize("units", [None, "kip-in"])
def test_one_design_in_two_systems_of_units_compares_as_the_same(saved, units):
    found = comparison([saved / "metres", saved / "millimetres"], units)
    shown = rows(found.overview()) | rows(found.locations()) | rows(found.members())
    assert {"Price", "Total damping", "Force of a device", "Base shear", "1a", "11"} <= set(shown)
    differing = {label: cells for label, cells in shown.items() if cells[0] != cells[1]}
    assert differing == {f"{what} against metres": ["", "+0.0%"] for what in ("Price", "Total")}
    assert shown["Total damping"][0] == ("4.568 kip·s/in" if units else "800.0 kN·s/m")
    assert [key for key, _ in found.differences] == ["model.units", "model files"]
    assert not any("prices" in note for note in found.notes())


def test_what_differs_in_the_studies_and_the_designs_is_shown(saved):
    found = comparison([saved / "metres", saved / "R&D 'tight'/result.json"], None)
    assert dict(found.differences) == {
        "failures": ["any 1 lost", "none"],
        "drifts.limit": ["0.015 m", "0.001 m"],
    }
    shown = rows(found.overview())
    assert shown["Verdict"] == ["not fully confirmed", "does NOT pass"]
    assert (shown["Locations"], shown["Sizes"]) == (["3 of 4", "4 of 4"], ["2", "3"])
    assert shown["Total against metres"] == ["", "+50.0%"]
    assert rows(found.locations())["2b"] == ["empty", "400.0"]


def test_a_level_that_only_one_study_has_is_shown_with_its_values(saved):
    first = load(saved / "metres")
    study = Study.model_validate(first.study.written() | {"levels": [{"name": "rare", "limit": 0.03}]})
    second = first.model_copy(update={"study": study})
    found = dict(differences([first, second], Units("N", "mm")))
    assert found["levels"] == ["none listed", "1 listed, with rare"]
    assert found["levels.limit of rare"] == ["not given", "30 mm"]


def test_the_command_opens_the_releases_results_and_compares_no_coefficients_across_exponents(
    saved, tmp_path
):
    done = run("compare", *RELEASED, saved / "R&D 'tight'", "--out", tmp_path / "new")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "new/comparison.html").read_text(encoding="utf-8")
    assert "R&D" not in page
    for text in (done.stdout, html.unescape(page)):
        assert all(
            words in text for words in ("cannot be compared", "873.6 kN·s/m", "kN·(s/m)^0.5", "R&D 'tight'")
        )
        assert "Total against" not in text


def test_a_page_replaces_only_an_unedited_one_of_its_own(saved, tmp_path):
    found, page = comparison(RELEASED[:2], None), tmp_path / "both.html"
    ours = write_page(found, page).read_bytes()
    page.write_bytes(ours.replace(b"\n", b"\r\n"))
    assert write_page(found, page).read_bytes() == ours
    for own in (b"", b"<p>mine</p>", ours.replace(b"passes", b"fails"), ours + b"signed"):
        page.write_bytes(own)
        with pytest.raises(InputError, match=r"both.html was not written by fsopensees compare"):
            write_page(found, page)
        assert page.read_bytes() == own
    assert [path.name for path in tmp_path.iterdir()] == ["both.html"]
    with pytest.raises(InputError, match=r"result.json is a file"):
        write_page(found, saved / "metres/result.json")


def test_folders_of_one_name_are_told_apart(saved, tmp_path):
    copies = [shutil.copytree(saved / "metres", tmp_path / name / "result") for name in "ab"]
    found = comparison(copies, None)
    assert list(found.named) == ["a/result", "b/result"]
    assert "The studies are the same." in found.text()


@pytest.mark.parametrize(
    ("names", "units", "message"),
    [
        (["metres"], None, "at least two"),
        (["metres", "metres/result.json"], None, "named twice"),
        (["metres", "nowhere"], None, "nowhere does not exist"),
        (["metres", "small.py"], None, "not a whole result"),
        (["metres", "millimetres"], "SI", '--units: "SI" is not a force and a length'),
    ],
)
def test_bad_input_is_refused(saved, names, units, message):
    with pytest.raises(InputError, match=message):
        comparison([saved / name for name in names], units)
