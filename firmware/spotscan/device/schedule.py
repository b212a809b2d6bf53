"""Decides how often to take a frame: without pause while awake, and seldom when the view is still."""

from .clock import Countdown


class Schedule:
    def __init__(self) -> None:
        self._awake = Countdown()
        self._rest = Countdown()
        self._pause = Countdown()
        self._awake_ms = self._rest_ms = 0

    def configure(self, idle_s: int, idle_ms: int) -> None:
        self._awake_ms, self._rest_ms = idle_s * 1000, idle_ms
        self.wake()

    def wake(self) -> None:
        self._awake.start(self._awake_ms)
        self._rest.start(0)

    def is_idle(self) -> bool:
        return self._awake_ms > 0 and not self._awake.is_running()

    def rest(self) -> None:
        """Starts the pause between two frames of an idle scanner."""
        self._rest.start(self._rest_ms)

    def pause(self, milliseconds: int) -> None:
        """No frame is taken for this long, even if the scanner is woken."""
        self._pause.start(milliseconds)

    def is_resting(self) -> bool:
        return self._rest.is_running() or self._pause.is_running()
