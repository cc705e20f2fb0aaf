"""Likelihood-ratio bounds: where the profile likelihood has fallen by half the normal quantile squared."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weibullkit._roots import solve
from weibullkit._types import Floats
from weibullkit.distributions._standard import special
from weibullkit.inference._fisher import Fisher
from weibullkit.inference._pivot import MeanOffset, Surface

#: ln b beyond which a line is flat or upright for every purpose.
_STEEPEST = 40.0


class _Point(NamedTuple):
    """The log-likelihood and its derivatives in the quantity bounded and in the one left free."""

    value: Floats
    target: Floats
    free: Floats
    free_free: Floats
    target_free: Floats


#: a as a function of the target and b, with its derivatives: in b, twice in b, in the target, in both.
_Constraint = Callable[[Floats, Floats], tuple[Floats, Floats, Floats | float, Floats | float, float]]


class _Profile:
    """The likelihood maximised over the free quantity, each search starting where the last one points."""

    def __init__(self, at: Callable[[Floats, Floats], _Point], target: Floats, free: Floats, limit: float) -> None:
        self._at, self._target, self._free, self._limit = at, target, free, limit
        self._drift: Floats | float = 0.0

    def __call__(self, target: Floats) -> tuple[Floats, Floats]:
        """The profile's value and slope."""

        def downhill(free: Floats) -> tuple[Floats, Floats]:
            point = self._at(target, free)
            tried[:] = [(point, free)]
            # Overflow lies on the side where the likelihood has collapsed, which is away from the start.
            return np.where(np.isnan(point.free), free * np.inf, -point.free), -point.free_free

        tried: list[tuple[_Point, Floats]] = []
        start = self._free + np.clip(self._drift * (target - self._target), -2, 2)
        best = solve(downhill, start, tolerance=3e-4, limit=self._limit)
        (point, last), found = tried[0], np.isfinite(best)
        step = np.where(found, best - last, 0.0)
        drift = -point.target_free / point.free_free
        self._target, self._free = target, np.where(found, best, 0.0)
        self._drift = np.where(found & np.isfinite(drift), drift, 0.0)
        return point.value + point.free * step / 2, point.target + point.target_free * step


class LikelihoodRatio:
    def __init__(self, surface: Surface, samples: int = 1) -> None:
        self._surface = surface
        self._wald = Fisher(surface, samples)

    def _bound(self, profile: _Profile, centre: Floats, error: Floats, level: Floats, limit: float) -> Floats:
        """Solve signed root = normal quantile, counting standard errors outwards from the estimate."""
        root = special().ndtri(level)
        outwards, depth = np.copysign(error, root), np.maximum(np.abs(root), 1e-3)

        def excess(distance: Floats) -> tuple[Floats, Floats]:
            value, slope = profile(centre + outwards * distance)
            fall = np.copysign(np.sqrt(2 * np.abs(self._wald.top.value - value)), distance)
            return fall - depth, -slope * outwards / fall

        distance = solve(excess, depth + np.zeros_like(outwards), depth * 0.9, tolerance=2e-5, limit=limit)
        return np.asarray(centre + outwards * distance * (np.abs(root) / depth))

    def _along(self, constraint: _Constraint, centre: Floats, pivot: Floats, level: Floats) -> Floats:
        """Bound a quantity that fixes a for each b. At the fit it moves like the line's height at `pivot`."""

        def at(target: Floats, log_b: Floats) -> _Point:
            b = np.exp(log_b)
            a, a_b, a_bb, a_t, a_tb = constraint(target, b)
            terms = self._surface(a, b)
            cross = terms.aa * a_b + terms.ab
            slope = b * (terms.a * a_b + terms.b)
            # Leaving out the gradient's own part of the curvature keeps it negative away from the maximum.
            bend = b * b * ((cross + terms.ab) * a_b + terms.bb + terms.a * a_bb) - np.abs(slope)
            return _Point(terms.value, terms.a * a_t, slope, bend, b * (cross * a_t + terms.a * a_tb))

        error = self._wald.error(pivot)
        start = np.zeros(np.broadcast_shapes(error.shape, level.shape))
        return self._bound(_Profile(at, centre, start, _STEEPEST), centre, error, level, 1e6)

    def fractile(self, z: Floats, level: Floats) -> Floats:
        return self._along(lambda x, b: (b * x - z, x, 0.0, b, 1.0), z, z, level)

    def ordinate(self, x: Floats, level: Floats) -> Floats:
        return self._along(lambda z, b: (b * x - z, x, 0.0, -1.0, 0.0), x, x, level)

    def mean(self, offset: MeanOffset, level: Floats) -> Floats:
        def constraint(x: Floats, b: Floats) -> tuple[Floats, Floats, Floats, Floats, float]:
            value, slope, bend = offset(1 / b)
            return b * (x - value), x - value + slope / b, -bend / b**3, b, 1.0

        centre, slope, _bend = offset(np.ones_like(self._wald.pivot))
        return self._along(constraint, centre, slope, level)

    def shape(self, level: Floats) -> Floats:
        pivot = self._wald.pivot

        def at(log_b: Floats, height: Floats) -> _Point:
            # Lines turn about the pivot, so that the free height hardly moves.
            b = np.exp(log_b)
            terms = self._surface((b - 1) * pivot + height, b)
            cross = b * (terms.aa * pivot + terms.ab)
            return _Point(terms.value, b * (terms.a * pivot + terms.b), terms.a, terms.aa, cross)

        error = np.sqrt(self._wald.slope_variance)
        zero = np.zeros(np.broadcast_shapes(error.shape, level.shape))
        limit = _STEEPEST / float(np.nanmin(error))
        log_b = self._bound(_Profile(at, zero, zero, 1e12), zero, error, level, limit)
        # This far out, the likelihood falls only by rounding.
        return np.exp(np.where(np.abs(log_b) > _STEEPEST / 2, log_b * np.inf, log_b))
