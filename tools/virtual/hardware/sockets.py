"""`socket`, as far as a TCP client goes. It reaches this PC's loopback addresses, and nothing else.

From MicroPython's ports/esp32/modsocket.c and extmod/modlwip.c. It cannot listen, and refuses to block.
"""

import errno
import socket

from .system import Module
from .wlan import Station, make_station, network_module
from .world import World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_AF_INET, _SOCK_STREAM = 2, 1
_MOST_SOCKETS = 8  # lwIP has few, so one that is never closed soon shows
_FAILED_LOOK_UP_MS = 5000
_NO_SUCH_NAME = {"esp32": -202, "cyw43": -2}


def _is_numeric(host: str) -> bool:
    parts = host.split(".")
    return len(parts) == 4 and all(part.isdigit() and int(part) < 256 for part in parts)


class _Loopback:
    """A real connection."""

    def __init__(self, host: str, port: int) -> None:
        self._socket: Any = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        self._socket.setblocking(False)
        self._error = 0
        try:
            self._socket.connect(socket.getaddrinfo(host, port, socket.AF_INET)[0][-1])
        except OSError as error:
            self._error = 0 if error.errno == errno.EINPROGRESS else errno.ECONNRESET

    def readinto(self, buffer: bytearray) -> "int | None":
        return self._socket.readinto(buffer)  # type: ignore[no-any-return]

    def close(self) -> None:
        self._socket.close()

    def write(self, data: bytes) -> "int | None":
        if self._error:
            raise OSError(self._error)
        try:
            return self._socket.write(data)  # type: ignore[no-any-return]
        except OSError as error:
            if error.errno == errno.ENOTCONN:  # how macOS says that it is still connecting
                return None
            raise


class _Stack:
    def __init__(self, world: World, station: Station) -> None:
        self.world, self.station = world, station
        self.open_sockets = 0

    def getaddrinfo(self, host: str, port: int) -> "list[tuple[int, int, int, str, tuple[str, int]]]":
        if not _is_numeric(host):
            self.world.record("look-up", host)
            if host.lower() != "localhost" or not self.station.isconnected():
                self.world.wait(_FAILED_LOOK_UP_MS)
                raise OSError(_NO_SUCH_NAME[self.world.config["radio"]])
            host = "127.0.0.1"
        return [(_AF_INET, _SOCK_STREAM, 0, "", (host, port))]


class _Socket:
    def __init__(self, stack: _Stack, family: int, kind: int) -> None:
        if (family, kind) != (_AF_INET, _SOCK_STREAM):
            raise OSError(errno.EINVAL)
        if stack.open_sockets >= _MOST_SOCKETS:
            raise OSError(errno.ENOMEM)
        stack.open_sockets += 1
        self._stack = stack
        self._is_blocking = self._is_open = True
        self._peer: Any = None

    def setblocking(self, is_blocking: bool) -> None:
        self._is_blocking = is_blocking

    def connect(self, address: tuple[str, int]) -> None:
        self._check()
        host, port = address
        world = self._stack.world
        world.record("dial", port)
        if not (_is_numeric(host) and host.startswith("127.") and self._stack.station.isconnected()):
            raise OSError(errno.EHOSTUNREACH)
        self._peer = world.broker.accept() if world.broker else _Loopback(host, port)
        raise OSError(errno.EINPROGRESS)

    def write(self, data: bytes) -> "int | None":
        self._check()
        return self._peer.write(data) if self._stack.station.isconnected() else len(data)

    def readinto(self, buffer: bytearray) -> "int | None":
        self._check()
        return self._peer.readinto(buffer) if self._stack.station.isconnected() else None

    def close(self) -> None:
        self._stack.open_sockets -= self._is_open
        if self._is_open and self._peer:
            self._peer.close()
        self._is_open = False

    def _check(self) -> None:
        if self._is_blocking:
            raise RuntimeError("a blocking socket would hold up the scanner")
        if not self._is_open:
            raise OSError(errno.EBADF)


def radio_modules(world: World) -> dict[str, object]:
    station = make_station(world)
    stack = _Stack(world, station)
    sockets = Module(
        AF_INET=_AF_INET,
        SOCK_STREAM=_SOCK_STREAM,
        getaddrinfo=stack.getaddrinfo,
        socket=lambda family=_AF_INET, kind=_SOCK_STREAM: _Socket(stack, family, kind),
    )
    return {"network": network_module(world, station), "socket": sockets}
