"""Keeps track of the cards in view across resets and lost connections, so that each is announced once."""

from collections.abc import Sequence
from typing import NamedTuple

_FRESH_MS = 1000  # with a long `repeat_ms`, a scanner also lists cards that were lifted long ago


class Heard(NamedTuple):
    """A read. Only one that came with a checksum has more than the ref."""

    ref: int
    x: int | None = None
    y: int | None = None
    corrected: int | None = None


class Removed(NamedTuple):
    ref: int


Event = Heard | Removed


class Seen(NamedTuple):
    """One code in the reply to `view`."""

    number: int  # of the read that reported it, or 0 if the scanner held it back
    read: Heard
    away_ms: int  # -1 if the scanner cannot tell


class Presence:
    """Turns what a scanner says into events. Every removal belongs to an earlier read."""

    def __init__(self) -> None:
        self._in_view: dict[int, None] = {}  # a set that keeps its order
        self._in_doubt: set[int] = set()  # the scanner may have forgotten these, and would read them again
        self._is_watching = False
        self._is_first_view = True

    @property
    def has_doubts(self) -> bool:
        return bool(self._in_doubt)

    def interrupt(self) -> None:
        """The scanner has been reset, or may have been."""
        if self._is_watching:
            self._in_doubt = set(self._in_view)

    def stop_watching(self) -> None:
        """The scanner cannot tell what is in view, so each of its reads counts."""
        self._is_watching = False
        self._in_view.clear()
        self._in_doubt.clear()

    def read(self, read: Heard) -> list[Event]:
        if read.ref in self._in_doubt:
            self._in_doubt.remove(read.ref)
            return []
        self._in_view[read.ref] = None
        return [read]

    def remove(self, ref: int) -> list[Event]:
        if ref not in self._in_view:
            return []
        del self._in_view[ref]
        self._in_doubt.discard(ref)
        return [Removed(ref)]

    def compare(self, view: Sequence[Seen], is_complete: bool) -> list[Event]:
        """The events that were missed, going by the scanner's list of what is in view."""
        listed = {seen.read.ref for seen in view}
        missing = [ref for ref in self._in_view if ref not in listed]
        self._in_doubt = set(missing)
        events = [event for ref in missing if is_complete for event in self.remove(ref)]
        for number, read, away_ms in sorted(view):
            if read.ref not in self._in_view and 0 <= away_ms < _FRESH_MS and (number or self._is_first_view):
                events += self.read(read)
        self._is_watching, self._is_first_view = True, False
        return events
