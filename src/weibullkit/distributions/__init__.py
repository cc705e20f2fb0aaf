"""Life distributions."""

from weibullkit.distributions._base import Distribution
from weibullkit.distributions._composites import CompetingModes, Defective, Mixture
from weibullkit.distributions._families import Gumbel, LogLogistic, Lognormal, Normal
from weibullkit.distributions._weibull import Exponential, Weibull

__all__ = [
    "CompetingModes",
    "Defective",
    "Distribution",
    "Exponential",
    "Gumbel",
    "LogLogistic",
    "Lognormal",
    "Mixture",
    "Normal",
    "Weibull",
]
