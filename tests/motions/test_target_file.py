"""A target spectrum's file, however it was saved."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsopensees.errors import InputError
from fsopensees.motions.target_file import read_target

ROWS = [(0.0, 0.4), (0.125, 1.0), (0.6, 1.0), (1.0, 0.6), (4.0, 0.15)]


def read(folder, text, encoding="utf-8"):
    (path := folder / "site.csv").write_bytes(text.encode(encoding))
    found = read_target(path)
    return list(zip(found.periods.tolist(), found.accelerations.tolist(), strict=True))


@given(
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,", "|."]),
    above=st.sampled_from(
        ["", "T/Sa", "Period (s)/Sa (g)", "Site class D, 5%\n\nT/Sa\n[s]/[g]", "# T [s]/PSA [g]"]
    ),
    digits=st.sampled_from(["g", ".3f", ".4E"]),
    rows=st.permutations(ROWS[1:3]).map(lambda middle: [ROWS[0], *middle, *ROWS[3:]]) | st.just(ROWS[::-1]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_it_is_read_however_a_spreadsheet_saved_it(
    tmp_path_factory, marks, above, digits, rows, end, encoding
):
    delimiter, mark = marks
    lines = [delimiter.join(f"{value:{digits}}".replace(".", mark) for value in row) for row in rows]
    text = "\n".join([above.replace("/", delimiter), *lines, delimiter, "From the site's report"])
    assert read(tmp_path_factory.getbasetemp(), text.replace("\n", end), encoding) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        'T,Sa\n"0,0","0,4"\n"0,125",1\n"0,6",1\n1,"0,6"\n4,"0,15"',
        "Natural period  Spectral acceleration\n0s 0.4g\n0.125s 1g\n0.6s 1g\n1s 0.6g\n4s 0.15g",
        "Sa (g),Period (s)\n0.4,0\n1,0.125\n1,0.6\n0.6,1\n0.15,4",
        ",period,sa\n0,0,0.4\n1,0.125,1\n2,0.6,1\n3,1,0.6\n4,4,0.15",
        ",SDS,1.0,SD1,0.6\n,T,Sa,,\n,PGA,0.4,Soil,D\n,0.125,1,TL,8\n,0.6,0.999\n,0.6,1\n,1,0.6\n,4,0.15",
        "T (s),Sd (m),Sa (g)\n0,0,0.4\n0.125,0.004,1\n0.6,0.09,1\n1,0.15,0.6\n4,0.6,0.15",
    ],
)
def test_other_layouts(tmp_path, text):
    assert read(tmp_path, text) == ROWS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.4,0\n1,0.125\n1,0.6\n0.6,1\n0.15,4", "columns look swapped"),
        ("0.5,0.05\n1,0.2\n0.6,1\n0.15,4", "columns look swapped"),
        ("0,3.9\n0.2,9.8\n4,1.5", "reach 9.8, so they are not in g"),
        ("T,Sa\ns,cm/s2\n0,1\n0.2,2.5\n4,0.2", "reach 2.5, so they are not in cm/s2"),
        ("0.1,0.02\n1,0.6\n5,1\n50,0.4", "against frequency"),
        ("0,0.4\n200,1\n4000,0.15", "line 2: it gives 1 g at a period of 200 s"),
        ("0,0.4\n0.2,-1\n4,0.15\n5,0.1", "line 2: it gives -1 g"),
        ("0,0.4\n0.2,#REF!\n1,0.6\n4,0.15", 'line 2: "0.2,#REF!" is not a row of numbers'),
        ("0,0.4\n1,0.6\n4,0.15\n0,0.6\n1,0.9\n4,0.2", "line 4: another row has the period 0 s"),
        ("T,Sa design,Sa maximum\n0,0.4,0.6\n1,0.6,0.9", "which is the target"),
        ("T,Sa (m/s2)\n#N/A,1\n0.2,2.5\n4,0.2", 'line 2: "#N/A,1" is not a row'),
        ("T,Sa\n1,0.6", "fewer than two periods"),
        ("0.4\n0.6", "no two columns"),
        ("", "no two columns"),
    ],
)
def test_what_may_be_another_thing_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=f"site.csv.*{words}"):
        read(tmp_path, text)


PERIODS = np.array([0.05, 0.1, 0.6, 0.8, 1, 2, 4])
WEAK = np.array([0.14, 0.2, 0.2, 0.15, 0.12, 0.06, 0.03])  # so weak that in m/s² it could pass for g


@pytest.fixture
def target(tmp_path):
    def save_and_read(above, *columns, below="", row="{}"):
        lines = (",".join(map(str, cells)) for cells in zip(*(columns or (PERIODS, WEAK)), strict=True))
        text = "\n".join([above, *map(row.format, lines), below])
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return read_target(tmp_path / "site.csv")

    return save_and_read


def warnings_of(found):
    """Which must be the weak spectrum."""
    assert found.periods == pytest.approx(PERIODS) and found.accelerations == pytest.approx(WEAK)
    return "\n".join(found.warnings)


@pytest.mark.parametrize(
    ("headings", "per_g"),
    [
        ("Sa (g)|Sa_g|Sa/g|Sd(T) [g]|Frequent (g)|Sa (g, 5%)|Sa_M (g)|Sa (g = 9.81 m/s2)|Sa 1/100 (g)", 1),
        ("Sa_m/s2|Sa_ms2|Se [m s⁻²]|Sa (m/s/s)|a, м/с²|Sa_mps2|Sa_m_s2|Sa (m/sec**2)|Sa 475 m/s2", 9.80665),
        ("Sa in metres per second squared|Sa (m·s^-2)|Sa (m/s2) 2475|Sa (m/seg2)|加速度（m/s²）", 9.80665),
        ("Sa_5%_g|CMS 2 (g)", 1),
        ("Sa (m / s ^ 2)|Sa (N/kg)|Sa·g (m/s²)", 9.80665),
        ("Sa (cm/s²)|Sa_gal|Sa_cms2", 980.665),
        ("Sa (%g)|Sa in percent of g|Sa [%]|Sa (g/100)", 100),
        ("Sa (in/s^2)|Sa in in/s2", 9.80665 / 0.0254),
        ("Sa (ft/s2)", 9.80665 / 0.3048),
        ("Sa (mg)", 1000),
    ],
)
def test_a_unit_in_the_heading_is_converted(target, headings, per_g):
    for heading in headings.split("|"):
        assert not warnings_of(target(f'T,"{heading}"', PERIODS, per_g * WEAK)), heading


@pytest.mark.parametrize(
    ("headings", "axis", "assumed"),
    [
        ("Période|T_s|Tn [sec]|周期(s)|Natural period T|Period in seconds|sec", PERIODS, ""),
        ("T (ms)", 1000 * PERIODS, ""),
        ("f_Hz|F (cps)|Frequenz [1/s]|Hz|f = 1/T (Hz)", 1 / PERIODS, ""),
        ("f|Fréquence|Frecuencia|频率", 1 / PERIODS, "taken as frequencies in Hz"),
        ("omega (rad/s)|w_rad_s", 2 * math.pi / PERIODS, ""),
        ("ω|Circular frequency", 2 * math.pi / PERIODS, "taken as frequencies in rad/s"),
        ("x|Dönem|T/Ts", PERIODS, "taken as periods in s"),
    ],
)
def test_the_axis_is_understood_or_what_was_assumed_is_said(target, headings, axis, assumed):
    for heading in headings.split("|"):
        said = warnings_of(target(f"{heading},Sa (g)", axis, WEAK))
        assert assumed in said if assumed else not said, heading


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("", "first column was taken as periods in s, and its second column was taken as accelerations in g"),
        ("T,Sa", '"Sa" was taken as accelerations in g'),
        ("T,Ivme (birim)", "taken as accelerations in g"),
        ("ag = 1.2 m/s2; Vs30 = 360 m/s\nT,Se", "taken as accelerations in g"),
        ("PGA (m/s2),1.2\nT,Se", "taken as accelerations in g"),
        ("Converted from m/s2\nT,Sa (g)", "speaks of m/s2, and the spectrum was read in g"),
        ("Vertical spectrum\nT,Sa (g)", "speaks of a vertical spectrum"),
        ("T,Sa (g) 2% damping", "speaks of 2% damping"),
        ("Values x 10\nT,Sa (g)", "speaks of a factor"),
    ],
)
def test_what_is_doubtful_is_read_with_a_warning(target, above, words):
    assert words in warnings_of(target(above))


@pytest.mark.parametrize(
    "text",
    [
        {"above": "Accelerations in m/s²\nT,Sa"},
        {"above": "Spectrum in m/s2, site 3"},
        {"above": "ag = 1.2 m/s2\nT,Se"},
        {"above": "T,Sa", "below": "Unit: m/s^2"},
        {"above": "T,Sa,unit", "row": "{},m/s2"},
        {"above": "T,Sa_5_m/s2"},
        {"above": "T,Sa (μ/δευτ²)"},
        {"above": "T,Sa (0.1 g)"},
        {"above": "T,Sa (g x 10)"},
        {"above": "T,Sa/PGA"},
        {"above": "T,Sa*g"},
        {"above": "T,Sa (g),unit", "row": "{},m/s2"},
        {"above": "T,Sv"},
        {"above": "T,S (m/s)"},
        {"above": "T,Sd (m)"},
        {"above": "Displacement spectrum"},
        {"above": "T (Hz),Sa (g)"},
        {"above": "Against frequency"},
        {"above": "x,Sa (g),unit", "row": "{},Hz"},
    ],
)
def test_a_sign_of_another_unit_is_never_passed_over(target, text):
    with pytest.raises(InputError, match=r"head the columns|give the spectrum of pseudo|contradicts"):
        target(text["above"], PERIODS, 9.81 * WEAK, below=text.get("below", ""), row=text.get("row", "{}"))


def code_spectrum(periods, corner):
    """The shape that most codes share."""
    return np.minimum.reduce(
        [0.4 + 3 * periods / corner, 1 + 0 * periods, corner / periods, 4 * corner / periods**2]
    )


@pytest.mark.parametrize("corner", [0.3, 0.6, 1.0])
@pytest.mark.parametrize(("shortest", "longest"), [(0.01, 10), (0.05, 4), (0.1, 4), (0.1, 2)])
def test_without_headings_the_shape_tells_what_it_is(target, corner, shortest, longest):
    periods = np.geomspace(shortest, longest, 30)
    sa = 0.5 * code_spectrum(periods, corner)
    assert len(target("", periods, sa).warnings) == 1
    sv = sa * 9.81 * periods / (2 * math.pi)
    for axis, values in [(1 / periods, sa), (periods, sv), (periods, sv * periods / (2 * math.pi))]:
        with pytest.raises(InputError, match="like a spectrum of displacement or velocity, or one against"):
            target("", axis, values)


def test_a_lake_bed_s_spectrum_is_read(target):
    assert not target("T,Sa (g)", [0, 0.85, 4.2, 6], [0.1, 0.3, 0.3, 0.15]).warnings
    assert "higher at 3 s" in target("T,Sa (g)", [0.1, 0.85, 3], [0.13, 0.45, 0.45]).warnings[0]


def test_among_several_spectra_the_user_marks_the_target(target):
    for headings in ("T,Design,MCE (g)", "T,Design (g),MCE (g)", "T,Design,Sa MCE (g)"):
        with pytest.raises(InputError, match=r'which is the target, of "Design.*Put the word "target"'):
            target(headings, PERIODS, WEAK, 1.5 * WEAK)
    assert not warnings_of(target("T,Design target (g),MCE (g)", PERIODS, WEAK, 1.5 * WEAK))
    assert 'and not "Ch"' in warnings_of(target("T,Ch,Sa (g)", PERIODS, 9 * WEAK, WEAK))
    assert not warnings_of(target("f (Hz),T (s),zeta,MCE (g)", 1 / PERIODS, PERIODS, [5] * 7, WEAK))
