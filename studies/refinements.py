"""Published refinements of the likelihood ratio for time-censored tests, beside the matched bounds.

A bound misses exactly when its test rejects the truth, so the rivals need no root finding. Lives are worked as
y = ln t with z = b (y - m) + h: m is the log of the life at height h, and b is beta.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl
from designs import B10, BETA, TIMED, Design, heading, misses, table
from scipy.special import ndtri

import weibullkit as wk

SAMPLES, REPLICATES = 4000, 199
HEIGHT = np.log(-np.log(0.9))


class Samples:
    def __init__(self, time: np.ndarray, failed: np.ndarray) -> None:
        self.y, self.failed = np.log(time), failed
        self.r = failed.sum(axis=1, keepdims=True)
        self.best = self._highest(lambda b: (self.location(b), b))

    def location(self, b: np.ndarray) -> np.ndarray:
        top = self.y.max(axis=1, keepdims=True)
        return top + (np.log(np.exp(b * (self.y - top)).sum(axis=1, keepdims=True) / self.r) + HEIGHT) / b

    def units(self, m: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each unit's log-likelihood, and its scores in m and b."""
        z = np.minimum(b * (self.y - m) + HEIGHT, 300)
        pull = self.failed - np.exp(z)
        return self.failed * (z + np.log(b)) - np.exp(z), np.array([-b * pull, self.failed / b + (self.y - m) * pull])

    def _highest(self, point) -> tuple[np.ndarray, np.ndarray]:
        """Bisection in ln b, along a path on which m is fixed or at its best."""
        log_b = np.zeros(self.r.shape)
        for step in 6 * 0.5 ** np.arange(26):
            log_b = log_b + step * np.sign(self.units(*point(np.exp(log_b)))[1][1].sum(axis=1, keepdims=True))
        return point(np.exp(log_b))

    def under(self, index: int, value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best (m, b) with the one at `index` fixed."""
        return (self.location(value), value) if index else self._highest(lambda b: (value, b))

    def signed_root(self, index: int, null: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        fall = (self.units(*self.best)[0] - self.units(*null)[0]).sum(axis=1)
        return np.sign(self.best[index] - null[index])[:, 0] * np.sqrt(2 * np.maximum(fall, 0))

    def information(self, m: np.ndarray, b: np.ndarray) -> np.ndarray:
        x = self.y - m
        hazard = np.exp(b * x + HEIGHT)
        cross = self.failed - hazard - b * x * hazard
        return np.array([[b * b * hazard, cross], [cross, self.failed / b**2 + x * x * hazard]]).sum(axis=-1)

    def modified_root(self, index: int, null: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        """Barndorff-Nielsen's r*, with sample-space derivatives replaced by empirical covariances (Severini)."""
        (top, scores), (lower, null_scores) = self.units(*self.best), self.units(*null)

        def area(first: np.ndarray, second: np.ndarray) -> np.ndarray:
            one, two = (np.sum(part * scores, axis=-1) for part in (first, second))
            return np.abs(one[0] * two[1] - one[1] * two[0])

        full, free = self.information(*self.best), self.information(*null)[1 - index, 1 - index]
        u = area(top - lower, null_scores[1 - index]) / area(*scores)
        u *= np.sqrt((full[0, 0] * full[1, 1] - full[0, 1] ** 2) / free)
        root = self.signed_root(index, null)
        modified = root + np.log(u / np.abs(root)) / root
        return np.where(np.isfinite(modified) & (np.abs(root) > 0.1), modified, root)


def calibrated(design: Design, real: Samples, roots: list[np.ndarray]) -> np.ndarray:
    """Normal scores of each signed root among those of samples simulated from its own fit."""
    random, (m, b) = np.random.default_rng(1), real.best
    below, usable = np.zeros((2, len(m))), np.zeros(len(m))
    for _replicate in range(REPLICATES):
        life = np.exp(m + (np.log(random.standard_exponential(real.y.shape)) - HEIGHT) / b)
        again = Samples(np.minimum(life, design.end), life < design.end)
        usable += (exists := again.r[:, 0] > 0)
        for index in (0, 1):
            below[index] += exists & (again.signed_root(index, again.under(index, real.best[index])) < roots[index])
    return ndtri((below + 0.5) / (usable + 1))


def rows(design: Design) -> Iterator[list[object]]:
    time, failed = design.draw(SAMPLES)
    real = Samples(time, failed)
    nulls = [real.under(index, np.full(real.r.shape, value)) for index, value in enumerate((np.log(B10), BETA))]
    roots = [real.signed_root(index, null) for index, null in enumerate(nulls)]
    scores = {
        "likelihood ratio": roots,
        "modified signed root": [real.modified_root(index, null) for index, null in enumerate(nulls)],
        "calibrated": calibrated(design, real, roots),
    }
    for name, score in scores.items():
        yield [design, name, *misses(np.transpose(score)[..., None] + ndtri([0.05, 0.95]), np.zeros(2))]
    frame = {"sample": np.arange(time.size) // design.units, "time": time.ravel(), "failed": failed.ravel()}
    ours = wk.fit_groups(pl.DataFrame(frame), by="sample", bounds="auto")
    ends = ours["b10_lower", "b10_upper", "beta_lower", "beta_upper"].to_numpy().reshape(-1, 2, 2)
    yield [design, "**matched**", *misses(ends, np.array([B10, BETA]))]


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        lines = [line for design in TIMED if design.units == 20 for line in rows(design)]
    table(heading("Refinements for tests stopped at a time", SAMPLES), ["Sample", "Bounds", "B10", "Beta"], lines)
