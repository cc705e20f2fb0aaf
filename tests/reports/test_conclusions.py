"""What the sentences claim, and that quoted commands run as printed."""

import re
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from support import DATA, EXAMPLES, S7, ends

import weibullkit as wk
from weibullkit._base.i18n import Lower, Upper, number, percent

FILES = DATA / "verdicts"


def said(result):
    return " ".join(result.to_text().split("\n\n")[1].split())


def note(result, code):
    return next(each.message for each in result.notes if each.code == code)


def quoted_command(result):
    message = next(each["message"] for each in result["notes"] if each["code"] == "poor_fit")
    return shlex.split(message.split(": weibullkit ")[1])


@given(st.floats(-1e12, 1e12).filter(lambda value: abs(value) > 1e-12), st.integers(2, 7))
def test_bounds_are_rounded_outwards_by_less_than_a_digit(value, digits):
    low, high = (float(number(side(value), digits).replace(",", "")) for side in (Lower, Upper))
    assert low - 1e-13 * abs(value) <= value <= high + 1e-13 * abs(value)
    assert high - low <= 1.001 * abs(value) * 10 ** (1 - digits)


def test_round_bounds_and_percentages():
    assert [number(Lower(0.1 + 0.7)), number(Upper(0.1 + 0.2)), number(Lower(26297.9))] == ["0.8", "0.3", "26,297"]
    assert [percent(Lower(0.89999)), percent(Upper(0.90001)), percent(Lower(0.999969))] == [
        "89.9%",
        "90.1%",
        "99.9969%",
    ]


@pytest.mark.parametrize(
    ("sides", "level", "word"), [("two", 90, "least"), ("lower", 80, "least"), ("upper", 80, "most")]
)
def test_each_claim_has_its_confidence_and_side(sides, level, word):
    result = wk.analyze(S7, at=150, sides=sides, confidence=0.8)
    text, side = said(result), -1 if word == "least" else 1
    for name, estimate, scale in (
        ("B10", result.b_life[10], 1),
        ("the reliability at 150", result.reliability[150], 100),
    ):
        shown = float(re.search(rf"With {level}% confidence, {name} is at {word} (\d+\.?\d*)", text)[1])
        assert 0 <= side * (shown - scale * ends(estimate)[side > 0]) < 0.1


def test_bounds_on_both_sides_of_1_prove_no_constant_rate():
    text = said(wk.analyze([120, 900, 2400]))
    assert "cannot tell early failures from wear-out" in text
    assert "changes little" not in text
    assert "changes little" in said(wk.analyze(stats.expon.ppf((np.arange(200) + 0.5) / 200), check_fit=False))


def test_an_estimated_gamma_comes_first():
    text = said(wk.analyze(wk.read(FILES / "gamma-verdict.csv"), gamma="auto"))
    assert text.startswith("Nothing fails before about 1015 hours")
    assert "do not establish" in said(wk.analyze(wk.read(EXAMPLES / "ball-bearings.csv"), gamma="auto"))


def test_a_defective_fraction_is_no_wear_out():
    result = wk.analyze(wk.read(FILES / "weak-fraction.csv"), model="defective")
    assert "rises until about 658 hours, then falls towards 0" in said(result)
    assert "Wear-out" not in said(result)


def test_competing_modes_show_the_bottom_of_their_bathtub():
    result = wk.analyze(wk.read(EXAMPLES / "armature-bars.csv"), model="competing")
    shapes = [(mode.beta.value, mode.eta.value) for mode in result.modes.values()]
    bottom = optimize.minimize_scalar(lambda t: sum(b / t * (t / e) ** b for b, e in shapes), bounds=(5, 400)).x
    assert f"falls until about {bottom:.0f} hours, then rises." in said(result)


def test_tied_classes_give_the_gamma_of_their_intervals():
    data = wk.read(FILES / "binned-gamma.csv")
    tied = wk.fit(data, gamma="auto")
    assert (
        tied.parameters
        == wk.fit(wk.LifeData.from_intervals(data.lower - 5, data.lower, data.count), gamma="auto").parameters
    )
    assert tied.parameters["beta"] == pytest.approx(1.283, abs=1e-3)
    assert tied.notes[0].code == "times_as_classes"


def test_the_warning_on_coarse_times_is_about_the_fit_shown():
    data = wk.read(FILES / "coarse-with-gamma.csv")
    assert "beta is 1.01 instead of 1.32" in note(wk.analyze(data, gamma=24, check_fit=False), "rounded_times")
    by_ranks = wk.analyze(data, gamma=24, method="rry", bounds="likelihood", check_fit=False)
    assert f"instead of {by_ranks.parameters['beta'].value:.3g}" in note(by_ranks, "rounded_times")
    assert "B10 is" in note(wk.analyze(data, gamma=24, beta=1.3, check_fit=False), "rounded_times")


def test_a_suggested_command_reads_the_file_in_the_same_way(run, tmp_path):
    path = tmp_path / "pump's $log.csv"
    path.write_text((FILES / "zero-means-failed.csv").read_text().replace(",", "\t").replace("hours", "run hours"))
    given = ["--failed", "0", "--time", "run hours", "--delimiter", "\t", "--header", "--ties", "highest"]
    result = run(*quoted_command(run("analyze", path, *given, "--json").json), "--json").json
    assert [each["value"] for each in result["parameters"].values()] == pytest.approx([0.175, 6.166, 668.2], rel=1e-3)
    assert result["ties"] == "highest"


def test_a_suggestion_keeps_the_estimator_where_the_other_model_has_it(run, tmp_path):
    np.savetxt(path := tmp_path / "lives.csv", wk.Lognormal(5, 1).rvs(400))
    for method, kept in (("rrx", "rrx"), ("moments", "mle")):
        result = run(*quoted_command(run("analyze", path, "--method", method, "--json").json), "--json").json
        assert (result["model"], result["method"], result["goodness_of_fit"]["rejected"]) == ("lognormal", kept, False)


def test_the_command_of_a_plan_applies_its_threshold(run, tmp_path):
    plan = wk.acceptance_plan(beta=2, time=50, reject_at=0.9, accept_at=0.98, producer_risk=0.05)
    words = re.search(r"weibullkit (accept .*? failure)", " ".join(plan.to_text().split()))[1].split()
    for factor in (0.999, 1.001):
        time = plan.eta_threshold * factor / np.sqrt(2)
        (path := tmp_path / "lot.csv").write_text(
            f"time,status,count\n{time},F,{plan.failures}\n{time},S,{plan.failures}"
        )
        assert run(*(path if word == "FILE" else word for word in words), "--json").json["accepted"] == (factor > 1)


def test_a_suggested_command_keeps_the_bounds_and_can_be_pasted(run):
    given = ["--failed", 0, "--confidence", 95, "--sides", "lower", "--at", 500, "--b-life", 5, "--bounds", "matched"]
    screen = run("analyze", FILES / "zero-means-failed.csv", *given).out
    result = run(*shlex.split(re.search(r"^ +weibullkit (.*)", screen, re.MULTILINE)[1]), "--json").json
    assert [result[key] for key in ("model", "confidence", "sides", "pattern")] == ["defective", 0.95, "lower", None]
    assert (result["reliability"][0]["time"], result["b_life"][0]["percent"]) == (500, 5)


def test_asking_for_exact_bounds_says_that_a_failure_stopped_the_test():
    data = wk.LifeData([100, 200, 400], [400] * 5)
    asked = wk.analyze(data, bounds="exact")
    assert asked.b_life == wk.analyze(data, stopped_at="failure").b_life
    assert "stop_assumed" not in [each.code for each in asked.notes]


def test_a_lower_bound_of_zero_is_said_to_be_no_limit():
    # 2 of 5 by 100 and 3 of 5 by 200 are well fitted by a half that failed at once.
    lives = wk.LifeData.from_intervals([0, 100, 0, 200], [100, np.inf, 200, np.inf], count=[2, 3, 3, 2])
    assert said(wk.analyze(lives)).endswith("With 95% confidence, these data set no lower limit to it.")
    assert "B10 is at most" in said(wk.analyze(lives, sides="upper"))
