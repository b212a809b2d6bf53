"""Time, from a millisecond counter that wraps round every 12 days."""

import time

sleep_ms = time.sleep_ms  # type: ignore[attr-defined]
ticks_ms = time.ticks_ms  # type: ignore[attr-defined]


def since(start: int) -> int:
    return time.ticks_diff(ticks_ms(), start)  # type: ignore[attr-defined, no-any-return]


class Countdown:
    """Once it has been seen to end it stays ended, however far the counter goes."""

    def __init__(self, milliseconds: int = 0) -> None:
        self.start(milliseconds)

    def start(self, milliseconds: int) -> None:
        self._started = ticks_ms()
        self._length = milliseconds

    def is_running(self) -> bool:
        if not 0 <= since(self._started) < self._length:
            self._length = 0
        return self._length > 0
