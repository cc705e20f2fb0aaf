"""A Weibull for each of many groups, on one machine or on a Dask cluster."""

from weibullkit.fleet._fit_groups import fit_groups

__all__ = ["fit_groups"]
