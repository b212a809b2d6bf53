"""Remembers the codes in view, so that each is reported once and its removal is noticed."""

from ..viper import TYPE_CHECKING, const
from .clock import since, ticks_ms

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..scanner import Read
    from .settings import Settings

# After a gap between frames this much longer than a rest, nobody knows what was in view meanwhile.
_BLIND_MS = const(1000)
_WARM_UP_MS = const(3000)  # a camera that has just been opened may need this long to find its exposure
_LONG_MS = const(60000)  # the longest `repeat_ms`
_SWAP_MS = const(500)  # a shorter absence is a flicker, even if another code was read meanwhile
_FRAMES_TO_NOTICE = const(4)  # one in which a code is lost, and three to find it again beside another


class Sighting:
    def __init__(self, read: "Read", number: int) -> None:
        self.read = read
        self.number = number  # of the read that reported it, or 0 if none did
        self.away_ms = 0  # since the first frame that lacked it; negative while the camera warms up
        self.misses = -1  # frames in a row that lacked it, once this frame has ended


class View:
    def __init__(self) -> None:
        self.codes: dict[int, Sighting] = {}
        self.is_interrupted = True  # by a reset or a fault, and no frame has been scanned since
        self._watched_ms = 0
        self._last_ref = -1
        self._last_frame = ticks_ms()

    def is_new(self, ref: int, settings: "Settings") -> bool:
        known = self.codes.get(ref)
        if settings["repeat_after"] == "absence":
            return not known
        return ref != self._last_ref and (not known or known.away_ms >= _SWAP_MS)

    def see(self, read: "Read", number: int = 0) -> None:
        """`number` is given if the read is being reported."""
        known = self.codes.get(read.ref)
        self.codes[read.ref] = Sighting(read, number or (known.number if known else 0))
        if number:
            self._last_ref = read.ref

    def is_complete(self, settings: "Settings") -> bool:
        """Whether a code that has not been seen by now is surely not there."""
        return not self.is_interrupted and self._watched_ms >= settings["repeat_ms"]

    def end_frame(self, has_reads: bool, settings: "Settings") -> "Sequence[int]":
        """The refs that have left the view. The caller deletes each from `codes` once it has said so."""
        gap = since(self._last_frame)
        self._last_frame = ticks_ms()
        if self.is_interrupted or not 0 < gap < _BLIND_MS + settings["idle_ms"]:
            gap = 0
        self._watched_ms = -_WARM_UP_MS if self.is_interrupted else min(self._watched_ms + gap, _LONG_MS)
        was_interrupted, self.is_interrupted = self.is_interrupted, False
        if not self.codes:
            return ()  # an empty frame needs no memory
        gone = []
        for ref, code in self.codes.items():
            code.misses += 1
            if code.misses and was_interrupted:
                code.away_ms = -_WARM_UP_MS
            if code.misses > 1:
                code.away_ms += gap
            if code.away_ms >= settings["repeat_ms"] and code.misses > _FRAMES_TO_NOTICE * has_reads:
                gone.append(ref)
        return gone
