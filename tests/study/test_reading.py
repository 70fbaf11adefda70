import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small import STUDY, project

from fsopensees import InputError
from fsopensees.study import reading
from fsopensees.study.units import Units


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return project(tmp_path_factory.mktemp("Süd [2]"))


def read(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return reading.checked(reading.read_tables(path), path.name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_study_reads_the_same_however_it_is_saved(path, encoding, ending):
    text = STUDY.replace('"1a"', '"Süd"')
    assert read(path, text.replace("\n", ending), encoding) == read(path, text)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[drifts]\nlimit", "[Drifts]\nLIMIT"),
        ("kN-m", "KN-M"),
        ('["records"]', '".\\records"'),
        ('["records"]', '["records\\"]'),
        ('["records"]', '[\n  ".\\\\Records",  # "quoted"\n]'),
        ('"frame.py"', '"records\\..\\frame.py"'),
    ],
)
def test_other_spellings_mean_the_same(path, old, new):
    assert read(path, STUDY.replace(old, new)) == read(path, STUDY)


def test_all_mistakes_are_told_at_once(path):
    text = (
        STUDY.replace("c_max", "cmax")
        .replace("0.015", "-1")
        .replace('"1b"', '"1a"')
        .replace("frame.py", "gone.py")
    )
    text = text.replace("remaining = 0.0", "remaining = 50").replace("[11, 22]", "[11]").replace("kN-m", "SI")
    with pytest.raises(InputError) as error:
        read(path, text.replace("[records]", "[records]\nalpha = 0.5"))
    lines = str(error.value).split("\n")
    expected = [
        'model.units: "SI" is not a force and a length',
        "records.alpha: unknown key here; it belongs under [dampers]",
        "drifts.limit: is -1; it should be greater than 0",
        'dampers.list["2a"].nodes: give the tags of two nodes',
        'dampers.cmax: unknown key; did you mean "c_max"?',
        "failures[1].remaining: is 50; it should be less than 1",
        "gone.py is not a file",
        'the name "1a" is used 2 times',
    ]
    assert len(lines) == len(expected)
    assert all(
        line.startswith("study.toml: ") and part in line for line, part in zip(lines, expected, strict=True)
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.015", "0,015", "line 9: `limit = 0,015` is not valid TOML: write numbers with a decimal point"),
        ("0.015", ".015", "a digit on both sides"),
        ('"kN-m"', "kN-m", "put text in quotes"),
        ('"kN-m"', "“kN-m”", "straight quotes"),
        ("0.015", "nan", "finite"),
        ("0.015", "true", "not true or false"),
        ("0.015", "0.015\nlimit_ratio = 0.01", "not both"),
        ("0.015", "0.015\nLimit = 0.02", "given twice"),
        ("count = 1", "", "either count or dampers"),
        ('["records"]', '["*.at2"]', "nothing is found"),
    ],
)
def test_a_mistake_gets_its_cure(path, old, new, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read(path, STUDY.replace(old, new))


VALUES = [
    "0",
    "-1",
    "1e400",
    '""',
    '"x"',
    "[]",
    "[[]]",
    "[1, 2, 3]",
    "{}",
    "{ a = 1 }",
    "true",
    "1979-05-27",
    "[{}]",
]


@given(st.lists(st.tuples(st.integers(0, 30), st.sampled_from(VALUES)), min_size=1, max_size=3))
def test_any_values_give_a_study_or_the_packages_own_error(path, changes):
    text = STUDY
    for place, value in changes:
        slots = list(re.finditer(r'(?<== )("[^"\n]*"|[\d.]+|\[[^\]\n]*\])', text))
        slot = slots[place % len(slots)]
        text = text[: slot.start()] + value + text[slot.end() :]
    try:
        assert read(path, text).model.units == "kN-m"
    except InputError as error:
        assert "study.toml: " in str(error)


def test_gravity_in_other_units():
    assert Units.parse("kip-in").gravity == pytest.approx(386.0886)
    assert Units.parse("N-mm").gravity == pytest.approx(9806.65)


YIELDING = STUDY.replace("[model]", "[model]\nyielding = true")
LEVEL = '\n[[levels]]\nname = "rare"\n'


def test_keys_that_are_not_set_are_not_stored(path):
    written = read(path, STUDY + LEVEL).written()
    assert written["nonlinear"] == {"rounds": 12}
    assert "trim" not in written["records"]
    assert "residual_limit_ratio" not in written["drifts"] | written["levels"][0]


def test_the_keys_of_a_frame_that_yields_are_stored_and_read_back(path):
    text = YIELDING.replace("[records]", "[records]\ntrim = 0.99")
    text = text.replace("[drifts]", "[drifts]\nresidual_limit_ratio = 0.005")
    text += LEVEL + "residual_limit_ratio = 0.01\n[nonlinear]\nhistories = 100\nminutes = 10\n"
    study = reading.checked(read(path, text).written(), "stored")
    assert (study.records.trim, study.nonlinear.histories, study.nonlinear.minutes) == (0.99, 100, 10)
    assert (study.drifts.residual_limit_ratio, study.levels[0].residual_limit_ratio) == (0.005, 0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            STUDY.replace("[drifts]", "[drifts]\nresidual_limit_ratio = 0.005"),
            "drifts.residual_limit_ratio: only a frame that yields .* set yielding = true",
        ),
        (STUDY + LEVEL + "residual_limit_ratio = 0.005", r'levels\["rare"\].residual_limit_ratio: only'),
        (YIELDING + LEVEL + "residual_limit_ratio = 0.5", "residual_limit_ratio: is 0.5; it should be less"),
        (STUDY.replace("[records]", "[records]\ntrim = 99"), "records.trim: is 99; .* such as 0.99"),
        (STUDY.replace("[records]", "[records]\ntrim = 0"), "records.trim: is 0; "),
        (STUDY.replace("[records]", "[records]\ntrim = true"), "records.trim: give a number"),
        (YIELDING + "\n[nonlinear]\nhistories = 0", "nonlinear.histories: is 0; it should be greater"),
    ],
    ids=range(7),
)
def test_mistakes_in_the_keys_of_a_frame_that_yields(path, text, message):
    with pytest.raises(InputError, match=message):
        read(path, text)
