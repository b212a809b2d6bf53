"""A virtual board: the real firmware on desktop MicroPython, behind a pty, with pictures for a camera."""

from .board import VirtualBoard
from .board_files import HEIGHT, WIDTH
from .profiles import POSES

__all__ = ["HEIGHT", "POSES", "WIDTH", "VirtualBoard"]
