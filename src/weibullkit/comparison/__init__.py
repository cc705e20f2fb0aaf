"""Estimators, models and groups side by side."""

from weibullkit.comparison._groups import GroupComparison, compare_groups
from weibullkit.comparison._models import Comparison, compare

__all__ = ["Comparison", "GroupComparison", "compare", "compare_groups"]
