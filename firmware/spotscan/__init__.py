"""Reads Spotify Codes from grayscale frames, on MicroPython and CPython alike."""

from .codec.decoder import decode, decode_soft
from .codec.encoder import encode
from .reading import Read
from .scanner import Scanner
from .tracker import Tracker

__all__ = ["Read", "Scanner", "Tracker", "decode", "decode_soft", "encode"]
