"""Weibull life-data analysis. The names in `__all__` are the public interface; each loads on first use."""

from importlib import import_module as _import_module
from typing import Any as _Any

from weibullkit._version import __version__

_HOMES = {
    "errors": "InputError NoEstimateError Note WeibullkitError",
    "lifedata": "LifeData Source",
    "distributions": "CompetingModes Defective Distribution Exponential Gumbel LogLogistic Lognormal Mixture Normal Weibull",
    "estimation": "PlottingPositions david_gamma plotting_positions",
    "inference": "Estimate Fit fit",
    "diagnostics": "ExponentialityTest GoodnessOfFit TrendTest exponentiality_test goodness_of_fit trend_test",
    "planning": "AcceptancePlan DemonstrationPlan DurationPlan Verdict accept acceptance_plan demonstration_plan duration_plan",
    "decisions": "Forecast Replacement forecast replacement",
    "reading": "read read_groups read_nevada",
    "fleet": "fit_groups",
    "analysis": "Analysis analyze",
    "comparison": "Comparison GroupComparison compare compare_groups",
    "plots": "paper",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = ["__version__", *_HOME_OF]


def __getattr__(name: str) -> _Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'weibullkit' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"weibullkit.{_HOME_OF[name]}"), name)
    return value
