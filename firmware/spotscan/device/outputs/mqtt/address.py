"""The broker's address. Looking a name up stops the scanner until the answer comes, so it is done seldom."""

from ....viper import TYPE_CHECKING, const
from ...clock import Countdown

if TYPE_CHECKING:
    from ...board import Radio

_FIRST_WAIT_MS = const(30000)  # after a power cut, the name's owner may start later than we do
_LONGEST_WAIT_MS = const(600000)


class Address:
    def __init__(self, radio: "Radio", host: bytes, port: int) -> None:
        self._radio, self._host, self._port = radio, host, port
        self._found: object = None
        self._is_doubted = True
        self._wait = Countdown()
        self._wait_ms = _FIRST_WAIT_MS

    def get(self) -> object:
        """The last address that was found for it, or None."""
        if self._is_doubted and not self._wait.is_running():
            try:
                self._found = self._radio.look_up(self._host.decode(), self._port)
                self._is_doubted = False
            except (OSError, ValueError):
                pass
            self._wait.start(self._wait_ms if self._found is None else _LONGEST_WAIT_MS)
            self._wait_ms = min(2 * self._wait_ms, _LONGEST_WAIT_MS)
        return self._found

    def doubt(self) -> None:
        """Call it when nobody answered there, since the broker may have moved."""
        self._is_doubted = True
