"""Turns each frame's reads into events: a code is reported once, and again when it has been removed.

It has no clock and no device code, so a board and a PC's camera follow the same rules:

    reads = tracker.scan(frame)
    presence.observe(reads, elapsed_ms, frame=frame, width=tracker.width)
    while event := presence.next_event():
        ...
"""

from .reading import Read, gray_bytes, is_same_place
from .viper import TYPE_CHECKING, const
from .vision.imprint import Imprint

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

# After a gap between frames this much longer than a rest, nobody knows what was in view meanwhile.
_BLIND_MS = const(1000)
_WARM_UP_MS = const(3000)  # a camera that has just been opened may need this long to find its exposure
_LONG_MS = const(60000)  # the longest `repeat_ms`
_SWAP_MS = const(500)  # a shorter absence is a flicker, even if another code was read meanwhile
_FRAMES_TO_NOTICE = const(4)  # one in which a code is lost, and three to find it again beside another


class Event:
    """A read, or the removal of a code. A removal has the code's last read, and its number."""

    def __init__(self, read: Read, number: int, is_removal: bool) -> None:
        self.read = read
        self.number = number  # counts the reads that were reported, from 1; 0 if this code's was not
        self.is_removal = is_removal


class Sighting:
    """A code that is in view."""

    def __init__(self, read: Read) -> None:
        self.read = read
        self.number = 0  # of the read that reported it, if one did
        self.away_ms = 0  # since the first frame that lacked it; negative while the camera warms up
        self.misses = 0  # frames in a row that lacked it
        self.is_due = False  # its read has yet to be handed out
        self.is_gone = False  # and likewise its removal
        self.imprint: Imprint | None = None  # of its place, when it was last read

    def look(self, frame: "Any", width: int, reads: "Sequence[Read]") -> None:
        """A code that was not read is in view all the same, if its place in the picture has not changed."""
        read = self.read
        if not self.misses:
            self.imprint = self.imprint or Imprint()
            self.imprint.take(frame, width, (read.ends[0], (read.x, read.y), read.ends[1], read.tip))
            return
        for other in reads:
            if is_same_place(read, other):
                self.imprint = None  # a similar card could pass for it
        if self.imprint and not self.is_gone and self.imprint.matches(frame, width):
            self.away_ms = self.misses = 0


class Presence:
    def __init__(self) -> None:
        self.codes: dict[int, Sighting] = {}
        self.count = 0  # of the reads handed out
        self.is_interrupted = True  # by a reset or a fault, and no frame has been observed since
        self._watched_ms = 0
        self._last_ref = -1
        self.configure()

    def configure(self, repeat_ms: int = 500, repeat_after: str = "absence", rest_ms: int = 0) -> None:
        """The first two are the settings of those names. `rest_ms` is the longest pause that is planned."""
        self._repeat_ms = repeat_ms
        self._waits_for_another = repeat_after == "another"
        self._blind_ms = _BLIND_MS + rest_ms

    def interrupt(self) -> None:
        """Call it when the camera has failed or stalled, which is no removal."""
        self.is_interrupted = True

    def forget(self) -> None:
        """Stops watching the codes in view, with no removals."""
        self.codes.clear()
        self.interrupt()

    def is_complete(self) -> bool:
        """Whether a code that has not been seen by now is surely not there."""
        return not self.is_interrupted and self._watched_ms >= self._repeat_ms

    def observe(
        self,
        reads: "Sequence[Read]",
        elapsed_ms: int,
        is_quiet: bool = False,
        frame: "Any" = None,
        width: int = 0,
    ) -> None:
        """Takes a frame's reads, and the time since the frame before. An empty frame needs no memory.

        With `is_quiet`, new codes come into view without being reported. Without the `frame` and its `width`,
        a code that lies still is taken for removed whenever it goes unread.
        """
        if self.is_interrupted or not 0 < elapsed_ms < self._blind_ms:
            elapsed_ms = 0
        for ref in self.codes:
            self.codes[ref].misses += 1
        for read in reads:
            self._see(read, not is_quiet and self._is_new(read.ref))
        frame = gray_bytes(frame) if width and self.codes else None
        for ref in self.codes:
            if frame is not None:
                self.codes[ref].look(frame, width, reads)
            self._follow_absence(self.codes[ref], elapsed_ms, bool(reads))
        watched_ms = min(self._watched_ms + elapsed_ms, _LONG_MS)
        self._watched_ms = -_WARM_UP_MS if self.is_interrupted else watched_ms
        self.is_interrupted = False

    def insist(self, read: Read) -> None:
        """Has a read reported even if it is a repeat, as a press does."""
        self._see(read, True)

    def next_event(self) -> "Event | None":
        """Reads come before removals. If memory runs out, the event waits for the next call."""
        for ref in self.codes:
            code = self.codes[ref]
            if code.is_due:
                event = Event(code.read, self.count + 1, False)
                self.count = code.number = event.number
                code.is_due = False
                return event
        for ref in self.codes:
            code = self.codes[ref]
            if code.is_gone:
                event = Event(code.read, code.number, True)
                del self.codes[ref]
                return event
        return None

    def _is_new(self, ref: int) -> bool:
        known = self.codes.get(ref)
        if self._waits_for_another:
            return ref != self._last_ref and (not known or known.away_ms >= _SWAP_MS)
        return not known

    def _see(self, read: Read, is_due: bool) -> None:
        code = self.codes.get(read.ref)
        if not code:
            code = self.codes[read.ref] = Sighting(read)
        code.read = read
        code.away_ms = code.misses = 0
        code.is_gone = False
        if is_due:
            code.is_due = True
            self._last_ref = read.ref

    def _follow_absence(self, code: Sighting, elapsed_ms: int, has_reads: bool) -> None:
        if code.misses and self.is_interrupted:
            code.away_ms = -_WARM_UP_MS
        if code.misses > 1:
            code.away_ms += elapsed_ms
        if code.away_ms >= self._repeat_ms and code.misses > (_FRAMES_TO_NOTICE if has_reads else 0):
            code.is_gone = True
