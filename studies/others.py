"""Coverage of the bounds that no pivot makes exact: with gamma estimated, on the mean, and of forecasts."""

import os
from concurrent.futures import ProcessPoolExecutor

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from designs import heading, misses, table

import weibullkit as wk

SAMPLES = 1000


def with_gamma(beta: float, gamma: float) -> list[object]:
    life = wk.Weibull(beta, 1000, gamma)
    found = [wk.fit(life.rvs(30, seed=seed), gamma="auto").b_life([1, 10]) for seed in range(SAMPLES)]
    ends = np.array([np.transpose([each.lower, each.upper]) for each in found])
    return [f"beta {beta}, eta 1000, gamma {gamma}", *misses(ends, life.ppf([0.01, 0.1]))]


def of_mean(beta: float, units: int) -> list[object]:
    life = wk.Weibull(beta, 1000)
    found = [wk.fit(life.rvs(units, seed=seed)).mean_life() for seed in range(4 * SAMPLES)]
    ends = np.array([[[each.lower, each.upper]] for each in found], dtype=float)
    return [f"{units} complete, beta {beta}", *misses(ends, np.array([life.mean()]))]


def of_forecast(beta: float, failures: int) -> list[object]:
    """300 units of ages from 0 to 1. The horizon is half the oldest age."""
    random, ages = np.random.default_rng(failures), np.linspace(0.01, 1, 300)
    life = wk.Weibull(beta, (np.sum(ages**beta) / failures) ** (1 / beta))
    ends, seen = [], []
    while len(seen) < SAMPLES:
        lives = life.rvs(ages.size, seed=random)
        if np.count_nonzero(failed := lives < ages) < 10:
            continue
        fit = wk.fit(wk.LifeData.from_times(np.minimum(lives, ages), failed))
        ahead = wk.forecast(fit, horizon=0.5, periods=1, seed=len(seen)).failures
        ends.append([[ahead.lower, ahead.upper]])
        seen.append([np.count_nonzero(~failed & (lives < ages + 0.5))])
    return [f"about {failures} failures, beta {beta}", *misses(np.array(ends), np.array(seen))]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = pool.map(with_gamma, (0.7, 1, 1.5, 2.5, 4, 2), (500, 500, 500, 500, 1000, 0))
        table(heading("Gamma estimated from 30 failures", SAMPLES), ["Truth", "B1", "B10"], rows)
        rows = pool.map(of_mean, (0.7, 2, 0.7, 2), (5, 5, 20, 20))
        table(heading("Mean life", 4 * SAMPLES), ["Sample", "Mean"], rows)
        rows = pool.map(of_forecast, (1, 2.5, 1, 2.5), (14, 14, 40, 40))
        table(heading("Forecasts for fleets with 10 failures or more", SAMPLES), ["Fleet of 300", "Failures"], rows)
