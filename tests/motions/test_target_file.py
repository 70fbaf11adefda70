"""A target spectrum's file, however it was saved."""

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
        ("T (s),Sa (m/s²)\n0,1\n0.2,2.5\n4,0.2", 'headed "Sa \\(m/s²\\)"'),
        ("T,Sa\ns,cm/s2\n0,1\n0.2,2.5\n4,0.2", "headed"),
        ("Period (s)  Spectral acceleration (m/s2)\n0 1\n0.2 2.5\n4 0.2", "headed"),
        ("Frequency,Sa\n0.5,0.3\n5,1\n30,0.4", "headed"),
        ("0.1,0.02\n1,0.6\n5,1\n50,0.4", "against frequency"),
        ("0,0.4\n200,1\n4000,0.15", "line 2: it gives 1 g at a period of 200 s"),
        ("0,0.4\n0.2,-1\n4,0.15\n5,0.1", "line 2: it gives -1 g"),
        ("0,0.4\n0.2,#REF!\n1,0.6\n4,0.15", 'line 2: "0.2,#REF!" is not a row of numbers'),
        ("0,0.4\n1,0.6\n4,0.15\n0,0.6\n1,0.9\n4,0.2", "line 4: another row has the period 0 s"),
        ("T,Sa design,Sa maximum\n0,0.4,0.6\n1,0.6,0.9", "3 columns of numbers"),
        ("T,Sa (m/s2)\n#N/A,1\n0.2,2.5\n4,0.2", 'line 2: "#N/A,1" is not a row'),
        ("T,Sa\n1,0.6", "fewer than two periods"),
        ("0.4\n0.6", "no two columns"),
        ("", "no two columns"),
    ],
)
def test_what_may_be_another_thing_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=f"site.csv.*{words}"):
        read(tmp_path, text)
