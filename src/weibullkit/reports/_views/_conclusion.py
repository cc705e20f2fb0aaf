"""What an analysis comes to, in plain sentences."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from weibullkit._i18n import Text, _, rounded
from weibullkit.analysis import Analysis
from weibullkit.distributions import Defective, Mixture
from weibullkit.errors import Note
from weibullkit.reports._views._estimates import digits
from weibullkit.reports._views._source import with_unit

_CAVEATS = {
    "poor_fit": _("The model fits these data poorly: read the warning below before using any figure."),
    "trend": _("The times between failures show a trend: read the warning below before using any figure."),
    "rounded_times": _("The failure times are coarse: read the warning below before using any figure."),
}


def caveats(notes: Sequence[Note]) -> Iterator[Text]:
    """The warnings that put a whole result in doubt, and so come before it."""
    return (_CAVEATS[note.code] for note in notes if note.code in _CAVEATS)


def conclusion(result: Analysis) -> Iterator[Text]:
    yield from caveats(result.notes)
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
    # Enough digits that a bound just off 1 does not read as 1.
    shown = {
        name: rounded(value, next((digits for digits in range(3, 12) if float(f"{value:.{digits}g}") != 1), 3))
        for name, value in names.items()
    }
    figures = _("beta is {beta}, with bounds {lower} to {upper}", **shown)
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
