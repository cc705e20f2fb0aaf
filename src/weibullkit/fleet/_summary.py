"""What a fleet's table comes to: the groups that are wearing out, and the shortest lives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import polars as pl

from weibullkit._result import Result
from weibullkit.lifedata import Source

_LISTED = 10


@dataclass(frozen=True, repr=False, eq=False)
class Summary(Result):
    _view: ClassVar[str] = "fleet"
    table: pl.DataFrame
    sources: Sequence[Source]
    confidence: float
    #: The file that holds the table. Without one, JSON carries the table itself.
    out: str | None

    @property
    def keys(self) -> list[str]:
        return self.table.columns[: self.table.columns.index("units")]

    @property
    def wearing_out(self) -> pl.DataFrame:
        """Beta's lower bound is above 1; the clearest first."""
        return self.table.filter(pl.col("beta_lower") > 1).sort("beta_lower", descending=True, maintain_order=True)

    @property
    def shortest(self) -> pl.DataFrame:
        return self.table.drop_nulls("b10").sort("b10", maintain_order=True)

    def tally(self, column: str) -> dict[str, int]:
        return dict(self.table[column].drop_nulls().value_counts().sort(column).iter_rows())

    def rows(self, table: pl.DataFrame, most: int | None = _LISTED) -> list[dict[str, Any]]:
        plain = (pl.String, pl.Boolean)
        others = [
            key
            for key in self.keys
            if not (table[key].dtype.is_integer() or table[key].dtype.is_float() or table[key].dtype in plain)
        ]
        return table[:most].with_columns(pl.col(others).cast(pl.String)).to_dicts()

    def _json(self) -> Mapping[str, Any]:
        return {
            "groups": self.table.height,
            "status": self.tally("status"),
            "bounds": self.tally("bounds"),
            "confidence": self.confidence,
            "wearing_out_groups": self.wearing_out.height,
            "wearing_out": self.rows(self.wearing_out),
            "shortest": self.rows(self.shortest),
            "out": self.out,
            "table": None if self.out else self.rows(self.table, None),
            "sources": self.sources,
            "notes": list(dict.fromkeys(note for source in self.sources for note in source.notes)),
        }
