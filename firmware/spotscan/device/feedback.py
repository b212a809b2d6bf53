"""Flashes and beeps. The loop moves them on between its other jobs, and never waits for one."""

from ..viper import TYPE_CHECKING
from .clock import Countdown

if TYPE_CHECKING:
    from .board import Board

# Milliseconds on, off, on and so forth.
GOOD = (80,)
BAD = (250, 120, 250, 120, 250)


class Feedback:
    def __init__(self, board: "Board") -> None:
        self._board = board
        self._pattern: tuple[int, ...] = ()
        self._step = 0
        self._with_led = False
        self._step_time = Countdown()

    def play(self, pattern: tuple[int, ...], with_led: bool = True) -> None:
        if self._pattern is not BAD:  # nothing may cut an error short, or pass for its end
            self._pattern, self._with_led, self._step = pattern, with_led, 0
            self._step_time.start(0)
            self.advance()

    def advance(self) -> None:
        if not self._pattern or self._step_time.is_running():
            return
        on = (self._step % 2) == 0
        is_bad = self._pattern is BAD
        self._board.switch("led", on and self._with_led and not is_bad)
        if is_bad:
            self._board.switch("error_led", on)
        self._board.switch("buzzer", on)
        if self._step < len(self._pattern):
            self._step_time.start(self._pattern[self._step])
            self._step += 1
        else:
            self._pattern = ()
