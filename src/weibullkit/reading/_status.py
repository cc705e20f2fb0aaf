"""Which codes of a status column mean a failure."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from weibullkit._i18n import _
from weibullkit._types import Bools
from weibullkit.reading._dates import holds_dates, is_date
from weibullkit.reading._table import Column, Table, cell_at, first, quoted, shown
from weibullkit.reading._words import (
    FAILURE_CODES,
    INTERVAL_CODES,
    NO,
    SUSPENSION_CODES,
    YES,
    fold,
    is_missing,
    senses,
)

_MOST_CODES = 50


def code_of(cell: str) -> str:
    """A cell in the form in which codes are compared: 1.0 is 1, and -1 is not."""
    number = re.fullmatch(r"(-?[0-9]+)(?:[.,]0*)?", cell.strip())
    return number[1] if number else fold(cell) or cell.strip()


def is_word(code: str) -> bool:
    return code in FAILURE_CODES or code in SUSPENSION_CODES


def is_flag(code: str) -> bool:
    return code in YES or code in NO


def _same_flag(code: str) -> str:
    return "1" if code in YES else "0" if code in NO else code


def _side(words: str) -> bool | None:
    """Whether some words speak of failure (True) or of suspension (False)."""
    found = senses(words)
    if ("failure" in found) == ("suspension" in found):
        return None
    return ("failure" in found) != ("negation" in found)


def _legend(title: str) -> dict[str, bool]:
    """Codes that the header explains, as in "status (1 = censored, 0 = failed)" or "(failed = 1)"."""
    code, words = r"\b([0-9]|[A-Za-z]|yes|no|oui|non)\b", r"([^\W\d][^,;/()=:0-9]*)"
    pairs = re.findall(rf"{code} ?(?:=|:|si |if |for |pour ) ?{words}", title)
    pairs = pairs or [pair[::-1] for pair in re.findall(rf"{words}[=:] ?{code}", title)]
    legend = {}
    for key, meaning in pairs:
        yes = _same_flag(fold(meaning))
        side = _side(meaning)
        if yes in ("0", "1") and (named := _side(title.split("(")[0])) is not None:
            side = named == (yes == "1")
        if side is not None:
            legend[_same_flag(code_of(key))] = side
    if len(legend.keys() & {"0", "1"}) == 1 and len(legend) == 1:
        ((key, side),) = legend.items()
        legend["1" if key == "0" else "0"] = not side
    return legend


def _yes_means(title: str, codes: set[str]) -> tuple[bool | None, bool]:
    """Whether 1, yes and true are failures under this header, and whether that is only the custom."""
    undecided = re.search(r"\b(cens|censor|censoring|censorship|censure)\b", fold(title))
    if undecided and "censuré" not in title.lower() and codes & {"0", "1"}:
        return None, False
    side = _side(title)
    if side is None and "status" in senses(title):
        return True, True
    return side, False


@dataclass(frozen=True)
class Status:
    failed: Bools
    #: Rows whose code is not understood; None if there is none.
    unknown: Bools | None
    codes: dict[str, str]


def read_status(
    table: Table, column: Column, given: list[str], *, yes_fails: bool, intervals: bool, lenient: bool
) -> Status:
    """`given` are the user's failure codes; `yes_fails` is the user's word that true means failed."""
    texts, rows = column.cells.distinct
    if given:
        meanings = _as_given(table, column, texts, given, lenient)
    elif holds_dates(column) or "mode" in senses(column.title):
        meanings = _by_presence(table, column, texts)
    else:
        meanings = _by_vocabulary(table, column, texts, yes_fails, intervals)
    unknown = np.array([meaning is None for meaning in meanings])[rows] if None in meanings else None
    if unknown is not None and not lenient:
        _refuse_unknown(table, column, unknown, texts)
    known = {
        text: "failure" if meaning else "suspension"
        for text, meaning in zip(texts, meanings, strict=True)
        if meaning is not None
    }
    failed = np.array([bool(meaning) for meaning in meanings], dtype=bool)[rows]
    return Status(failed, unknown, {} if len(known) > _MOST_CODES or holds_dates(column) else known)


def _by_presence(table: Table, column: Column, texts: list[str]) -> list[bool | None]:
    text = _(
        'A row counts as a failure where column "{name}" gives one, and as a suspension otherwise.',
        name=shown(column.name),
    )
    table.origin.note("status_derived", text)
    dated = holds_dates(column)
    return [
        False
        if is_missing(cell) or code_of(cell) in SUSPENSION_CODES | {"0"}
        else None
        if dated and not is_date(cell)
        else True
        for cell in texts
    ]


def _as_given(
    table: Table, column: Column, texts: list[str], given: list[str], lenient: bool
) -> list[bool | None]:
    codes = [_same_flag(code_of(text)) for text in texts]
    wanted = {_same_flag(code_of(code)) for code in given}
    absent = [code for code in given if _same_flag(code_of(code)) not in codes]
    one_flag = len(codes) == 1 and {*codes, *wanted} <= {"0", "1"}
    if len(absent) == len(given) and not (lenient or one_flag or set(codes) <= SUSPENSION_CODES):
        problem = _(
            '--failed {codes} is not in column "{name}", which holds {found}',
            codes=quoted(absent),
            name=shown(column.name),
            found=quoted(texts),
        )
        table.origin.refuse(problem, "bad_status", "failed")
    others = [text for text, code in zip(texts, codes, strict=True) if code not in wanted]
    surprising = [text for text in others if code_of(text) not in SUSPENSION_CODES]
    if surprising and (len(others) > 1 or code_of(others[0]) in FAILURE_CODES or not others[0]):
        text = _("Not given in --failed, and so read as suspensions: {codes}.", codes=quoted(others))
        table.origin.note("other_codes", text, warning=True)
    # An empty cell is a code of its own only where it is the sole alternative, as with "x" or nothing.
    blank_is_code = (len(others) == 1 and not lenient) or "mode" in senses(column.title)
    return [
        True
        if code in wanted
        else None
        if (is_missing(text) or text[0] == "#") and not blank_is_code
        else False
        for text, code in zip(texts, codes, strict=True)
    ]


def _by_vocabulary(
    table: Table, column: Column, texts: list[str], yes_fails: bool, intervals: bool
) -> list[bool | None]:
    codes = [code_of(text) for text in texts]
    known = dict.fromkeys(FAILURE_CODES | (INTERVAL_CODES if intervals else set()), True)
    known |= dict.fromkeys(SUSPENSION_CODES, False)
    if {"t", "v"} & set(codes) and set(codes) <= {"t", "v", "f", ""}:
        codes = ["0" if code == "f" else code for code in codes]  # T/F and V/F are true and false
    legend = _legend(column.title)
    flags = {code for code in codes if is_flag(code) and _same_flag(code) not in legend}
    if flags:
        side, custom = (
            (True, False) if yes_fails else _yes_means(column.title, flags - {"0"} if "t" in codes else flags)
        )
        if side is None:
            problem = _(
                'column "{name}" holds {codes}, and nothing says which is a failure. Give that code with --failed, '
                "or --status none if every row is a failure",
                name=shown(column.name),
                codes=quoted(texts),
            )
            table.origin.refuse(problem, "ambiguous_status", "failed")
        if custom:
            text = _(
                'In column "{name}", 1, yes or true was read as a failure. If it is the reverse, give --failed.',
                name=shown(column.name),
            )
            table.origin.note("status_assumed", text)
        known |= {"1": side, "0": not side}
    known |= legend
    return [known.get(_same_flag(code)) for code in codes]


def _refuse_unknown(table: Table, column: Column, rows: Bools, texts: list[str]) -> None:
    cell = cell_at(column, rows)
    if not cell:
        problem = _(
            "the status is empty. Fill it in; if only failures are marked, give their mark with --failed"
        )
    else:
        problem = _(
            '"{cell}" is not a known status. The column holds {codes}: give each that is a failure with --failed',
            cell=cell,
            codes=quoted(texts),
        )
    table.refuse(first(rows), column, problem, "bad_status", "failed")
