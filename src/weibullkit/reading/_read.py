"""Files in the plain layouts."""

from __future__ import annotations

import csv
import hashlib
from pathlib import Path
from typing import Any

from weibullkit._i18n import _
from weibullkit.errors import InputError
from weibullkit.lifedata import LifeData, Source


def read(
    source: Any,
    *,
    time: Any = None,
    status: Any = None,
    failed: Any = None,
    count: Any = None,
    entry: Any = None,
    mode: Any = None,
    lower: Any = None,
    upper: Any = None,
    start: Any = None,
    end: Any = None,
    as_of: Any = None,
    sheet: Any = None,
    suspensions: Any = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
) -> LifeData:
    """Read lives from a file."""
    name = str(getattr(source, "name", "data") if hasattr(source, "read") else source)
    try:
        raw = source.read() if hasattr(source, "read") else Path(source).read_bytes()
    except OSError as error:
        raise InputError(_("Cannot read {path}: {reason}.", path=name, reason=error.strerror)) from None
    raw = raw.encode() if isinstance(raw, str) else raw
    names, *rows = csv.reader(raw.decode("utf-8-sig").splitlines())
    cells = {key: [row[index] for row in rows] for index, key in enumerate(names)}
    columns = {role: role for role in ("status", "count", "entry", "mode", "lower", "upper") if role in cells}
    extras: dict[str, Any] = {role: cells.get(role) for role in ("count", "entry", "mode")}
    if "lower" in cells:
        data = LifeData.from_intervals(cells["lower"], [cell or None for cell in cells["upper"]], **extras)
    else:
        columns["time"] = time or names[0]
        flags = [{"F": True, "S": False}[code] for code in cells["status"]] if "status" in cells else None
        data = LifeData.from_times(cells[columns["time"]], flags, **extras)
    return data._with(
        source=Source(name, hashlib.sha256(raw).hexdigest(), columns=columns, rows_used=len(rows))
    )
