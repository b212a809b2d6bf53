"""The virtual board, whose camera shows pictures just as they are."""

import pictures  # type: ignore[import-not-found]

from .common import CommonBoard


class Driver(CommonBoard):
    sensor_name = "virtual"
    has_noise = False

    def open_camera(self) -> tuple[int, int]:
        size: tuple[int, int] = pictures.start()
        return size

    def capture(self) -> bytearray:
        frame: bytearray = pictures.take()
        return frame
