import numpy as np
import pytest
from matplotlib.figure import Figure
from support import EXAMPLES, S7

import weibullkit as wk


def drawn(thing, **options):
    ax = Figure().add_subplot()
    assert thing.plot(ax, **options) is ax
    ax.figure.canvas.draw()
    return ax


def line(ax, label):
    return next(each for each in ax.lines if each.get_label().startswith(label)).get_xydata().T


def test_points_line_and_bounds_are_where_the_numbers_put_them():
    fit = wk.fit(wk.LifeData(S7, [600]))
    ax = drawn(fit)
    time, y = line(ax, "Failures")
    assert (time.tolist(), y) == (S7, pytest.approx(np.log(-np.log1p(-(np.arange(1, 8) - 0.3) / 8.4))))
    time, y = line(ax, "Weibull")
    assert y == pytest.approx(fit.parameters["beta"] * np.log(time / fit.parameters["eta"]))
    time, y = line(ax, "90% bounds")
    assert np.exp(-np.exp(y)) == pytest.approx(fit.reliability(time).lower)
    assert line(ax, "Suspensions")[0].tolist() == [600]


def test_plaits_four_scales_and_the_parallel():
    ax = drawn(wk.fit(S7))
    marks = {label.get_text(): label.get_position()[1] for label in ax.get_yticklabels()}
    assert (ax.get_xscale(), marks["63.2"], marks["10"]) == ("log", 0, pytest.approx(np.log(-np.log(0.9))))
    assert {"X = ln t", "Y = ln(−ln(1 − F))", "β = 2.29", "η = 323.8"} <= {text.get_text() for text in ax.texts}
    assert "X = ln(t − γ)" in {text.get_text() for text in drawn(wk.fit(S7, gamma=50)).texts}
    time, y = next(each for each in ax.lines if each.get_markevery() == [0]).get_xydata().T
    assert np.diff(y) / np.diff(np.log(time)) == pytest.approx(2.286948)


@pytest.mark.parametrize(
    "lives", [[10, 30], [50_000, 50_001, 50_003], [1e-9, 1e-2, 1e7], wk.Weibull(2, 9).rvs(10**6)], ids=len
)
def test_every_point_is_on_a_sheet_with_a_readable_axis(lives):
    ax = drawn(wk.fit(lives))
    time, y = line(ax, "Failures")
    assert ax.get_xlim()[0] < time.min() == min(lives) < max(lives) == time.max() < ax.get_xlim()[1]
    assert ax.get_ylim()[0] < y.min() < y.max() < ax.get_ylim()[1]
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert time.size <= 402
    assert 2 <= len(set(labels)) == len(labels) <= 12


@pytest.mark.parametrize("model", ["lognormal", "loglogistic", "normal", "gumbel"])
def test_each_family_is_straight_on_its_own_paper(model):
    ax = drawn(wk.fit(S7, model))
    time, y = next(each for each in ax.lines if "likelihood" in each.get_label()).get_xydata().T
    assert np.corrcoef(np.log(time) if ax.get_xscale() == "log" else time, y)[0, 1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("kind", "function"), [("reliability", "sf"), ("failure", "cdf"), ("density", "pdf"), ("hazard", "hazard")]
)
def test_curves(kind, function):
    fit = wk.fit(S7)
    time, values = drawn(fit, kind=kind).lines[0].get_xydata().T
    assert values == pytest.approx(getattr(fit.distribution, function)(time))


def test_davids_construction_shows_the_readings_that_gave_gamma():
    fit = wk.fit(wk.read(EXAMPLES / "ball-bearings.csv"), gamma="david")
    ax = drawn(fit, kind="david")
    (a, ya), (b, yb), (c, yc) = (text.xy for text in ax.texts if text.get_text()[:2] in ("A:", "B:", "C:"))
    assert yc - yb == pytest.approx(yb - ya)
    assert (b * b - a * c) / (2 * b - a - c) == pytest.approx(fit.parameters["gamma"])


def test_gammas_profile_peaks_at_its_estimate():
    gamma, gain = (
        drawn(wk.fit(wk.read(EXAMPLES / "ball-bearings.csv"), gamma="mle"), kind="profile").lines[0].get_xydata().T
    )
    assert gamma[gain.argmax()] == pytest.approx(14.8783, abs=0.2)


def test_blank_paper_has_its_origin_at_one():
    ax = wk.paper(Figure().add_subplot(), lang="fr")
    assert "Allan Plait" in ax.get_title("left")
    assert [1, 0] in [each.get_xydata()[0].tolist() for each in ax.lines if each.get_marker() == "o"]
