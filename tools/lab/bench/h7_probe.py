"""Runs on the emulated Cortex-M7: boots main.py in a heap that is laid out as an H7's, and weighs it."""

import gc
import sys

import h7_stand_ins  # type: ignore[import-not-found]
from heap import limit_free_runs  # type: ignore[import-not-found]

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_FRAME_MS = 40
_LOG_BYTES = 192 * 1024
_BLOCK = 16  # the heap's unit, of which each costs another three bits in the collector's tables

_open_on_the_pc = open  # the stand-ins replace it


class World:
    """The clock, the console and the camera's view. It takes one step each time that the console is empty.

    A step is a command in bytes, a number of frames to wait for, the name of a module to import, or a
    tuple that holds the longest free run to leave, if that is not 0.
    """

    def __init__(self, frame: bytearray, frame_size: tuple[int, int], steps: "list[Any]") -> None:
        self.frame_size = frame_size
        self.least_free = 1 << 29
        self.log = bytearray(_LOG_BYTES)
        self.logged = self.longest_run = 0
        self._frame = frame
        self._film = _open_on_the_pc("film", "rb")
        self._steps = steps
        self._step = self._typed = self._frames_awaited = self._now = 0
        self._command = b""

    def ticks_ms(self) -> int:
        return self._now

    def ticks_diff(self, end: int, start: int) -> int:
        return end - start

    def sleep_ms(self, milliseconds: int) -> None:
        self._now += milliseconds
        self._frames_awaited -= 1  # a scanner that takes no frames must not hold up the steps

    def next_frame(self) -> bytearray:
        self.sleep_ms(_FRAME_MS)
        while not self._film.readinto(self._frame):
            self._film.close()
            self._film = _open_on_the_pc("film", "rb")
        return self._frame

    def has_input(self) -> bool:
        if self._typed == len(self._command) and self._frames_awaited <= 0:
            self.weigh()
            if self._step == len(self._steps):
                self.longest_run = _longest_free_run()
                raise KeyboardInterrupt
            step = self._steps[self._step]
            self._step += 1
            if isinstance(step, bytes):
                self._command, self._typed = step, 0
            elif isinstance(step, int):
                self._frames_awaited = step
            elif isinstance(step, str):
                __import__(step)
            elif step[0]:
                limit_free_runs(step[0])
        return self._typed < len(self._command)

    def readinto(self, buffer: bytearray) -> int:
        buffer[0] = self._command[self._typed]
        self._typed += 1
        return 1

    def write(self, data: bytes) -> None:
        start, self.logged = self.logged, self.logged + len(data)
        memoryview(self.log)[start : self.logged] = data

    def weigh(self) -> None:
        gc.collect()
        self.least_free = min(self.least_free, gc.mem_free())  # type: ignore[attr-defined]


def _leave_only(areas: list[int]) -> "Any":
    """Fills the heap, except for one free run for each of the board's areas. Gives what fills it."""
    holes = []
    filling: Any = None
    for size in areas:
        holes.append(bytearray(((8 * size) // (8 * _BLOCK + 3)) * _BLOCK))
        filling = [filling, bytearray(min(areas))]  # too large for an earlier gap, so it parts two areas
    size = min(areas)
    while size:
        try:
            filling = [filling, bytearray(size)]
        except MemoryError:
            size //= 4
    holes.clear()
    return filling


def _longest_free_run() -> int:
    """To within 1 KiB, by bisection."""
    fits, fails = 0, gc.mem_free()  # type: ignore[attr-defined]
    while fails - fits > 1024:
        size = (fits + fails) // 2
        try:
            fits = len(bytearray(size))
        except MemoryError:
            fails = size
    return fits


def boot(
    frame: bytearray,
    size: tuple[int, int],
    areas: list[int],
    run_limit: int,
    has_card: bool,
    steps: "list[Any]",
) -> "dict[str, Any]":
    world = World(frame, size, steps)
    h7_stand_ins.install(world, has_card)
    filling = _leave_only(areas)
    if run_limit:
        limit_free_runs(run_limit)
    world.weigh()
    empty = world.least_free
    try:  # noqa: SIM105
        __import__("main")
    except KeyboardInterrupt:
        pass
    while filling:  # link by link, since any stray pointer to one would keep all the rest
        link, filling = filling, filling[0]
        link.clear()
    return {
        "empty": empty,
        "least_free": world.least_free,
        "longest_run": world.longest_run,
        "console": bytes(world.log[: world.logged]),
        "modules": list(sys.modules),
    }
