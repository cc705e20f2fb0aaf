"""Rows of a table that are not records: blanks, comments, totals, footnotes and repeated headers."""

from __future__ import annotations

import re

import numpy as np

from weibullkit._i18n import _
from weibullkit._types import Bools
from weibullkit.reading._layout import is_status_word, is_value, refuse_second_table
from weibullkit.reading._table import Column, Table, blank_rows, shown
from weibullkit.reading._words import ERROR_CELL, STATISTIC, TOTAL, fold, names_a_role

_FOOT = 30
_EXAMINED = 10_000


def tidy_body(table: Table) -> Table:
    if not table.columns or not table.size:
        return table
    blank = blank_rows((column.cells for column in table.columns), table.size)
    if blank.any() and (len(table.columns) == 1 or not (table.origin.is_text or table.origin.sheet)):
        # Here a blank row may be a missing value and not just spacing.
        filled = np.flatnonzero(~blank)
        inner = slice(filled[0], filled[-1]) if filled.size and table.origin.sha256 else slice(None)
        table.origin.leave_out(table.lines[inner][blank[inner]], _("nothing is written there"))
    table = table.without(blank)
    for find in (_comments, _foot, _subtotals, _repeated_headers):
        if table.size:
            table = table.without(find(table))
    return table


def _holds_values(column: Column) -> bool:
    sample = column.cells.sample
    return 2 * sum(map(is_value, sample)) > len(sample)


def _all_plain(column: Column) -> bool:
    cells = column.cells
    return _holds_values(column) and not (np.isnan(cells.floats) & ~cells.empty).any()


def _comments(table: Table) -> Bools:
    column = table.columns[0]
    rows = np.zeros(table.size, dtype=bool)
    if table.origin.is_text and not _all_plain(column):
        rows = column.cells.starts("#") | column.cells.starts("//")
    if rows.any():
        rows &= ~column.cells.matches(ERROR_CELL)
        labels = column.cells.matches(r"# ?[A-Za-z-]*[0-9]+")
        if len(table.columns) > 1 and labels.sum() > (~rows).sum():
            rows &= ~labels  # units called #1, #2...
    table.origin.leave_out(table.lines[rows], _("a comment"))
    return rows


def _has_status(row: list[str]) -> bool:
    return any(map(is_status_word, row))


def _foot(table: Table) -> Bools:
    """Totals, statistics and remarks under the last record."""
    positions = np.arange(max(table.size - _FOOT, 1), table.size)
    foot = np.zeros(table.size, dtype=bool)
    for position, row in zip(positions[::-1], table.rows(positions)[::-1], strict=True):
        cells = [cell for cell in row if cell]
        apart = table.lines[position] > table.lines[position - 1] + 1
        if _is_summary(table, position, row) or _is_bare_total(table, position, row, apart):
            reason = _('a total or a statistic ("{text}")', text=shown(" ".join(cells)))
        elif len(cells) == 1 and _is_remark(cells[0], apart):
            reason = _('a remark ("{text}")', text=shown(cells[0]))
        else:
            break
        foot[position] = True
        table.origin.leave_out(table.lines[position : position + 1], reason)
    return foot


def _is_remark(cell: str, apart: bool) -> bool:
    words = re.findall(r"[^\W\d_]{2,}", cell)
    return (
        not is_value(cell)
        and not cell[0].isdigit()
        and not re.fullmatch(ERROR_CELL, cell)
        and len(words) > (not apart)
    )


def _is_summary(table: Table, position: int, row: list[str]) -> bool:
    for column, cell in zip(table.columns, row, strict=True):
        if re.fullmatch(f"{TOTAL}|{STATISTIC}", cell) and not _has_status(row):
            # "Moyenne" may be a level and "Total" a customer: then they occur higher up as well.
            higher = column.cells.take(slice(max(position - _EXAMINED, 0), position)).texts()
            return cell not in higher or "" in row or _holds_values(column)
    return False


def _is_bare_total(table: Table, position: int, row: list[str], apart: bool) -> bool:
    """A row without a label, made only of the sum or the mean of the rows above."""
    filled = [column for column, cell in zip(table.columns, row, strict=True) if cell]
    if position < 3 or not all(is_value(cell) for cell in row if cell):
        return False
    sums = means = True
    for column in filled:
        values = column.cells.floats
        total, size = np.nansum(values[:position]), max(np.count_nonzero(~column.cells.empty[:position]), 1)
        sums &= bool(np.isclose(values[position], total, rtol=1e-9, atol=0))
        means &= bool(np.isclose(values[position], total / size, rtol=1e-6, atol=0))
    lacking = any(not column.cells.empty[:position].any() for column in table.columns if column not in filled)
    if sums and not (apart or lacking):
        text = _(
            "The last value ({line}) equals the sum of the others. It was read as a life: remove it if it is a total.",
            line=table.origin.lines(table.lines[position : position + 1]),
        )
        table.origin.note("possible_total", text, warning=True)
    return (sums or means) and (apart or lacking)


def _subtotals(table: Table) -> Bools:
    totals, doubtful = np.zeros((2, table.size), dtype=bool)
    for column in table.columns:
        if _all_plain(column):
            continue
        positions = np.flatnonzero(column.cells.matches(TOTAL))[:_EXAMINED]
        for position, row in zip(positions, table.rows(positions), strict=True):
            if not _has_status(row):
                sure = (
                    "" in row
                    or _holds_values(column)
                    or re.match("(?i)sub|sous", column.cells.text(position))
                )
                (totals if sure else doubtful)[position] = True
    table.origin.leave_out(table.lines[totals], _("a subtotal"))
    if doubtful.any():
        text = _(
            "Read as data although labelled as a total: {lines}. Remove any that is one.",
            lines=table.origin.lines(table.lines[doubtful]),
        )
        table.origin.note("possible_total", text, warning=True)
    return totals


def _repeated_headers(table: Table) -> Bools:
    """The header again, as where exports are joined end to end. After a gap or a title it is another table."""
    repeats = np.zeros(table.size, dtype=bool)
    column = next((column for column in table.columns if _holds_values(column)), None)
    if column is None or _all_plain(column):
        return repeats
    titles = [fold(column.title) for column in table.columns]
    positions = np.flatnonzero(column.cells.matches(r"[^0-9].*"))[:_EXAMINED]
    for position, row in zip(positions, table.rows(positions), strict=True):
        if any(map(is_value, row)):
            continue
        follows_data = position and any(map(is_value, table.rows(np.array([position - 1]))[0]))
        joined = follows_data and table.lines[position] == table.lines[position - 1] + 1
        same = list(map(fold, row)) == titles
        if same and joined:
            repeats[position] = True
        elif same or (not joined and position and names_a_role(column.cells.text(position))):
            refuse_second_table(table, position)
    table.origin.leave_out(
        table.lines[repeats], _("the header again. The rows on both sides are pooled"), warning=True
    )
    return repeats
