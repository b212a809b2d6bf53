"""Starts spotscan when the board is reset. Ctrl-C stops it."""

from spotscan.boards import open_board  # type: ignore[import-not-found]
from spotscan.device.loop import Loop

Loop(open_board()).run()
