"""One connection to an MQTT broker. It never waits, and nothing that the broker sends costs it memory.

Only one request is under way at a time. That also keeps lwIP's queue short, which blocks when it is full.
"""

from ....viper import TYPE_CHECKING, const
from ...clock import Countdown
from .packets import CONNACK, MORE_DIGITS, PUBLISH

if TYPE_CHECKING:
    from ...board import Stream

_ANSWER_MS = const(8000)
_BUFFER = const(256)  # bytes
# A flood must not stop the scanning. Skipping the body of a message takes far less time than parsing.
_READS_A_POLL = const(32)
_PARSED_READS_A_POLL = const(2)
_LONGEST_MESSAGE = const(1 << 18)  # bytes; skipping more could outlast the patience for an answer
_MOST_DIGITS = const(4)  # of a packet's length
_LONGEST_ANSWER = const(3)  # bytes after the length, in any packet that we get but a message
_WITHOUT_RETAIN = const(0xFE)


class SilenceError(Exception):
    """The broker has not answered in time."""


class JunkError(Exception):
    """What came is not MQTT, or is not what was asked for."""


class FloodError(Exception):
    """The broker sends more than can be skipped in good time."""


class RefusalError(Exception):
    """The broker has turned the connection down. The argument is its return code."""


class Connection:
    def __init__(self, stream: "Stream", watched: bytes) -> None:
        """`watched` is the body of the one message to look out for. All others are skipped."""
        self.stream = stream
        self.awaited = 0  # the first byte of the answer that is due, or 0
        self.has_heard = False  # the watched message has come; the caller clears this
        self._watched = watched
        self._patience = Countdown()
        self._request = b""
        self._sent = 0  # bytes of the request
        self._buffer = bytearray(_BUFFER)
        self._kind = 0  # the first byte of the packet that is coming in, or 0 between packets
        self._digits = 0  # of its length so far, or -1 once that is whole
        self._length = self._taken = self._last_byte = 0  # of its body
        self._is_watched = False  # so far

    def ask(self, request: bytes, answer: int) -> None:
        """Starts to send a request. Call it only while no answer is awaited."""
        self._request, self._sent, self.awaited = request, 0, answer
        self._patience.start(_ANSWER_MS)
        self._send()

    def poll(self) -> bool:
        """Whether the answer has just come. Any error but MemoryError ends the connection's use."""
        was_awaited = self.awaited
        self._send()
        # Until the first byte has gone, the socket may still be connecting.
        is_behind = (self._sent or self.awaited != CONNACK) and self._receive()
        # Checked after reading, since it may be we who were held up.
        if self.awaited and not self._patience.is_running():
            raise FloodError if is_behind else SilenceError
        return self.awaited != was_awaited

    def _send(self) -> None:
        if self._request:
            self._sent += self.stream.write(memoryview(self._request)[self._sent :]) or 0
            if self._sent == len(self._request):
                self._request = b""

    def _receive(self) -> bool:
        """Whether it has left data unread."""
        parsed = 0
        for _ in range(_READS_A_POLL):
            count = self.stream.readinto(self._buffer)
            if count == 0:
                raise EOFError
            if self._length - self._taken < _BUFFER:
                parsed += 1
            self._take(count or 0)
            if count != _BUFFER:
                return False
            if parsed == _PARSED_READS_A_POLL:
                break
        return True

    def _take(self, count: int) -> None:
        at = 0
        while at < count:
            byte, used = self._buffer[at], 1
            if not self._kind:
                self._begin_packet(byte)
            elif self._digits >= 0:
                self._take_digit(byte)
            else:
                if self._kind == PUBLISH and not self._is_watched:
                    used = min(count - at, self._length - self._taken)
                self._is_watched = self._is_watched and byte == self._watched[self._taken]
                self._taken += used
                self._last_byte = byte
            at += used
            if self._digits < 0 and self._taken == self._length:
                self._end_packet()

    def _begin_packet(self, byte: int) -> None:
        if (byte & _WITHOUT_RETAIN) == PUBLISH and self.awaited != CONNACK:
            self._kind = PUBLISH
        elif self.awaited and byte == self.awaited and not self._request:
            self._kind = byte
        else:
            raise JunkError
        self._digits = self._length = self._taken = self._last_byte = 0

    def _take_digit(self, byte: int) -> None:
        self._length += (byte % MORE_DIGITS) << (7 * self._digits)
        self._digits = self._digits + 1 if byte & MORE_DIGITS else -1
        if self._digits == _MOST_DIGITS or (self._kind != PUBLISH and self._length > _LONGEST_ANSWER):
            raise JunkError
        if self._length > _LONGEST_MESSAGE:
            raise FloodError
        self._is_watched = self._kind == PUBLISH and self._length == len(self._watched)

    def _end_packet(self) -> None:
        if self._kind == PUBLISH:
            self.has_heard = self.has_heard or self._is_watched
        elif self._kind == CONNACK and self._last_byte:
            raise RefusalError(self._last_byte)
        else:
            self.awaited = 0
        self._kind = 0
