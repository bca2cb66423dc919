"""Text that goes into a CSV file cannot become a cell of its own."""

import pytest

from rice_dashboard.notation.spreadsheets import comment_line


@pytest.mark.parametrize("mark", [",", ";", '"', "\t", "\n", "\r", "\r\n", "\u2028", '", "'])
def test_a_formula_stays_inside_its_comment(mark):
    assert comment_line(f"swing{mark}=1+1") == "# swing =1+1\n"


def test_a_comment_keeps_its_symbols_and_loses_spare_spaces():
    assert comment_line("  ω₀ = 3 rad/s,  β = 0.6 ") == "# ω₀ = 3 rad/s β = 0.6\n"


def test_a_label_comes_before_the_text():
    assert comment_line("a,b.csv", label="file") == "# file: a b.csv\n"
