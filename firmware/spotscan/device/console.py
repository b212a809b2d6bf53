"""Lines to and from a PC that may be absent, may have stopped reading, or may send junk."""

from ..viper import TYPE_CHECKING, const
from .clock import Countdown, since, sleep_ms, ticks_ms

if TYPE_CHECKING:
    from .board import Board

LONGEST_LINE = const(256)

_CR = const(0x0D)
_LF = const(0x0A)
_PIECE = const(128)  # bytes; an STM32 port that can send has room for this many
_PATIENCE_MS = const(100)  # for room in the port's buffer
_REPLY_PATIENCE_MS = const(2000)  # a PC that has asked is there, though it may be slow
_STALL_MS = const(450)  # TinyUSB gives up on a write after 500 ms, and drops the rest of it
_STALL_PAUSE_MS = const(5000)
# Nothing goes before the "#": a line ending would turn a ref that was cut short into another valid ref.
_DROPPED = b"# note lines were dropped while nobody read the port\r\n"


def status_line(text: str) -> bytes:
    return b"# " + text.encode() + b"\r\n"


class Console:
    def __init__(self, board: "Board") -> None:
        self._board = board
        self._line = bytearray(LONGEST_LINE + 1)
        self._length = 0
        self._is_dropping = False
        self._stall_pause = Countdown()
        self.is_checked = self.tells_removals = False  # what the PC has asked for
        # Why the port failed the last time that it was used, if it did.
        self.send_error: Exception | None = None
        self.receive_error: Exception | None = None

    def read_line(self) -> bytes | None:
        """The next line, if a whole one has come. An overlong one is cut to one byte over the limit."""
        for _ in range(2 * LONGEST_LINE):  # a flood must not stop the scanning
            byte = self._receive()
            if byte < 0:
                break
            self._stall_pause.start(0)  # somebody is there again
            if byte != _CR and byte != _LF:
                if self._length <= LONGEST_LINE:
                    self._line[self._length] = byte
                    self._length += 1
            elif self._length:
                length, self._length = self._length, 0
                return bytes(self._line[:length])
        return None

    def say(self, text: str) -> None:
        self.write(status_line(text))

    def reply(self, text: str) -> None:
        self.write(status_line(text), _REPLY_PATIENCE_MS)

    def write(self, data: bytes, patience_ms: int = _PATIENCE_MS) -> None:
        """Sends `data`, or drops it if the port fails or is not read. A short line needs no memory."""
        if self._is_dropping:
            if self._stall_pause.is_running():
                return
            self._send(_DROPPED, 0)
        for start in range(0, len(data), _PIECE):
            if not self._is_dropping:
                self._send(data if len(data) <= _PIECE else data[start : start + _PIECE], patience_ms)

    def _receive(self) -> int:
        try:
            byte = self._board.receive()
        except Exception as error:
            self.receive_error = error
            return -1
        self.receive_error = None
        return byte

    def _send(self, piece: bytes, patience_ms: int) -> None:
        try:
            self._is_dropping = not self._try_to_send(piece, patience_ms)
            if not self._is_dropping:
                self.send_error = None
        except Exception as error:
            self._is_dropping, self.send_error = True, error

    def _try_to_send(self, piece: bytes, patience_ms: int) -> bool:
        began = ticks_ms()
        while not self._board.can_send():
            if since(began) >= patience_ms:
                return False
            sleep_ms(1)
        began = ticks_ms()
        self._board.send(piece)
        # An ESP32 always claims to have room, so only the time tells.
        if since(began) > _STALL_MS:
            self._stall_pause.start(_STALL_PAUSE_MS)
            return False
        return True
