"""Flashes and beeps. The loop moves them on between its other jobs, and never waits for one."""

from ..clock import Countdown
from ..output import Output, Report

# Milliseconds on, off, on and so forth.
_GOOD = (80,)
_BAD = (250, 120, 250, 120, 250)


class Handler(Output):
    def open(self) -> None:
        self._pattern: tuple[int, ...] = ()
        self._step = 0
        self._step_time = Countdown()
        # Each has a fault of its own, so that a missing buzzer leaves the lights working.
        self.unit.set_up("led", "on")
        self.unit.set_up("error_led", "on")
        self.unit.set_up("buzzer", self.unit.settings["buzzer"])

    def take_read(self, report: Report) -> None:
        self.play(report.is_good)

    def play(self, is_good: bool) -> None:
        if self._pattern is not _BAD:  # nothing may cut an error short, or pass for its end
            self._pattern, self._step = _GOOD if is_good else _BAD, 0
            self._step_time.start(0)
            self.poll()

    def poll(self) -> None:
        if not self._pattern or self._step_time.is_running():
            return
        board = self.unit.board
        on = (self._step % 2) == 0
        is_bad = self._pattern is _BAD
        board.switch("led", on and not is_bad and self.unit.settings["led"] == "on")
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
