"""Gives a camera's frames to the firmware's Tracker and Presence, as a board's loop does."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Protocol

from spotscan import Tracker
from spotscan.presence import Presence
from spotscan.vision.change import ChangeWatch

from ..link.presence import Event, Heard, Removed
from ..pictures.finding import Code
from ..video.frames import Frame, rescaled, working_size
from .sources import frames_of

_LIVELY_SECONDS = 0.3  # after a change of view, for which every frame is read
_STILL_PERIOD_SECONDS = 0.09  # then one in three is, at 30 frames a second
_LOOKS_AT_LAST_FRAME = 5


class Viewer(Protocol):
    def show(self, frame: Frame | None, codes: list[Code]) -> None:
        """`frame` is None while the camera is silent."""


def watch(
    source: str,
    presence: Presence,
    report: Callable[[str], None],
    until: Callable[[], bool],
    viewer: Viewer | None = None,
) -> Generator[Event, None, None]:
    """Events, until `until` is true or the source ends."""
    reader = None
    with closing(frames_of(source, report, presence.interrupt)) as frames:
        for frame in frames:
            if until():
                return
            if frame:
                if not reader or reader.size != frame.size:
                    reader = _Reader(frame, presence)
                reader.take(frame)
                yield from reader.events()
            if viewer:
                viewer.show(frame, reader.codes if reader else [])
    if reader:
        reader.finish()
        yield from reader.events()


class _Reader:
    """Reads frames of one size. `codes` are those of the last frame that was read."""

    def __init__(self, frame: Frame, presence: Presence) -> None:
        self.size = frame.size
        self.codes: list[Code] = []
        self._working_size = working_size(frame.size)
        self._presence = presence
        self._tracker = Tracker(*self._working_size)
        self._change = ChangeWatch(*self._working_size)
        self._pixels = b""
        self._changed_at = self._read_at = time.monotonic()

    def take(self, frame: Frame) -> None:
        """Skips most frames of a still view, where the Tracker would search one in five in vain."""
        now = time.monotonic()
        self._pixels = frame.draw(self._working_size, "L").tobytes()
        if self._change.has_changed(self._pixels):
            self._changed_at = now
        elapsed = now - self._read_at
        if now < self._changed_at + _LIVELY_SECONDS or elapsed >= _STILL_PERIOD_SECONDS:
            self._read_at = now
            self._read(round(1000 * elapsed))

    def finish(self) -> None:
        """No more frames will come, so the last one gets the looks that they would have had."""
        for _ in range(_LOOKS_AT_LAST_FRAME):
            self._read(0)

    def events(self) -> Generator[Event, None, None]:
        while event := self._presence.next_event():
            code = rescaled(event.read, self._working_size, self.size)
            if not event.is_removal:
                yield Heard(code.ref, code.x, code.y, code.corrected)
            elif event.number:
                yield Removed(code.ref)

    def _read(self, elapsed_ms: int) -> None:
        reads = self._tracker.scan(self._pixels)
        self._presence.observe(reads, elapsed_ms)
        self.codes = [rescaled(read, self._working_size, self.size) for read in reads]
