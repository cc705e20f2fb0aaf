"""Life data from files and tables as people keep them: bytes, then cells, then columns, then LifeData."""

from weibullkit.reading._nevada import read_nevada
from weibullkit.reading._read import read, read_groups

__all__ = ["read", "read_groups", "read_nevada"]
