"""Gives a camera's frames to the firmware's Tracker and Presence, as a board's loop does."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import Protocol

from spotscan import Tracker
from spotscan.presence import Presence

from ..link.presence import Event, Heard, Removed
from ..pictures.finding import Code
from ..video.change import LEAST_BLOCKS, LOOKS_TO_WAKE, blocks_of, changed_blocks
from ..video.frames import Frame, rescaled, working_size
from .sources import frames_of

_LIVELY_SECONDS = 1.0  # after a change of view, for which every frame is read; a covered code needs many
_STILL_GLANCE_SECONDS = 0.05  # after that, between two frames that are checked for a change
_STILL_READ_SECONDS = 0.12  # and between two that are read
_SEARCH_SECONDS = 0.012  # a frame that took this long was searched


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
                reader.rest()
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
        self._pixels = b""
        self._view = blocks_of(frame)  # at its last change, so that a slow drift adds up
        self._taken_at = self._read_at = self._changed_at = time.monotonic()

    def take(self, frame: Frame) -> None:
        """Skips most frames of a still view, where the Tracker would search one in five in vain."""
        was_changing = self._changed_at == self._taken_at
        self._taken_at = time.monotonic()
        blocks = blocks_of(frame)
        is_changing = changed_blocks(blocks, self._view) >= LEAST_BLOCKS
        if is_changing:
            self._view, self._changed_at = blocks, self._taken_at
        elapsed = self._taken_at - self._read_at
        if self._is_still() and elapsed < _STILL_READ_SECONDS:
            return
        self._read_at = self._taken_at
        self._pixels = frame.draw(self._working_size, "L").tobytes()
        self._read(round(1000 * elapsed))
        # The Tracker may rest through a change that it did not notice, and then returns at once.
        for _ in range(LOOKS_TO_WAKE - 1 if is_changing and not was_changing else 0):
            if self.codes or time.monotonic() > self._taken_at + _SEARCH_SECONDS:
                break
            self._read(0)

    def rest(self) -> None:
        """Lets frames of a still view go by without being decoded."""
        if self._is_still():
            time.sleep(max(0, self._taken_at + _STILL_GLANCE_SECONDS - time.monotonic()))

    def finish(self) -> None:
        """No more frames will come, so the last one gets the looks that they would have had."""
        for _ in range(LOOKS_TO_WAKE):
            self._read(0)

    def events(self) -> Iterator[Event]:
        while event := self._presence.next_event():
            code = rescaled(event.read, self._working_size, self.size)
            if not event.is_removal:
                yield Heard(code.ref, code.x, code.y, code.corrected)
            elif event.number:
                yield Removed(code.ref)

    def _is_still(self) -> bool:
        return self._taken_at > self._changed_at + _LIVELY_SECONDS

    def _read(self, elapsed_ms: int) -> None:
        reads = self._tracker.scan(self._pixels)
        self._presence.observe(reads, elapsed_ms, frame=self._pixels, width=self._tracker.width)
        self.codes = [rescaled(read, self._working_size, self.size) for read in reads]
