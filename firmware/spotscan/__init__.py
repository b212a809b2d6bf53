"""Reads Spotify Codes from grayscale frames, on MicroPython and CPython alike."""

from .codec.decoder import decode, decode_soft
from .codec.encoder import encode

__all__ = ["decode", "decode_soft", "encode"]
