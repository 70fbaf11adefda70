"""Folders in which lists of steps, names and factors lie beside the records."""

import re
import tomllib

import numpy as np
import pytest
from motions.record_files import IN_G, TIMES, G, csmip, geonet, peer, search, table

from fsopensees.errors import InputError
from fsopensees.motions import read_records

PGA = abs(IN_G).max() * G
SIZES = {"a": 1.0, "b": -0.8, "c": 0.6}
BARE = {f"{name}.txt": table("{:.5f}", IN_G * size) for name, size in SIZES.items()}
AT2 = {f"{name}.AT2": peer(IN_G * size) for name, size in SIZES.items()}
DOWNLOAD = {
    f"{name}{end}.AT2": peer(IN_G * size * share, component="")
    for name, size in (("RSN1_A", 1), ("RSN2_B", -0.9))
    for end, share in (("000", 1), ("090", 0.7), ("-3", 0.5))
}
SEARCH = search(("RSN2_B", 0.5), ("RSN1_A", 2.125))


def of(suite, what):
    return {motion.name: getattr(motion, what) for motion in suite.motions}


def warned(suite, pattern):
    return any(re.search(pattern, warning) for warning in suite.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "0.02\n0.02\n0.02\n",
        "0.02 0.02 0.02",
        "0.02\n",
        "dt\n0.02\n0.02\n0.02\n",
        "200\n200\n200\n",
        "a.txt\nb.txt\nc.txt\n",
        "name,magnitude,longitude\na,6.5,-118.2\nb,7.1,-117.9\nc,6.9,-121.4\n",
        "no event longitude\n1 Alder -118.2\n2 Birch -117.9\n",
        "0.4\n-1.2\n0.1\n",
        table("{:.2f}", TIMES),
        table("{:.2f} {:.4f}", TIMES, 0.3 + np.exp(-TIMES)),
        table("{:.4f}", 0.3 + np.exp(-TIMES)),
    ],
    ids=lambda text: repr(text[:24]),
)
def test_a_list_is_no_record_whatever_it_is_called(folder, text):
    suite = read_records(folder(BARE | {"d.txt": text}), dt=0.02, units="g")
    assert of(suite, "pga") == pytest.approx(
        {name: PGA * abs(size) for name, size in SIZES.items()}, rel=1e-4
    )
    assert re.match("set aside .*d.txt", suite.notes[0])


def test_a_list_that_a_shell_named_with_the_records_is_set_aside(folder):
    root = folder(BARE | {"d.txt": "0.02\n0.02\n0.02\n"})
    assert list(of(read_records(sorted(root.iterdir()), dt=0.02, units="g"), "dt")) == ["a", "b", "c"]
    assert warned(read_records(root / "d.txt", dt=0.02, units="g"), "never change sign")


def test_factors_that_come_in_pairs_do_not_pass_for_a_record_with_an_offset(folder):
    factors = np.repeat(np.random.default_rng(1).uniform(1, 3, 22), 3)
    files = {f"r{k}.AT2": peer(np.roll(IN_G, k)) for k in range(66)}
    suite = read_records(folder(files | {"k.txt": table("{:.3f}", factors)}), dt=0.02, units="g")
    assert len(suite.motions) == 66
    assert warned(suite, "k.txt: it may hold scale factors")


def test_a_record_with_an_offset_is_no_list(folder):
    suite = read_records(folder(BARE | {"d.txt": table("{:.5f}", IN_G + 0.5)}), dt=0.02, units="g")
    assert "d" in of(suite, "dt")
    assert warned(suite, "does not swing about zero")


STEPS = {"a": 0.02, "b": 0.005, "c": 0.01}


@pytest.mark.parametrize(
    "lists",
    [
        {"info.txt": "c\t0.01\t\na\t0.02\t\nb\t0.005"},
        {"info.csv": "Record;Time step (ms);Points\nA.TXT;20;200\nB.TXT;5;200\nC.TXT;10;200\n"},
        {"info.txt": "old\\a.txt 0,02\nold\\b.txt 0,005\nold\\c.txt 0,01\ngone.txt 0,04\n"},
        {"1.txt": "b.txt\nc.txt\na.txt\n", "2.txt": "0.005\n0.010\n0.020\n", "3.txt": "200\n200\n200\n"},
        {"1.txt": "b.txt c.txt a.txt", "2.txt": "0.005 0.01 0.02"},
    ],
    ids=["stems", "headed", "paths", "parallel", "rows"],
)
def test_steps_come_from_a_table_that_says_whose_they_are(folder, lists):
    root = folder(BARE | lists)
    suite = read_records(root, units="g")
    assert (of(suite, "dt"), set(of(suite, "scale").values())) == (STEPS, {1})
    assert warned(suite, "taken for the time steps")
    with pytest.raises(InputError, match="other time steps than dt = 0.02; drop dt"):
        read_records(root, dt=0.02, units="g")
    assert warned(read_records(root / "b.txt", dt=0.02, units="g"), "steps differ")
    with pytest.raises(InputError, match="does not state its time step"):
        read_records(root / "b.txt", units="g")


@pytest.mark.parametrize(
    "text", ["0.02\n0.005\n0.01\n", "RSN1 0.02\nRSN2 0.01\n", table("{:.2f}", TIMES / 2)]
)
def test_steps_that_do_not_say_whose_they_are_refuse_another_dt_until_the_records_are_listed(folder, text):
    with pytest.raises(InputError, match="d.txt: it seems to list other time steps.*records.csv"):
        read_records(folder(BARE | {"d.txt": text}), dt=0.02, units="g")
    listing = "file,dt\n" + table("{}.txt,{}", STEPS, STEPS.values())
    assert of(read_records(folder({"records.csv": listing}), units="g"), "dt") == STEPS


def test_two_lists_of_names_are_offered_as_pairs_and_share_their_steps(folder):
    lists = {"x.txt": "a.txt\nc.txt\n", "y.txt": "b.txt\nd.txt\n", "dts.txt": "0.02\n0.01\n"}
    suite = read_records(folder(BARE | lists | {"d.txt": table("{}", IN_G / 2)}), units="g")
    assert of(suite, "dt") == {"a": 0.02, "b": 0.02, "c": 0.01, "d": 0.01}
    assert suite.notes[-1].endswith('pairs = [["a", "b"], ["c", "d"]]')


@pytest.mark.parametrize(
    "text",
    [
        "a.AT2,1.5\nb.AT2,0.5\nc.AT2,2\n",
        "c 2.0\nb 0.5\na 1.5\n",
        "Factors for the roof\n\nNo;Record;SF;dt\n1;a;1,5;0,02\n2;b;0,5;0,02\n3;c;2;0,02\n",
        '"file","scale factor"\n"a.at2",1.500\n"b.at2",0.500\n"c.at2",2.000\n',
    ],
)
def test_a_table_of_names_and_factors_is_applied_where_the_path_takes_it_in(folder, text):
    root = folder(AT2 | {"list.txt": text})
    suite = read_records(root)
    assert of(suite, "scale") == {"a": 1.5, "b": 0.5, "c": 2}
    assert of(suite, "pga") == pytest.approx({"a": 1.5 * PGA, "b": 0.4 * PGA, "c": 1.2 * PGA})
    assert warned(suite, "list.txt: its numbers were applied as scale factors")
    without = read_records(root / "*.AT2")
    assert set(of(without, "scale").values()) == {1}
    assert warned(without, "list.txt: it may hold scale factors, which were not applied")


@pytest.mark.parametrize(
    "side",
    [
        {"k.txt": "1.5\n0.5\n2.0\n"},
        {"k.txt": "1.5\n0.5\n2.0\n", "names.txt": "a.AT2\nb.AT2\nc.AT2\n"},
        {"k.txt": "RSN1,1.5\nRSN2,0.5\n"},
        {"k.txt": "file,Mw,scale\na.AT2,6.5,1.5\n"},
        {"k.txt": "file,SF design,SF maximum\na.AT2,1.5,2.25\n"},
        {"k.txt": "file,alpha\na.AT2,1.5\n"},
        {"k.txt": "a.AT2 6.5\nb.AT2 7.1\n"},
        {"k.txt": "mean = 1.09\nnum event component scale_factor\n1 Alder - 4.02\n2 Birch - 4.11\n"},
        {"k.txt": "Multiply each record by the\nscale factor of 1.5 before use.\n"},
        {"k.txt": '{"a": {"scale_factor": 1.5}}'},
    ],
    ids=lambda side: repr(side["k.txt"][:24]),
)
def test_what_may_be_factors_and_is_not_applied_is_warned_of(folder, side):
    suite = read_records(folder(AT2 | side))
    assert of(suite, "scale") == dict.fromkeys(SIZES, 1)
    assert warned(suite, "k.txt: it may hold scale factors, which were not applied")


@pytest.mark.parametrize(
    "side",
    [
        {"k.txt": "a.AT2,4.0\nb.AT2,4.0\n"},
        {"k.txt": table("{}.AT2,{:.3f}", SIZES, abs(IN_G).max() * np.abs(list(SIZES.values())))},
        {"periods.txt": "a.AT2,1.5\nb.AT2,0.5\n"},
        {"k.txt": "file,PGA (g)\na.AT2,1.5\n"},
    ],
    ids=["durations", "peaks", "by its name", "by its heading"],
)
def test_other_figures_about_the_records_are_left_alone(folder, side):
    suite = read_records(folder(AT2 | side))
    assert (of(suite, "scale"), suite.warnings) == (dict.fromkeys(SIZES, 1), ())


def test_a_name_is_matched_however_its_accents_are_composed_and_a_missing_factor_is_warned_of(folder):
    suite = read_records(
        folder(AT2 | {"s\xfcd.AT2": peer(), "k.txt": "su\u0308d.AT2,1.5\na.AT2,n/a\nb.AT2,2\n"})
    )
    assert list(of(suite, "scale").values()) == [1, 2, 1, 1.5]
    assert warned(suite, "k.txt: it gives no factor for a.AT2, c.AT2")


def test_a_damaged_record_does_not_pass_for_a_list(folder):
    trailing_minus = re.sub(r"-([\d.]+)", r"\1-", table("{:.2f},{:.5f}", TIMES, IN_G))
    with pytest.raises(InputError, match="d.csv"):
        read_records(folder(AT2 | {"d.csv": trailing_minus}), units="g")


def test_records_that_call_themselves_scaled_are_not_scaled_again(folder):
    suite = read_records(folder({"a_SF_1.5.AT2": peer(), "k.txt": "a_SF_1.5.AT2,1.5\n"}))
    assert suite.motions[0].scale == 1
    assert warned(suite, "factors in the names of a_SF_1.5.AT2 were not applied")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("_SearchResults.csv", SEARCH),
        (
            "_SearchResults.csv",
            search(("RSN2_B", 0.5), ("RSN1_A", 2.125), delimiter=";").replace("2.125", "2,125"),
        ),
        ("site 4.txt", search(("RSN2_B", 0.5), ("RSN1_A", 2.125), delimiter="\t").encode("utf-16")),
    ],
    ids=["as it comes", "decimal commas", "renamed"],
)
def test_a_peer_search_gives_factors_verticals_and_pairs(folder, name, text):
    root = folder(DOWNLOAD | {name: text})
    suite = read_records(root)
    assert of(suite, "scale") == {"RSN1_A000": 2.125, "RSN1_A090": 2.125, "RSN2_B000": 0.5, "RSN2_B090": 0.5}
    assert (suite.motions[0].pga, suite.warnings) == (pytest.approx(2.125 * PGA), ())
    offered = tomllib.loads(suite.notes[-1].split("[records]: ")[1])
    assert offered == {"pairs": [["RSN2_B000", "RSN2_B090"], ["RSN1_A000", "RSN1_A090"]]}
    assert read_records(root / "RSN2_B090.AT2").motions[0].scale == 0.5


def test_a_scale_in_records_csv_replaces_the_search_s_and_the_study_s_multiplies_it(folder):
    root = folder(DOWNLOAD | {"_SearchResults.csv": SEARCH})
    both = read_records(root / "RSN1_A000.AT2", scale=1.2)
    assert both.motions[0].scale == pytest.approx(2.55)
    assert warned(both, "both its factors and the scale of 1.2")
    suite = read_records(folder({"records.csv": "file,scale\nRSN1_A000.AT2,1\nRSN1_A090.AT2,\n"}))
    assert list(of(suite, "scale").values()) == [1, 2.125, 0.5, 0.5]
    assert any("not applied to RSN1_A000.AT2" in note for note in suite.notes)


def test_records_that_were_renamed_or_moved_away_from_their_search_are_warned_of(folder):
    root = folder({"_SearchResults.csv": SEARCH, "RSN1_north.AT2": peer(), "x/RSN2_B000.AT2": peer()})
    assert warned(read_records(root), "gives no factor for RSN1_north.AT2")
    assert warned(read_records(root / "x"), "factors, which were not applied to RSN2_B000.AT2")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"_SearchResults.csv": SEARCH.replace("2.125", "")}, 'line 6: the scale factor is ""'),
        ({"_SearchResults.csv": SEARCH.replace("2.125", "2,125")}, "line 6: its cells do not lie under"),
        ({"_SearchResults.csv": SEARCH[:90]}, 'no columns "Scale Factor"'),
        ({"_SearchResults.csv": ""}, 'no columns "Scale Factor"'),
        ({"_SearchResults.csv": b"PK\x03\x04"}, "workbook"),
        (
            {"_SearchResults.csv": SEARCH, "_SearchResults (1).csv": search(("RSN1_A", 3))},
            "two scale factors",
        ),
    ],
    ids=["empty", "shifted", "cut", "blank", "workbook", "two"],
)
def test_a_search_that_cannot_be_applied_is_refused(folder, files, cause):
    with pytest.raises(InputError, match=cause):
        read_records(folder(DOWNLOAD | files))


def test_a_raw_record_is_set_aside_only_beside_its_corrected_one(folder):
    raw = geonet(("N10E", 1), stage="Uncorrected")
    assert list(of(read_records(folder({"a.V1A": raw, "a.V2": csmip(("90 Deg", 1))})), "dt")) == ["a"]
    with pytest.raises(InputError, match="b.V1A: it is an uncorrected GeoNet record"):
        read_records(folder({"b.V1A": raw}))


@pytest.mark.parametrize("seed", range(12))
def test_any_folder_with_a_table_gives_each_record_its_own_step_and_factor(folder, seed):
    random = np.random.default_rng(seed)
    count, delimiter = random.integers(1, 30), random.choice([",", ";", "\t", "  "])
    stems = [f"{random.choice(['', 'gm', 'RSN_'])}{k}" for k in random.permutation(900)[:count] + 100]
    steps, factors = random.choice([0.005, 0.01, 0.02], count), random.uniform(1, 4, count).round(3)
    rows = table(delimiter.join(["{}.th", "{}", "{}"]), stems, steps, factors)
    files = {f"{stem}.th": table("{:.5f}", np.roll(IN_G, k)) for k, stem in enumerate(stems)}
    heading = delimiter.join(["name", "dt", "SF\n"]) * (seed % 2)
    suite = read_records(folder(files | {"list.dat": heading + rows}), units="g")
    assert of(suite, "dt") == dict(zip(stems, steps, strict=True))
    assert of(suite, "pga") == pytest.approx(dict(zip(stems, factors * PGA, strict=True)))
