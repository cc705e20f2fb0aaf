import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import weibullkit as wk

EARLY, LATE = wk.Weibull(0.8, 50), wk.Weibull(4, 300)


@pytest.mark.parametrize(
    ("life", "twin"),
    [
        (wk.Weibull(2.3, 300, 40), stats.weibull_min(2.3, 40, 300)),
        (wk.Weibull(0.5, 300), stats.weibull_min(0.5, 0, 300)),
        (wk.Exponential(300), stats.expon(0, 300)),
        (wk.Lognormal(5, 0.7), stats.lognorm(0.7, 0, np.exp(5))),
        (wk.LogLogistic(5, 0.3), stats.fisk(1 / 0.3, 0, np.exp(5))),
        (wk.Normal(300, 60), stats.norm(300, 60)),
        (wk.Gumbel(300, 60), stats.gumbel_l(300, 60)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_agrees_with_scipy(life, twin):
    time, shares = np.array([45.0, 120, 300, 480]), [1e-9, 0.1, 0.5, 0.999]
    for name, points in (("pdf", time), ("cdf", time), ("sf", time), ("ppf", shares), ("isf", shares)):
        assert getattr(life, name)(points) == pytest.approx(getattr(twin, name)(points), rel=1e-7)
    assert life.hazard(time) == pytest.approx(twin.pdf(time) / twin.sf(time))
    assert life.cumulative_hazard(time) == pytest.approx(-twin.logsf(time))
    assert life.conditional_reliability(50, 120) == pytest.approx(twin.sf(170) / twin.sf(120))
    assert (life.mean(), life.std()) == pytest.approx((twin.mean(), twin.std()))
    assert life.to_scipy().cdf(time) == pytest.approx(twin.cdf(time))
    assert stats.kstest(life.rvs(2000), twin.cdf).pvalue > 0.01


def test_keeps_its_digits_in_both_tails():
    life = wk.Weibull(3, 1)
    assert life.cdf(1e-50) == pytest.approx(1e-150, rel=1e-12, abs=0)
    assert life.ppf(1e-150) == pytest.approx(1e-50, rel=1e-12, abs=0)
    assert life.sf(8) == pytest.approx(float(mpmath.exp(-512)), rel=1e-12, abs=0)
    assert life.hazard(1000) == pytest.approx(3e6)
    assert life.conditional_reliability(1e-9, 1000) == pytest.approx(np.exp(-3e-3), rel=1e-10)
    with mpmath.workdps(50):
        step = 1 / mpmath.mpf(10**6)
        spread = float(mpmath.sqrt(mpmath.gamma(1 + 2 * step) - mpmath.gamma(1 + step) ** 2))
    assert wk.Weibull(1e6, 1).std() == pytest.approx(spread, rel=1e-10)


def test_nothing_fails_before_gamma():
    life = wk.Weibull(0.5, 10, 5)
    assert (life.cdf(4), life.sf(4), life.pdf(4), life.hazard(4)) == (0, 1, 0, 0)


@pytest.mark.parametrize(
    ("life", "survival"),
    [
        (wk.CompetingModes({"a": EARLY, "b": LATE}), lambda t: np.exp(-((t / 50) ** 0.8) - (t / 300) ** 4)),
        (wk.Mixture(0.3, EARLY, LATE), lambda t: 0.3 * np.exp(-((t / 50) ** 0.8)) + 0.7 * np.exp(-((t / 300) ** 4))),
    ],
)
def test_composites_follow_their_formulas(life, survival):
    time = np.array([1.0, 60, 280])
    assert life.sf(time) == pytest.approx(survival(time))
    assert life.ppf(1 - survival(time)) == pytest.approx(time)
    assert life.pdf(time) == pytest.approx((survival(time - 1e-4) - survival(time + 1e-4)) / 2e-4)
    mean = integrate.quad(survival, 0, 5000, limit=200)[0]
    square = integrate.quad(lambda t: 2 * t * survival(t), 0, 5000, limit=200)[0]
    assert (life.mean(), life.std()) == pytest.approx((mean, np.sqrt(square - mean**2)))


def test_only_the_defective_fraction_ever_fails():
    life = wk.Defective(0.2, LATE)
    assert (life.cdf(1e9), life.ppf(0.1)) == pytest.approx((0.2, 300 * np.log(2) ** 0.25))
    assert life.ppf(0.3) == life.mean() == np.inf


@pytest.mark.parametrize("parameters", [(0, 1), (1, -1), (np.nan, 1), (1, 1, np.inf), ("x", 1)])
def test_impossible_parameters_are_refused(parameters):
    with pytest.raises(wk.InputError):
        wk.Weibull(*parameters)
