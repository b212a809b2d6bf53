"""Reads from a scanner's port, through resets, noise and unplugging, with no cut line among them."""

from .connection import listen
from .dialogue import Heard

__all__ = ["Heard", "listen"]
