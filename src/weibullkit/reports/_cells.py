"""How a document's cells and its origin read, whatever the medium."""

from __future__ import annotations

import numbers
from collections.abc import Iterator

from weibullkit._checks import flag
from weibullkit._i18n import Text, _, number, percent, printable
from weibullkit._version import __version__
from weibullkit.reports._document import Cell, Document, Facts, Figure, Section, Table


def shown(cell: Cell) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, Figure):
        return (percent if cell.percent else number)(cell.value, cell.digits)
    if isinstance(cell, int | float | numbers.Real):
        return number(cell)
    return printable(cell)


def numeric_columns(table: Table) -> list[bool]:
    """Which columns hold numbers, and so line up on the right."""
    return [
        any(isinstance(row[column], Figure | numbers.Real) for row in table.rows) for column in range(len(table.header))
    ]


def option_words(option: str, value: object) -> Iterator[str]:
    if option in ("david", "heights") and isinstance(value, list | tuple):
        yield from (flag(option), *map(str, value))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from option_words(option, item)
    elif isinstance(value, bool):
        if value or option in ("header", "check_fit"):
            yield flag(option if value else f"no_{option}")
    elif value is not None:
        yield flag(option)
        yield repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def arguments(document: Document) -> list[str]:
    """The command-line options that give this document."""
    reading = document.source.options.items() if document.source else ()
    return [word for option, value in (*reading, *document.options) for word in option_words(option, value)]


def provenance(document: Document) -> Section:
    """The closing section of a report: what is needed to repeat it."""
    rows: list[tuple[Text, Cell]] = []
    if source := document.source:
        rows.append((_("File"), source.name))
        if source.sha256:
            rows.append(("SHA-256", source.sha256))
    options = " ".join(f'"{word}"' if " " in word else word for word in arguments(document))
    rows += [(_("Options"), options or None), (_("Version"), f"weibullkit {__version__}")]
    return Section(_("To repeat this work"), [Facts(rows)])
