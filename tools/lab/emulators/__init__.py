"""MicroPython on a Cortex-M7 and on an Xtensa under QEMU. See docs/emulators.md.

Each runs the very .mpy files that a board gets, and `time.ticks_cpu()` counts its instructions exactly.
"""

from .processors import PROCESSORS, Processor
from .qemu import command

__all__ = ["PROCESSORS", "Processor", "command"]
