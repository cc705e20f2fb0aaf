"""Exact laws of the normalised spacings of an exponential sample."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, localcontext

import numpy as np


@dataclass(frozen=True)
class Cloud:
    """The law of the extremes of n spacings over their mean, which is `estimated` from them or known."""

    n: int
    estimated: bool

    def above(self, limit: float) -> float:
        """P(max q > limit)."""
        if self.estimated:
            return _fisher(self.n, limit)
        beyond = math.exp(-limit)
        return -math.expm1(self.n * math.log1p(-beyond)) if beyond < 1 else 1.0

    def below(self, limit: float) -> float:
        """P(min q < limit)."""
        if not self.estimated:
            return -math.expm1(-self.n * limit)
        return -math.expm1((self.n - 1) * math.log1p(-limit)) if limit < 1 else 1.0

    def upper_limit(self, chance: float) -> float:
        """The limit that the largest spacing passes with this chance."""
        rouzet = math.log(self.n / chance) if chance < 1e-15 else -math.log(-math.expm1(math.log1p(-chance) / self.n))
        if not self.estimated:
            return rouzet
        # The first term of Fisher's sum overstates it, which bounds the root.
        most = -self.n * math.expm1(math.log(chance / self.n) / (self.n - 1))
        return _crossing(lambda limit: self.above(limit) > chance, 1.0, most)

    def lower_limit(self, chance: float) -> float:
        """The limit that the smallest spacing falls under with this chance."""
        if self.estimated:
            return -math.expm1(math.log1p(-chance) / (self.n - 1))
        return -math.log1p(-chance) / self.n

    def outside(self, chance: float) -> float:
        """P(some spacing is outside two limits that are each crossed with this chance)."""
        if not 1e-15 < chance < 1:
            return min(chance if self.estimated and self.n == 2 else 2 * chance, 1.0)
        low, high = self.lower_limit(chance), self.upper_limit(chance)
        # Given that all exceed `low`, the excesses are spacings of the same kind.
        return chance + (1 - chance) * self.above((high - low) / (1 - low if self.estimated else 1))

    def limits(self, alpha: float) -> tuple[float, float]:
        """Two limits, equally likely to be crossed, that hold the whole cloud with chance 1 - alpha."""
        chance = _crossing(lambda chance: self.outside(chance) < alpha, alpha / 2, alpha)
        return self.lower_limit(chance), self.upper_limit(chance)


def _crossing(before: Callable[[float], bool], low: float, high: float) -> float:
    for _step in range(44):
        middle = (low + high) / 2
        low, high = (middle, high) if before(middle) else (low, middle)
    return high


def _fisher(n: int, limit: float) -> float:
    """Σ (-1)^(j-1) C(n,j) (1 - j L/n)^(n-1), over the j that keep the bracket positive.

    With λ the first term, no term exceeds λ^j / j! and the sum is within exp(-λ) of 1. So either λ is large
    and the answer is 1, or 50 digits outlast the cancellation, whatever n is.
    """
    if limit >= n:
        return 0.0
    if limit <= 1 or math.log(n) + (n - 1) * math.log1p(-limit / n) > math.log(40):
        return 1.0
    with localcontext(prec=50):
        share, total = Decimal(limit) / n, Decimal(0)
        for j in range(1, int(1 / share) + 1):
            term = math.comb(n, j) * (1 - j * share) ** (n - 1)
            total += term if j % 2 else -term
            if term < abs(total) * Decimal("1e-20"):
                break
    return min(float(total), 1.0)


def gini_p_value(statistic: float, n: int) -> float:
    """Two-sided p-value of Gini's statistic, which is a mean of n - 1 uniform values."""
    terms = n - 1
    total = terms * min(statistic, 1 - statistic)
    if terms > 2000:
        return math.erfc((terms / 2 - total) / math.sqrt(terms / 6))
    # The Irwin-Hall law by its recurrence, whose terms are all positive: F[i] is the cdf at total - i.
    x = total - np.arange(int(total) + 2)
    cdf = (x > 0).astype(float)
    for m in range(1, terms + 1):
        within = np.minimum(x[:-1], m)
        cdf[:-1] = (within * cdf[:-1] + (m - within) * cdf[1:]) / m
    return min(2 * float(cdf[0]), 1.0)
