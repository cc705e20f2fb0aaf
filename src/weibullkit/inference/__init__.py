"""Fits and their bounds."""

from weibullkit.inference._estimate import Estimate
from weibullkit.inference._fit import Fit
from weibullkit.inference._fitting import fit

__all__ = ["Estimate", "Fit", "fit"]
