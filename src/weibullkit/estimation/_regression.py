"""Rank regression: the least-squares line through the plotted points."""

from __future__ import annotations

import numpy as np

from weibullkit._i18n import _
from weibullkit._types import Floats
from weibullkit.distributions._standard import Family
from weibullkit.errors import NoEstimateError
from weibullkit.estimation._ranks import PlottingPositions


def coordinates(points: PlottingPositions, family: Family) -> tuple[Floats, Floats]:
    return family.to_axis(points.time), family.standard.quantile(points.probability)


def correlation(x: Floats, z: Floats) -> Floats:
    """Pearson's coefficient along the last axis."""
    x, z = x - x.mean(axis=-1, keepdims=True), z - z.mean()
    return np.asarray(np.minimum(x @ z / np.sqrt(np.vecdot(x, x) * (z @ z)), 1.0))


def regress(
    points: PlottingPositions, family: Family, *, on_x: bool, sigma: float | None
) -> tuple[float, float]:
    """mu and sigma. Regression on X minimises errors in time, and on Y errors in probability."""
    x, z = coordinates(points, family)
    if x.size == 0 or (sigma is None and x[0] == x[-1]):
        message = _(
            "Rank regression needs points at two different times at least. Use --method mle, or give --beta."
        )
        raise NoEstimateError(message, code="too_few_points")
    x_mean, z_mean = float(x.mean()), float(z.mean())
    if sigma is None:
        x, z = x - x_mean, z - z_mean
        sigma = float(x @ z / (z @ z) if on_x else x @ x / (x @ z))
    return x_mean - sigma * z_mean, sigma
