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

_DATA_FOLDER = "spotscan-data/"
_COPY_FOLDER = "spotscan-copy/"
_SOFTWARE_SENSOR = 0x50F7  # draws a checkerboard; an N6 falls back on it when no camera answers
_RESEAT = "%s Switch the power off, and seat the camera module again"
_ONE_SECTOR_RISK = (
    "without an SD card, each stored scan erases and rewrites this board's whole disk. "
    "That wears it out, and a power cut meanwhile loses everything on it"
)


class Driver(CommonBoard):
    # The firmware chooses two or three buffers, which may hold a finished frame and one that has begun.
    early_frames = 2
    is_usb_drive = True

    def __init__(self, model: "Model") -> None:
        super().__init__(model)
        self._camera: Any = None
        self._choose_folders()
        self._ask_for_ide: Callable[[], bool] | None = None
        try:
            self._ask_for_ide = __import__("omv").debug_mode
        except (ImportError, AttributeError):
            pass

    def open_camera(self) -> tuple[int, int]:
        try:
            api = self._reset_camera()
        except RuntimeError as error:
            raise OSError(_RESEAT % error)
        chip = self._camera.cid() if self._is_class else api.get_id()
        if chip == _SOFTWARE_SENSOR:
            raise OSError(_RESEAT % "No image sensor answers.")
        names = [name for name in self.model["sensors"] if getattr(api, name, None) == chip]
        self.name_sensor(names[0] if names else "0x%X" % chip)
        self._microseconds = self._gain = 0
        try:
            self._method("set_", "pixformat")(api.GRAYSCALE)
        except RuntimeError as error:
            raise OSError("%s If this sensor cannot give gray frames, fit another camera module" % error)
        try:
            image = self._first_image(api.QVGA)
        except RuntimeError as error:
            if "overflow" not in str(error):
                raise
            image = self._first_image(api.QQVGA)
        return image.width(), image.height()

    def capture(self) -> bytearray:
        frame: bytearray = self._camera.snapshot().bytearray()
        return frame

    def expose(self, microseconds: int, gain: int) -> None:
        """Sets only what changes, since each call can keep an MT9M114 waiting for 100 ms."""
        set_time, set_gain = self._method("set_", "auto_exposure"), self._method("set_", "auto_gain")
        is_new_time, is_new_gain = microseconds != self._microseconds, gain != self._gain
        self._microseconds = self._gain = 0  # unknown, should a call fail
        if not microseconds:
            if "needs_ceiling" in self.sensor:
                set_time(True, exposure_us=self.sensor["longest_us"])
            else:
                set_time(True)
            set_gain(True)
            return
        if is_new_time:
            set_time(False, exposure_us=microseconds)
        if is_new_gain:
            if "echoes_controls" in self.sensor:
                for _ in range(self.early_frames + 2):  # until the time that it writes back is the new one
                    self.capture()
            set_gain(False, gain_db=20 * math.log(gain) / math.log(10))
        self._microseconds, self._gain = microseconds, gain

    def receive(self) -> int:
        # A poll may see the IDE's packets, but a read gets none of them and would wait for ever.
        if self._ask_for_ide and self._ask_for_ide():
            return -1
        return super().receive()

    def can_send(self) -> bool:
        if super().can_send():
            return True
        # Where the IDE hides the console's room, and cannot be asked for, there is taken to be room.
        return "ide_hides_room" in self.model and (not self._ask_for_ide or self._ask_for_ide())

    def make_button(self, name: "int | str") -> "Any":
        try:
            return super().make_button(name)
        except ValueError:  # firmware 4 may have no name for the button on the board
            return super().make_button(self.model.get("spare_button", name))

    def make_led(self, wiring: "Any") -> "Callable[[bool], object]":
        if isinstance(wiring, tuple):
            return super().make_led(wiring)
        led = machine.LED(wiring)
        led.off()  # an RT1062's is lit once it is made
        return lambda on: led.on() if on else led.off()

    def make_tone(self) -> "Callable[[bool], object]":
        if "tone" not in self.model:
            return super().make_tone()
        import pyb

        number, channel_number = self.model["tone"]
        timer = self.tone_source = pyb.Timer(number, freq=TONE_HZ)
        channel = timer.channel(channel_number, pyb.Timer.PWM, pin=machine.Pin(self.model["buzzer"]))
        return lambda on: channel.pulse_width_percent(50 if on else 0)

    def _choose_folders(self) -> None:
        boot_folder = os.getcwd()
        # Firmware 4.5.9 mounts its one volume at the root.
        flash = self.folder = "/" if boot_folder == "/" else "/flash/"
        if "one_sector" not in self.model:
            self.settings_folders = self.store_folders = [flash + _DATA_FOLDER, flash + _COPY_FOLDER]
            return
        # No place on such a disk is safer than another, and a second copy would only double the wear.
        self.settings_folders = self.store_folders = [flash]
        self.root_store_risk = _ONE_SECTOR_RISK
        if boot_folder == "/sdcard":
            self.store_folders = ["/sdcard/" + _DATA_FOLDER]

    def _reset_camera(self) -> "Any":
        """Returns the camera's module, which is imported here because that raises if no sensor answers."""
        try:
            import csi as api
        except ImportError:
            api = None
        if not hasattr(api, "CSI"):  # in 4.6 and 4.7, csi is another name for sensor
            try:
                import sensor as api
            except ImportError:
                raise OSError("there is no camera module; flash OpenMV firmware 4.5.9 or later")
        self._is_class = hasattr(api, "CSI")
        # One object serves for good: all share the sensor, and finalising an old one aborts its capture.
        self._camera = self._camera or (api.CSI() if self._is_class else api)
        self._camera.reset()
        return api

    def _method(self, prefix: str, name: str) -> "Any":
        """The two APIs differ only in that `sensor` has set_ and get_ before its names."""
        return getattr(self._camera, name if self._is_class else prefix + name)

    def _first_image(self, size: int) -> "Any":
        self._method("set_", "framesize")(size)  # this also chooses as many buffers as fit, up to three
        return self._camera.snapshot()
