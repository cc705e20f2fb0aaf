"""The reading options, checked once."""

from __future__ import annotations

import codecs
from dataclasses import dataclass, fields
from typing import Any

from weibullkit._checks import choice
from weibullkit._i18n import _
from weibullkit.errors import InputError

#: A column's name, its number counted from 1, or "none".
ColumnRef = str | int | None
ROLES = ("time", "status", "count", "entry", "mode", "lower", "upper", "start", "end")
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}


def is_off(reference: object) -> bool:
    return isinstance(reference, str) and reference.lower() == "none"


@dataclass(frozen=True)
class Options:
    time: ColumnRef = None
    status: ColumnRef = None
    failed: Any = None
    count: ColumnRef = None
    entry: ColumnRef = None
    mode: ColumnRef = None
    lower: ColumnRef = None
    upper: ColumnRef = None
    start: ColumnRef = None
    end: ColumnRef = None
    as_of: Any = None
    sheet: str | int | None = None
    suspensions: Any = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            choice(self.decimal, ("point", "comma"), "decimal")
        if self.date_order is not None:
            choice(self.date_order, ("dmy", "mdy"), "date_order")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError, TypeError):
                message = _(
                    '--encoding "{value}" is not known. Try utf-8, cp1252, mac-roman or utf-16.',
                    value=str(self.encoding),
                )
                raise InputError(message, option="encoding") from None
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            message = _('--delimiter must be one character, "tab" or "space", not "{value}".', value=self.delimiter)
            raise InputError(message, option="delimiter")

    @property
    def separator(self) -> str | None:
        return None if self.delimiter is None else _DELIMITERS.get(self.delimiter, str(self.delimiter))

    @property
    def names_columns(self) -> bool:
        return any(getattr(self, role) is not None and not is_off(getattr(self, role)) for role in ROLES)

    @property
    def failure_codes(self) -> list[str]:
        if self.failed is None:
            return []
        several = hasattr(self.failed, "__iter__") and not isinstance(self.failed, str)
        return [str(code) for code in (self.failed if several else [self.failed])]

    def given(self) -> dict[str, Any]:
        """The options that were set, as JSON values."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        given["failed"] = self.failure_codes or None
        return {name: _plain(value) for name, value in given.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, str | int | float | list):
        return value
    if hasattr(value, "read") or hasattr(value, "columns"):
        name = getattr(value, "name", None)
        return name if isinstance(name, str) else type(value).__name__
    return str(value)
