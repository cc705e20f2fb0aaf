"""Which column plays which role: as the user says, else by its name, else by its contents."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NoReturn

import numpy as np

from weibullkit._checks import flag
from weibullkit._i18n import _
from weibullkit.reading._dates import holds_dates
from weibullkit.reading._numbers import is_number
from weibullkit.reading._options import ROLES, Options
from weibullkit.reading._status import code_of, is_flag, is_word
from weibullkit.reading._table import Column, Table, quoted, shown
from weibullkit.reading._words import SUSPENSION_CODES, is_missing, senses

_LIFE_ROLES = ("time", "lower", "upper", "start", "end")


class Profile:
    """What a column's name and a sample of its cells suggest."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.senses = senses(column.title) | ({"time"} if column.unit else set())

    def says(self, *kinds: str) -> bool:
        return not self.senses.isdisjoint(kinds)

    @cached_property
    def sample(self) -> list[str]:
        return [cell for cell in self.column.cells.sample if not is_missing(cell) and cell != "*"]

    @cached_property
    def dates(self) -> bool:
        return holds_dates(self.column)

    @cached_property
    def numeric(self) -> bool:
        return not self.dates and 2 * sum(map(is_number, self.sample)) >= max(len(self.sample), 1)

    @cached_property
    def codes(self) -> set[str]:
        """The different codes of a column that has few; nothing for the others."""
        if len(set(self.sample)) > 12:
            return set()
        cells = self.column.cells
        texts = self.sample if cells.native[:1].all() and len(set(self.sample)) > 2 else cells.distinct[0]
        return {code_of(text) for text in texts if not is_missing(text)}

    @property
    def flags(self) -> bool:
        return bool(self.codes) and all(map(is_flag, self.codes - {"f"})) and self.codes != {"f"}

    @property
    def words(self) -> bool:
        """Most of the cells are status words; a stray one is then an error to report."""
        return 3 * sum(is_word(code_of(cell)) for cell in self.sample) > 2 * len(self.sample)

    @cached_property
    def whole(self) -> bool:
        return self.numeric and all(re.fullmatch("[0-9]+", code_of(cell)) for cell in self.sample)

    @property
    def numbering(self) -> bool:
        """Row numbers, in any order and with a few gaps, or long serial numbers."""
        if not self.whole or len(set(self.sample)) < len(self.sample):
            return False
        values = np.array([float(code_of(cell)) for cell in self.sample])
        if values.size < 3:
            return values.tolist() in ([1, 2], [0, 1])
        serial = values.min() >= 1e5 and np.ptp(values) < 0.02 * values.min()
        return bool(
            serial or np.ptp(values) < 1.2 * self.column.cells.size or self.sample[0].startswith("00")
        )

    @property
    def may_be_life(self) -> bool:
        if self.says("money", "repair", "entry") or self.dates:
            return False
        return not (
            self.says("calendar") and all(re.fullmatch("(19|20)[0-9]{2}", cell) for cell in self.sample)
        )


@dataclass
class Plan:
    #: Role -> column. Beside `ROLES`, "suspensions" is a second list of times, or of counts if there is a "count".
    columns: dict[str, Column] = field(default_factory=dict)
    failure_codes: list[str] = field(default_factory=list)
    #: The user named the status column through `failed`, so true means failed.
    yes_fails: bool = False
    unused: list[Profile] = field(default_factory=list)


def find_roles(table: Table, options: Options, keys: list[Column]) -> Plan:
    """`keys` are the grouping columns, which take no role unless they are given one."""
    return _Casting(table, options, keys).run()


def is_off(reference: object) -> bool:
    return isinstance(reference, str) and reference.lower() == "none"


def suspensions_column(table: Table, options: Options) -> Column | None:
    return table.find(options.suspensions) if isinstance(options.suspensions, str | int) else None


class _Casting:
    def __init__(self, table: Table, options: Options, keys: list[Column]) -> None:
        self.table, self.options, self.keys = table, options, keys
        self.plan = Plan(failure_codes=options.failure_codes)
        self.roles = self.plan.columns
        self.off = {role for role in (*ROLES, "suspensions") if is_off(getattr(options, role))}
        self.profiles = [Profile(column) for column in table.columns]

    def run(self) -> Plan:
        self._as_given()
        self._entry()
        self._lives()
        self._counts()
        self._choose("mode", [p for p in self.free if p.says("mode") and not p.words][:1])
        self._status()
        self._check()
        self.plan.unused = [p for p in self.free if p.sample]
        return self.plan

    @property
    def free(self) -> list[Profile]:
        return [p for p in self.profiles if p.column not in self.roles.values() and p.column not in self.keys]

    def _open(self, role: str) -> bool:
        return role not in self.roles and role not in self.off

    def _choose(self, role: str, candidates: list[Profile]) -> bool:
        """Give a vacant role to its only candidate; ask if there are several."""
        if not candidates or not self._open(role):
            return False
        if len(candidates) > 1:
            self._ask(role, candidates)
        self.roles[role] = candidates[0].column
        return True

    def _ask(self, role: str, candidates: list[Profile]) -> NoReturn:
        problem = _(
            "several columns could be the one for {option}: {columns}. Name it with {option}",
            option=flag(role),
            columns=quoted(p.column.name for p in candidates),
        )
        self.table.origin.refuse(problem, "ambiguous_column", role)

    def _as_given(self) -> None:
        for role in ROLES:
            reference = getattr(self.options, role)
            if reference is not None and role not in self.off:
                self.roles[role] = self.table.column(reference, role)
        if column := suspensions_column(self.table, self.options):
            self.roles["suspensions"] = column
        codes = self.plan.failure_codes
        named = self.table.find(codes[0]) if len(codes) == 1 and not codes[0].isdigit() else None
        if named is not None and self.roles.get("status", named) is named:
            others = (
                p
                for p in self.free
                if p.column is not named and p.says("status") and "status" not in self.roles
            )
            own = code_of(codes[0]) in Profile(named).codes
            if not own and not any(code_of(codes[0]) in p.codes for p in others):
                self.roles["status"] = named
                self.plan.failure_codes, self.plan.yes_fails = [], True

    def _entry(self) -> None:
        self._choose(
            "entry",
            [p for p in self.free if p.says("entry") and p.numeric and not p.says("label") and not p.flags],
        )

    def _lives(self) -> None:
        given = self.roles.keys() & _LIFE_ROLES
        if "time" in given:
            self._second_list()
        elif given & {"lower", "upper"}:
            self._intervals()
        elif given:
            self._dates()
        elif not (self._intervals() or self._two_lists() or self._named_time() or self._dates()):
            self._unnamed_time()

    def _intervals(self) -> bool:
        usable = [
            p
            for p in self.free
            if not p.dates and (p.numeric or not p.sample) and not p.says("money", "repair")
        ]
        lower, upper = (
            [p for p in usable if p.says(*kinds)] for kinds in (("lower", "start"), ("upper", "end"))
        )
        lower = [p for p in lower if p not in upper]
        if not self.roles.keys() & {"lower", "upper"}:
            if not (lower and upper) or self.off & {"lower", "upper"}:
                return False
            plain = [p for p in self._times() if p not in lower + upper]
            if plain and not (lower[0].says("lower") and upper[0].says("upper")):
                return False
            if plain:
                self._ask("time", [*plain, *lower, *upper])
            if not lower[0].says("lower"):
                self._check_start_and_end(lower[0], upper[0])
        self._choose("lower", lower)
        self._choose("upper", upper)
        return True

    def _check_start_and_end(self, start: Profile, end: Profile) -> None:
        """Numbers under "start" and "end" are inspections only if something else looks like inspection data."""
        others = [p for p in self.free if p not in (start, end)]
        ends = start.column.cells.floats, end.column.cells.floats
        is_open = any(
            len(p.sample) < len(p.column.cells.sample) or p.column.cells.empty.any() for p in (start, end)
        )
        typical = (
            is_open or np.isinf(ends[1]).any() or (ends[0] == ends[1]).any() or end.column.cells.holds("nf")
        )
        counted = "count" in self.roles or any(
            p.says("count", "maybe_count", "failure") and p.whole for p in others
        )
        names = {"start": shown(start.column.name), "end": shown(end.column.name)}
        if (
            "status" in self.roles
            or any(p.flags or p.words for p in others if not p.says("count"))
            or not (typical or counted)
        ):
            problem = _(
                '"{start}" and "{end}" could be two inspections (give --lower and --upper), meter readings at fitting '
                "and removal (--start and --end), or ages at entry and exit (--entry and --time)",
                **names,
            )
            self.table.origin.refuse(problem, "ambiguous_column", "lower")
        text = _(
            '"{start}" and "{end}" were read as the inspections between which each unit failed.', **names
        )
        self.table.origin.note("intervals_assumed", text)

    def _times(self) -> list[Profile]:
        named = [p for p in self.free if p.says("time") and p.may_be_life]
        # "State F or S" and "Cycle no." mention time without being one.
        named = [
            p
            for p in named
            if not (
                p.says("label", "calendar") and p.numbering and len(self.profiles) > 1 and not p.says("count")
            )
        ]
        named = [p for p in named if not (p.says("status", "failure", "suspension") and (p.flags or p.words))]
        if any(p.dates for p in self.profiles):
            clock = "([01]?[0-9]|2[0-3])[:h][0-5][0-9](:[0-5][0-9])?"
            named = [
                p
                for p in named
                if not (
                    re.search(r"(?i)\b(heure|time|hour)\b", p.column.title)
                    and all(re.fullmatch(clock, cell) for cell in p.sample)
                )
            ]
        numeric = [p for p in named if p.numeric]
        return [p for p in numeric if not p.says("calendar")] or numeric

    def _lists(self, side: str, other: str) -> list[Profile]:
        return [
            p
            for p in self.free
            if p.says(side)
            and not p.says(other, "status", "mode", "date", "label", "money", "repair")
            and (p.numeric or not p.sample)
        ]

    def _two_lists(self) -> bool:
        failures = [p for p in self._lists("failure", "suspension") if p.numeric and not p.flags]
        suspensions = [p for p in self._lists("suspension", "failure") if not p.flags]
        if not failures or any(p not in failures + suspensions for p in self._times()):
            return False
        if not (suspensions or "suspensions" in self.roles):
            return False
        return self._choose("time", failures) and (self._choose("suspensions", suspensions) or True)

    def _second_list(self) -> None:
        """Beside times that are named, a column of suspensions is a list of times or a count for each time."""
        if self.roles.keys() & {"status", "suspensions"} or self.plan.failure_codes:
            return
        failures = [p for p in self._lists("failure", "suspension") if p.whole and not p.says("time")]
        suspensions = [p for p in self._lists("suspension", "failure") if p.numeric]
        tallies = [p for p in suspensions if p.whole and not p.says("time")]
        if (
            failures
            and tallies
            and not (failures[0].flags and tallies[0].flags and self._opposite(failures[0], tallies[0]))
        ):
            if self._choose("count", failures):
                self._choose("suspensions", tallies)
        elif senses(self.roles["time"].title) & {"failure"} or any(p.says("time") for p in suspensions):
            self._choose(
                "suspensions", [p for p in suspensions if not p.codes or not p.codes <= {"0", "1", "2", "-1"}]
            )

    @staticmethod
    def _opposite(one: Profile, other: Profile) -> bool:
        return bool((one.column.cells.floats + other.column.cells.floats == 1).all())

    def _named_time(self) -> bool:
        found = self._choose("time", self._times())
        if found:
            self._second_list()
        return found

    def _dates(self) -> bool:
        dated = [
            p for p in self.free if p.dates or (not p.sample and p.says("date", "failure", "removed", "end"))
        ]
        meters = [p for p in self.free if p.numeric and p.says("fitted", "removed", "start", "end")]
        given = self.roles.keys() & {"start", "end"}
        pool = dated or (meters if given else [])
        ends = [p for p in pool if p.says("failure")] or [p for p in pool if p.says("removed", "end")]
        starts = [p for p in pool if p.says("fitted", "start") and p not in ends]
        if not given and len(pool) == 1 and not (starts and starts[0].says("fitted")):
            if not ends and (rivals := self._unnamed()):
                self._ask("time", [*rivals, *pool])
            return pool[0].dates and self._choose("time", pool)
        if not given and any(p.says("repair") for p in pool) and not starts:
            return self._choose("time", ends)
        rest = [p for p in pool if p not in starts + ends]
        if len(pool) + len(given) == 2:
            for role, named in (("start", starts), ("end", ends)):
                if rest and not named and role not in given:
                    named.append(rest.pop(0))
        self._choose("start", starts)
        self._choose("end", ends)
        if given == {"end"} and "start" not in self.roles and holds_dates(self.roles["end"]):
            self.roles["time"] = self.roles.pop("end")
        return bool(self.roles.keys() & _LIFE_ROLES)

    def _unnamed(self) -> list[Profile]:
        numeric = [p for p in self.free if p.numeric and p.may_be_life]
        named = ("label", "machine", "count", "group", "status", "mode", "suspension")
        plain = [p for p in numeric if not p.says(*named) and not (p.flags and len(self.profiles) > 1)]
        return [p for p in plain if not p.numbering or len(self.profiles) == 1]

    def _unnamed_time(self) -> None:
        spoilt = [p for p in self.free if p.says("time") and p.may_be_life and not p.words]
        candidates = self._unnamed()
        if spoilt and not candidates:
            # Taken so that the error can point at a cell.
            self._choose("time", spoilt[:1])
            return
        if not candidates:
            lone = [
                p
                for p in self.free
                if p.numeric and not p.flags and not p.says("money", "label", "suspension")
            ]
            candidates = (
                lone
                if len(lone) == 1 and (len(self.profiles) == 1 or not lone[0].senses - {"time", "repair"})
                else []
            )
        if not self._choose("time", candidates):
            problem = _(
                "no column looks like lives among {columns}. Name it with --time",
                columns=quoted(column.name for column in self.table.columns),
            )
            self.table.origin.refuse(problem, "no_time_column", "time")
        if len(self.profiles) > 1 or candidates[0].says("repair"):
            text = _(
                'Column "{name}" was taken as the lives: no other fits. See --time.',
                name=shown(candidates[0].column.name),
            )
            self.table.origin.note("time_assumed", text, warning=bool(spoilt) or candidates[0].says("repair"))

    def _counts(self) -> None:
        if "suspensions" in self.roles:
            return
        numeric = [p for p in self.free if p.numeric and not p.says("time", "money", "repair")]
        named = [p for p in numeric if p.says("count") and not p.says("suspension")]
        vague = [
            p
            for p in numeric
            if p.says("maybe_count")
            and not p.says("suspension", "machine", "group")
            and p.whole
            and not p.numbering
        ]
        vague = [p for p in vague if not p.says("label") or len(set(p.sample)) < len(p.sample)]
        # Under "failures", numbers beyond 0 and 1 count the failures at each time.
        tallies = [p for p in numeric if p.says("failure") and p.whole and not p.flags and not p.numbering]
        tallies = [
            p
            for p in tallies
            if re.search(
                r"(?i)(failures|pannes|d.faillances|d.faillants|(number|nb|n).failed)\b", p.column.title
            )
        ]
        if "status" in self.roles or any(p.words for p in self.free):
            named, vague, tallies = (
                [p for p in named if not p.says("failure")],
                [p for p in vague if not p.says("failure")],
                [],
            )
        found = named or vague
        self._choose("count", found + [p for p in tallies if p not in found])

    def _status(self) -> None:
        if not self._open("status") or "suspensions" in self.roles:
            return
        free = [p for p in self.free if not p.dates and not p.says("money", "repair", "date")]
        named = [p for p in free if p.says("status", "failure", "suspension") and not p.says("mode")]
        wanted = set(map(code_of, self.plan.failure_codes))
        unnamed = [
            p for p in free if not p.says("group", "machine", "label") or "code" in p.column.title.lower()
        ]
        for candidates in (
            [p for p in named if wanted & p.codes],
            [p for p in named if p.words or p.flags],
            [p for p in unnamed if wanted & p.codes and (not p.numeric or len(p.codes) <= 3)],
            [p for p in unnamed if p.words and "lower" not in self.roles],
            [p for p in named if p.sample and self._surely_status(p)],
            [
                p
                for p in unnamed
                if p.flags and len(p.codes) > 1 and not self.roles.keys() & {"lower", "start"}
            ],
        ):
            if (
                len(candidates) > 1
                and all(p.flags for p in candidates[:2])
                and self._opposite(*candidates[:2])
            ):
                candidates = [p for p in candidates if p.says("failure")] or candidates
            if self._choose("status", candidates):
                return
        self._status_from_others()

    def _surely_status(self, profile: Profile) -> bool:
        if self.roles.keys() & {"lower", "start"} and not profile.says("status"):
            return False
        return profile.says("status", "suspension") or (
            0 < len(profile.codes) <= 2 and not profile.numbering and len(profile.column.title.split()) == 1
        )

    def _status_from_others(self) -> None:
        """Without a status, a failure mode or a failure date that some rows lack tells which are running."""
        if "time" not in self.roles or holds_dates(self.roles["time"]):
            return
        dates = [p for p in self.free if p.dates and p.says("failure") and p.column.cells.empty.any()]
        if self._choose("status", dates[:1]) or "mode" not in self.roles:
            return
        mode = self.roles["mode"]
        texts = mode.cells.distinct[0]
        if self.plan.failure_codes or any(code_of(text) in SUSPENSION_CODES - {"c", "s"} for text in texts):
            self.roles["status"] = mode
        elif any(is_missing(text) or code_of(text) in ("s", "0") for text in texts):
            problem = _(
                'some rows name no failure in column "{name}". Give --status "{name}" if they are suspensions, '
                "or --status none if every row is a failure",
                name=shown(mode.name),
            )
            self.table.origin.refuse(problem, "ambiguous_status", "status")

    def _check(self) -> None:
        roles, refuse = self.roles, self.table.origin.refuse
        layouts = [role for role in ("time", "lower", "start") if role in roles]
        layouts += [
            role
            for role, mate in (("upper", "lower"), ("end", "start"))
            if role in roles and mate not in roles
        ]
        if len(layouts) > 1:
            problem = _(
                "{one} and {other} cannot be used together", one=flag(layouts[0]), other=flag(layouts[1])
            )
            refuse(problem, "bad_input", layouts[1])
        for role, mate in (("lower", "upper"), ("upper", "lower"), ("start", "end"), ("end", "start")):
            if role in roles and mate not in roles:
                problem = _(
                    'column "{name}" needs its counterpart. Name it with {option}',
                    name=shown(roles[role].name),
                    option=flag(mate),
                )
                refuse(problem, "no_time_column", mate)
        taken: dict[Column, str] = {}
        for role, column in roles.items():
            if taken.setdefault(column, role) != role and {role, taken[column]} != {"status", "mode"}:
                problem = _(
                    'column "{name}" cannot be both {one} and {other}',
                    name=shown(column.name),
                    one=flag(taken[column]),
                    other=flag(role),
                )
                refuse(problem, "bad_input", role)
        if self.plan.failure_codes and "status" not in roles:
            refuse(
                _("--failed needs a status column, and none was found. Name it with --status"),
                "bad_status",
                "status",
            )
