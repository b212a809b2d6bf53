"""Reads Spotify Codes from grayscale frames, on MicroPython and CPython alike."""

from .codec.decoder import decode, decode_soft
from .codec.encoder import encode
from .scanner import Read, Scanner

__all__ = ["Read", "Scanner", "decode", "decode_soft", "encode"]
