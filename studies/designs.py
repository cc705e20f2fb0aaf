"""The test designs of the coverage study, and how misses are counted.

The truth is beta 2, eta 1. Every bound follows a change of unit or of power of time, so that loses nothing.
"""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

BETA = 2.0
B1, B10, MEDIAN = (-np.log1p(-np.array([0.01, 0.1, 0.5]))) ** (1 / BETA)
#: Beta, B1, B10, and the reliability at the median life.
TRUTH = np.array([BETA, B1, B10, 0.5])
QUANTITIES = ["Beta", "B1", "B10", "Reliability"]


@dataclass(frozen=True)
class Design:
    #: "complete", "failure", "time" or "random".
    censoring: str
    units: int
    #: Exactly, or on average.
    failures: float

    def __str__(self) -> str:
        return {
            "complete": f"{self.units} complete",
            "failure": f"{self.failures} of {self.units}, stopped at a failure",
            "time": f"about {self.failures} of {self.units}, stopped at a time",
            "random": f"about {self.failures} of {self.units}, randomly censored",
        }[self.censoring]

    @property
    def end(self) -> float:
        """When a time-censored test stops."""
        return float(-np.log1p(-self.failures / self.units)) ** (1 / BETA)

    def draw(self, samples: int) -> tuple[np.ndarray, np.ndarray]:
        """Times and failure flags of the samples that have an estimate, which are all that a user sees."""
        random = np.random.default_rng(zlib.crc32(str(self).encode()))
        life = random.weibull(BETA, (samples, self.units))
        if self.censoring == "random":
            limit = random.weibull(BETA, life.shape) * (self.failures / (self.units - self.failures)) ** (1 / BETA)
        elif self.censoring == "time":
            limit = self.end
        else:
            limit = np.sort(life)[:, [int(self.failures) - 1]]
        time, failed = np.minimum(life, limit), life <= limit
        usable = (failed & (time < time.max(axis=1, keepdims=True))).any(axis=1)
        return time[usable], failed[usable]


def _designs(censoring: str, *sizes: tuple[int, int]) -> list[Design]:
    return [Design(censoring, units, failures) for failures, units in sizes]


EXACT = [
    *_designs("complete", *((n, n) for n in (2, 3, 5, 10, 30, 100))),
    *_designs("failure", (2, 10), (3, 100), (6, 20), (30, 100)),
]
TIMED = _designs("time", (1, 2), (3, 5), (2, 20), (3, 20), (5, 10), (5, 20), (5, 100), (10, 20), (10, 100), (30, 100))
RANDOM = _designs("random", (2, 3), (3, 5), (6, 10), (5, 20), (12, 20), (10, 100), (60, 100))


def misses(ends: np.ndarray, truth: np.ndarray) -> list[str]:
    """For each quantity, "lower bound too high / upper bound too low" in percent. Ends are (sample, quantity, side)."""
    shares = 100 * np.array([(ends[..., 0] > truth).mean(axis=0), (ends[..., 1] < truth).mean(axis=0)])
    return [f"{high:.1f} / {low:.1f}" for high, low in shares.T]


def heading(title: str, samples: int) -> str:
    return f"{title} ({samples:,} samples, ±{100 * (0.05 * 0.95 / samples) ** 0.5:.2f})"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = (header, ["---"] * len(header), *rows)
    print(f"\n### {title}\n", *("| " + " | ".join(map(str, line)) + " |" for line in lines), sep="\n", flush=True)
