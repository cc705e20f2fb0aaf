import math

import numpy as np
import pytest
from scipy import stats
from support import S7

import weibullkit as wk
from weibullkit.diagnostics._trend import automatic_trend

WORSENING = [900, 1100, 640, 710, 380, 450, 200, 260, 90, 130]


def between_failures(times, **options):
    return wk.LifeData.from_times(times, **options)._with(source=wk.Source("log", between_failures=True))


@pytest.mark.parametrize(("n", "beta"), [(5, 0.5), (6, 4), (7, 1), (9, 0.5), (12, 3), (100, 0.7)])
def test_one_renewal_process_in_twenty_is_rejected_whatever_its_beta(n, beta):
    runs = 5000
    histories = np.random.default_rng(n).weibull(beta, (runs, n))
    level = np.mean([wk.trend_test(times).rejected for times in histories])
    assert level == pytest.approx(0.05, abs=3 * math.sqrt(0.0475 / runs))


def test_p_values_agree_with_scipy():
    def correlation(values):
        return abs(np.corrcoef(values, np.arange(len(values)))[0, 1])

    short = np.log(WORSENING[:6])
    exact = stats.permutation_test([short], correlation, permutation_type="pairings", alternative="greater")
    assert wk.trend_test(WORSENING[:6]).p_value == pytest.approx(exact.pvalue)
    test, expected = wk.trend_test(WORSENING), stats.pearsonr(np.log(WORSENING), range(10))
    assert (test.statistic, test.p_value) == pytest.approx((expected.statistic, expected.pvalue))


def test_direction():
    assert wk.trend_test(WORSENING).direction == "deteriorating"
    assert wk.trend_test(WORSENING[::-1]).direction == "improving"
    flat = wk.trend_test([7, 7, 7, 7, 7])
    assert (flat.direction, flat.rejected, flat.p_value) == (None, False, 1)


def test_the_automatic_test_warns_only_for_unsorted_times_between_failures():
    test, notes = automatic_trend(between_failures(WORSENING))
    assert test.rejected
    assert [(note.code, note.warning) for note in notes] == [("trend", True)]
    test, notes = automatic_trend(between_failures([300, 100, 500, 150, 420, 200]))
    assert (test.rejected, notes) == (False, ())
    for data in (
        wk.LifeData(WORSENING),
        between_failures(S7),
        between_failures(S7[::-1]),
        between_failures([5, 3]),
        between_failures(WORSENING, count=[2] * 10),
    ):
        assert automatic_trend(data) == (None, ())


def test_the_exponential_test_includes_it():
    assert wk.exponentiality_test(between_failures(WORSENING)).trend.rejected
    assert wk.exponentiality_test(WORSENING).trend is None


def test_limits_are_noted():
    assert [note.code for note in wk.trend_test(S7).notes] == ["sorted_times"]
    notes = wk.trend_test(wk.LifeData([5, 9, 2, 4], [3])).notes
    assert [note.code for note in notes] == ["trend_undetectable", "trend_without_suspensions"]


def test_command(run, tmp_path):
    path = tmp_path / "press.csv"
    path.write_text("time\n" + "\n".join(map(str, WORSENING)))
    assert run("exponential", path, "--trend", "--json").json["trend"]["direction"] == "deteriorating"
    assert "getting shorter" in run("exponential", path, "--trend").out


def test_refusals():
    with pytest.raises(wk.NoEstimateError, match="at least 3"):
        wk.trend_test([1, 2])
    with pytest.raises(wk.InputError, match="one row for each"):
        wk.trend_test(wk.LifeData.from_times([1, 2, 3], count=[1, 2, 1]))
