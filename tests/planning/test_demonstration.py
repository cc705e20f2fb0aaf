import math

import pytest
from scipy import stats

import weibullkit as wk

GOAL = {"beta": 1.7, "time": 1000, "reliability": 0.90, "confidence": 0.95}


def test_textbook_sizes():
    assert wk.demonstration_plan(**GOAL).units == 29
    assert wk.demonstration_plan(**GOAL, test_time=2000).units == 9
    plan = wk.demonstration_plan(time=1, reliability=0.9, confidence=0.95)
    assert [other.units for other in plan.alternatives] == [29, 46, 61]
    assert plan.achieved_confidence == pytest.approx(1 - 0.9**29)
    assert plan.reliability_to_pass == pytest.approx(0.9 ** (1 / 29))


@pytest.mark.parametrize("allowed", [0, 1, 5])
@pytest.mark.parametrize("reliability", [0.5, 0.99, 0.999999])
def test_units_are_the_fewest_by_the_binomial_law(allowed, reliability):
    plan = wk.demonstration_plan(**{**GOAL, "reliability": reliability}, allowed_failures=allowed, test_time=700)
    chance = -math.expm1(math.log(reliability) * 0.7**1.7)
    assert stats.binom.cdf(allowed, plan.units, chance) <= 0.05 < stats.binom.cdf(allowed, plan.units - 1, chance)


@pytest.mark.parametrize(("units", "allowed"), [(1, 0), (9, 0), (3, 2), (40, 3), (5000, 1)])
def test_test_time_meets_the_confidence_exactly_and_leads_back_to_the_units(units, allowed):
    plan = wk.demonstration_plan(**GOAL, units=units, allowed_failures=allowed)
    chance = 1 - 0.9 ** ((plan.test_time / 1000) ** 1.7)
    assert stats.binom.cdf(allowed, units, chance) == pytest.approx(0.05)
    assert wk.demonstration_plan(**GOAL, test_time=plan.test_time, allowed_failures=allowed).units == units


def test_a_confidence_met_exactly_needs_no_further_unit():
    assert wk.demonstration_plan(time=1, reliability=0.5, confidence=0.75).units == 2


def test_command(run):
    words = "plan demonstration --beta 1.7 --time 1000 --reliability 0.9 --confidence 95 --test-time 2000 --json"
    result = run(*words.split()).json
    assert (result["units"], result["test_time"]) == (9, 2000)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--beta 2 --units 5 --test-time 3", "not both"),
        ("--beta 2 --units 5 --allowed-failures 5", "must be below --units"),
        ("--units 5", "--beta is needed"),
        ("--test-time 20", "--beta is needed"),
        ("--beta 2 --test-time 1e-9", "longer --test-time"),
        ("--allowed-failures -1", "whole number"),
        ("--reliability 1", "between 0 and 1"),
    ],
)
def test_impossible_requests(run, options, words):
    result = run("plan", "demonstration", "--time", 10, "--reliability", 0.9, *options.split())
    assert result.status == 2
    assert words in result.err
