import numpy as np
import pytest
from scipy import optimize, stats
from support import EXAMPLES, SHARED, cases, load, reference_and_hard_cases, scaled

import weibullkit as wk

BEARINGS = wk.read(EXAMPLES / "ball-bearings.csv")


def on_the_line(beta, eta, gamma, size):
    """Lives that Benard's positions put exactly on a Weibull."""
    return stats.weibull_min(beta, gamma, eta).ppf((np.arange(1, size + 1) - 0.3) / (size + 0.4))


@pytest.mark.parametrize(("path", "expected"), reference_and_hard_cases("weibull3_mle"))
def test_meets_the_three_parameter_fits(path, expected):
    fit = wk.fit(load(path), gamma="mle")
    assert {**fit.parameters, "loglik": fit.loglik} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("case", [c for c in cases(SHARED / "reference") if c.values[0].get("weibull3_mle", 1) is None])
def test_without_an_interior_maximum_gamma_is_zero_or_refused(case):
    try:
        assert wk.fit(load(SHARED / "reference" / case["file"]), gamma="mle").parameters["gamma"] == 0
    except wk.NoEstimateError as refusal:
        assert refusal.code == "no_gamma"


def test_davids_own_example():
    assert wk.david_gamma(96, 112, 144) == 80
    life = wk.calculate(david=(96, 112, 144), heights=(-3.6, -1.6)).distribution
    assert (life.beta, life.eta) == pytest.approx((1.4427, 194.01), rel=2e-5)
    with pytest.raises(wk.NoEstimateError):
        wk.david_gamma(10, 20, 30)
    with pytest.raises(wk.InputError):
        wk.david_gamma(30, 20, 10)


@pytest.mark.parametrize(("locator", "tolerance"), [("correlation", 1e-6), ("david", 0.005)])
def test_graphical_methods_straighten_a_perfect_curve(locator, tolerance):
    fit = wk.fit(on_the_line(1.4, 195, 80, 25), method="rry", gamma=locator)
    assert fit.parameters == pytest.approx({"beta": 1.4, "eta": 195, "gamma": 80}, rel=tolerance)


def test_a_negative_gamma_must_be_allowed():
    lives = on_the_line(4, 500, -100, 20)
    held = wk.fit(lives, method="rry", gamma="correlation")
    assert (held.parameters["gamma"], held.notes[0].code) == (0, "gamma_at_zero")
    assert wk.fit(lives, method="rry", gamma="auto", negative_gamma=True).parameters["gamma"] == pytest.approx(-100)


def test_auto_falls_back_on_spacings_and_says_so():
    lives = on_the_line(0.6, 100, 50, 20)
    with pytest.raises(wk.NoEstimateError, match="--gamma mps"):
        wk.fit(lives, gamma="mle")
    fit = wk.fit(lives, gamma="auto")

    def minus_log_product(p):
        return -np.log(np.diff(stats.weibull_min(p[0], p[2], p[1]).cdf([0, *lives, np.inf])) + 1e-300).sum()

    options = {"xatol": 1e-9, "fatol": 1e-13, "maxiter": 5000, "maxfev": 5000}
    best = optimize.minimize(minus_log_product, [0.6, 100, 49], method="Nelder-Mead", options=options)
    assert list(fit.parameters.values()) == pytest.approx(best.x, rel=1e-5)
    assert (fit.method, fit.notes[0].code) == ("mps", "gamma_by_spacings")


def test_a_given_gamma_is_a_shift_that_ignores_earlier_suspensions():
    moved = wk.fit(wk.LifeData([110, 150, 230], [20, 400]), gamma=100).b_life(10)
    plain = wk.fit(wk.LifeData([10, 50, 130], [300])).b_life(10)
    assert (moved.value, moved.lower) == pytest.approx((plain.value + 100, plain.lower + 100))


@pytest.mark.parametrize("locator", ["mle", "mps", "correlation", "david"])
@pytest.mark.parametrize("factor", [1e-12, 1e12])
def test_gamma_follows_the_unit_of_time(locator, factor):
    before, after = (wk.fit(data, gamma=locator).parameter("gamma") for data in (BEARINGS, scaled(BEARINGS, factor)))
    assert (after.value / factor, after.upper / factor) == pytest.approx((before.value, before.upper), rel=1e-5)


def test_spacings_of_a_large_sample_find_the_truth():
    fit = wk.fit(wk.Weibull(0.8, 100, 50).rvs(50_000), gamma="auto")
    assert fit.parameters == pytest.approx({"beta": 0.8, "eta": 100, "gamma": 50}, rel=0.02)


def test_tied_first_failures_count_by_their_rounding_step():
    times, counts = np.array([100.0, 200, 300, 400, 500]), np.array([4, 6, 5, 3, 2])

    def minus_log_product(p):
        life = stats.weibull_min(p[0], p[2], p[1])
        spacings, first = np.diff(life.cdf([0, *times, np.inf])), life.cdf(150) - life.cdf(50)
        return -(np.log(spacings + 1e-300).sum() + 3 * np.log(first) + (counts[1:] - 1) @ life.logpdf(times[1:]))

    best = optimize.minimize(
        minus_log_product, [2, 250, 30], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}
    )
    fit = wk.fit(wk.LifeData.from_times(times, count=counts), gamma="mps")
    assert fit.parameters["gamma"] == pytest.approx(best.x[2], rel=1e-5)


def test_gamma_may_reach_the_first_failure_where_the_likelihood_only_rises():
    lives = on_the_line(0.6, 100, 50, 20)
    assert wk.fit(lives, gamma="auto").parameter("gamma").upper == lives[0]
