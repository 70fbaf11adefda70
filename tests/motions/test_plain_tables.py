import re

import numpy as np
import pytest
from motions.record_files import DT, IN_G, IN_GAL, TIMES, G, table, wrapped

from fsopensees.errors import InputError

BOTH = {"dt": DT, "units": "g"}
UNIT = {"units": "g"}
ROWS = range(len(IN_G))
OTHER = np.round(0.2 * np.sin(5 * TIMES + 1), 5)
NOISE = np.random.RandomState(1).normal(0, 0.1, 600)
ONE = table("{:.5f}", IN_G)
TWO = table("{:.2f},{:.5f}", TIMES, IN_G)
WHOLE = np.round(IN_GAL).astype(int)
NAMED = table("TH1,{:.2f},{:.5f}", TIMES, IN_G)
STAMPS = [str(np.datetime64("2003-01-02T23:59:58") + np.timedelta64(20 * row, "ms")) for row in ROWS]
STAMPED = table("{},{:.5f}", STAMPS, IN_G)
PAIRS = np.column_stack([TIMES, IN_G]).ravel()

READ = {
    "rules": (
        "Mill\n-----+-----+------\n t  acc(g)\n" + "=" * 40 + "\n" + TWO.replace(",", " ") + "-" * 40,
        {},
    ),
    "Markdown": ("| t (s) | acc (g) |\n|:------|--------:|\n" + table("| {:.2f} | {} |", TIMES, IN_G), {}),
    "pairs across rows": (wrapped(PAIRS, 8), UNIT),
    "pairs with a short last row": ("npts = 200\n" + wrapped(PAIRS, 6, "{:.5f},"), UNIT),
    "name first": ("Name,Time,Value\n" + NAMED, UNIT),
    "name last": (table("{:.2f}\t{}\tEl Centro", TIMES, IN_G), UNIT),
    "name between spaces": (table("TH1 {}", IN_G), BOTH),
    "name and decimal commas": (NAMED.replace(",", ";").replace(".", ","), UNIT),
    "stamps past midnight": ("stamp,acc (g)\n" + STAMPED, {}),
    "date and time apart": (STAMPED.replace("T", " ").replace(",", " "), UNIT),
    "stamps in whole seconds": (table("{:.19},{}", STAMPS, IN_G), BOTH),
    "stamps and times": (table("{},{:.2f},{},{}", STAMPS, TIMES, OTHER, IN_G), UNIT | {"column": 4}),
    "one column": (ONE, BOTH),
    "one row": (wrapped(IN_G, 200, "{:.5f},"), BOTH),
    "wrapped": (wrapped(IN_G, 5), BOTH),
    "wrapped in twos": (wrapped(IN_G, 2), BOTH),
    "short last row": (wrapped(IN_G, 7), BOTH),
    "D exponents": (wrapped(IN_G, 5).replace("E", "D"), BOTH),
    "touching at signs": (wrapped(IN_G, 8, "{:8.5f}"), BOTH),
    "touching throughout": (wrapped(IN_G, 8, "{:010.5f}"), BOTH),
    "typographic minus": (ONE.replace("-", "\u2212"), BOTH),
    "wide digits": (TWO.replace("0", "\uff10"), UNIT),
    "decimal commas alone": (ONE.replace(".", ","), BOTH),
    "times": (TWO, UNIT),
    "times last": (table("{:.5f} {:.2f}", IN_G, TIMES), UNIT),
    "times from one step": (table("{:.2f} {:.5f}", TIMES + DT, IN_G), UNIT),
    "single-precision times": (table("{:.9f} {:.5f}", TIMES.astype("f4").tolist(), IN_G), UNIT),
    "semicolons": ("sep=;\nZeit [s];Beschl. [g]\n" + TWO.replace(",", ";").replace(".", ","), {}),
    "tabs and decimal commas": (TWO.replace(",", "\t").replace(".", ","), UNIT),
    "quoted decimal commas": (table('"{:.2f}","{:.5f}"', TIMES, IN_G).replace(".", ","), UNIT),
    "titles and empty rows": ("Site 4,\n2020-01-02,\n,\nTIME,ACC (G),\n" + TWO.replace("\n", ",\n,,\n"), {}),
    "units in their own row": ("time,acceleration\ns,g\n" + TWO, {}),
    "units in names": ("time_s,acc_cm_s2\n" + table("{:.2f},{:.6f}", TIMES, IN_GAL), {}),
    "superscript": ("t [s]  a [m/s²]\n" + table("{:.2f}  {:.8f}", TIMES, IN_G * G), {}),
    "inches": ("acceleration in in/sec^2\n" + table("{:.6f}", IN_G * G / 0.0254), {"dt": DT}),
    "facts in comments": ("# dt = 20 ms\n# units: g\n# number of points: 200\n" + ONE, {}),
    "inches in a title": ("Units in/s2\n" + table("{:.6f}", IN_G * G / 0.0254), {"dt": DT}),
    "velocity in the title": ("A velocity pulse\ntime,acc (g)\n" + TWO, {}),
    "sampling rate": ("Sampling rate: 50 Hz\nAcceleration in g\n" + ONE, {}),
    "peaks in the title": ("Peak acceleration (cm/s2): 290\nPeak velocity: 30 cm/s\n" + TWO, UNIT),
    "sentence over rows": ("Acceleration time history in g\n" + wrapped(IN_G, 5), {"dt": DT}),
    "milliseconds": ("time (ms),acc (g)\n" + table("{:.0f},{:.5f}", TIMES * 1000, IN_G), {}),
    "milliseconds and dt": (table("{:.0f},{:.5f}", TIMES * 1000, IN_G), BOTH),
    "row numbers": (table("{} {:.5f}", ROWS, IN_G), BOTH),
    "row numbers and times": (",time,acc (g)\n" + table("{},{:.2f},{:.5f}", ROWS, TIMES, IN_G), {}),
    "remarks": ("time,acc (g),note\n" + TWO.replace("\n", ",looks fine to me\n"), {}),
    "remarks in most rows": (
        "time,acc (g),note\n" + table("{:.2f},{},{}", TIMES, IN_G, [""] * 20 + ["fine"] * 180),
        {},
    ),
    "chosen column": (table("{:.2f} {:.5f} {:.5f}", TIMES, OTHER, IN_G), UNIT | {"column": 3}),
    "chosen without times": (table("{:.5f} {:.5f}", OTHER, IN_G), BOTH | {"column": 2}),
    "SeismoSignal": (
        "Time [sec]\t\tAcceleration [g]\tVelocity [cm/sec]\tDisplacement [cm]\n"
        + table("{:.5f}\t\t{:.5f}\t{:.5f}\t{:.5f}", TIMES, IN_G, OTHER, OTHER),
        {},
    ),
}

REFUSED = {
    "no step": (ONE, UNIT, "does not state its time step"),
    "no unit": (TWO, {}, "does not state its unit"),
    "other step": (TWO, {"dt": 0.01, "units": "g"}, "contradicts the file's 0.02"),
    "header against times": ("dt = 0.01\n" + TWO, UNIT, "header says 0.01"),
    "two steps": ("dt = 0.01\nresampled, dt = 0.02\n" + ONE, UNIT, "line 2: the time step is 0.02"),
    "two units": ("units: m/s2\ntime,acc (g)\n" + TWO, {}, "contradicts the unit above"),
    "missing row": (TWO.replace(f"1.00,{IN_G[50]:.5f}\n", ""), UNIT, "line 51: uneven time steps"),
    "repeated row": (TWO.replace("\n1.00,", "\n0.98,"), UNIT, "line 51: uneven"),
    "one late sample": (TWO.replace("\n1.00,", "\n1.003,"), UNIT, "line 51: uneven"),
    "times backwards": (table("{:.2f} {:.5f}", TIMES[::-1], IN_G), UNIT, "uneven"),
    "too few digits": (table("{:.2f} {:.5f}", TIMES / 4, IN_G), UNIT, "more digits"),
    "minutes": ("time (min),acc (g)\n" + TWO, {}, "no known unit of time"),
    "bare milliseconds": (table("{:.0f} {:.5f}", TIMES * 1000, IN_G), UNIT, "give dt = 0.02"),
    "row numbers are not times": (table("{} {:.5f}", ROWS, IN_G), UNIT, "does not state its time step"),
    "which column": (table("{:.2f} {:.5f} {:.5f}", TIMES, OTHER, IN_G), UNIT, "column among 2, 3"),
    "side by side": (table("{} {} {} {}", IN_G, OTHER, -IN_G, -OTHER), BOTH, "several columns"),
    "undecidable pair": (wrapped(NOISE, 2), BOTH, "separate series or one that wraps"),
    "column of a wrapped file": (wrapped(IN_G, 5), BOTH | {"column": 1}, "one series written across"),
    "the time column": (TWO, UNIT | {"column": 1}, "column 1 holds the time"),
    "no such column": (TWO, UNIT | {"column": 3}, "no column 3"),
    "series side by side, each with its times": (
        table("{:.2f} {} {:.2f} {}", TIMES, IN_G, TIMES / 2, OTHER),
        UNIT | {"column": 2},
        "several different time columns|uneven",
    ),
    "series in rows": (wrapped([*TIMES, *IN_G], 200), BOTH, "save them as columns"),
    "times alone": (table("{:.2f}", TIMES), BOTH, "like times"),
    "wrong count on top": ("4000\n" + ONE, BOTH, "200 samples, but the header promises 4000"),
    "wrong count and step": ("300 0.02\n" + ONE, BOTH, "200 samples, but the header promises 300"),
    "step and duration on top": ("Mill\n0.02\n4.0\n" + ONE, BOTH, "line 3: 4.0 stands above the samples"),
    "other step on top": ("0.01\n" + ONE, BOTH, "contradicts the file's 0.01"),
    "bare step against named": ("dt = 0.01\n200 0.02\n" + ONE, UNIT, "0.02 contradicts the 0.01"),
    "two names": (table("{},{}", ["a1"] * 100 + ["b1"] * 100, IN_G), BOTH, "several names"),
    "two named records": (
        table("{},{:.2f},{}", ["a1"] * 100 + ["b1"] * 100, TIMES % 2, IN_G),
        UNIT,
        "uneven",
    ),
    "damaged named row": (NAMED.replace("TH1,1.00,", "TH1,one,"), UNIT, "line 51"),
    "damaged first named row": ("Name,Time,Value\n" + NAMED.replace("TH1,0.00,", "TH1,x,"), UNIT, "line 2"),
    "empty first named cell": (NAMED.replace(f"0.00,{IN_G[0]:.5f}", "0.00,"), UNIT, "line 1: .*unlike"),
    "empty first stamped cell": (STAMPED.replace(f",{IN_G[0]:.5f}", ",", 1), UNIT, "line 1: .*unlike"),
    "cut last named row": (NAMED + "TH1,4.00", UNIT, "line 201: .*unlike"),
    "the name column": (NAMED, UNIT | {"column": 1}, "column 1 holds text"),
    "gap in the stamps": (STAMPED.replace(STAMPS[50], STAMPS[49]), UNIT, "line 51: uneven"),
    "factor on the unit": ("Acceleration in cm/s2 (x10)\n" + TWO, {}, "speaks of a factor"),
    "factor before the unit": ("Acceleration x 10^-3, in g\nunits: g\n" + TWO, {}, "speaks of a factor"),
    "factor in the heading": ("time,acc*100 (g)\n" + TWO, {}, "speaks of a factor"),
    "half of the promised rows": ("npts = 400\n" + TWO, UNIT, "200 samples, but the header promises 400"),
    "empty cell": (TWO.replace(f"1.00,{IN_G[50]:.5f}", "1.00,"), UNIT, "line 51: this row's count"),
    "cut last row": (TWO + "4.00", UNIT, "line 201"),
    "damaged first row": ("about " + TWO, UNIT, "line 1: .*not a row of numbers"),
    "damaged last row": (TWO + "4.00,see the log\n", UNIT, "line 201: .*not a row of numbers"),
    "NaN first": ("NaN\n" + ONE, BOTH, "line 1: a sample is NaN"),
    "spreadsheet error last": (ONE + "#DIV/0!\n", BOTH, "line 201"),
    "two records": (ONE + "# second\n" + ONE, BOTH, "line 201: a comment interrupts"),
    "commas for both": (TWO.replace(".", ","), UNIT, "both as decimal marks and between columns"),
    "comma or two numbers": (table("{},{}", range(1, 201), abs(WHOLE) + 1), BOTH, "two whole numbers"),
    "thousands": (table("{:,}", WHOLE * 10), {"dt": DT, "units": "mm/s2"}, "decimals or thousands"),
    "mixed marks": (table("{:.2f}\t{},5", TIMES, WHOLE), UNIT | {"column": 2}, "mixes commas"),
    "velocity heading": ("Time,Velocity\n" + TWO, UNIT, "holds velocity"),
    "velocity unit": ("t (s),x (cm/s)\n" + TWO, UNIT, "holds velocity"),
    "velocity title": ("Kobe, velocity of the ground at station 4\n" + ONE, BOTH, "suggests velocity"),
    "velocity column": (READ["SeismoSignal"][0], {"column": 3}, "column 3 holds velocity"),
    "spectrum heading": ("Period (s),Sa (g)\n" + TWO, {}, "a spectrum"),
    "spectrum title": (
        "Response spectrum\nT,acc (g)\n" + table("{:.2f},{}", TIMES, abs(IN_G)),
        {},
        "a spectrum",
    ),
    "bare spectrum": (table("{:.2f} {:.4f}", TIMES, 0.1 + abs(IN_G)), UNIT, "like a spectrum"),
    "impossible peak": (table("{:.2f}", IN_GAL), BOTH, "no earthquake has.*likely unit is cm/s2"),
    "zeros": ("0.0\n" * 30, BOTH, "every sample is zero"),
    "empty": ("\n", BOTH, "empty"),
    "too many samples": ("0.1 -0.1 " * 500_001, BOTH, "over the limit of 1,000,000"),
    "too many lines": ("0\n" * 2_100_001, BOTH, "over 2,100,000 lines"),
}

DOUBTED = {
    "g taken for m/s2": (ONE, {"dt": DT, "units": "m/s2"}, "very small.*likely unit is g "),
    "m/s2 taken for g": (table("{:.5f}", IN_G * G), BOTH, "very large.*likely unit is m/s2"),
    "undecidable rows": (wrapped(NOISE, 6), BOTH, "read as one series, 6 samples to a row"),
    "gap": (ONE + "\n" + ONE, BOTH, "line 201 is empty"),
    "offset": (table("{:.5f}", IN_G + 1), BOTH, "does not swing about zero"),
    "coarse": (ONE, {"dt": 0.2, "units": "g"}, "very coarse"),
    "damaged first sample": ("x0.001\n" + ONE, BOTH, "line 1.*taken for a title"),
    "unknown unit": ("time,acc (counts)\n" + TWO, UNIT, "no known unit"),
    "factor": ("# scale factor: 1.5\n" + TWO, UNIT, "not applied"),
    "short factor": ("SF = 1.5\n" + TWO, UNIT, "not applied"),
    "given unit and a factor": ("Acceleration in g (x10)\n" + TWO, UNIT, "factor on its unit"),
    "step or sample": ("0.02000\n" + ONE, BOTH, "line 1, 0.02000, was taken for a sample"),
    "odd first line": ("0.3\n" + ONE, BOTH, "line 1, 0.3, was taken for a sample"),
    "vertical by its name column": (NAMED.replace("TH1", "HNZ"), UNIT, "vertical"),
    "vertical V": ("V N00E\n" + table("{} {}", IN_G, OTHER), BOTH | {"column": 1}, "vertical"),
    "vertical": ("time,acc UD (g)\n" + TWO, {}, "vertical"),
}


@pytest.mark.parametrize("case", READ)
def test_forms_of_one_record(read, case):
    text, options = READ[case]
    suite = read(text, **options)
    assert (suite.motions[0].dt, suite.warnings, suite.notes) == (DT, (), ())
    np.testing.assert_allclose(suite.motions[0].acceleration, IN_G * G, atol=1e-7)


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(read, case):
    text, options, cause = REFUSED[case]
    with pytest.raises(InputError, match=f"quake.txt.*(?:{cause})"):
        read(text, **options)


@pytest.mark.parametrize("case", DOUBTED)
def test_warnings(read, case):
    text, options, doubt = DOUBTED[case]
    (warning,) = read(text, **options).warnings
    assert re.search(doubt, warning)


@pytest.mark.parametrize(
    ("top", "body", "options"),
    [
        ("200\n", ONE, BOTH),
        ("200\n", table("{}", IN_G), BOTH),
        ("200.0\n", TWO, UNIT),
        ("Mill\n200 0.0200\n", ONE, UNIT),
        ("0.02, 200\n", TWO, UNIT),
        ("200 0.02 Mill\n", wrapped(IN_G, 7), UNIT),
        ("200\n0.02000\n", ONE, UNIT),
        ("0.02\n200\n\n", wrapped(IN_G, 5), UNIT),
        ("0.02\n", ONE, UNIT),
        ("0,02\n", ONE.replace(".", ","), BOTH),
        ("200\n", wrapped(PAIRS, 6), UNIT),
    ],
    ids=lambda value: repr(value)[:16],
)
def test_a_bare_count_or_step_is_not_a_sample(read, top, body, options):
    suite = read(top + body, **options)
    assert (suite.motions[0].dt, suite.warnings) == (DT, ())
    assert all("was taken for the" in note for note in suite.notes)
    np.testing.assert_allclose(suite.motions[0].acceleration, IN_G * G, atol=1e-7)


@pytest.mark.parametrize("first", [0.02, 0.005, 0.3])
def test_a_first_sample_that_lost_its_zeros_like_the_others_is_a_sample(read, first):
    values = [first, *IN_G[1:]]
    for text in (table("{}", values), table("{:.2f} {}", TIMES + DT, values)):
        np.testing.assert_allclose(read(text, **BOTH).motions[0].acceleration, np.multiply(values, G))


def test_a_unit_is_proposed_only_where_the_user_may_choose_it(read):
    weak = table("{:.2f} {}", TIMES, IN_G * G)
    assert "likely unit is m/s2" in read(weak, units="cm/s2").warnings[0]
    (warning,) = read("units: cm/s2\n" + weak).warnings
    assert "very small" in warning
    assert "likely" not in warning


def test_rounded_times_give_the_mean_step_not_the_first(read):
    times = np.arange(200) / 256
    assert read(table("{:.3f} {}", times, IN_G), **UNIT).motions[0].dt == pytest.approx(1 / 256, rel=1e-3)


def test_a_late_start_is_noted_and_not_padded(read):
    suite = read(table("{:.2f} {}", TIMES + 12, IN_G), **UNIT)
    assert (suite.motions[0].dt, suite.motions[0].samples) == (DT, 200)
    assert "times start at 12" in suite.notes[0]


def test_whole_numbers_between_commas(read):
    (motion,) = read(wrapped(WHOLE, 8, "{},"), dt=DT, units="cm/s2").motions
    np.testing.assert_allclose(motion.acceleration, WHOLE / 100)
