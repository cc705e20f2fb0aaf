"""What a fleet run was asked for, and the columns of its table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from weibullkit.inference._estimate import Level

#: Up to so many groups, the default bounds are the single fit's; past it, Fisher's.
AUTO_UP_TO = 5000
FIGURES = tuple(name + end for name in ("beta", "eta", "b10") for end in ("", "_lower", "_upper"))
COLUMNS = ("units", "failures", *FIGURES, "bounds", "status")
KINDS = ("exact", "matched", "likelihood", "fisher")
STATUSES = (
    "ok",
    "no_failures",
    "no_spread",
    "no_maximum",
    "all_left_censored",
    "no_exposure",
    "out_of_range",
    "no_data",
    "bad_time",
    "failure_at_zero",
    "bad_status",
    "bad_count",
    "entry_after_exit",
    "reversed_interval",
    "bad_beta",
    "no_estimate",
)
#: Told the share of the work that is done.
Progress: TypeAlias = Callable[[float], object]


@dataclass(frozen=True)
class Request:
    #: "auto", "likelihood" or "fisher"; None to choose by the number of groups.
    bounds: str | None
    confidence: float
    #: None for two, or the lower one where nothing has failed.
    sides: str | None
    #: A known beta for all groups. Rows may instead carry their group's, as `_beta`.
    beta: float | None

    def level(self, *, failures: bool = True) -> Level:
        return Level(self.confidence, self.sides or ("two" if failures else "lower"))
