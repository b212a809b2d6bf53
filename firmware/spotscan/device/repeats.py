"""Remembers the codes in view, so that each is reported once."""

from ..viper import const
from .clock import since, ticks_ms

# After a longer gap between frames (a camera fault, a snapshot) nobody knows what was in view meanwhile.
_BLIND_MS = const(1000)
_IN_VIEW = const(-2)  # becomes -1 at the end of this frame, and 0 at the end of the first without the code


class Repeats:
    def __init__(self) -> None:
        # Milliseconds since the first frame that lacked the code.
        self._absence: dict[int, int] = {}
        self._last_frame = ticks_ms()

    def is_new(self, ref: int) -> bool:
        return ref not in self._absence

    def see(self, ref: int) -> None:
        self._absence[ref] = _IN_VIEW

    def end_frame(self, repeat_ms: int) -> None:
        gap = since(self._last_frame)
        self._last_frame = ticks_ms()
        if not self._absence:
            return
        for ref, absence in list(self._absence.items()):
            if absence < 0:
                absence += 1
            elif 0 < gap < _BLIND_MS:
                absence += gap
            self._absence[ref] = absence
            if absence >= repeat_ms:
                del self._absence[ref]
