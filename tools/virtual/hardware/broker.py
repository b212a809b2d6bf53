"""An MQTT broker on the simulated clock, which a script can make misbehave. It serves one board.

Its moods:

    working   answers at once              slow      answers after 1.5 s, and takes 40 bytes a write
    absent    resets every connection      frozen    takes data, and acts on it when the mood ends
    refusing  turns every login down       closing   accepts a login, and hangs up a second later
    junk      sends noise without end      huge      starts a message of 256 MB after a subscription
"""

import errno

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_SLOW_MS, _SLOW_BYTES = 1500, 40
_CLOSING_MS = 1000
_CONNECT, _PUBLISH, _SUBSCRIBE, _PINGREQ = 1, 3, 8, 12
_NOT_AUTHORISED = 5
_HUGE_HEADER = b"\x31\xff\xff\xff\x7f\x00\x14homeassistant/status"
_NOISE = b"HTTP/1.1 400 Bad Request\r\n"


def _split_text(data: bytes) -> tuple[bytes, bytes]:
    end = 2 + int.from_bytes(data[:2], "big")
    return data[2:end], data[end:]


class Broker:
    def __init__(self, world: "Any") -> None:
        """`world` is the scripted one."""
        self.world = world
        self.mood = "working"
        self._client: _Client | None = None

    def accept(self) -> "_Client":
        self._client = _Client(self)
        return self._client

    def change(self, mood: str) -> None:
        self.mood = mood
        if self._client:
            self._client.is_reset |= mood in ("absent", "refusing")
            self._client.work()

    def deliver(self, topic: str, payload: str) -> None:
        """Somebody else publishes a short message."""
        if self._client and topic.encode() in self._client.topics:
            body = len(topic).to_bytes(2, "big") + topic.encode() + payload.encode()
            self._client.answer(bytes((0x30, len(body))) + body)


class _Client:
    def __init__(self, broker: Broker) -> None:
        self._broker, self._world = broker, broker.world
        self.is_reset = broker.mood == "absent"
        self.topics: list[bytes] = []
        self._incoming = self._outgoing = b""
        self._began = self._answer_at = self._world.now()
        self._is_pouring = False

    def write(self, data: bytes) -> int:
        if self.is_reset:
            raise OSError(errno.ECONNRESET)
        self._world.unlock()  # a real broker needs none of the board's memory
        data = bytes(data[:_SLOW_BYTES] if self._broker.mood == "slow" else data)
        self._incoming += data
        self.work()
        self._world.relock()
        return len(data)

    def readinto(self, buffer: bytearray) -> "int | None":
        mood, now = self._broker.mood, self._world.now()
        if self.is_reset:
            raise OSError(errno.ECONNRESET)
        if mood == "closing" and now - self._began > _CLOSING_MS:
            return 0
        if mood == "junk" or (self._is_pouring and not self._outgoing):
            for index in range(len(buffer)):
                buffer[index] = _NOISE[index % len(_NOISE)]
            return len(buffer)
        if not self._outgoing or now < self._answer_at:
            return None
        data, self._outgoing = self._outgoing[: len(buffer)], self._outgoing[len(buffer) :]
        for index in range(len(data)):
            buffer[index] = data[index]
        return len(data)

    def close(self) -> None:
        self._world.record("hang-up", 1)

    def answer(self, packet: bytes) -> None:
        if not self._is_pouring:
            self._outgoing += packet
            self._answer_at = self._world.now() + (_SLOW_MS if self._broker.mood == "slow" else 0)

    def work(self) -> None:
        while not self.is_reset and self._broker.mood not in ("frozen", "junk"):
            data, start, length = self._incoming, 1, 0
            while start < len(data):
                length += (data[start] & 0x7F) << (7 * (start - 1))
                start += 1
                if data[start - 1] < 0x80:
                    break
            if start == 1 or data[start - 1] >= 0x80 or len(data) < start + length:
                return
            self._incoming = data[start + length :]
            self._take(data[0], data[start : start + length])

    def _take(self, first_byte: int, body: bytes) -> None:
        kind = first_byte >> 4
        if kind == _CONNECT:
            self._world.log("login", body)
            self.answer(b"\x20\x02\x00" + bytes((_NOT_AUTHORISED * (self._broker.mood == "refusing"),)))
        elif kind == _PUBLISH:
            topic, payload = _split_text(body)
            if first_byte & 0x06:
                self.answer(b"\x40\x02" + payload[:2])
                payload = payload[2:]
            self._world.log("published", (topic.decode(), payload.decode(), bool(first_byte & 1)))
        elif kind == _SUBSCRIBE:
            self.topics.append(_split_text(body[2:])[0])
            self.answer(b"\x90\x03" + body[:2] + b"\x00")
            if self._broker.mood == "huge":
                self.answer(_HUGE_HEADER)
                self._is_pouring = True
        elif kind == _PINGREQ:
            self.answer(b"\xd0\x00")
        else:
            raise SystemExit(f"the board sent a packet of kind {kind}")
