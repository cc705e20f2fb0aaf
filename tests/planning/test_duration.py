import math

import mpmath
import numpy as np
import pytest

import weibullkit as wk


def closed_form(beta, units, rank):
    """The mean of a Weibull order statistic by its alternating sum, with digits to spare."""
    with mpmath.workdps(200):
        power = 1 + 1 / mpmath.mpf(beta)
        terms = ((-1) ** j * math.comb(rank - 1, j) / (units - rank + 1 + j) ** power for j in range(rank))
        return float(rank * math.comb(units, rank) * mpmath.gamma(power) * sum(terms))


@pytest.mark.parametrize("beta", [0.1, 0.7, 2, 30])
@pytest.mark.parametrize(("units", "failures"), [(1, 1), (20, 10), (200, 200), (10**6, 1), (10**9, 5)])
def test_mean_duration(beta, units, failures):
    plan = wk.duration_plan(beta=beta, eta=1, units=units, failures=failures)
    assert plan.expected_duration == pytest.approx(closed_form(beta, units, failures), rel=1e-9, abs=0)


def test_a_million_exponential_units_take_the_harmonic_sum():
    plan = wk.duration_plan(beta=1, eta=1, units=10**6, failures=400_000)
    assert plan.expected_duration == pytest.approx(np.sum(1 / np.arange(600_001, 10**6 + 1)), rel=1e-9)
    assert plan.time_on_test == pytest.approx(400_000, rel=1e-9)


def test_sudden_death_against_simulated_tests():
    plan = wk.duration_plan(beta=1.5, eta=100, units=24, failures=4, group_size=4)
    firsts = 100 * np.random.default_rng(0).weibull(1.5, (100_000, 6, 4)).min(axis=2)
    ends = np.sort(firsts)[:, 3]
    assert plan.expected_duration == pytest.approx(ends.mean(), rel=0.004)
    assert [plan.lower, plan.upper] == pytest.approx(np.quantile(ends, [0.05, 0.95]), rel=0.01)
    assert plan.time_on_test == pytest.approx(24 * np.minimum(firsts, ends[:, None]).mean(), rel=0.004)


def test_command_sets_the_designs_side_by_side(run):
    result = run("plan", "duration", "--beta", 2, "--eta", 1000, "--units", 20, "--failures", 10, "--json").json
    assert result["expected_duration"] == pytest.approx(807.2887, abs=5e-5)
    assert [(row["kind"], row["units"], row["failures"]) for row in result["designs"]] == [
        ("complete", 20, 20),
        ("complete", 10, 10),
        ("censored", 20, 10),
        ("sudden_death", 20, 10),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--failures 21", "cannot exceed --units"),
        ("--failures 0", "whole number"),
        ("--group-size 3", "multiple of --group-size"),
        ("--group-size 5 --failures 5", "number of groups (4)"),
    ],
)
def test_impossible_requests(run, options, words):
    result = run("plan", "duration", "--beta", 2, "--eta", 10, "--units", 20, *options.split())
    assert result.status == 2
    assert words in result.err
