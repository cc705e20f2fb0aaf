import math

import mpmath
import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES, S7

import weibullkit as wk
from weibullkit.diagnostics._exponential import time_on_test
from weibullkit.diagnostics._spacing_laws import Cloud, gini_p_value


def sample(n, seed=0):
    return np.random.default_rng(seed).exponential(100, n)


def fisher(n, limit, terms=400):
    with mpmath.workdps(150):
        share = mpmath.mpf(limit) / n
        js = range(1, min(int(1 / share), terms) + 1)
        return float(sum((-1) ** (j - 1) * math.comb(n, j) * (1 - j * share) ** (n - 1) for j in js))


def codes(test):
    return [note.code for note in test.notes]


def test_spacings_of_the_course_sample():
    test = wk.exponentiality_test(S7)
    assert test.rouzet.spacings == pytest.approx([2.45, 1.05, 0.875, 1.12, 0.735, 0.49, 0.28])
    assert test.rouzet.p_value == pytest.approx(7 * 0.65**6 - 21 * 0.3**6)


@pytest.mark.parametrize(("n", "limit"), [(5, 3.418861), (10, 4.449526), (30, 5.935219), (100, 7.377819)])
def test_exact_limits(n, limit):
    assert wk.exponentiality_test(sample(n)).rouzet.limit == pytest.approx(limit, abs=5e-7)


@pytest.mark.parametrize(("n", "limit"), [(30, 6.372), (50, 6.883), (100, 7.576)])
def test_rouzets_own_limits(n, limit):
    assert wk.exponentiality_test(sample(n), mean=100).rouzet.limit == pytest.approx(limit, abs=5e-4)
    assert wk.exponentiality_test(sample(n)).rouzet.published_limit == pytest.approx(limit, abs=5e-4)


def test_rouzets_two_sided_limits():
    rouzet = wk.exponentiality_test(sample(40), mean=100, sides="two").rouzet
    assert (rouzet.lower_limit, rouzet.limit) == pytest.approx((0.00064096, 7.3529), rel=1e-5)


@pytest.mark.parametrize("n", [2, 50, 1000, 100_000, 10**7])
@pytest.mark.parametrize("shift", [-3.9, -3.5, -2, 0, 3, 25])
def test_fishers_sum_keeps_its_digits(n, shift):
    limit = max(math.log(n) + shift, 1.01)
    assert Cloud(n, estimated=True).above(limit) == pytest.approx(fisher(n, limit), rel=1e-12, abs=0)


def test_a_hundred_thousand_failures():
    rouzet = wk.exponentiality_test(sample(100_000)).rouzet
    assert fisher(100_000, rouzet.limit) == pytest.approx(0.05, rel=1e-9)


def test_gini_statistic_is_the_mean_difference_of_the_lives():
    lives = sample(15)
    expected = np.abs(lives[:, None] - lives).sum() / (2 * 15 * 14 * lives.mean())
    assert wk.exponentiality_test(lives).gini.statistic == pytest.approx(expected)


@pytest.mark.parametrize(("n", "statistic"), [(2, 0.1), (3, 0.9), (7, 0.3), (60, 0.02), (500, 0.53)])
def test_gini_p_value_by_the_irwin_hall_sum(n, statistic):
    with mpmath.workdps(400):
        total = (n - 1) * mpmath.mpf(min(statistic, 1 - statistic))
        terms = ((-1) ** k * math.comb(n - 1, k) * (total - k) ** (n - 1) for k in range(int(total) + 1))
        expected = float(2 * sum(terms) / math.factorial(n - 1))
    assert gini_p_value(statistic, n) == pytest.approx(expected, rel=1e-10, abs=0)


def test_gini_p_value_of_a_large_sample_is_normal():
    assert gini_p_value(0.51, 4001) == pytest.approx(2 * stats.norm.sf(0.01 * math.sqrt(12 * 4000)))


def test_time_on_test_with_suspensions_counts_and_late_entry():
    data = wk.LifeData.from_times([10, 15, 20, 50], [1, 0, 1, 0], [1, 3, 2, 1], [0, 0, 12, 0])
    gaps, after = time_on_test(data)
    assert (gaps.tolist(), after) == ([5 * 10, 3 * 5 + 2 * 8 + 10, 0], 30)


def censored(lives, scheme, random):
    ends = {"none": np.inf, "failure": np.sort(lives)[lives.size // 2], "time": 1.0}.get(scheme)
    ends = random.uniform(0, 3, lives.size) if ends is None else ends
    return wk.LifeData.from_times(np.minimum(lives, ends), lives <= ends)


@pytest.mark.parametrize(
    ("n", "scheme", "mean"),
    [
        (3, "none", None),
        (10, "none", 1.0),
        (40, "none", None),
        (12, "failure", None),
        (20, "time", None),
        (20, "random", None),
    ],
)
def test_each_test_rejects_one_exponential_sample_in_twenty(n, scheme, mean):
    random, runs = np.random.default_rng(1), 4000
    p_values = []
    for _run in range(runs):
        gaps = time_on_test(censored(random.exponential(size=n), scheme, random))[0]
        spacings, cloud = gaps / (mean or gaps.mean()), Cloud(gaps.size, mean is None)
        gini = np.arange(gaps.size) @ gaps / gaps.sum() / (gaps.size - 1)
        p_values.append((cloud.above(spacings.max()), gini_p_value(gini, gaps.size)))
    assert (np.array(p_values) <= 0.05).mean(axis=0) == pytest.approx([0.05, 0.05], abs=3 * math.sqrt(0.0475 / runs))


@pytest.mark.parametrize("n", [2, 5, 40])
@pytest.mark.parametrize("mean", [None, 100])
def test_two_sided_limits_hold_the_cloud_with_equal_tails(n, mean):
    rouzet = wk.exponentiality_test(sample(n), mean=mean, sides="two").rouzet
    gaps = np.random.default_rng(2).exponential(size=(100_000, n))
    spacings = gaps if mean else gaps / gaps.mean(axis=1, keepdims=True)
    under, over = spacings.min(axis=1) < rouzet.lower_limit, spacings.max(axis=1) > rouzet.limit
    assert (under | over).mean() == pytest.approx(0.05, abs=0.0021)
    assert under.mean() == pytest.approx(over.mean(), abs=0.0021)


@pytest.mark.parametrize("sides", ["upper", "two"])
def test_the_p_value_is_the_level_at_which_a_spacing_touches_a_limit(sides):
    for seed in range(6):
        p_value = wk.exponentiality_test(sample(12, seed), sides=sides).rouzet.p_value
        rouzet = wk.exponentiality_test(sample(12, seed), sides=sides, alpha=p_value).rouzet
        nearest = max(rouzet.spacings.max() / rouzet.limit, (rouzet.lower_limit or 0) / rouzet.spacings.min())
        assert nearest == pytest.approx(1)


def test_gini_tells_wear_from_early_failures():
    shares = (np.arange(40) + 0.5) / 40
    for beta, direction in ((2, "increasing"), (0.5, "decreasing"), (1, None)):
        assert wk.exponentiality_test(stats.weibull_min.ppf(shares, beta)).gini.direction == direction


def test_what_the_tests_cannot_see_is_noted():
    assert "long_final_gap" in codes(wk.exponentiality_test(wk.LifeData([1, 2, 4], [1000] * 20)))
    assert "tied_failures" in codes(wk.exponentiality_test([*S7, 500], sides="two"))
    assert wk.exponentiality_test([5, 5, 5]).gini.statistic == 0


def test_command(run):
    result = run("exponential", EXAMPLES / "ball-bearings.csv", "--alpha", "1%", "--json").json
    assert len(result["rouzet"]["spacings"]) == 23
    assert result["rouzet"]["p_value"] == pytest.approx(fisher(23, max(result["rouzet"]["spacings"])))
    assert (result["rouzet"]["rejected"], result["gini"]["rejected"], result["trend"]) == (False, True, None)


def test_refusals(run):
    assert run("exponential", EXAMPLES / "turbine-cracks.csv").status == 2
    with pytest.raises(wk.NoEstimateError, match="at least 2 failures"):
        wk.exponentiality_test(wk.LifeData([5], [9]))
    for option, value in (("mean", 0), ("alpha", 5), ("sides", "lower")):
        with pytest.raises(wk.InputError, match=f"--{option}"):
            wk.exponentiality_test(S7, **{option: value})


def test_a_given_mean_is_tested_by_chi_square():
    test = wk.exponentiality_test(S7, mean=5000)
    assert test.mean_test.p_value == pytest.approx(2 * stats.chi2(14).cdf(2 * sum(S7) / 5000))
    assert "The MTBF is not 5000" in test.to_text()
    assert not wk.exponentiality_test(S7, mean=300).mean_test.rejected
