"""MicroPython on a Cortex-M7 under QEMU: 32-bit arithmetic, Thumb code and exact instruction counts.

It has array, collections, gc, math, struct, sys and `open(path, "rb")`; no json, os, machine or stdin.
`time.ticks_cpu()` counts instructions, which are not cycles.
"""

from .emulator import command

__all__ = ["command"]
