"""A virtual board: the real firmware on desktop MicroPython, behind a pty, with pictures for a camera."""

from .board import VirtualBoard
from .board_files import HEIGHT, WIDTH
from .profiles import PROFILES

__all__ = ["HEIGHT", "PROFILES", "WIDTH", "VirtualBoard"]
