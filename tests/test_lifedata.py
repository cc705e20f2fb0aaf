import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.stats import CensoredData

import weibullkit as wk
from weibullkit import InputError, LifeData


def test_counts_units_of_every_kind():
    data = LifeData.from_intervals([0, 5, 7, 9], [2, 5, 8, None], count=[2, 1, 3, 10**12])
    assert (data.units, data.failures, data.suspensions) == (10**12 + 6, 6, 10**12)
    assert data.has_intervals
    assert data.upper.tolist() == [2, 5, 8, np.inf]


@pytest.mark.parametrize("column", [list, tuple, np.array, pd.Series, pl.Series])
def test_takes_any_kind_of_array(column):
    data = LifeData.from_times(column([3.0, 1.0, 2.0]), column([True, False, True]))
    assert (data.lower.tolist(), data.failed.tolist()) == ([3, 1, 2], [True, False, True])


def test_takes_scipy_censored_data():
    data = wk.fit(CensoredData(uncensored=[3, 4], left=[2], right=[9], interval=[[5, 6]])).data
    assert sorted(zip(data.lower, data.upper, strict=True)) == [(0, 2), (3, 3), (4, 4), (5, 6), (9, np.inf)]


def test_cannot_be_changed_from_outside():
    time = np.array([1.0, 2.0])
    data = LifeData.from_times(time)
    time[0] = 9
    assert data.lower[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.lower[0] = 5
    with pytest.raises(AttributeError):
        data.entry = time


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: LifeData([1, -2]), r"failures\[1\].*negative"),
        (lambda: LifeData([1], [np.inf]), r"suspensions\[0\].*infinite"),
        (lambda: LifeData([1, None]), r"failures\[1\].*missing"),
        (lambda: LifeData([0, 1]), r"failures\[0\].*time 0"),
        (lambda: LifeData([1, "9O5"]), '"9O5" is not a number'),
        (lambda: LifeData([]), "no lives"),
        (lambda: LifeData([[1, 2]]), "flat"),
        (lambda: LifeData.from_times([1, 2], [1]), "1 values for 2 rows"),
        (lambda: LifeData.from_times([1, 2], [1, 2]), r"failed\[1\]"),
        (lambda: LifeData.from_times([1, 2], ["F", "S"]), r"failed\[0\]"),
        (lambda: LifeData.from_times([1, 2], count=[1, 1.5]), r"count\[1\]"),
        (lambda: LifeData.from_times([1, 2], entry=[0, 3]), r"entry\[1\]"),
        (lambda: LifeData.from_intervals([5], [4]), "upside down"),
        (lambda: LifeData.from_sudden_death([1, 2, 3], 4, groups=2), "--groups"),
    ],
)
def test_bad_lives_are_named_with_their_place(build, words):
    with pytest.raises(InputError, match=words):
        build()


def test_sudden_death_stopped_early_suspends_the_other_groups_at_the_last_failure():
    data = LifeData.from_sudden_death([10, 30], 5, groups=4)
    running = np.repeat(data.lower[~data.failed], data.count[~data.failed])
    assert (data.failures, sorted(running)) == (2, [10] * 4 + [30] * 14)
    assert data.is_failure_censored
