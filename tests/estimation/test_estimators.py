import json

import numpy as np
import pytest
from scipy import optimize, stats
from support import DATA, S7, SHARED, load, needs_shared, observed, reference_and_hard_cases

import weibullkit as wk


def pair(fit):
    return fit.parameters["beta"], fit.parameters["eta"]


@pytest.mark.parametrize(
    ("options", "beta", "eta"),
    [
        ({"method": "rry"}, 1.845961, 329.7501),
        ({"method": "rry", "ranks": "median"}, 1.851179, 329.6263),
        ({"method": "rry", "ranks": "mean"}, 1.621022, 336.1567),
        ({"method": "rrx"}, 1.864029, 328.8716),
        ({"method": "mle"}, 2.286948, 323.7651),
        ({"method": "moments"}, 2.046845, 322.5089),
        ({"method": "menon"}, 2.207162, 325.2586),
        ({"method": "dubey"}, 2.482869, 302.0307),
        ({"method": "dubey", "beta": 2}, 2, 332.6062),
        ({"method": "dubey", "eta": 320}, np.log(-np.log(0.03)) / np.log(500 / 320), 320),
        ({"method": "lloyd-lipow"}, 2.240940, 322.5840),
    ],
)
def test_the_course_sample(options, beta, eta):
    assert pair(wk.fit(S7, **options)) == pytest.approx((beta, eta), rel=1e-6)


def test_correlation_and_morices_variances():
    assert wk.fit(S7, method="rry").correlation == pytest.approx(0.995142, abs=1e-6)
    expected = {"beta": 1.1 * 2.207162**2 / 7, "eta": 1.2 * (325.2586 / 2.207162) ** 2 / 7}
    assert wk.fit(S7, method="menon").variances == pytest.approx(expected, rel=1e-5)
    assert wk.fit(S7, method="dubey", beta=2).variances == pytest.approx({"eta": 1.545 * 332.6062**2 / 28}, rel=1e-5)


@pytest.mark.parametrize("method", ["mle", "menon", "dubey"])
def test_variances_are_those_of_large_samples(method):
    fits = [wk.fit(wk.Weibull(2, 10).rvs(400, seed=seed), method=method) for seed in range(1500)]
    stated = np.mean([list(fit.variances.values()) for fit in fits], axis=0)
    assert np.var([pair(fit) for fit in fits], axis=0) == pytest.approx(stated, rel=0.13)


@pytest.mark.parametrize(
    ("method", "path", "expected"),
    [(method, *case.values) for method in ("rrx", "rry") for case in reference_and_hard_cases(method)],
)
def test_meets_the_reference_regressions(method, path, expected):
    assert pair(wk.fit(load(path), method=method)) == pytest.approx((expected["beta"], expected["eta"]), rel=1e-9)


@needs_shared
def test_matches_weibull_plus_plus_on_grouped_data():
    data = load(SHARED / "reference" / "reliawiki-grouped-warranty.csv")
    assert pair(wk.fit(data, method="rrx", ranks="median", ties="highest")) == pytest.approx(
        (3.19983, 814.293), rel=2e-6
    )


def test_johnsons_ranks():
    entries = json.loads((DATA / "hard-cases" / "expected.json").read_text())
    entry = next(entry for entry in entries if "plotting_positions" in entry)
    for ranks, key in (("benard", "benard"), ("median", "exact_median")):
        points = wk.plotting_positions(load(DATA / "hard-cases" / entry["file"]), ranks=ranks)
        expected = [(row["time"], row["adjusted_rank"], row[key]) for row in entry["plotting_positions"]]
        np.testing.assert_allclose(np.transpose([points.time, points.rank, points.probability]), expected, rtol=1e-10)


def test_late_entry_is_plotted_by_kaplan_meier():
    # 3, 3 and 2 units are at risk at the failures: R is 2/3, 4/9 and 2/9 after them.
    points = wk.plotting_positions(wk.LifeData.from_times([2, 4, 6, 8], [1, 1, 1, 0], entry=[0, 0, 3, 1]))
    assert points.method == "kaplan-meier"
    assert points.probability == pytest.approx([1 / 6, 4 / 9, 2 / 3])


def test_single_inspections_are_plotted_by_turnbull():
    # Shares found failed are 1/4, 3/4 and 1/4 at ages 1, 2 and 3: the last two pool to 1/2.
    data = wk.LifeData.from_intervals([0, 1, 0, 2, 0, 3], [1, None, 2, None, 3, None], [1, 3, 3, 1, 1, 3])
    points = wk.plotting_positions(data)
    assert (points.method, points.time.tolist()) == ("turnbull", [1, 2])
    assert points.probability == pytest.approx([0.25, 0.5], abs=1e-5)


def test_spacings_with_ties_and_suspensions():
    data = wk.LifeData([3, 5, 5, 8, 13], [4, 15])

    def minus_log_product(parameters):
        life = stats.weibull_min(parameters[0], scale=parameters[1])
        return -np.log([*np.diff(life.cdf([0, 3, 5, 8, 13, np.inf])), life.pdf(5), *life.sf([4, 15])]).sum()

    best = optimize.minimize(minus_log_product, [1.5, 9], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-14})
    assert pair(wk.fit(data, method="mps")) == pytest.approx(best.x, rel=1e-6)


@pytest.mark.parametrize("beta", [0.4, 0.97, 1.03, 12])
def test_lloyd_lipow_takes_the_other_root_on_both_sides_of_one(beta):
    sample = stats.weibull_min(beta).ppf((np.arange(4000) + 0.5) / 4000)
    assert pair(wk.fit(sample, method="lloyd-lipow")) == pytest.approx((beta, 1), rel=5e-3)


@pytest.mark.parametrize("method", ["moments", "menon", "dubey", "lloyd-lipow"])
def test_complete_sample_methods_name_those_that_take_suspensions(method):
    with pytest.raises(wk.InputError, match=r"complete sample.*mle, rrx, rry, mps"):
        wk.fit(observed(stats.expon(), 12, "time", 0), method=method)


@pytest.mark.parametrize(
    "options",
    [
        {"model": "weibul"},
        {"method": "best"},
        {"beta": 0},
        {"gamma": 100},
        {"gamma": "guess"},
        {"eta": 300},
        {"model": "lognormal", "beta": 2},
        {"model": "mixture", "method": "rrx"},
        {"model": "normal", "method": "dubey"},
        {"negative_gamma": True},
        {"groups": 9},
    ],
)
def test_requests_that_make_no_sense_are_refused(options):
    with pytest.raises(wk.InputError):
        wk.fit(S7, **options)
