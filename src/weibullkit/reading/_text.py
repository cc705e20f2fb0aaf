"""Delimited text: finding its delimiter and splitting it into a grid."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from weibullkit._i18n import _
from weibullkit.reading import _limits
from weibullkit.reading._cells import Cells, ListCells, tidy
from weibullkit.reading._layout import is_value
from weibullkit.reading._numbers import is_number
from weibullkit.reading._options import ROLES, Options
from weibullkit.reading._table import Grid, Origin, shown
from weibullkit.reading._words import names_a_role, senses

#: Up to this many bytes, the csv module has finished before Polars has loaded.
SMALL = 400_000
_HEAD = 200
_BLOCK = 100_000
#: The delimiter of a file with one column: a character that text does not hold.
_NONE = "\x1f"
_END = "\x1e"
_WORD = re.compile(r'"([^"]*)"|([^ \t]+(?: [(\[][^)\]]*[)\]]| [+*](?= |$))?)')

_Row = tuple[int, list[str]]


def text_grid(data: bytes, origin: Origin, options: Options) -> Grid:
    origin.is_text = True
    hint = re.match(rb'(?i)"?sep=([^\r\n])"?[,;]*\r?\n', data)
    if hint:
        data = b"\n" + data[hint.end() :]
    sample = [line for line in map(_sample_line, data[: 1 << 18].decode(errors="ignore").split("\n")) if line]
    sample = ([line for line in sample if not line.startswith(("# ", "//"))] or sample)[:_HEAD]
    delimiter = options.separator or (hint[1].decode() if hint else _find_delimiter(sample, origin, options))
    origin.delimiter = None if delimiter == _NONE else delimiter
    if len(data) > _limits.ROWS:
        _limits.check_rows(data.count(b"\n"), origin.name)
    if len(sample) == 1 and delimiter != _NONE and not options.header:
        line = _one_line(data, origin, delimiter)
        if line is not None:
            return line
    rows = _rows(data, origin, delimiter)
    return (
        _small_grid(list(rows), origin) if len(data) <= SMALL else _large_grid(data, rows, origin, delimiter)
    )


def _sample_line(line: str) -> str:
    return line[:20_000].rstrip("\r") if line.strip() else ""


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [tidy(inside or bare) for inside, bare in _WORD.findall(line.strip())]
    if delimiter in ("  ", ", "):
        return [tidy(cell) for cell in re.split(f"{delimiter} *", line.strip())]
    return [tidy(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _find_delimiter(lines: list[str], origin: Origin, options: Options) -> str:
    """The delimiter that sets most values free. A comma or a space may be part of a number, so they come last."""
    data = [line for line in lines if re.search("[0-9]", line)]

    def freed(delimiter: str) -> int:
        rows = [row for row in (_split(line, delimiter) for line in data) if any(map(is_value, row))]
        return len(rows) if any(len(row) > 1 for row in rows) else 0

    scores = {delimiter: freed(delimiter) for delimiter in "\t;|, "}
    best = max("\t;|", key=scores.__getitem__)
    if scores[best] and 2 * scores[best] >= scores[","]:
        return best
    if len(lines) == 1 and len(re.findall("[0-9],[0-9]", lines[0])) and re.search("[0-9], ", lines[0]):
        return ", "
    whole = [line for line in data if is_number(tidy(line).strip('"'), lettered=False)]
    titles = lines[: lines.index(whole[0])] if whole else []
    if whole and 2 * len(whole) >= len([line for line in data if line not in titles]):
        return _for_whole_numbers(whole, titles[-1] if titles else "", origin, options)
    if scores[" "] > scores[","] or (scores[" "] and _commas_are_decimal(data)):
        aligned = len({len(_split(line, "  ")) for line in lines[-len(data) - 1 :]}) == 1 and freed("  ")
        return "  " if aligned else " "
    return next((mark for mark in ",;\t" if scores[mark] or any(mark in line for line in lines)), _NONE)


def _commas_are_decimal(lines: list[str]) -> bool:
    rows = [words for words in (_split(line, " ") for line in lines) if any(map(is_value, words))]
    inside = all(is_number(word) and word[-1] != "," for words in rows for word in words if "," in word)
    return inside and 2 * sum(len(words) > 1 for words in rows) > len(lines)


def _for_whole_numbers(lines: list[str], title: str, origin: Origin, options: Options) -> str:
    """Each line could be one number: "412,5" and "1 250" are one cell or two."""
    if len(_split(title, ",")) > 1 and options.decimal != "comma":
        names = _split(title, ",")
        if all("," in line for line in lines) or all(map(names_a_role, names)):
            return ","
    spaced = [_split(line, " ") for line in lines]
    if all(len(words) == 2 and is_number(words[1]) for words in spaced):
        names = _split(title, " ")
        numbered = len(lines) > 2 and [words[0] for words in spaced] == [
            str(n + 1) for n in range(len(lines))
        ]
        if numbered or (
            len(names) == 2 and all(map(senses, names)) and "time" not in senses(names[0]) & senses(names[1])
        ):
            return " "
        if " " in lines[0].strip():
            text = _(
                '"{cell}" was read as one number. For two columns, give --delimiter space.',
                cell=shown(lines[0]),
            )
            origin.note("one_column", text)
    if (
        title
        or options.decimal == "comma"
        or not all(re.fullmatch("[0-9]+(,[0-9]+)+", line.strip()) for line in lines)
    ):
        return _NONE
    return _for_bare_commas(lines, origin, options)


def _for_bare_commas(lines: list[str], origin: Origin, options: Options) -> str:
    tails = {line.strip().split(",", 1)[1] for line in lines}
    named = options.failed is not None or any(getattr(options, role) is not None for role in ROLES)
    if named or tails == {"0", "1"} or (len(lines) == 1 and lines[0].count(",") > 1):
        return ","
    if all(len(tail) % 4 == 3 for tail in tails) or any(re.match("0[0-9]", tail) for tail in tails):
        return _NONE
    problem = _(
        '"{cell}" could be one number or two columns. Give --decimal comma for the first, --delimiter , for the second',
        cell=shown(lines[0]),
    )
    origin.refuse(problem, "ambiguous_number", "decimal")


def _one_line(data: bytes, origin: Origin, delimiter: str) -> Grid | None:
    """All the times on one line, as one column; None for a single row of a table."""
    rows = [
        row for row in _rows(data, origin, delimiter) if any(row[1]) and not row[1][0].startswith(("#", "//"))
    ]
    if len(rows) != 1:
        return None
    line, cells = rows[0][0], [cell for cell in rows[0][1] if cell]
    if label := re.fullmatch(r"([^0-9:=]+?) *[:=] *([0-9].*)", cells[0]):
        cells[:1] = label.groups()
    if sum(map(is_number, cells[:_HEAD])) < max(2, 0.7 * len(cells[:_HEAD])) and not names_a_role(cells[0]):
        return None
    origin.note("one_line", _("All the times are on one line."))
    return Grid(origin, [ListCells(cells)], np.full(len(cells), line))


def _rows(data: bytes, origin: Origin, delimiter: str) -> Iterator[_Row]:
    """Each row with the line on which it starts."""
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    if " " in delimiter:
        yield from ((number, _split(line, delimiter)) for number, line in enumerate(lines, 1))
        return
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and (
                row[-1].endswith(_END) or (reader.line_num > start + 1 and _swallows_rows(row, delimiter))
            ):
                problem = _("a quotation mark opens here and is not closed. Remove it or close it")
                origin.refuse(problem, "bad_quote", line=start)
            yield start, [tidy(cell) for cell in row]
            start = reader.line_num + 1
    except csv.Error:
        problem = _(
            "a cell is longer than {limit} characters. Look for an unclosed quotation mark",
            limit=_limits.CELL,
        )
        origin.refuse(problem, "too_large", line=start)


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds what looks like whole rows, caught between two stray quotes."""
    inner = [line.split(delimiter) for cell in row for line in cell.split("\n")[1:-1]]
    return any(len(cells) == len(row) and any(map(is_value, cells)) for cells in inner)


def _by_column(rows: list[_Row], origin: Origin) -> list[list[str]]:
    width = max((len(cells) for _line, cells in rows), default=0)
    _limits.check_columns(width, origin.name)
    _limits.check_area(width * len(rows), origin.name)
    return [list(cells) for cells in zip_longest(*(cells for _line, cells in rows), fillvalue="")] or [
        [""] * len(rows)
    ]


def _measure(rows: list[_Row]) -> np.ndarray:
    return np.array([(line, len(cells)) for line, cells in rows], dtype=np.int64).reshape(-1, 2).T


def _small_grid(rows: list[_Row], origin: Origin) -> Grid:
    columns: list[Cells] = [ListCells(cells) for cells in _by_column(rows, origin)]
    return Grid(origin, columns, *_measure(rows))


def _large_grid(data: bytes, rows: Iterator[_Row], origin: Origin, delimiter: str) -> Grid:
    from weibullkit.reading import _series

    head = list(islice(rows, _HEAD + 1))
    if len(head) > _HEAD and " " not in delimiter and delimiter.isascii():
        width = max(len(cells) for _line, cells in head[_HEAD // 2 :])
        body = _series.split_rows(data, delimiter, head[-1][0] - 1, max(width, 1))
        if body is not None:
            lines, widths = _measure(head[:-1])
            columns = _series.stack([_by_column(head[:-1], origin), body[0]])
            return Grid(origin, columns, np.concatenate([lines, body[1]]), widths)
    measures = []

    def blocks(rest: Iterable[_Row]) -> Iterator[list[list[str]]]:
        while block := list(islice(rest, _BLOCK)):
            measures.append(_measure(block))
            yield _by_column(block, origin)

    columns = _series.stack(blocks(chain(head, rows)))
    return Grid(origin, columns, *np.concatenate(measures, axis=1))
