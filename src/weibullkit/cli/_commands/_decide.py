"""`replace` and `forecast`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar

import weibullkit as wk
from weibullkit._checks import flag, positive
from weibullkit._i18n import Text, _
from weibullkit.cli._command import Option, command, given
from weibullkit.cli._options import Confidence, File, Model, OptionalFile, Output, Reading, Seed
from weibullkit.errors import InputError

if TYPE_CHECKING:
    from weibullkit.distributions import Distribution
    from weibullkit.inference import Fit
    from weibullkit.lifedata import LifeData

#: Model -> its class and the parameters that define it.
_GIVEN = {
    "weibull": ("Weibull", ("beta", "eta")),
    "exponential": ("Exponential", ("eta",)),
    "lognormal": ("Lognormal", ("mu", "sigma")),
    "loglogistic": ("LogLogistic", ("mu", "sigma")),
    "normal": ("Normal", ("mu", "sigma")),
    "gumbel": ("Gumbel", ("mu", "sigma")),
}
_NEVADA_OPTIONS = ("sheet", "decimal", "encoding", "delimiter")


@dataclass(frozen=True)
class Life:
    """A distribution, given in full or to be fitted."""

    panel: ClassVar[Text] = _("Model")
    model: Model = None
    beta: Annotated[str | None, Option(_("Weibull shape. Alone with a file, it is taken as known."), "B")] = (
        None
    )
    eta: Annotated[str | None, Option(_("Weibull characteristic life, in place of a fit."), "E")] = None
    gamma: Annotated[str | None, Option(_("Weibull location: a value, or auto with a file."), "G")] = None
    mu: Annotated[
        str | None, Option(_("Location of a lognormal or other model, in place of a fit."), "M")
    ] = None
    sigma: Annotated[str | None, Option(_("Scale of that model."), "S")] = None

    @property
    def is_given(self) -> bool:
        return bool(given(eta=self.eta, mu=self.mu, sigma=self.sigma))

    def distribution(self) -> Distribution:
        values = given(**vars(self))
        name = values.pop("model", "weibull")
        if name not in _GIVEN:
            message = _(
                'With given parameters, --model is one of {choices}, not "{value}".',
                choices=", ".join(_GIVEN),
                value=name,
            )
            raise InputError(message, option="model")
        kind, needed = _GIVEN[name]
        if set(values) - ({"gamma"} if name == "weibull" else set()) != set(needed):
            message = _(
                "The {model} model is given by {options}. Give just that, or another --model, or a file to fit.",
                model=name,
                options=" ".join(map(flag, needed)),
            )
            raise InputError(message, option="model")
        distribution: Distribution = getattr(wk, kind)(**values)
        return distribution

    def fit(self, data: LifeData) -> Fit:
        fit: Fit = wk.fit(data, **given(model=self.model, beta=self.beta, gamma=self.gamma))
        return fit


@command("replace", _("Find the age at which preventive replacement costs least."))
def replace(
    preventive_cost: Annotated[str, Option(_("Cost of a planned replacement."), "COST")],
    failure_cost: Annotated[str, Option(_("Whole cost of a replacement after a failure."), "COST")],
    life: Life,
    reading: Reading,
    output: Output,
    file: OptionalFile = None,
    policy: Annotated[
        str | None, Option(_("Replace each unit at an age (default), or all at fixed dates."), "age|block")
    ] = None,
    confidence: Confidence = None,
    seed: Seed = None,
) -> None:
    if file is not None and life.is_given:
        raise InputError(_("Give either a file to fit or the parameters, not both."))
    if file is None and reading.options:
        raise InputError(_("{option} needs a file.", option=flag(next(iter(reading.options)))))
    options = given(preventive_cost=preventive_cost, failure_cost=failure_cost, policy=policy)
    options |= given(confidence=confidence, seed=seed)
    output.deliver(
        lambda: wk.replacement(
            life.distribution() if file is None else life.fit(reading.read(file)), **options
        ),
        file,
        reading.suspensions,
    )


@command("forecast", _("Predict failures, warranty returns and spares among the units still running."))
def forecast(
    file: File,
    life: Life,
    reading: Reading,
    output: Output,
    horizon: Annotated[str | None, Option(_("How much further each unit will run."), "T")] = None,
    periods: Annotated[str | None, Option(_("Number of equal periods in the horizon."), "N")] = None,
    nevada: Annotated[
        bool, Option(_("The file is a Nevada chart: shipments, and returns by period."))
    ] = False,
    warranty: Annotated[str | None, Option(_("Count only the failures up to this age."), "T")] = None,
    service_level: Annotated[
        str | None, Option(_("Give the spares that suffice with this chance, such as 95%."), "LEVEL")
    ] = None,
    confidence: Confidence = None,
    seed: Seed = None,
) -> None:
    if nevada:
        # A chart counts time in its own periods, so each of the two options implies the other.
        horizon = horizon or periods or "1"
        if periods is None and (span := positive(horizon, "horizon")).is_integer() and span <= 120:
            periods = horizon
    if horizon is None:
        raise InputError(_("{option} is required. See --help.", option="--horizon"), option="horizon")
    options = given(horizon=horizon, periods=periods, warranty=warranty, service_level=service_level)
    options |= given(confidence=confidence, seed=seed)

    def compute() -> wk.Forecast:
        from weibullkit.decisions._forecast import running_units

        data = _read_nevada(file, reading, warranty) if nevada else reading.read(file)
        # Without a running unit, that is the error to report, whatever a fit would say.
        running_units(data)
        return wk.forecast(life.distribution() if life.is_given else life.fit(data), ages=data, **options)

    output.deliver(compute, file, reading.suspensions)


def _read_nevada(file: str, reading: Reading, warranty: str | None) -> LifeData:
    for name in reading.options:
        if name not in _NEVADA_OPTIONS:
            raise InputError(_("{option} does not apply to a Nevada chart.", option=flag(name)), option=name)
    data: LifeData = wk.read_nevada(file, **reading.options, **given(warranty=warranty))
    return data
