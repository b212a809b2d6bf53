"""ESP32 camera boards, through cnadler86's camera API, versions 0.5 and 0.6."""

import os

import machine

from .common import CommonBoard

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

    from .models import Model

_CPU_HZ = 240_000_000
_FIRST_WITH_KEYBOARD = [1, 27]  # before it, reports arrive as zeros
_NO_SENSOR = "no known sensor answers; switch the power off, and plug the camera's ribbon cable in again"
_NO_GRAY = "this sensor, perhaps a GC2145, cannot give gray frames; fit an OV2640, OV3660 or OV5640"
_NO_FRAME = "no frame came; check the camera's ribbon cable and the power supply"
_NO_MEMORY = (
    "there is no memory for its frames; reset the board. "
    "If that does not help, check that it has PSRAM and the image made for it"
)
# By the number in the constructor's OSError: an errno, or else ESP-IDF's own code with its sign changed.
_ADVICE = {
    95: _NO_SENSOR,  # EOPNOTSUPP
    -0x105: _NO_SENSOR,  # ESP_ERR_NOT_FOUND
    -0x20001: _NO_SENSOR,  # ESP_ERR_CAMERA_NOT_DETECTED
    -0x20003: _NO_GRAY,  # ESP_ERR_CAMERA_FAILED_TO_SET_OUT_FORMAT
    1: _NO_MEMORY,  # ESP_FAIL
    12: _NO_MEMORY,  # ENOMEM
}


def _advice(error: OSError) -> str:
    """For a camera that does not start."""
    if "initial frame" in str(error):
        return _NO_FRAME
    return _ADVICE.get(error.errno or 0) or "it does not start (%s); switch the power off and on" % error


class Driver(CommonBoard):
    def __init__(self, model: "Model") -> None:
        super().__init__(model)
        machine.freq(_CPU_HZ)
        self._camera: Any = None
        self.image_fault = model["bad_images"].get(os.uname().release, "")
        version = [int(number) for number in os.uname().release.split(".")[:2]]
        if version < _FIRST_WITH_KEYBOARD or not hasattr(machine, "USBDevice"):
            self.absent_features = {"keyboard": "a USB keyboard needs an image of MicroPython 1.27 or later"}
        # With one buffer, a frame begins only after it is asked for.
        self.early_frames = 2 if model["buffers"] > 1 else 0

    def open_camera(self) -> tuple[int, int]:
        try:
            from camera import Camera, FrameSize, GrabMode, PixelFormat
        except ImportError:
            raise OSError(self.model["image_advice"])
        buffers = self.model["buffers"]
        try:
            # Always a new object: init() after deinit() is broken in 0.6.1.
            self._camera = Camera(
                pixel_format=PixelFormat.GRAYSCALE,
                frame_size=FrameSize.QVGA,
                fb_count=buffers,
                grab_mode=GrabMode.LATEST if buffers > 1 else GrabMode.WHEN_EMPTY,
                **self.model["camera"],
            )
        except OSError as error:
            self.camera_lacks_memory = _advice(error) == _NO_MEMORY
            raise OSError(_advice(error))
        self.camera_lacks_memory = False
        self.name_sensor(self._get("sensor_name"))
        if "gain_ceiling" in self.sensor:
            self._set("gainceiling", self.sensor["gain_ceiling"])
        return self._get("pixel_width"), self._get("pixel_height")

    def close_camera(self) -> None:
        camera, self._camera = self._camera, None
        if camera:
            camera.deinit()

    def capture(self) -> memoryview:
        frame: memoryview | None = self._camera.capture()
        if frame is None:
            raise OSError(_NO_FRAME)
        return frame

    def expose(self, microseconds: int, gain: int) -> None:
        self._set("exposure_ctrl", not microseconds)
        self._set("gain_ctrl", not microseconds)
        if microseconds:
            self._set("aec_value", microseconds // self.sensor["step_us"])
            self._set("agc_gain", (gain - 1) + self.sensor["unit_gain"])

    # Version 0.6 adds properties, and deprecates the methods that 0.5 has.
    def _get(self, name: str) -> "Any":
        if hasattr(self._camera, name):
            return getattr(self._camera, name)
        return getattr(self._camera, "get_" + name)()

    def _set(self, name: str, value: int) -> None:
        if hasattr(self._camera, name):
            setattr(self._camera, name, value)
        else:
            getattr(self._camera, "set_" + name)(value)
