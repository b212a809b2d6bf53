"""What `listen` does about a board that is at MicroPython's prompt."""

from collections.abc import Callable

from .prompt import RESET

_FIRST_PAUSE_SECONDS = 5.0
_LONGEST_PAUSE_SECONDS = 300.0


class Restarter:
    """It outlasts the connection, because a reset makes a USB port vanish."""

    def __init__(self, report: Callable[[str], None], *, is_allowed: bool = False) -> None:
        self.is_allowed = is_allowed
        self._report = report
        self.note_running()

    def note_running(self) -> None:
        self._due = 0.0
        self._pause = _FIRST_PAUSE_SECONDS
        self._advice = ""

    def is_due(self, now: float) -> bool:
        return now >= self._due

    def note_asked(self, now: float) -> None:
        """A scanner that stops as soon as it starts is tried ever more rarely."""
        self._due = now + self._pause
        self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)

    def respond(self, is_installed: bool) -> bytes:
        """Tells the user, and gives what is to be sent to the board."""
        if is_installed and self.is_allowed:
            self._report("the board is at MicroPython's prompt; restarting the scanner")
            return RESET
        advice = (
            "the board is at MicroPython's prompt; reset it to start the scanner, or use --restart"
            if is_installed
            else "spotscan is not installed on this board; end `listen` and run `spotscan flash`"
        )
        if advice != self._advice:
            self._advice = advice
            self._report(advice)
        return b""
