"""From columns with their roles to arrays of lives, for each layout."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weibullkit._checks import finite
from weibullkit._i18n import Text, _
from weibullkit._types import Bools, Floats, Ints
from weibullkit.reading._dates import as_of_day, holds_dates, read_dates
from weibullkit.reading._numbers import Numbers, read_numbers, refuse_cell
from weibullkit.reading._options import Options
from weibullkit.reading._roles import Plan, is_off
from weibullkit.reading._status import Status, code_of, read_status
from weibullkit.reading._table import Column, Table, cell_at, first, shown
from weibullkit.reading._unused import note_unused, several_machines
from weibullkit.reading._words import SUSPENSION_CODES, UNITS, is_missing, senses

_OPEN_END = r"(?i:|\*|[-–—.?]|\+?inf(?:inity|ini|inite)?|\+?∞|n/?a|nan|nat|null|none)"
_ARRAYS = ("time", "failed", "upper", "count", "entry", "mode", "unknown", "second", "since")


@dataclass
class Lives:
    """Arrays of equal length, not yet checked for range. In a lenient reading they may hold NaN."""

    time: Floats
    failed: Bools
    upper: Floats | None = None
    count: Floats | None = None
    entry: Floats | None = None
    mode: NDArray[Any] | None = None
    #: Lives whose status is not understood.
    unknown: Bools | None = None
    #: Lives that come from the column of suspensions.
    second: Bools | None = None
    #: For times between dates, the row of the date at which each begins.
    since: Ints | None = None
    #: The row of the table behind each life; None where they correspond one to one.
    rows: Ints | None = None
    unit: str | None = None
    between_failures: bool = False
    status_codes: dict[str, str] = field(default_factory=dict)
    #: Options that repeat what was decided from the cells.
    decided: dict[str, str] = field(default_factory=dict)

    def take(self, positions: Ints) -> Lives:
        arrays = {name: array[positions] for name in _ARRAYS if (array := getattr(self, name)) is not None}
        return replace(self, rows=positions if self.rows is None else self.rows[positions], **arrays)


def read_lives(
    table: Table, plan: Plan, options: Options, *, groups: Ints | None = None, lenient: bool = False
) -> Lives:
    """`groups` numbers the group of each row, so that dates of different machines are kept apart."""
    return _Reader(table, plan, options, lenient).run(groups)


class _Reader:
    def __init__(self, table: Table, plan: Plan, options: Options, lenient: bool) -> None:
        self.table, self.plan, self.options, self.lenient = table, plan, options, lenient
        self.roles, self.origin = plan.columns, table.origin
        self.decided: dict[str, str] = {}
        self.all_failed = False

    def run(self, groups: Ints | None) -> Lives:
        dated = "start" in self.roles or ("time" in self.roles and holds_dates(self.roles["time"]))
        if "lower" in self.roles:
            lives = self._intervals()
        elif "start" in self.roles:
            lives = self._service()
        elif dated:
            lives = self._history(groups)
        elif "suspensions" in self.roles:
            lives = self._two_columns()
        else:
            lives = self._times()
        if self.options.as_of is not None and not dated:
            self.origin.note(
                "as_of_unused", _("--as-of was not used: the lives are not given by dates."), warning=True
            )
        self._add_extras(lives)
        told = is_off(self.options.status) or self.options.suspensions is not None
        counted = "count" in self.roles or is_off(self.options.count)
        note_unused(self.table, self.plan, all_failed=self.all_failed and not told, counted=counted)
        lives.decided = self.decided
        return lives

    def _refuse(
        self, rows: Bools, column: Column, problem: Text, code: str, option: str | None = None
    ) -> None:
        if rows.any() and not self.lenient:
            self.table.refuse(first(rows), column, problem, code, option)

    def _numbers(self, role: str, excused: Bools | None = None, *, marks: bool = False) -> Numbers:
        """A column in which every cell must be a number, but for the rows excused."""
        column = self.roles[role]
        numbers = read_numbers(self.table, column, self.options.decimal, lenient=self.lenient)
        if numbers.decimal:
            self.decided["decimal"] = numbers.decimal
        if numbers.marked is not None and not marks:
            numbers.values = np.where(numbers.marked, np.nan, numbers.values)
        if not self.lenient:
            bad = np.isnan(numbers.values)
            refuse_cell(
                self.table,
                column,
                bad if excused is None else bad & ~excused,
                "bad_count" if role == "count" else "bad_time",
            )
        return numbers

    def _common_unit(self, role: str, one: str | None, other: str | None) -> str | None:
        if one != other and {one, other} <= set(UNITS.values()):
            problem = _(
                'column "{name}" is in {unit} and the other times are in {other}. Give all times in one unit',
                name=shown(self.roles[role].name),
                unit=other,
                other=one,
            )
            self.origin.refuse(problem, "mixed_units")
        return one or other

    def _status(self) -> Status | None:
        if "status" not in self.roles:
            return None
        plan, intervals = self.plan, "lower" in self.roles
        return read_status(
            self.table,
            self.roles["status"],
            plan.failure_codes,
            yes_fails=plan.yes_fails,
            intervals=intervals,
            lenient=self.lenient,
        )

    def _leave_out(self, lives: Lives, rows: Bools, reason: Text, *, warning: bool = True) -> Lives:
        if not rows.any():
            return lives
        self.origin.leave_out(self.table.lines[rows], reason, warning=warning)
        return lives.take(np.flatnonzero(~rows))

    def _times(self) -> Lives:
        column = self.roles["time"]
        # A row without a time is an error if it says anything else about a life; in a log it is just an event.
        absent = np.zeros(self.table.size, dtype=bool)
        if not self.lenient and self.roles.keys() <= {"time", "mode"}:
            absent = column.cells.empty.copy()
            absent[0] |= len(self.table.columns) > 1 and is_missing(column.cells.text(0))
        numbers = self._numbers("time", absent, marks=True)
        lives = Lives(numbers.values, np.ones(self.table.size, dtype=bool), unit=numbers.unit)
        status = self._status()
        if status is not None:
            lives.failed, lives.unknown, lives.status_codes = status.failed, status.unknown, status.codes
        if numbers.marked is not None:
            clash = numbers.marked & lives.failed & (status is not None)
            problem = _(
                '"{cell}" is marked as a suspension, but its status is a failure', cell=cell_at(column, clash)
            )
            self._refuse(clash, column, problem, "bad_status")
            lives.unknown = clash if lives.unknown is None else clash | lives.unknown
            lives.failed = lives.failed & ~numbers.marked
            lives.status_codes |= dict.fromkeys(numbers.marks, "suspension")
        self.all_failed = status is None and numbers.marked is None
        found = senses(column.title)
        lives.between_failures = (
            "between" in found and "count" not in self.roles and not several_machines(self.plan)
        )
        if "cumulative" in found:
            text = _(
                'Column "{name}" looks cumulative, but each value was read as the life of a separate unit.',
                name=shown(column.name),
            )
            self.origin.note("cumulative_times", text, warning=True)
        return self._leave_out(lives, absent, _('no time in column "{name}"', name=shown(column.name)))

    def _two_columns(self) -> Lives:
        """Failures beside suspensions: two lists of times, or two counts for each time."""
        tallied = "count" in self.roles
        roles = ("count" if tallied else "time", "suspensions")
        gaps = [self.roles[role].cells.matches(_OPEN_END) for role in roles]
        failures, suspensions = (
            self._numbers(role, gap, marks=role == "suspensions")
            for role, gap in zip(roles, gaps, strict=True)
        )
        values, kept = np.stack([failures.values, suspensions.values]), ~np.stack(gaps)
        if tallied:
            kept &= values != 0
            rows, second = np.nonzero(kept.T)
            time = self._numbers("time")
            lives = Lives(time.values[rows], second == 0, count=values[second, rows], unit=time.unit)
        else:
            second, rows = np.nonzero(kept)
            lives = Lives(
                values[second, rows],
                second == 0,
                unit=self._common_unit(roles[1], failures.unit, suspensions.unit),
            )
        lives.rows, lives.second = rows, second == 1
        self.origin.leave_out(self.table.lines[~kept.any(axis=0)], _("neither a failure nor a suspension"))
        return lives

    def _intervals(self) -> Lives:
        low, high = self.roles["lower"], self.roles["upper"]
        no_start, no_end = low.cells.matches(f"{_OPEN_END}|-(?i:inf)"), high.cells.matches(_OPEN_END)
        lower, upper = self._numbers("lower", no_start), self._numbers("upper", no_end)
        self._refuse(
            no_start & no_end, low, _("both ends are open, so the row says nothing. Fill one in"), "bad_time"
        )
        start, end = np.where(no_start & ~no_end, 0.0, lower.values), np.where(no_end, np.inf, upper.values)
        lives = Lives(start, ~no_end, end, unit=self._common_unit("upper", lower.unit, upper.unit))
        status = self._status()
        if status is not None:
            self._refuse(
                status.failed & no_end,
                high,
                _("the status is a failure, but there is no upper end"),
                "bad_status",
            )
            running = ~status.failed & ~no_end & (end >= start)
            lives.time, lives.upper = np.where(running, end, start), np.where(running, np.inf, end)
            lives.failed, lives.status_codes = status.failed, status.codes
            lives.unknown = (status.failed & no_end) | (False if status.unknown is None else status.unknown)
        return lives

    def _days(self, roles: list[str], excused: list[Bools]) -> tuple[list[Floats], float | None]:
        columns = [self.roles[role] for role in roles]
        days, order = read_dates(self.table, columns, self.options.date_order)
        if order:
            self.decided["date_order"] = order
        for column, values, gap in zip(columns, days, excused, strict=True):
            bad = np.isnan(values) & ~gap
            cell = cell_at(column, bad)
            self._refuse(
                bad,
                column,
                _('"{cell}" is not a date', cell=cell) if cell else _("the date is missing"),
                "bad_date",
            )
        return days, None if self.options.as_of is None else as_of_day(self.options.as_of, order)

    def _service(self) -> Lives:
        """From a date or a meter reading at fitting to one at failure."""
        column = self.roles["end"]
        texts, codes = column.cells.distinct
        running = np.array(
            [is_missing(text) or text == "*" or code_of(text) in SUSPENSION_CODES for text in texts],
            dtype=bool,
        )[codes]
        if holds_dates(self.roles["start"]) or holds_dates(column):
            (start, end), as_of = self._days(["start", "end"], [np.zeros_like(running), running])
            unit: str | None = "days"
        else:
            fitted, removed = self._numbers("start"), self._numbers("end", running)
            start, end, unit = (
                fitted.values,
                removed.values,
                self._common_unit("end", fitted.unit, removed.unit),
            )
            as_of = None if self.options.as_of is None else finite(self.options.as_of, "as_of")
        if as_of is None and running.any():
            problem = _(
                "this unit is still running, and its age needs the date of the extract. Give --as-of, such as --as-of 2025-06-30"
            )
            self.table.refuse(first(running), column, problem, "as_of_needed", "as_of")
        if as_of is not None:
            self._refuse_after(as_of, "end", end)
            self._refuse_after(as_of, "start", start)
            end = np.where(running, as_of, end)
        early = end < start
        problem = _(
            '"{cell}" comes before the start, "{start}"',
            cell=cell_at(column, early),
            start=cell_at(self.roles["start"], early),
        )
        self._refuse(early & ~running, column, problem, "reversed_interval")
        # A unit fitted during the day of the extract has age 0.
        lives = Lives(np.where(running & early & (start - end < 1), 0.0, end - start), ~running, unit=unit)
        status = self._status()
        if status is not None:
            self._refuse(
                status.failed & running,
                column,
                _("the status is a failure, but the date is missing"),
                "bad_date",
            )
            lives.failed, lives.status_codes = status.failed, status.codes
            lives.unknown = (status.failed & running) | (False if status.unknown is None else status.unknown)
        elif "failure" not in senses(column.title):
            self.all_failed = True
            text = _(
                'Every row with a value in "{name}" was read as a failure. If some are not, give --status.',
                name=shown(column.name),
            )
            self.origin.note("ends_as_failures", text)
        return lives

    def _refuse_after(self, as_of: float, role: str, values: Floats) -> None:
        late = np.floor(values) > as_of
        problem = _(
            '"{cell}" comes after --as-of {as_of}',
            cell=cell_at(self.roles[role], late),
            as_of=str(self.options.as_of),
        )
        self._refuse(late, self.roles[role], problem, "bad_date", "as_of")

    def _history(self, groups: Ints | None) -> Lives:
        """One column of failure dates: the lives are the times from each to the next."""
        column = self.roles["time"]
        self._check_one_machine(column)
        (days,), as_of = self._days(["time"], [np.zeros(self.table.size, dtype=bool)])
        machine = np.zeros(days.size, dtype=np.int64) if groups is None else groups
        order = np.lexsort((days, machine))
        begins = np.diff(machine[order], prepend=-1) != 0
        gaps = np.diff(days[order], prepend=np.nan)
        repeated = ~begins & (gaps == 0)
        reason = _("the same date as another failure, so counted once")
        self.origin.leave_out(np.sort(self.table.lines[order[repeated]]), reason, warning=True)
        kept = ~begins & ~repeated
        status = self._status()
        lives = Lives(
            gaps[kept], np.ones(kept.sum(), dtype=bool), rows=order[kept], unit="days", between_failures=True
        )
        if status is not None:
            lives.failed, lives.status_codes = status.failed[order[kept]], status.codes
            lives.unknown = None if status.unknown is None else status.unknown[order[kept]]
        self.all_failed = status is None
        dates = order[~repeated]
        lives.since = np.roll(dates, 1)[kept[~repeated]]
        if as_of is not None:
            self._refuse_after(as_of, "time", days)
            last = dates[np.roll(begins[~repeated], -1)]
            lives.time = np.append(lives.time, np.maximum(as_of - days[last], 0))
            lives.failed = np.append(lives.failed, np.zeros(last.size, dtype=bool))
            lives.unknown = (
                None if lives.unknown is None else np.append(lives.unknown, np.zeros(last.size, dtype=bool))
            )
            lives.rows, lives.since = np.append(order[kept], last), np.append(lives.since, last)
        text = _(
            'The lives are the days between successive dates of column "{name}"; the first date starts the clock.',
            name=shown(column.name),
        )
        self.origin.note("between_failures", text)
        return lives

    def _check_one_machine(self, column: Column) -> None:
        machines = several_machines(self.plan)
        if machines is not None and self.options.time is None:
            problem = _(
                'column "{name}" names several machines, whose failure dates must not be mixed. Keep one machine, '
                'use compare --by "{name}", or give --time "{time}" to treat them all as one system',
                name=shown(machines.column.name),
                time=shown(column.name),
            )
            self.origin.refuse(problem, "several_machines", "time")
        for profile in self.plan.unused:
            label = not (profile.numeric or profile.dates) or profile.says("label", "machine")
            if profile is machines or (label and len(set(profile.sample)) > 1):
                text = _(
                    'The dates were read as the history of one machine, whatever column "{name}" holds.',
                    name=shown(profile.column.name),
                )
                self.origin.note(
                    "one_machine",
                    text,
                    warning=profile is machines or len(set(profile.sample)) < len(profile.sample),
                )

    def _add_extras(self, lives: Lives) -> None:
        rows = slice(None) if lives.rows is None else lives.rows
        if "count" in self.roles and lives.count is None:
            lives.count = self._numbers("count").values[rows]
        if "entry" in self.roles:
            blank = self.roles["entry"].cells.empty
            entry = self._numbers("entry", blank)
            lives.unit = self._common_unit("entry", lives.unit, entry.unit)
            lives.entry = np.where(blank, 0.0, entry.values)[rows]
            if blank.any():
                self.origin.note("entry_assumed", _("An empty entry age was read as 0: watched from new."))
        if "mode" in self.roles and not self.lenient:
            texts, codes = self.roles["mode"].cells.distinct
            labels = np.array(["" if is_missing(text) else str(text) for text in texts], dtype=object)
            lives.mode = labels[codes[rows]]
            if self.roles["mode"] is self.roles.get("status"):
                lives.mode[~lives.failed] = ""
