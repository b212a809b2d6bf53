"""A virtual board: the real firmware on desktop MicroPython, behind a pty, with pictures for a camera."""

from .board import VirtualBoard
from .poses import POSES
from .workbench import HEIGHT, WIDTH

__all__ = ["HEIGHT", "POSES", "WIDTH", "VirtualBoard"]
