"""Checks on a model."""

from weibullkit.diagnostics._exponential import ExponentialityTest, exponentiality_test
from weibullkit.diagnostics._goodness import GoodnessOfFit, goodness_of_fit
from weibullkit.diagnostics._trend import TrendTest, trend_test

__all__ = ["ExponentialityTest", "GoodnessOfFit", "TrendTest", "exponentiality_test", "goodness_of_fit", "trend_test"]
