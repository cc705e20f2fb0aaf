"""Files long enough for Polars to split them, with the oddity far from the top."""

import numpy as np
import pytest
from reading.uploads import read, refusal

ROWS = 40_000
TIMES = np.arange(1, ROWS + 1) * 1.25


def long_file(odd_row=None, head="time,status,note¶", foot=""):
    """The odd row takes the place of the 30,000th, which is 37500.0,F."""
    rows = [f"{time},{'FS'[row % 3 == 0]},ok{row % 99}" for row, time in enumerate(TIMES.tolist())]
    rows[29_999] = odd_row or rows[29_999]
    return head + "¶".join(rows) + "¶" + foot


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"head": "Fleet¶¶# export¶time,status,note¶", "foot": "¶Total,,¶"},
        {"odd_row": " 37500.0 , f ,"},
        {"odd_row": "37500.0,F"},
        {"odd_row": "¶# moved, to, bench, 2¶¶37500.0,F,"},
        {"odd_row": '"37,500.0",F,"two¶lines"'},
        {"odd_row": '37500.0,F,2" valve'},
        {"odd_row": '37500.0, "F",'},
        {"odd_row": "３７５００,F,"},
        {"odd_row": "time,status,note¶37500.0,F,"},
    ],
    ids=str,
)
def test_every_row_is_read(changes):
    data = read(long_file(**changes))
    np.testing.assert_array_equal(data.lower, TIMES)
    np.testing.assert_array_equal(data.failed, np.arange(ROWS) % 3 != 0)


@pytest.mark.parametrize(
    ("odd_row", "words"),
    [
        ("375OO,F,", 'line 30001, column "time": "375OO"'),
        ("NaN,F,", 'line 30001, column "time": "NaN"'),
        ("37500,X,", 'line 30001, column "status": "X"'),
        ("37500,,", 'line 30001, column "status"'),
        ("37500,5,F,", "line 30001"),
        ('1,F,"a¶b"¶¶-5,F,', 'line 30004, column "time"'),
        ('1,F,"a¶2,F,b¶3,F,c"', "line 30001: a quotation mark"),
    ],
)
def test_a_fault_is_located(odd_row, words):
    assert words in str(refusal(long_file(odd_row)))


def test_inch_marks_do_not_join_rows():
    data = read(long_file('37500,F,2" valve¶7,F,3" valve'))
    assert (data.units, data.lower[30_000]) == (ROWS + 1, 7)


def test_french_style():
    rows = (f"{time:,.2f};Défaillance".replace(",", "\u00a0").replace(".", ",") for time in TIMES)
    data = read("\r\n".join(["Durée;État", *rows]).encode("cp1252"))
    np.testing.assert_array_equal(data.lower, TIMES)


def test_one_late_cell_decides_the_order_of_dates():
    content = "start,failure¶" + "01/02/2024,01/03/2024¶" * 30_000 + "01/02/2024,01/13/2024"
    assert set(read(content).lower) == {1, 11}


def test_a_long_log_of_instants():
    instants = np.datetime64("2020-01-01T00:00") + np.arange(2000).cumsum() * np.timedelta64(9, "m")
    data = read("failure date¶" + "¶".join(map(str, instants)))
    np.testing.assert_allclose(data.lower, np.arange(1, 2000) / 160)


def test_a_long_line_of_times():
    np.testing.assert_array_equal(read(", ".join(map(str, TIMES.tolist()))).lower, TIMES)
