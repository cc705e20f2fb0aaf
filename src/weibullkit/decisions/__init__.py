"""From a life distribution to a decision: when to replace, and how many will fail."""

from weibullkit.decisions._forecast import Forecast, forecast
from weibullkit.decisions._replacement import Replacement, replacement

__all__ = ["Forecast", "Replacement", "forecast", "replacement"]
