"""Calls a function of a script on any of the four runtimes, with the firmware beside it."""

from .runtime import RUNTIMES, RemoteError, Runtime

__all__ = ["RUNTIMES", "RemoteError", "Runtime"]
