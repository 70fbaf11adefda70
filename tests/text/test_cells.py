import pytest

from fsopensees.text import SPACES, split_headings, split_line


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", SPACES])
def test_quotes_hold_a_cell_together(delimiter):
    assert split_line(f'a{delimiter} "b{delimiter}c"{delimiter}d ', delimiter) == ["a", f"b{delimiter}c", "d"]


def test_only_spaces_run_together():
    assert split_line("a,,b", ",") == ["a", "", "b"]
    assert split_line("  a \t b", SPACES) == ["a", "b"]


def test_a_heading_keeps_its_unit():
    assert split_headings("T (s)  Sa [m / s2]", SPACES) == ["T (s)", "Sa [m / s2]"]
    assert split_headings("T (s),Sa (g,5%)", ",") == ["T (s)", "Sa (g,5%)"]
    assert split_headings("T (s,Sa (g)", ",") == ["T (s", "Sa (g)"]
