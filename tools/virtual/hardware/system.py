"""`sys`, `os` and `time` as a board has them."""

import errno
import io
import os
import select
import sys
import time
from collections import namedtuple

from .world import World

_TICKS_PERIOD = 1 << 30
_POLL = 3  # a stream's ioctl request

_Uname = namedtuple("_Uname", ("sysname", "nodename", "release", "version", "machine"))


class Module:
    """A module with the given members, and those of `real` that they do not replace."""

    def __init__(self, real: object = None, **members: object) -> None:
        self._real = real
        for name, member in members.items():
            setattr(self, name, member)

    def __getattr__(self, name: str) -> object:
        return getattr(self._real, name)


class _Console(io.IOBase):
    """Serves as sys.stdin.buffer and sys.stdout.buffer."""

    def __init__(self, world: World) -> None:
        self._world = world

    def readinto(self, buffer: bytearray) -> int:
        for index in range(len(buffer)):
            buffer[index] = self._world.receive()
        return len(buffer)

    def read(self, count: int) -> bytes:
        return bytes([self._world.receive() for _ in range(count)])

    def write(self, data: bytes) -> int:
        self._world.send(data)
        return len(data)

    def ioctl(self, request: int, events: int) -> int:
        if request != _POLL:
            return -errno.EINVAL
        can_read = events & select.POLLIN and self._world.has_input()
        can_write = events & select.POLLOUT and self._world.has_room()
        return (select.POLLIN if can_read else 0) | (select.POLLOUT if can_write else 0)


class _TextConsole(_Console):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.buffer = _Console(world)

    def read(self, count: int) -> str:  # type: ignore[override]
        return self.buffer.read(count).replace(b"\r", b"\n").decode()

    def write(self, text: str | bytes) -> int:
        self.buffer.write((text.encode() if isinstance(text, str) else bytes(text)).replace(b"\n", b"\r\n"))
        return len(text)


def _ticks_diff(end: int, start: int) -> int:
    return (end - start + _TICKS_PERIOD // 2) % _TICKS_PERIOD - _TICKS_PERIOD // 2


def system_modules(world: World) -> dict[str, object]:
    config = world.config
    console = _TextConsole(world)
    uname = _Uname(config["family"], config["family"], config["firmware"], "virtual", config["machine"])
    return {
        "sys": Module(sys, stdin=console, stdout=console),
        "os": Module(os, uname=lambda: uname),
        "time": Module(
            time,
            ticks_ms=lambda: world.now() % _TICKS_PERIOD,
            ticks_diff=_ticks_diff,
            ticks_add=lambda ticks, delta: (ticks + delta) % _TICKS_PERIOD,
            sleep_ms=world.wait,
        ),
    }
