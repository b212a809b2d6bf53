"""Flashes and beeps. The loop moves them on between its other jobs, and never waits for one."""

from ..clock import Countdown
from ..output import Output, Report

# Milliseconds on, off, on and so forth.
_GOOD = (80,)
_FIRST_OF_PAIR = (40, 80, 40)
_BAD = (250, 120, 250, 120, 250)


class Handler(Output):
    def open(self) -> None:
        self._pattern: tuple[int, ...] = ()
        self._step = 0
        self._with_led = False
        self._step_time = Countdown()
        # Each has a fault of its own, so that a missing buzzer leaves the lights working.
        self.unit.set_up("led", "on")
        self.unit.set_up("error_led", "on")
        self.unit.set_up("buzzer", self.unit.settings["buzzer"])

    def take_read(self, report: Report) -> None:
        good = _FIRST_OF_PAIR if report.opens_pair else _GOOD
        self._start(good if report.is_good else _BAD, self.unit.settings["led"] == "on")

    def play(self, is_good: bool) -> None:
        self._start(_GOOD if is_good else _BAD, True)

    def _start(self, pattern: tuple[int, ...], with_led: bool) -> None:
        if self._pattern is not _BAD:  # nothing may cut an error short, or pass for its end
            self._pattern, self._with_led, self._step = pattern, with_led, 0
            self._step_time.start(0)
            self.poll()

    def poll(self) -> None:
        if not self._pattern or self._step_time.is_running():
            return
        board = self.unit.board
        on = (self._step % 2) == 0
        is_bad = self._pattern is _BAD
        board.switch("led", on and not is_bad and self._with_led)
        if is_bad:
            board.switch("error_led", on)
        board.switch("buzzer", on)
        if self._step < len(self._pattern):
            self._step_time.start(self._pattern[self._step])
            self._step += 1
        else:
            self._pattern = ()

    def close(self) -> None:
        for part in ("buzzer", "led", "error_led"):
            self.unit.free(part)
