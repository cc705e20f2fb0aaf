"""Are failure times rounded so coarsely that taking them as exact misleads?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from weibullkit._i18n import _, joined
from weibullkit.distributions._base import quiet
from weibullkit.distributions._standard import WEIBULL
from weibullkit.errors import Note
from weibullkit.estimation._batch import fit_lines
from weibullkit.estimation._lives import Lives
from weibullkit.estimation._nonparametric import resolution
from weibullkit.inference import Fit
from weibullkit.lifedata import LifeData

_B10 = math.log(-math.log(0.9))


@quiet
def _weibull(data: LifeData) -> tuple[float, float]:
    """Beta and ln B10; NaN without an estimate."""
    mu, sigma, _loglik = (array.item() for array in fit_lines(WEIBULL, Lives.of(data).condensed()))
    return 1 / sigma, mu + sigma * _B10


def rounded_times(fit: Fit) -> Iterator[Note]:
    """Warn where failures found at the end of a step would move B10 by 3% and by half its standard error."""
    data, step = fit.data, resolution(fit.data)
    if not step or step < 0.01 * np.quantile(data.lower[data.failed], 0.1):
        return
    earlier = np.maximum(data.lower - step, 0.0 if data.entry is None else data.entry)
    beta, b10 = _weibull(data)
    other_beta, other_b10 = _weibull(data._with(lower=np.where(data.failed, earlier, data.lower), upper=data.upper))
    chart = data.source is not None and "shipped" in data.source.columns
    if math.isnan(b10) or (abs(other_b10 - b10) < max(0.03, 0.5 / (beta * math.sqrt(data.failures))) and not chart):
        return
    parts = [_("Failure times go in steps of {step:6}, and are taken as exact.", step=step)]
    if math.isfinite(other_b10):
        effect = _(
            "If each failure came within the step before, the Weibull's beta is {other:3} instead of {beta:3}, "
            "and the bounds and forecasts do not hold.",
            other=other_beta,
            beta=beta,
        )
        parts.append(effect)
    in_chart = _("--returns within reads the chart that way, and is the one to decide on.")
    parts.append(in_chart if chart else _("Give such failures as intervals, in columns lower and upper."))
    yield Note("rounded_times", joined(parts, " "), warning=True)
