"""Random life data, written in a random dialect, come back unchanged."""

import csv
import io
from contextlib import suppress
from datetime import date, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from reading.uploads import read, upload, workbook

import weibullkit as wk

one_of = st.sampled_from
#: Hundredths of an hour, whether the unit failed, and how many units the row stands for.
LIVES = st.lists(st.tuples(st.integers(1, 10**9), st.booleans(), st.integers(1, 500)), min_size=2, max_size=25)
TIME_NAMES = one_of(["time", "Life (h)", "DUREE", "Durée de vie", "TBF", "km", "Nombre de cycles", "age_days"])
STATUSES = one_of(
    [
        ("status", "F", "S"),
        ("Censor", "F", "C"),
        ("État", "Défaillance", "Suspendu"),
        ("Etat", "D", "S"),
        ("failed", "TRUE", "FALSE"),
        ("Panne", "oui", "non"),
        ("event", "1", "0"),
        ("censored", "0", "1"),
    ]
)
DIALECTS = st.fixed_dictionaries(
    {
        "delimiter": one_of(",;\t|"),
        "quoting": one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "lineterminator": one_of(["\n", "\r\n", "\r"]),
    }
)
ENCODINGS = one_of(["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac-roman"])
#: The thousands separator and the decimal mark.
MARKS = one_of([("", "."), (",", "."), ("'", "."), ("", ","), (" ", ","), ("\u00a0", ","), (".", ",")])
TITLES = one_of([[], [["Étude des pompes"]], [["Fleet 7, March"], []], [["# exported 2024-03-01"]]])


def written(hundredths, marks):
    return f"{hundredths / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})


def as_text(rows, dialect, encoding):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def assert_same(data, lives):
    assert list(zip(data.lower, data.failed, data.count, strict=True)) == [(t / 100, f, n) for t, f, n in lives]


@settings(max_examples=300)
@given(LIVES, TIME_NAMES, STATUSES, DIALECTS, ENCODINGS, MARKS, TITLES, st.permutations(range(5)), st.booleans())
def test_tables(lives, name, status, dialect, encoding, marks, title, order, total):
    rows = [["N°", name, status[0], "Qty", "Remarque"]]
    for number, (time, failed, count) in enumerate(lives, 1):
        rows.append([number, written(time, marks), status[2 - failed], count, ["", "vu, à revoir"][number % 2]])
    if total:
        rows.append(["Total", written(sum(life[0] for life in lives), marks), "", "", ""])
    rows = [[row[column] for column in order] for row in rows]
    assert_same(read(as_text(title + rows, dialect, encoding)), lives)


@given(LIVES, one_of([[], [["TBF"]]]), MARKS, one_of("+*"), ENCODINGS)
def test_one_column_with_marks(lives, header, marks, mark, encoding):
    lives = [(time, failed, 1) for time, failed, _count in [*lives, (12345, False, 1)]]
    rows = header + [[written(time, marks) + mark * (not failed)] for time, failed, _count in lives]
    assert_same(read(as_text(rows, {"delimiter": ";"}, encoding)), lives)


@settings(max_examples=20)
@given(LIVES, one_of(["xlsx", "xls", "ods"]), TIME_NAMES, STATUSES, st.integers(0, 3), st.booleans())
def test_workbooks(lives, kind, name, status, offset, as_typed):
    rows = [[written(t, (" ", ",")) if as_typed else t / 100, status[2 - f], n] for t, f, n in lives]
    rows = [[]] * offset + [[None] * offset + row for row in [[name, status[0], "Effectif"], *rows]]
    assert_same(read(workbook(kind, Notes=[["Voir la suite"]], Data=rows)), lives)


@given(LIVES, DIALECTS, MARKS, one_of(["", "*", "inf"]))
def test_intervals(lives, dialect, marks, open_end):
    rows = [[written(t, marks), written(2 * t, marks) if f else open_end, n] for t, f, n in lives]
    data = read(as_text([["lower", "upper", "count"], *rows], dialect, "utf-8"))
    assert_same(data, lives)
    np.testing.assert_array_equal(data.upper, [t / 50 if f else np.inf for t, f, _n in lives])


@given(
    st.lists(st.tuples(st.integers(1, 4000), st.integers(0, 2000), st.booleans()), max_size=15),
    one_of(["%d/%m/%Y", "%m/%d/%Y", "%Y-%m-%d", "%d.%m.%y", "%d-%b-%Y", "%B %d, %Y", "%d/%m/%Y %H:%M"]),
    DIALECTS,
)
def test_dates(units, form, dialect):
    today, units = date(2025, 6, 30), [*units, (7, 0, True)]  # the last one settles the order
    rows = [["Mise en service", "Date de panne"]]
    for life, ago, failed in units:
        end = today - timedelta(ago * failed)
        rows.append([(end - timedelta(life)).strftime(form), end.strftime(form) * failed])
    data = read(as_text(rows, dialect, "utf-8"), as_of=today)
    assert_same(data, [(100 * life, failed, 1) for life, _ago, failed in units])


PIECES = one_of(
    [
        *'\n\n\n,,,;\t "#+*-:.01',
        *"410 690,5 1,250 12:30 F S NA inf Total time status count lower upper failures suspensions".split(),  # noqa: SIM905
        *["date", "installed", "shipped", "01/02/2024", "2024-03-15", "mode", "entry", "(h)", "Mean", "1e999"],
    ]
)


@settings(max_examples=400)
@given(st.lists(PIECES, max_size=30).map("".join), one_of([wk.read, wk.read_nevada]))
def test_any_text_gives_lives_or_an_input_error(text, reader):
    with suppress(wk.InputError):
        data = reader(upload(text))
        assert data.source.rows_used > 0 and np.isfinite(data.lower).all()
