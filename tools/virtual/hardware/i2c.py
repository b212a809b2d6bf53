"""`machine.SoftI2C`, with a display on it. tools/virtual/oled.py makes a picture of what it is sent."""

import errno

from .world import World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_DISPLAY_ADDRESS = 0x3C
# An assumption: at any setting above 250 kHz a bit waits 2 us, and switching the pins takes 3 us more.
_BYTE_US = 9 * 5


class SoftI2C:
    def __init__(
        self, world: World, scl: "Any", sda: "Any", *, freq: int = 400_000, timeout: int = 50_000
    ) -> None:
        self._world = world
        self._timeout_ms = timeout // 1000
        self._owed_us = 0
        world.record("i2c pins", [scl.name, sda.name])

    def writeto(self, address: int, data: bytes) -> int:
        world = self._world
        if world.display == "stuck":  # something holds the clock low
            world.wait(self._timeout_ms)
            raise OSError(errno.ETIMEDOUT)
        if world.display == "absent" or address != _DISPLAY_ADDRESS:
            raise OSError(errno.ENODEV)
        world.record("i2c", data)
        self._owed_us += (1 + len(data)) * _BYTE_US
        world.wait(self._owed_us // 1000)
        self._owed_us %= 1000
        return len(data)
