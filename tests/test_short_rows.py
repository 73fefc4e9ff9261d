"""The one test for a number that is cut, in a file's last line or in a short row."""

import pytest

from windsieve.analysis.readers.text.short_rows import is_cut_number

FIXED, VARYING = ["12.25", "11.50", "12.00"], ["355.25", "358.1", "357.75"]


@pytest.mark.parametrize(
    ("cell", "column", "in_last_line", "in_short_row"),
    [
        ("12.2", FIXED, True, True),
        ("1", FIXED, True, True),
        ("12.20", FIXED, False, False),
        ("NaN", FIXED, False, False),
        ("1e-05", FIXED, False, False),
        ("1", FIXED[:2], False, False),
        ("356", VARYING, False, False),
        ("3", VARYING, False, True),  # in a whole row, the wind may just have crossed north
    ],
)
def test_a_cut_number(cell, column, in_last_line, in_short_row):
    assert is_cut_number(cell, column) == in_last_line
    assert is_cut_number(cell, column, in_short_row=True) == in_short_row
