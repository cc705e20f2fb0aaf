"""Point estimates."""

from weibullkit.estimation._david import david_gamma
from weibullkit.estimation._ranks import PlottingPositions, plotting_positions

__all__ = ["PlottingPositions", "david_gamma", "plotting_positions"]
