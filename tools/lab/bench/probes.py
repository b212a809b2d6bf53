"""The part of the benchmark that runs on MicroPython. On an emulator, a tick is an instruction."""

import gc
import sys
import time

TYPE_CHECKING = False

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    ticks: Callable[[], int]
    ticks_ms: Callable[[], int]
    ticks_diff: Callable[[int, int], int]
    allocated: Callable[[], int]
else:
    ticks, ticks_ms, ticks_diff, allocated = time.ticks_cpu, time.ticks_ms, time.ticks_diff, gc.mem_alloc

# A difference of ticks wraps at 537 M, and the emulator's millisecond is 0.4 M instructions.
_LONGEST_MS = 1340
_IS_EMULATED = sys.platform == "rig"

_reader: "Any" = None  # kept from one frame of a clip to the next


def scan(frame: bytearray, width: int, height: int) -> tuple[list[int], int, int]:
    """The refs, instructions and garbage of a new scanner's first frame."""
    from spotscan import Scanner

    return _measured_scan(Scanner(width, height), frame)


def track(frame: bytearray, width: int, height: int, starts_clip: bool) -> tuple[list[int], int, int]:
    """As `scan`, but one tracker reads all the frames of a clip."""
    global _reader
    from spotscan import Tracker

    if starts_clip:
        _reader = Tracker(width, height)
    return _measured_scan(_reader, frame)


def _measured_scan(reader: "Any", frame: bytearray) -> tuple[list[int], int, int]:
    gc.collect()
    gc.disable()
    start_ms, before, start = ticks_ms(), allocated(), ticks()
    reads = reader.scan(frame)
    spent, garbage = ticks_diff(ticks(), start), allocated() - before
    gc.enable()
    if _IS_EMULATED and ticks_diff(ticks_ms(), start_ms) > _LONGEST_MS:
        raise OverflowError("the scan took more instructions than the counter holds")
    return [read.ref for read in reads], spent, garbage


def stages(frame: bytearray, width: int, height: int) -> dict[str, int]:
    """Instructions by stage. The scanner names each piece of work just after doing it."""
    from spotscan import Scanner

    spent: dict[str, int] = {}
    start = 0

    def charge(stage: str, detail: object) -> None:
        nonlocal start
        now = ticks()
        spent[stage] = spent.get(stage, 0) + ticks_diff(now, start)
        start = ticks()

    scanner = Scanner(width, height)
    gc.collect()
    start = ticks()
    scanner.scan(frame, charge)
    charge("the rest", None)
    return spent


def decode(heights: list[int]) -> "tuple[int | None, int]":
    from spotscan import decode_soft

    gc.collect()
    start = ticks()
    ref = decode_soft(heights)
    return ref, ticks_diff(ticks(), start)


def accepts(heights: list[int]) -> bool:
    from spotscan import decode_soft

    return decode_soft(heights) is not None
