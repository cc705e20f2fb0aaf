"""What degradation readings come to, in plain sentences."""

from __future__ import annotations

import math
from collections.abc import Iterator

from weibullkit._base.i18n import Text, _, rounded
from weibullkit._base.names import PATH_NAMES
from weibullkit.acceleration._laws import described
from weibullkit.degrading import Degradation
from weibullkit.degrading._result import UnitLife
from weibullkit.reading._table import shown
from weibullkit.reports._caveats import caveats
from weibullkit.reports._estimates import one_sided, outward
from weibullkit.reports._sentences import of_b_life, of_reliability
from weibullkit.reports._source import with_unit

_CAVEATS = {
    "poor_path": _("The path does not follow the readings: read the warning below before using any figure."),
    "path_ruled_out": _("The path does not follow the readings: read the warning below before using any figure."),
    "path_undecided": _("The answer depends on the path, and the data cannot choose it: read the warning below."),
    "readings_jump": _("Some readings jump: read the warning below before using any figure."),
    "levels_pooled": _("Units under different conditions are pooled: read the warning below before using any figure."),
}


def conclusion(result: Degradation) -> Iterator[Text]:
    yield from dict.fromkeys(_CAVEATS[note.code] for note in result.notes if note.warning and note.code in _CAVEATS)
    yield from caveats(result.notes)
    yield _basis(result)
    if result.use and result.distribution:
        yield _("The law of life is that at {condition}.", condition=described(result._readings.stresses, result.use))
    yield from of_b_life(result.b_life, result.data)
    yield from of_reliability(result.reliability, result.data)
    yield from _next_to_fail(result)


def soonest_first(result: Degradation) -> list[UnitLife]:
    def left(unit: UnitLife) -> float:
        return (
            math.inf if unit.remaining_life is None or unit.remaining_life.value is None else unit.remaining_life.value
        )

    return sorted((unit for unit in result.units if unit.running), key=left)


def _basis(result: Degradation) -> Text:
    names = {"threshold": result.threshold, "path": PATH_NAMES[result.path]}
    if result.path == "observed":
        return _(
            "A unit fails when its readings reach {threshold:7}; no path is fitted for that.",
            threshold=result.threshold,
        )
    if result.destructive:
        return _(
            "Each unit was measured once. The lives are where one {path}, with its scatter, reaches {threshold:7}.",
            **names,
        )
    return _("A unit fails when its {path} reaches {threshold:7}.", **names)


def _next_to_fail(result: Degradation) -> Iterator[Text]:
    unit = next(iter(soonest_first(result)), None)
    if unit is None or unit.remaining_life is None or unit.remaining_life.value is None or result.use:
        return
    life, name = unit.remaining_life, shown(unit.unit)
    if not life.value:
        yield _('Unit "{name}" is due: by its path it has reached the threshold.', name=name)
        return
    left, lower = with_unit(rounded(life.value, 3), result.data), outward(life)[0]
    if lower is None:
        yield _('The next to fail is unit "{name}", with about {left} left.', name=name, left=left)
    else:
        yield _(
            'The next to fail is unit "{name}", with about {left} left, and at least {least} with {sure:%} confidence.',
            name=name,
            left=left,
            least=with_unit(rounded(lower, 3), result.data),
            sure=one_sided(life),
        )
