"""The trigger: a button, or a press sent over the serial line."""

from ..viper import const
from .clock import Countdown

_BOUNCE_MS = const(40)


class Trigger:
    def __init__(self) -> None:
        self.is_new = False  # no frame has been taken since the press
        self._held = Countdown()
        self._bounce = Countdown()
        self._was_down = False

    def press(self, trigger_ms: int) -> None:
        self._held.start(trigger_ms)
        self.is_new = True

    def release(self) -> None:
        self._held.start(0)

    def is_held(self) -> bool:
        return self._held.is_running()

    def follow_button(self, is_down: bool, trigger_ms: int) -> None:
        if self._bounce.is_running() or is_down == self._was_down:
            return
        self._bounce.start(_BOUNCE_MS)
        self._was_down = is_down
        if is_down:
            self.press(trigger_ms)
        else:
            self.release()
