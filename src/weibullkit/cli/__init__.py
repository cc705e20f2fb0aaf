"""The command line."""

from weibullkit.cli._main import main

__all__ = ["main"]
