"""Fits a block of groups of about one size, all at once. Each line of an array is a group."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from weibullkit._types import Bools, Floats, Ints
from weibullkit.estimation._batch import Batch, blocks
from weibullkit.fleet._request import KINDS, STATUSES, Request
from weibullkit.inference._conditional import Conditional
from weibullkit.inference._estimate import Level
from weibullkit.inference._fisher import Fisher
from weibullkit.inference._known import ChiSquare, ShiftFisher, ShiftLikelihood
from weibullkit.inference._likelihood_ratio import LikelihoodRatio
from weibullkit.inference._line import MATCHED_UP_TO
from weibullkit.inference._pivot import Pivot

_EXACT, _MATCHED, _LIKELIHOOD, _FISHER = range(len(KINDS))
#: Heights of eta and of B10.
_HEIGHTS = np.array([0.0, math.log(-math.log(0.9))])


class Block(NamedTuple):
    """Padding has a count of 0."""

    time: Floats
    failed: Bools
    count: Floats | None  # type: ignore[assignment]
    entry: Floats | None

    def batch(self) -> Batch:
        failures = self.failed if self.count is None else self.failed * self.count
        if self.entry is None:
            return Batch.of_times(self.time, failures, self.count)
        # A unit that left as it entered was never at risk, and must not stand as the oldest.
        weight = (1.0 if self.count is None else self.count) * (self.time > self.entry)
        time = np.hstack([self.time, self.entry])
        return Batch.of_times(time, np.hstack([failures, np.zeros(failures.shape)]), np.hstack([weight, -weight]))

    def entered_late(self) -> Bools:
        if self.entry is None:
            return np.zeros(len(self.time), dtype=bool)
        return np.asarray((self.entry * (1.0 if self.count is None else self.count)).any(axis=1))

    def failure_censored(self) -> Bools:
        """Sorted with failures first, every new time starts with a failure."""
        time = self.time if self.count is None else self.time * (self.count > 0)
        order = np.lexsort((~self.failed, time), axis=1)
        time, failed = np.take_along_axis(time, order, axis=1), np.take_along_axis(self.failed, order, axis=1)
        return np.asarray(((np.diff(time, axis=1, prepend=0.0) == 0) | failed).all(axis=1) & ~self.entered_late())


class Fitted(NamedTuple):
    #: (group, quantity, value or bound), as FIGURES orders them.
    figures: Floats
    kind: Ints
    status: Ints


def _kinds(block: Block, failures: Floats, bounds: str, known: bool) -> Ints:
    if bounds != "auto":
        return np.where(failures > 0, KINDS.index(bounds), _EXACT)
    if known:
        return np.full(failures.shape, _EXACT)
    matched = (failures <= MATCHED_UP_TO) & ~block.entered_late()
    return np.where(block.failure_censored(), _EXACT, np.where(matched, _MATCHED, _LIKELIHOOD))


def _pivot(kind: int, batch: Batch, known: bool, stopped_at_time: Floats) -> Pivot:
    samples = len(batch.y)
    if kind == _FISHER:
        return ShiftFisher(batch, samples) if known else Fisher(batch, samples)
    if kind == _LIKELIHOOD:
        return ShiftLikelihood(batch, samples) if known else LikelihoodRatio(batch, samples)
    return ChiSquare(batch.failures, stopped_at_time) if known else Conditional(batch, float(kind == _MATCHED))


def _ends(pivot: Pivot, mu: Floats, sigma: Floats, level: Level, known: bool) -> Floats:
    """(group, quantity, side), with NaN on a side that was not asked for."""
    chances = level.chances[None]
    shape = pivot.shape(chances) / sigma * (np.nan if known else 1.0)
    x = pivot.fractile(np.repeat(_HEIGHTS, chances.size)[None], np.tile(chances, 2))
    ends = np.hstack([shape, np.exp(mu + sigma * x)]).reshape(len(mu), 3, -1)
    return ends if level.sides == "two" else ends * ([1, np.nan] if level.sides == "lower" else [np.nan, 1])


def _parts(kind: int, rows: Ints, batch: Batch, known: bool) -> list[Ints]:
    """The integral's grid is as long as the group with the fewest failures needs, so like goes with like."""
    if known or kind >= _LIKELIHOOD:
        return [rows]
    classes = np.ceil(1.5 * np.log2(batch.failures[rows, 0]))
    alike = (rows[classes == each] for each in np.unique(classes))
    return [own[part] for own in alike for part in blocks(own.size, batch.y.shape[1] + 20, 4000)]


def fit_block(block: Block, beta: Floats | None, request: Request, bounds: str) -> Fitted:
    """`beta` is a column of known shapes. The caller silences floating-point warnings."""
    batch, known = block.batch(), beta is not None
    failures, (mu, sigma, _loglik) = batch.failures[:, 0], batch.line(beta)
    status = np.select(
        [failures == 0, np.isnan(mu[:, 0]) & (batch.mean[:, 0] >= 0), np.isnan(mu[:, 0]), np.abs(mu[:, 0]) > 708],
        [STATUSES.index(code) for code in ("no_failures", "no_spread", "no_maximum", "out_of_range")],
    )
    figures = np.full((len(mu), 3, 3), np.nan)
    figures[:, :, 0] = np.where(status[:, None] == 0, np.hstack([1 / sigma, np.exp(mu + sigma * _HEIGHTS)]), np.nan)
    usable = status == 0
    if beta is not None:
        # Without a failure, the bounds start from the line that expects one.
        expecting = batch.top + batch.cumulants(beta)[0] / beta
        mu, sigma, figures[:, 0, 0] = np.where(batch.failures > 0, mu, expecting), 1 / beta, beta[:, 0]
        status[(failures == 0) & ~np.isfinite(mu[:, 0])] = STATUSES.index("no_exposure")
        usable |= status == STATUSES.index("no_failures")
    kinds = np.where(usable, _kinds(block, failures, bounds, known), -1)
    at_time = (~block.failure_censored() if known else usable)[:, None].astype(float)
    reduced = batch.reduced(mu, sigma)
    for kind, any_failed in {divmod(code, 2) for code in np.unique((2 * kinds + (failures > 0))[usable]).tolist()}:
        for rows in _parts(kind, np.flatnonzero((kinds == kind) & ((failures > 0) == any_failed)), batch, known):
            pivot = _pivot(kind, reduced if rows.size == len(mu) else reduced.take(rows), known, at_time[rows])
            figures[rows, :, 1:] = _ends(pivot, mu[rows], sigma[rows], request.level(failures=bool(any_failed)), known)
    return Fitted(figures, kinds, status)
