"""Seeded simulations of how often a "95%" bound misses. The coverage study is the long form of these."""

import numpy as np
import pytest
from scipy import stats
from support import assert_rate, ends, observed

import weibullkit as wk

B10 = (-np.log(0.9)) ** 0.5


def b10_bounds(lives, limits, **options):
    samples = (
        wk.LifeData.from_times(time, failed)
        for time, failed in zip(np.minimum(lives, limits), lives <= limits, strict=True)
    )
    return np.array([ends(wk.fit(data).b_life(10, **options)) for data in samples if data.failures], dtype=float)


@pytest.mark.parametrize(("failures", "units"), [(2, 2), (3, 3), (5, 5), (30, 30), (2, 10), (6, 20)])
def test_complete_and_failure_censored_samples_miss_five_percent(failures, units):
    lives = np.sort(np.random.default_rng(units).weibull(2, (3000, units)))
    bounds = b10_bounds(lives, lives[:, [failures - 1]])
    assert_rate(bounds[:, 0] > B10, 0.05)
    assert_rate(bounds[:, 1] < B10, 0.05)


@pytest.mark.parametrize(("failures", "units"), [(5, 8), (5, 20), (5, 100), (12, 30)])
def test_time_censored_samples_miss_eight_percent_at_most(failures, units):
    lives = np.random.default_rng(units).weibull(2, (3000, units))
    bounds = b10_bounds(lives, (-np.log1p(-failures / units)) ** 0.5)
    assert 0.02 < np.mean(bounds[:, 0] > B10) < 0.08
    assert np.mean(bounds[:, 1] < B10) < 0.08


def test_fisher_bounds_miss_as_badly_as_the_published_figure():
    assert_rate(b10_bounds(np.random.default_rng(0).weibull(2, (2000, 5)), np.inf, bounds="fisher")[:, 0] > B10, 0.22)


def test_exact_bounds_hold_for_another_family():
    truth = stats.fisk(3)
    bounds = np.array(
        [ends(wk.fit(observed(truth, 6, "failure", seed), "loglogistic").b_life(10)) for seed in range(800)]
    )
    assert_rate(bounds[:, 0] > truth.ppf(0.1), 0.05)
    assert_rate(bounds[:, 1] < truth.ppf(0.1), 0.05)


@pytest.mark.parametrize("method", ["rrx", "mps"])
def test_the_bootstrap_of_another_estimator_holds_on_censored_samples(method):
    fits = [wk.fit(observed(stats.weibull_min(2), 15, "time", seed), method=method) for seed in range(300)]
    bounds = np.array([ends(fit.b_life(10, seed=seed)) for seed, fit in enumerate(fits)])
    assert_rate((bounds[:, 0] > B10) | (bounds[:, 1] < B10), 0.10)


def test_bounds_with_gamma_estimated_carry_its_uncertainty():
    truth, held, held_if_known = wk.Weibull(2, 1000, 500), [], []
    target = truth.ppf([0.01, 0.1])
    for seed in range(150):
        fit = wk.fit(truth.rvs(30, seed=seed), gamma="auto")
        for tally, model in ((held, fit), (held_if_known, wk.fit(fit.data, gamma=fit.parameters["gamma"]))):
            life = model.b_life([1, 10])
            tally.append((life.lower < target) & (target < life.upper))
    assert (np.mean(held, axis=0) >= 0.85).all()
    assert np.mean(held_if_known, axis=0)[0] < 0.7
