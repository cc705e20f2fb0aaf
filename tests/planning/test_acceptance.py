import math

import numpy as np
import pytest
from scipy import stats

import weibullkit as wk

LOT = {"beta": 1.7, "time": 2.5, "reject_at": 0.90}


@pytest.mark.parametrize(
    ("good", "risk", "failures", "theta", "achieved"),
    [(0.98, 0.01, 9, 18.82142, (0.007719, 0.008626)), (0.92, 0.10, 121, 10.61558, (0.099405, 0.099450))],
)
def test_morices_two_plans(good, risk, failures, theta, achieved):
    plan = wk.acceptance_plan(**LOT, accept_at=good, consumer_risk=risk, producer_risk=risk)
    assert plan.failures == failures
    assert (plan.eta_threshold / 2.5) ** 1.7 == pytest.approx(theta, abs=5e-6)
    assert (plan.consumer_risk, plan.producer_risk) == pytest.approx(achieved, abs=5e-7)


def test_morices_annex_with_the_size_imposed():
    plan = wk.acceptance_plan(**LOT, units=50, consumer_risk=0.05, accept_at=0.935)
    assert 1 - plan.producer_risk == pytest.approx(0.93694, abs=5e-6)
    assert plan.eta_required == pytest.approx(9.394, abs=5e-4)
    assert plan.acceptance_probability([0, 0.90, 0.935, 1]) == pytest.approx([0, 0.05, 0.93694, 1], abs=5e-6)


@pytest.mark.parametrize("good", [0.99, 0.95, 0.91, 0.9002])
@pytest.mark.parametrize(("consumer", "producer"), [(0.10, 0.05), (0.001, 0.2)])
def test_the_plan_is_the_smallest_that_meets_both_risks(good, consumer, producer):
    plan = wk.acceptance_plan(**LOT, accept_at=good, consumer_risk=consumer, producer_risk=producer)

    def ratio(n):
        return stats.chi2.isf(consumer, 2 * n) / stats.chi2.ppf(producer, 2 * n)

    assert ratio(plan.failures) <= math.log(0.90) / math.log(good) < ratio(plan.failures - 1)
    assert plan.consumer_risk <= consumer
    assert plan.producer_risk <= producer


def test_simulated_lots_meet_the_stated_risks():
    plan = wk.acceptance_plan(**LOT, accept_at=0.97, consumer_risk=0.10, producer_risk=0.05)
    random = np.random.default_rng(0)
    for reliability, chance in ((0.90, plan.consumer_risk), (0.97, 1 - plan.producer_risk)):
        lives = 2.5 / (-math.log(reliability)) ** (1 / 1.7) * random.weibull(1.7, (100_000, plan.failures))
        accepted = (lives**1.7).mean(axis=1) ** (1 / 1.7) >= plan.eta_threshold
        assert accepted.mean() == pytest.approx(chance, abs=0.003)


def test_every_curve_is_drawn_and_passes_through_the_consumers_point():
    plan = wk.acceptance_plan(**LOT, units=50, consumer_risk=0.05, curve=[5, 10, 100])
    curves = plan.to_dict()["curves"]
    assert [curve["failures"] for curve in curves] == [5, 10, 50, 100]
    for curve in curves:
        assert curve["points"][1] == pytest.approx({"reliability": 0.90, "acceptance": 0.05})
    labels = plan.plot().get_legend_handles_labels()[1]
    assert labels == ["n = 5", "n = 10", "n = 50, this plan", "n = 100", "Bad lot"]


def test_command(run):
    words = "plan acceptance --beta 1,7 --time 2.5 --reject-at 90% --accept-at 0.98 --consumer-risk 0.01"
    result = run(*words.split(), "--producer-risk", "1%", "--json").json
    assert result["failures"] == 9
    assert result["eta_threshold"] == pytest.approx(2.5 * 18.82142 ** (1 / 1.7))


def test_a_confidence_given_as_a_risk_is_flagged():
    assert [note.code for note in wk.acceptance_plan(**LOT, units=5, consumer_risk=0.9).notes] == ["high_risk"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--accept-at 0.9 --producer-risk 0.1", "must be above --reject-at"),
        ("--accept-at 0.8 --units 5", "must be above --reject-at"),
        ("--accept-at 0.95 --producer-risk 1.5", "--producer-risk must lie between 0 and 1"),
        ("--units 5 --consumer-risk 0", "--consumer-risk must lie between 0 and 1"),
        ("--accept-at 0.95", "either --producer-risk"),
        ("--accept-at 0.95 --units 5 --producer-risk 0.1", "either --producer-risk"),
        ("--producer-risk 0.1", "needs --accept-at"),
        ("--accept-at 0.9000000001 --producer-risk 0.1", "Move --accept-at"),
        ("--units 2.5", "whole number"),
        ("--units 1e30", "cannot exceed"),
        ("--units 5 --beta 1e-6", "Check --beta"),
    ],
)
def test_impossible_requests(run, options, words):
    result = run("plan", "acceptance", "--beta", 2, "--time", 10, "--reject-at", 0.9, *options.split())
    assert (result.status, result.out) == (2, "")
    assert words in result.err
