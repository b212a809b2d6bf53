"""The watchdog, which resets a board whose firmware hangs. Once started, it cannot be stopped."""

from ..viper import TYPE_CHECKING, const
from .clock import Countdown
from .faults import Faults

if TYPE_CHECKING:
    from .board import Board

_WATCHDOG_DELAY_MS = const(15000)  # after a reset, mpremote can get in before the watchdog starts


class Watchdog:
    def __init__(self, board: "Board", faults: Faults) -> None:
        self._board, self._faults = board, faults
        self._delay = Countdown(_WATCHDOG_DELAY_MS)
        self.is_running = False

    def start_when_due(self) -> None:
        if self.is_running or self._delay.is_running() or "watchdog" in self._faults.standing:
            return
        try:
            self._board.feed_watchdog()
            self.is_running = True
        except MemoryError:
            raise  # a lack of memory passes, so the watchdog is tried again
        except Exception as error:
            self._faults.report("watchdog", error)

    def feed(self) -> None:
        self._delay.is_running()  # sees the delay end, before the tick counter can wrap round
        if self.is_running:
            self._board.feed_watchdog()
