"""How often each kind of bound misses, on each side."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from designs import EXACT, MEDIAN, QUANTITIES, RANDOM, TIMED, TRUTH, Design, heading, misses, table

import weibullkit as wk

KINDS = (
    ("The default", "auto", 10_000),
    ("Likelihood ratio", "likelihood", 2500),
    ("Fisher matrix", "fisher", 2500),
    ("Bootstrap", "bootstrap", 1000),
)


def ends(time: np.ndarray, failed: np.ndarray, kind: str, seed: int) -> np.ndarray:
    fit, options = wk.fit(wk.LifeData.from_times(time, failed)), {"bounds": kind, "seed": seed}
    beta, lives = fit.parameter("beta", **options), fit.b_life([1, 10], **options)
    share = fit.reliability(MEDIAN, **options)
    return np.array([[beta.lower, *lives.lower, share.lower], [beta.upper, *lives.upper, share.upper]], dtype=float).T


def row(kind: str, samples: int, design: Design) -> list[object]:
    found = []
    for seed, sample in enumerate(zip(*design.draw(samples), strict=True)):
        try:
            found.append(ends(*sample, kind, seed))
        except wk.NoEstimateError:
            # Only the bootstrap refuses a sample that has an estimate, and a refusal claims nothing.
            assert kind == "bootstrap"
    return [design, *misses(np.array(found), TRUTH)]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for title, kind, samples in KINDS:
            rows = pool.map(partial(row, kind, samples), [*EXACT, *TIMED, *RANDOM])
            table(heading(title, samples), ["Sample", *QUANTITIES], rows)
