"""`compare_groups`: is supplier A better than B?"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from weibullkit._checks import choice, confidence_level, whole
from weibullkit._i18n import _, joined
from weibullkit._result import Result, draw
from weibullkit._types import Floats
from weibullkit.comparison._equality import EqualityTest, equality_tests
from weibullkit.distributions._base import quiet
from weibullkit.distributions._standard import special
from weibullkit.errors import InputError, NoEstimateError, Note
from weibullkit.inference import Estimate, Fit, fit
from weibullkit.inference._contour import Contour
from weibullkit.inference._line import Line
from weibullkit.lifedata import LifeData, Source, as_life_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_GROUPS = 24
_ALPHA = 0.05


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    fit: Fit
    beta: Estimate
    eta: Estimate
    b10: Estimate

    @quiet
    def contour(self, confidence: float = 0.90) -> tuple[Floats, Floats]:
        """Eta and beta along the edge of their joint likelihood region."""
        line = self.fit._solution
        assert isinstance(line, Line)
        depth = np.sqrt(-2 * np.log1p(-confidence_level(confidence)))
        a, b = Contour(line.surface).at(np.full((1, 1), depth), np.linspace(0, 2 * np.pi, 181))
        return np.exp(line.mu + line.sigma * a / b)[0], b[0] / line.sigma

    def to_dict(self) -> dict[str, Any]:
        counts = {"units": self.fit.data.units, "failures": self.fit.data.failures}
        return {"name": self.name, **counts, "beta": self.beta, "eta": self.eta, "b10": self.b10}


@dataclass(frozen=True)
class Ratio:
    """The B10 of `group` over that of `reference`."""

    group: str
    reference: str
    estimate: Estimate

    def to_dict(self) -> dict[str, Any]:
        return {"group": self.group, "reference": self.reference, **self.estimate.to_dict()}


@dataclass(frozen=True, repr=False, eq=False)
class GroupComparison(Result):
    """A Weibull for each group. The tests are at the 5% level.

    Ratios are to the first of two groups; of more, to the one with the most failures.
    """

    _view: ClassVar[str] = "groups"
    groups: tuple[Group, ...]
    equal_beta: EqualityTest
    #: Each group keeping its own beta.
    equal_eta: EqualityTest
    equal_distribution: EqualityTest
    b10_ratios: tuple[Ratio, ...]
    confidence: float
    notes: tuple[Note, ...]
    #: What was read, with the rows of all groups.
    source: Source | None
    _options: Mapping[str, Any]

    def plot(self, ax: Axes | None = None, *, kind: str = "paper", lang: str | None = None) -> Axes:
        """The groups on one "paper", or their likelihood "contours"."""
        return draw("groups", self, ax, lang, kind=choice(kind, ("paper", "contours"), "plot_kind"))


def compare_groups(
    groups: Mapping[Any, Any], *, confidence: float = 0.90, ranks: str = "benard", ties: str = "all", seed: int = 0
) -> GroupComparison:
    """Compare the lives of named groups, as `read_groups` gives them. A group without an estimate gets a note."""
    level, seed = confidence_level(confidence), whole(seed, "seed", least=0)
    if not isinstance(groups, Mapping) or not 2 <= len(groups) <= _MOST_GROUPS:
        message = _("A comparison takes from 2 to {most} groups. For more, use fleet.", most=_MOST_GROUPS)
        raise InputError(message, option="by")
    lives = {_name(key): as_life_data(data) for key, data in groups.items()}
    sources = [data.source for data in lives.values() if data.source]
    notes = [note for source in sources for note in source.notes]
    fitted, missing = [], {}
    for name, data in lives.items():
        try:
            fitted.append(_group(name, data, level, ranks, ties))
        except NoEstimateError:
            missing[name] = data
    notes += [_left_out(name, data, fitted, level) for name, data in missing.items()]
    if len(fitted) < 2:
        message = _("Fewer than two groups have an estimate. {reason}", reason=notes[-1]._text)
        raise NoEstimateError(message, code="too_few_groups")
    if few := [group.name for group in fitted if group.fit.data.failures < 5]:
        message = _("Fewer than 5 failures in: {names}. Only a large difference would show.", names=joined(few))
        notes.append(Note("few_failures", message, warning=True))
    tests = equality_tests([group.fit.data for group in fitted], _ALPHA, seed)
    reference = fitted[0] if len(fitted) == 2 else max(fitted, key=lambda group: group.fit.data.failures)
    below = _confidence_curve(reference.fit)
    ratios = (_ratio(group, reference, below, level) for group in fitted if group is not reference)
    options = {"confidence": level, "ranks": ranks, "ties": ties, "seed": seed or None}
    return GroupComparison(
        tuple(fitted),
        tests["beta"],
        tests["eta"],
        tests["both"],
        tuple(ratios),
        level,
        tuple(dict.fromkeys(notes)),
        replace(sources[0], rows_used=sum(each.rows_used for each in sources)) if sources else None,
        options,
    )


def _left_out(name: str, data: LifeData, fitted: list[Group], level: float) -> Note:
    """What can still be said of a group without its own beta."""
    parts = [_('Group "{name}" is left out: it has too few failures to estimate its beta.', name=name)]
    other = max(fitted, key=lambda group: group.fit.data.failures, default=None)
    with suppress(NoEstimateError):
        if other is not None:
            bound = _(
                'If that is {beta:3}, as for "{other}", its B10 is at least {lower} with {confidence:%} confidence, '
                "against an estimate of {b10} for that group.",
                beta=other.beta.value,
                other=other.name,
                lower=fit(data, beta=other.beta.value).b_life(10, confidence=level, sides="lower").lower,
                confidence=level,
                b10=other.b10.value,
            )
            parts.append(bound)
    return Note("group_left_out", joined(parts, " "), warning=True)


def _name(key: Any) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _group(name: str, data: LifeData, level: float, ranks: str, ties: str) -> Group:
    own = fit(data, ranks=ranks, ties=ties)
    beta, eta = (own.parameter(parameter, confidence=level) for parameter in ("beta", "eta"))
    return Group(name, own, beta, eta, own.b_life(10, confidence=level))


@quiet
def _confidence_curve(own: Fit) -> Floats:
    """1,000 equally plausible values of ln B10: its own bounds, at evenly spread levels."""
    roots = np.linspace(-3.3, 3.3, 44)
    source = own._prepare(0.9, None, "auto", 0)[1]
    ends = np.log(source.life(np.full(roots.size, -np.log(0.9)), special().ndtr(roots)))
    return np.asarray(np.interp(special().ndtri((np.arange(1000) + 0.5) / 1000), roots, np.clip(ends, -1e4, 1e4)))


@quiet
def _ratio(group: Group, reference: Group, below: Floats, level: float) -> Ratio:
    """The groups are independent, so the ratio's bounds come from every pair of their plausible values."""
    ends = np.exp(
        np.quantile(np.subtract.outer(_confidence_curve(group.fit), below), [(1 - level) / 2, (1 + level) / 2])
    )
    lower, upper = (float(end) if np.isfinite(end) else None for end in ends)
    kind = "likelihood" if "likelihood" in (group.b10.bounds, reference.b10.bounds) else "matched"
    return Ratio(
        group.name, reference.name, Estimate(group.b10.value / reference.b10.value, lower, upper, level, "two", kind)
    )
