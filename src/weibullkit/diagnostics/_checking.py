"""The checks that an analysis or a decision makes on its model, and the advice when one fails."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from weibullkit._i18n import _
from weibullkit._names import MODELS
from weibullkit.diagnostics._gamma import GammaTest, gamma_test
from weibullkit.diagnostics._goodness import GoodnessOfFit, distance, goodness_of_fit, is_testable, quick_samples
from weibullkit.diagnostics._ranking import CLOSE, NAMES, Candidate, rank_models
from weibullkit.diagnostics._rounded import rounded_times
from weibullkit.diagnostics._shape import doubted_beta
from weibullkit.diagnostics._trend import TrendTest, automatic_trend, trend_test
from weibullkit.errors import NoEstimateError, Note
from weibullkit.inference import Fit
from weibullkit.inference._threshold import Threshold

_POPULATIONS = ("mixture", "defective")


@dataclass(frozen=True, eq=False)
class Checks:
    """Each test is None where it was not run."""

    goodness_of_fit: GoodnessOfFit | None
    #: Where the fit is poor, the best other model that fits, as `compare` names it.
    alternative: str | None
    gamma_test: GammaTest | None
    trend: TrendTest | None
    notes: tuple[Note, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "goodness_of_fit": self.goodness_of_fit and self.goodness_of_fit._figures(),
            "alternative": self.alternative,
            "gamma_test": self.gamma_test,
            "trend": self.trend and self.trend._figures(),
        }


def check(model: Fit, check_fit: bool | None, trend: bool, seed: int) -> Checks:
    goodness, alternative = None, None
    notes = list(rounded_times(model))
    if model._solution.free == ("eta",):
        notes += doubted_beta(model.data, model.parameters["beta"] or 1.0, model.parameters["gamma"] or 0.0)
    if check_fit or (check_fit is None and is_testable(model) and quick_samples(model)):
        with suppress(NoEstimateError):
            goodness = goodness_of_fit(model, seed=seed)
    elif check_fit is None and is_testable(model) and model.data.failures > 2:
        notes.append(Note("fit_not_tested", _("The test of fit would be slow on these data. --check-fit runs it.")))
    if goodness is not None and goodness.rejected:
        rival = _alternative(goodness)
        alternative = rival.name if rival else None
        notes.append(_poor_fit(goodness, rival))
    location = gamma_test(model._solution, seed) if isinstance(model._solution, Threshold) else None
    if location is not None and not location.rejected and model.parameters["gamma"]:
        message = _("Gamma is not worth having: gamma = 0 fits about as well (p = {p:2}).", p=location.p_value)
        notes.append(Note("gamma_not_needed", message, warning=True))
    ordered, warnings = automatic_trend(model.data)
    if trend:
        ordered = trend_test(model.data)
        warnings = ordered._own_notes
    return Checks(goodness, alternative, location, ordered, (*notes, *warnings))


def _alternative(test: GoodnessOfFit) -> Candidate | None:
    """The best model that clearly beats this one and comes within the limit that this one passed."""
    own = math.inf if test.fit.aicc is None else test.fit.aicc
    data = test.fit.data
    # Two populations are slow to fit and hard to defend, so they are tried only if nothing simpler will do.
    for names in ([name for name in NAMES if name not in _POPULATIONS], _POPULATIONS):
        for entry in rank_models(data, names):
            life = entry.fit.distribution if entry.fit and entry._aicc < own - CLOSE else None
            if life and life.cdf(0.0) < 0.01 and distance(life, data) <= test.limit:
                return entry
    return None


def _poor_fit(test: GoodnessOfFit, rival: Candidate | None) -> Note:
    source = test.fit.data.source
    name = "FILE" if source is None else f'"{source.name}"' if " " in source.name else source.name
    if rival is None:
        message = _(
            "The model fits poorly (p = {p:2}), so do not rely on these figures. No other model passes "
            "the test: look at the plot, and run: weibullkit compare {file}",
            p=test.p_value,
            file=name,
        )
    else:
        message = _(
            "The model fits poorly (p = {p:2}), so do not rely on these figures. Another model fits ({model}): "
            "weibullkit analyze {file} {option}",
            p=test.p_value,
            model=MODELS[rival.name],
            file=name,
            option="--gamma mle" if rival.name == "weibull3" else f"--model {rival.name}",
        )
    return Note("poor_fit", message, warning=True)
