"""OpenMV boards and the Nicla Vision, through `csi.CSI` where there is one, and else `sensor`."""

import math
import os

import machine

from .common import TONE_HZ, CommonBoard

TYPE_CHECKING = False

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .models import Model


class Driver(CommonBoard):
    def __init__(self, model: "Model") -> None:
        super().__init__(model)
        # Never the SD card, which may come and go. Firmware 4.5.9 mounts its one volume at the root.
        self.folder = "/flash/" if os.getcwd() != "/" else "/"
        self._camera: Any = None

    def open_camera(self) -> tuple[int, int]:
        # Imported here because the import itself raises when no sensor answers.
        try:
            import csi as api
        except ImportError:
            api = None
        if not hasattr(api, "CSI"):  # in 4.6 and 4.7, csi is another name for sensor
            try:
                import sensor as api
            except ImportError:
                raise OSError("no camera module; flash OpenMV firmware 4.5.9 or later")
        self._is_class = hasattr(api, "CSI")
        # One object serves for good: all share the sensor, and finalising an old one aborts its capture.
        self._camera = self._camera or (api.CSI() if self._is_class else api)
        self._camera.reset()
        self._method("set_", "pixformat")(api.GRAYSCALE)
        try:
            image = self._first_image(api.QVGA)
        except RuntimeError as error:
            if "overflow" not in str(error):
                raise
            image = self._first_image(api.QQVGA)
        self._has_exposure = self._can_read("exposure_us")
        self._has_gain = self._can_read("gain_db")
        return image.width(), image.height()

    def capture(self) -> bytearray:
        frame: bytearray = self._camera.snapshot().bytearray()
        return frame

    def expose(self, microseconds: int, gain: int) -> None:
        if not self._has_exposure:
            return
        if microseconds:
            self._method("set_", "auto_exposure")(False, exposure_us=microseconds)
        else:
            self._method("set_", "auto_exposure")(True)
        if self._has_gain and microseconds:
            self._method("set_", "auto_gain")(False, gain_db=20 * math.log(gain) / math.log(10))
        elif self._has_gain:
            self._method("set_", "auto_gain")(True)

    def make_led(self) -> "Callable[[bool], object]":
        led = machine.LED(self.model["led"])
        return lambda on: led.on() if on else led.off()

    def make_tone(self) -> "Callable[[bool], object]":
        if "tone" not in self.model:
            return super().make_tone()
        import pyb

        timer, number = self.model["tone"]
        pin = machine.Pin(self.model["buzzer"])
        channel = pyb.Timer(timer, freq=TONE_HZ).channel(number, pyb.Timer.PWM, pin=pin)
        return lambda on: channel.pulse_width_percent(50 * on)

    def _method(self, prefix: str, name: str) -> "Any":
        """The two APIs differ only in that `sensor` has set_ and get_ before its names."""
        return getattr(self._camera, name if self._is_class else prefix + name)

    def _first_image(self, size: int) -> "Any":
        self._method("set_", "framesize")(size)
        # Last, since a new size chooses its own count. With one buffer no old frames queue up.
        self._method("set_", "framebuffers")(1)
        return self._camera.snapshot()

    def _can_read(self, control: str) -> bool:
        """Setting a control that the sensor lacks only prints a warning, but reading it raises."""
        try:
            self._method("get_", control)()
        except RuntimeError:
            return False
        return True
