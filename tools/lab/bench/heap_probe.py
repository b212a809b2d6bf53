"""Measures the reader's heap, on MicroPython.

It has a script to itself because MicroPython's table of names grows in steps of several KB. With the other
probes' names in the table, the reader would be charged for a step that it does not need.
"""

import gc

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_reader: "Any" = None  # kept from one frame of a clip to the next
_before = 0


def resident(frame: bytearray, width: int, height: int, name: str) -> int:
    """Bytes of heap that the code and one reader of the named class keep so far."""
    global _reader, _before
    if _reader is None:
        gc.collect()
        _before = gc.mem_alloc()  # type: ignore[attr-defined]
        import spotscan

        _reader = getattr(spotscan, name)(width, height)
    _reader.scan(frame)
    gc.collect()
    return gc.mem_alloc() - _before  # type: ignore[attr-defined,no-any-return]
