"""The `spotscan` command: its arguments and its output. The work is done in the other packages."""

from .dispatch import main

__all__ = ["main"]
