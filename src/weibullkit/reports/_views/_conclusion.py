"""What an analysis comes to, in plain sentences."""

from __future__ import annotations

import math
from collections.abc import Iterator

from weibullkit._i18n import Text, _, rounded
from weibullkit.analysis import Analysis
from weibullkit.distributions import Defective, Mixture
from weibullkit.reports._views._estimates import digits
from weibullkit.reports._views._source import with_unit


def conclusion(result: Analysis) -> Iterator[Text]:
    if any(note.code == "poor_fit" for note in result.notes):
        yield _("The model fits these data poorly: read the warning below before using any figure.")
    if any(note.code == "trend" for note in result.notes):
        yield _("The times between failures show a trend: read the warning below before using any figure.")
    yield from _shape(result)
    yield from _populations(result)
    if result.b_life:
        yield from _life(result, min(result.b_life, key=lambda percent: abs(math.log(percent / 10))))
    for time, share in list(result.reliability.items())[:1]:
        if share.lower is not None:
            yield _(
                "The reliability at {time} is at least {lower:%}.",
                time=with_unit(rounded(time, 7), result.data),
                lower=share.lower,
            )


def _shape(result: Analysis) -> Iterator[Text]:
    beta = result._shape
    if beta is None:
        return
    if beta.bounds == "given":
        yield _("Beta is taken as {beta:7}; every figure depends on that.", beta=beta.value)
        return
    names = {"beta": beta.value, "lower": beta.lower or 0, "upper": beta.upper or math.inf}
    figures = _("beta is {beta:3}, with bounds {lower:3} to {upper:3}", **names)
    if result.pattern == "wear_out":
        yield _("Wear-out: the failure rate rises with age ({figures}).", figures=figures)
    elif result.pattern == "early_failures":
        yield _("Early failures: the failure rate falls with age ({figures}).", figures=figures)
    else:
        yield _(
            "The data are consistent with random failures, at a constant rate ({figures}, which include 1).",
            figures=figures,
        )


def _populations(result: Analysis) -> Iterator[Text]:
    life = result.fit._solution.distribution
    if isinstance(life, Defective):
        yield _("About {share:%} of the units are defective; the others do not fail in this way.", share=life.fraction)
    if isinstance(life, Mixture):
        yield _(
            "There are two populations: {share:%} of the units have an eta of {first}, and the rest of {second}.",
            share=life.fraction,
            first=life.first.eta,
            second=with_unit(life.second.eta, result.data),
        )
    if len(result.modes) > 1:
        name, mode = max(result.modes.items(), key=lambda item: item[1].b10_gain or 0.0)
        yield _('Removing the mode "{mode}" would gain most: {gain:%} on B10.', mode=name, gain=mode.b10_gain)


def _life(result: Analysis, percent: float) -> Iterator[Text]:
    life = result.b_life[percent]

    def age(value: float) -> Text:
        return with_unit(rounded(value, digits(life)), result.data)

    # The lower end of a two-sided interval is itself a bound at the higher, one-sided level.
    sure = (1 + result.confidence) / 2 if result.sides == "two" else result.confidence
    if life.value is not None:
        yield _(
            "{share:%} of units fail by {age} (B{percent:6}).",
            share=percent / 100,
            age=age(life.value),
            percent=percent,
        )
    if life.lower is not None:
        yield _(
            "With {sure:%} confidence, B{percent:6} is at least {age}.", sure=sure, percent=percent, age=age(life.lower)
        )
    elif life.upper is not None:
        yield _(
            "With {sure:%} confidence, B{percent:6} is at most {age}.", sure=sure, percent=percent, age=age(life.upper)
        )
