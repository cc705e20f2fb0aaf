"""Notes on the columns that were not read, since any of them might change the meaning."""

from __future__ import annotations

from weibullkit._i18n import _, _n
from weibullkit.reading._roles import Plan, Profile
from weibullkit.reading._status import is_word
from weibullkit.reading._table import Table, quoted, shown


def several_machines(plan: Plan) -> Profile | None:
    """An unused column that names more than one machine."""
    named = (
        p for p in plan.unused if p.says("machine") and not p.dates and not p.says("time", "money", "status")
    )
    return next((p for p in named if len(p.column.cells.distinct[0]) > 1 and len(set(p.sample)) > 1), None)


def note_unused(table: Table, plan: Plan, *, all_failed: bool, counted: bool) -> None:
    """`all_failed` says that nothing was found to tell failures from suspensions."""
    origin = table.origin
    others = []
    for profile in plan.unused:
        name, values = shown(profile.column.name), set(profile.sample)
        repeats = 1 < len(values) <= len(profile.sample) / 2
        if all_failed and _may_be_status(profile):
            text = _(
                'Every row was read as a failure, but column "{name}" ({values}) may tell failures from suspensions. '
                "If so, give --status and --failed.",
                name=name,
                values=quoted(sorted(values)),
            )
            origin.note("possible_status", text, warning=True)
        elif not counted and _may_be_count(profile):
            text = _(
                'Column "{name}" was not used. If it gives the number of units on each row, give --count.',
                name=name,
            )
            origin.note("possible_count", text, warning=True)
        elif profile.numeric and profile.says("start", "fitted", "entry", "suspension", "lower", "upper"):
            text = _(
                'Column "{name}" was not used, though it may change the lives. See --entry, --start and --suspensions.',
                name=name,
            )
            origin.note("possible_role", text, warning=True)
        elif not profile.dates and (repeats or (profile.says("group") and len(values) > 1)):
            text = _(
                'All values of column "{name}" are pooled ({values}). To keep them apart, use compare --by.',
                name=name,
                values=quoted(sorted(values)),
            )
            origin.note("groups_pooled", text)
        else:
            others.append(profile.column.name)
    if others:
        text = _n(
            "Column not used: {names}.", "Columns not used: {names}.", len(others), names=quoted(others)
        )
        origin.note("columns_unused", text)


def _may_be_status(profile: Profile) -> bool:
    if profile.dates or profile.numbering:
        return False
    if profile.says("group", "machine"):
        return profile.words or profile.flags
    marks = len(profile.codes) + bool(profile.column.cells.empty.any())
    return marks == 2 or any(is_word(code) and len(code) > 1 for code in profile.codes)


def _may_be_count(profile: Profile) -> bool:
    if not profile.whole or profile.numbering:
        return False
    unknown = not profile.senses and ("1" in profile.sample or not profile.column.title)
    return unknown or profile.says("count", "maybe_count")
