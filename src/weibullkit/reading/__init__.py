"""Life data from files and tables as people keep them."""

from weibullkit.reading._read import read

__all__ = ["read"]
