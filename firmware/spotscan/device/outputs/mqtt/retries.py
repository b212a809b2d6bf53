"""Growing pauses between attempts, and a fault for each way in which they fail."""

from ....viper import TYPE_CHECKING, const
from ...clock import Countdown

if TYPE_CHECKING:
    from ...faults import Faults

_FIRST_PAUSE_MS = const(500)
_LONGEST_PAUSE_MS = const(16000)


class Retries:
    def __init__(self, faults: "Faults", part: str) -> None:
        self._faults, self._part = faults, part
        self.pause = Countdown()
        self.start_afresh()

    def start_afresh(self) -> None:
        self._pause_ms = _FIRST_PAUSE_MS
        self._reported: list[str] = []
        self.pause.start(0)

    def back_off(self) -> None:
        self.pause.start(self._pause_ms)
        self._pause_ms = min(2 * self._pause_ms, _LONGEST_PAUSE_MS)

    def report(self, cause: str) -> None:
        """A new cause replaces the standing fault. Causes that take turns are still told only once each."""
        if cause in self._reported and self._faults.standing.get(self._part):
            self._faults.standing[self._part] = cause
            return
        self._faults.forget(self._part)
        self._faults.report(self._part, OSError(cause))
        if cause not in self._reported:
            self._reported.append(cause)

    def clear_fault(self) -> None:
        self._faults.clear(self._part)
