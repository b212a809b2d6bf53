"""`sys`, `os`, `select` and `time` as a board has them."""

import errno
import io
import os
import select
import sys
import time
from collections import namedtuple

from .world import World

_TICKS_PERIOD = 1 << 30

_Uname = namedtuple("_Uname", ("sysname", "nodename", "release", "version", "machine"))


class Module:
    """A module with just the given members."""

    def __init__(self, **members: object) -> None:
        for name, member in members.items():
            setattr(self, name, member)


class Amended(Module):
    """A real module or object, with some members replaced."""

    def __init__(self, real: object, **members: object) -> None:
        super().__init__(**members)
        self._real = real

    def __getattr__(self, name: str) -> object:
        return getattr(self._real, name)


class _Poll:
    """For the console alone. The real one sleeps a millisecond over any stream without a descriptor."""

    def __init__(self, world: World) -> None:
        self._world = world

    def register(self, stream: object, event: int) -> None:
        if not isinstance(stream, _Console):
            raise OSError(errno.EOPNOTSUPP)
        self._is_ready = {select.POLLIN: self._sees_input, select.POLLOUT: self._sees_room}[event]
        self._events = ((stream, event),)

    def ipoll(self, timeout: int = -1) -> tuple[tuple[object, int], ...]:
        self._world.run_scheduled()
        while not self._is_ready():
            if timeout == 0:
                return ()
            self._world.wait(1)
            timeout -= 1
        return self._events

    poll = ipoll

    # While OpenMV's IDE is connected, a poll is blind on TinyUSB. On ST's USB stack it still looks at the
    # port's buffers, through which firmware 5 passes the IDE's own packets.
    def _sees_input(self) -> bool:
        world = self._world
        if world.is_ide_connected:
            return bool(world.config.get("has_st_usb") and world.config["firmware"] >= "5")
        return world.has_input()

    def _sees_room(self) -> bool:
        world = self._world
        if world.is_ide_connected and not world.config.get("has_st_usb"):
            return False
        return world.has_room()


class _Console(io.IOBase):
    """Serves as sys.stdin.buffer and sys.stdout.buffer."""

    def __init__(self, world: World) -> None:
        self._world = world

    def readinto(self, buffer: bytearray) -> int:
        for index in range(len(buffer)):
            buffer[index] = self._receive()
        return len(buffer)

    def read(self, count: int) -> bytes:  # type: ignore[override]
        return bytes([self._receive() for _ in range(count)])

    def write(self, data: bytes) -> int:
        self._world.send(data)
        return len(data)

    def _receive(self) -> int:
        while self._world.is_ide_connected:  # a read gets none of its packets
            self._world.wait(10)
        return self._world.receive()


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
    uname = _Uname(config["family"], config["family"], config["micropython"], "virtual", config["machine"])
    return {
        "sys": Amended(sys, stdin=console, stdout=console),
        "os": Amended(os, uname=lambda: uname),
        "select": Amended(select, poll=lambda: _Poll(world)),
        "time": Amended(
            time,
            ticks_ms=lambda: world.now() % _TICKS_PERIOD,
            ticks_diff=_ticks_diff,
            ticks_add=lambda ticks, delta: (ticks + delta) % _TICKS_PERIOD,
            sleep_ms=world.sleep,
        ),
    }
