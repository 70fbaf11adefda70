import contextlib
import csv
import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsopensees.errors import InputError
from fsopensees.text import read_table


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "design.csv"

    def read(text):
        path.write_bytes(text.encode())
        return read_table(path, ["name", "c"], ["alpha"])

    return read


@pytest.mark.parametrize(
    "text",
    [
        "name,c\nA,1234.5\nB,0\n",
        "name;c\nA;1234,5\nB;0",
        "name\tc\nA\t1.234,5\nB\t0\n",
        "sep=;\nNAME;C\nA;1 234,5\nB;0\n",
        'Dampers, final\n\n"Name", "c (kN·s/m)"\n"A", "1,234.5"\n,\n\nB,0\n',
        ",c,note,name,\n,1.2345D+03,x,A,\n,0,,B,\n",
        "# name,c\n# as built\nA,1234.5\nB,0\n",
        'name,"c\n[kN s/m]"\nA,1234.5\nB,0\n',
        "name,c\n,[kN s/m]\nA,1234.5\nname,c\nB,0\n",
    ],
)
def test_forms_of_one_table(table, text):
    assert [(row.text("name"), row.number("c")) for row in table(text)] == [("A", 1234.5), ("B", 0)]


def test_lines_units_and_absent_columns(table):
    first, second = table('title\nname,c (kN·(s/m)^0.5),Note\n"A",1,"two\nlines"\n\nB,2\n')
    assert (first.line, second.line) == (3, 6)
    assert (first.unit("c"), first.unit("name"), first.text("alpha")) == ("kN·(s/m)^0.5", "", "")
    assert first.columns == ("name", "c", "note")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("name,c\nA,32.585\n", 32.585),
        ("name;c\nA;32.585\nB;1,5\n", 32585),
        ("name;c\nA;32.585\nB;1.5\n", 32.585),
        ("name;c;alpha\nA;1,234;0,5\n", 1.234),
        ('name,c\nA,"1,234"\nB,2.5\n', 1234),
        ("name;c\nA;0,125\n", 0.125),
    ],
)
def test_other_numbers_settle_an_ambiguous_one(table, text, value):
    assert table(text)[0].number("c") == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name;c\nA;32.585\nB;100\n", 'line 2: c is "32.585", which may mean 32.585 or 32585'),
        ('name,c\nA,"1,234"\n', "may mean 1.234 or 1234"),
        ("name;c\n1.1;32.585\n", "may mean"),
        ("name;c\nA;1,234\nB;1,5\nC;2.5\n", "may mean"),
        ("name,c\nA,12,5\n", "line 2: more cells"),
        ("name,c\nA,nan\n", 'line 2: c is "nan"'),
        ("name,c\nA,1e999\n", 'line 2: c is "1e999"'),
        ("name,c\nA,1_0\n", 'line 2: c is "1_0"'),
        ("name,c\nA\n", "line 2: c is empty"),
        ("name,cost\nA,1\n", 'no column "c"'),
        ("name,c,C\nA,1,2\n", 'two columns are called "c"'),
        ('name,c,note\nA,1,"open\nB,2,\n', "never closed"),
    ],
)
def test_refusals(table, text, cause):
    with pytest.raises(InputError, match=f"design.csv.*{cause}"):
        [row.number("c") for row in table(text)]


NAMES = st.sampled_from(['Süd "3"', "=1+1", "a;b", "a,b", "007", "#4", "# 5", "(6)", "東"])


@given(
    st.lists(st.tuples(NAMES, st.floats(0, 1e9)), min_size=1), st.sampled_from(",;\t"), st.sampled_from(".,")
)
def test_what_a_spreadsheet_writes_is_read_back(table, rows, delimiter, mark):
    text = io.StringIO()
    cells = [(name, f"{c:.4f}".replace(".", mark)) for name, c in rows]
    csv.writer(text, delimiter=delimiter).writerows([("name", "c"), *cells])
    found = [(row.text("name"), row.number("c")) for row in table(text.getvalue())]
    assert found == [(name, round(c, 4)) for name, c in rows]


@given(st.text('01.,;"e- \t\nA(', max_size=40), st.sampled_from(",;"))
def test_any_body_gives_numbers_or_an_input_error(table, body, delimiter):
    with contextlib.suppress(InputError):
        assert all(math.isfinite(row.number("c")) for row in table(f"name{delimiter}c\n{body}"))
